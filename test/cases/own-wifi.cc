// A user's own wifi under our router. It prints, as JSON, what the sockets saw beside what the
// recorder says. test/e2e/test_own_wifi.py runs it.
//
// Node 0 sends to node 3 through a relay. Half-way the relay leaves, and another has come; with
// --still it stays. With --crossing, node 3 sends to node 0 as well.
#include "ns3/aodv-helper.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/manet6-module.h"
#include "ns3/mobility-module.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/wifi-module.h"

using namespace ns3;

namespace
{

constexpr double RANGE = 250;
constexpr uint16_t PORT = 9;

struct Options
{
    std::string standard{"b"};
    std::string manager{"ConstantRate"};
    std::string mac{"Adhoc"};
    std::string routing{"aodv6"};
    uint32_t rts{65535};
    uint32_t fragment{65535};
    uint32_t amsdu{0};
    uint32_t ampdu{65535};
    uint32_t packets{100};
    double seconds{10};
    bool spectrum{false};
    bool still{false};
    bool crossing{false};
    bool wired{false};
    bool stripsTags{false};
};

Options
ReadOptions(int argc, char** argv)
{
    Options options;
    CommandLine line;
    line.AddValue("standard", "a, b, g, n, ac or ax", options.standard);
    line.AddValue("manager", "as in ns3::IdealWifiManager", options.manager);
    line.AddValue("mac", "as in ns3::AdhocWifiMac", options.mac);
    line.AddValue("routing", "aodv6, aodv6-classic, aodv4 or ns3-aodv", options.routing);
    line.AddValue("rts", "the threshold in bytes", options.rts);
    line.AddValue("fragment", "the threshold in bytes", options.fragment);
    line.AddValue("amsdu", "the largest in bytes", options.amsdu);
    line.AddValue("ampdu", "the largest in bytes", options.ampdu);
    line.AddValue("packets", "of each flow", options.packets);
    line.AddValue("seconds", "over which they are sent", options.seconds);
    line.AddValue("spectrum", "the spectrum PHY in place of Yans", options.spectrum);
    line.AddValue("still", "nobody moves", options.still);
    line.AddValue("crossing", "a second flow goes the other way", options.crossing);
    line.AddValue("wired", "one cable in place of wifi", options.wired);
    line.AddValue("stripsTags", "the MAC removes packet tags", options.stripsTags);
    line.Parse(argc, argv);
    return options;
}

void
Place(const NodeContainer& nodes, bool still)
{
    MobilityHelper().Install(nodes);
    auto place = [nodes](uint32_t node, double x, double y) {
        nodes.Get(node)->GetObject<MobilityModel>()->SetPosition({x, y, 0});
    };
    place(1, 200, 0);
    place(2, 200, 5000);
    place(3, 400, 0);
    if (!still)
    {
        Simulator::Schedule(Seconds(3), [place] { place(2, 200, 100); });
        Simulator::Schedule(Seconds(6), [place] { place(1, 200, -5000); });
    }
}

NetDeviceContainer
InstallWifi(const NodeContainer& nodes, const Options& options)
{
    const std::map<std::string, std::pair<WifiStandard, std::string>> standards = {
        {"b", {WIFI_STANDARD_80211b, "DsssRate2Mbps"}},
        {"g", {WIFI_STANDARD_80211g, "ErpOfdmRate24Mbps"}},
        {"a", {WIFI_STANDARD_80211a, "OfdmRate24Mbps"}},
        {"n", {WIFI_STANDARD_80211n, "HtMcs3"}},
        {"ac", {WIFI_STANDARD_80211ac, "VhtMcs3"}},
        {"ax", {WIFI_STANDARD_80211ax, "HeMcs3"}}};
    const auto& [standard, mode] = standards.at(options.standard);
    Config::SetDefault("ns3::ConstantRateWifiManager::DataMode", StringValue(mode));
    Config::SetDefault("ns3::ConstantRateWifiManager::ControlMode", StringValue(mode));
    Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold",
                       UintegerValue(options.rts));
    Config::SetDefault("ns3::WifiRemoteStationManager::FragmentationThreshold",
                       UintegerValue(options.fragment));
    Config::SetDefault("ns3::WifiMac::BE_MaxAmsduSize", UintegerValue(options.amsdu));
    for (const std::string category : {"BE", "VI"})
    {
        Config::SetDefault("ns3::WifiMac::" + category + "_MaxAmpduSize",
                           UintegerValue(options.ampdu));
    }
    WifiHelper wifi;
    wifi.SetStandard(standard);
    wifi.SetRemoteStationManager("ns3::" + options.manager + "WifiManager");
    WifiMacHelper mac;
    mac.SetType("ns3::" + options.mac + "WifiMac");

    auto loss =
        CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(RANGE));
    auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
    if (options.spectrum)
    {
        auto channel = CreateObject<MultiModelSpectrumChannel>();
        channel->AddPropagationLossModel(loss);
        channel->SetPropagationDelayModel(delay);
        SpectrumWifiPhyHelper phy;
        phy.SetChannel(channel);
        return wifi.Install(phy, mac, nodes);
    }
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(delay);
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    return wifi.Install(phy, mac, nodes);
}

/// \return each node's address, with the port
std::vector<Address>
InstallRouting(const NodeContainer& nodes,
               const NetDeviceContainer& devices,
               const std::string& name)
{
    InternetStackHelper stack;
    bool isIpv4 = name == "aodv4" || name == "ns3-aodv";
    if (isIpv4)
    {
        name == "aodv4" ? stack.SetRoutingHelper(Aodv4Helper())
                        : stack.SetRoutingHelper(AodvHelper());
    }
    else
    {
        stack.SetRoutingHelper(name == "aodv6" ? Aodv6Helper() : Aodv6Helper::Classic());
    }
    stack.Install(nodes);
    std::vector<Address> addresses;
    Ipv4AddressHelper ipv4("10.0.0.0", "255.255.255.0");
    Ipv6AddressHelper ipv6("fd00::", Ipv6Prefix(64));
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        addresses.push_back(
            isIpv4 ? Address(InetSocketAddress(ipv4.Assign(*device).GetAddress(0), PORT))
                   : Address(Inet6SocketAddress(ipv6.Assign(*device).GetAddress(0, 1), PORT)));
    }
    return addresses;
}

/// The numbers of the packets that have arrived whole. A salvaged one may arrive twice.
std::set<uint32_t> g_arrived;
uint32_t g_sent = 0;
uint32_t g_damaged = 0;

void
OnDatagram(Ptr<Socket> socket)
{
    std::array<uint32_t, 128> words{};
    uint32_t size =
        socket->Recv()->CopyData(reinterpret_cast<uint8_t*>(words.data()), sizeof words);
    g_arrived.insert(words.front());
    g_damaged += size != sizeof words || words.back() != words.front() ? 1 : 0;
}

void
AddFlow(const Ptr<Node>& from, const Ptr<Node>& to, const Address& address, const Options& options)
{
    auto sink = Socket::CreateSocket(to, UdpSocketFactory::GetTypeId());
    sink->Bind(address);
    sink->SetRecvCallback(MakeCallback(&OnDatagram));
    auto source = Socket::CreateSocket(from, UdpSocketFactory::GetTypeId());
    source->Connect(address);
    for (uint32_t i = 0; i < options.packets; i++)
    {
        Time at = Seconds(1 + i * options.seconds / options.packets) + MilliSeconds(from->GetId());
        Simulator::ScheduleWithContext(from->GetId(), at, [source] {
            std::array<uint32_t, 128> words{};
            words.fill(g_sent++);
            source->Send(reinterpret_cast<uint8_t*>(words.data()), sizeof words, 0);
        });
    }
}

void
StripTags(Ptr<const Packet> packet)
{
    const_cast<Packet&>(*packet).RemoveAllPacketTags();
}

void
Print(const NodeContainer& nodes, const manet6::Results& results)
{
    uint64_t linksLost = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        auto router = (*node)->GetObject<manet6::Router>();
        linksLost += router ? router->GetCounters().at("link_lost") : 0;
    }
    auto print = [](const char* name, const std::map<std::string, uint64_t>& counts) {
        std::cout << ", \"" << name << "\": {";
        const char* comma = "";
        for (const auto& [key, count] : counts)
        {
            if (count > 0)
            {
                std::cout << std::exchange(comma, ", ") << '"' << key << "\": " << count;
            }
        }
        std::cout << '}';
    };
    std::cout << "{\"sockets\": [" << g_arrived.size() << ", " << g_sent << "], \"recorder\": ["
              << results.delivered << ", " << results.sent << "], \"damaged\": " << g_damaged
              << ", \"links_lost\": " << linksLost;
    print("lost", results.lost);
    print("control", results.control);
    std::cout << "}\n";
}

} // namespace

int
main(int argc, char** argv)
{
    Options options = ReadOptions(argc, argv);
    NodeContainer nodes(4);
    Place(nodes, options.still);
    NetDeviceContainer devices =
        options.wired ? SimpleNetDeviceHelper().Install(nodes) : InstallWifi(nodes, options);
    std::vector<Address> addresses = InstallRouting(nodes, devices, options.routing);
    AddFlow(nodes.Get(0), nodes.Get(3), addresses[3], options);
    if (options.crossing)
    {
        AddFlow(nodes.Get(3), nodes.Get(0), addresses[0], options);
    }
    if (options.stripsTags)
    {
        Config::ConnectWithoutContext("/NodeList/1/DeviceList/0/Mac/MacTx",
                                      MakeCallback(&StripTags));
    }

    Manet6Recorder recorder(CreateObject<manet6::LinkMap>(nodes, RANGE));
    Simulator::Stop(Seconds(options.seconds + 3));
    Simulator::Run();
    Print(nodes, recorder.Finish());
    Simulator::Destroy();
}
