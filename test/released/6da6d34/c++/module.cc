// A user's program that uses every public declaration of the ns-3 module. It asserts only what any
// correct version does. Its argument is parameters.txt, and it writes captures where it runs.
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/integer.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-route.h"
#include "ns3/manet6-module.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <fstream>
#include <sstream>

#define CHECK(...) NS_ABORT_UNLESS((__VA_ARGS__))

using namespace ns3;
using manet6::LinkMap;
using manet6::Router;
using manet6::ShareApplication;
using Nodes = std::vector<uint32_t>;

namespace
{

constexpr uint16_t PORT = 9;

void
RunFor(double seconds)
{
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

bool
StartsWith(const std::ostringstream& text, const std::string& start)
{
    return text.str().rfind(start, 0) == 0;
}

/// Nodes 0, 1 and 2, in a simulation that ends with them.
struct Row
{
    explicit Row(double spacing = 200)
        : nodes(3)
    {
        for (uint32_t i = 0; i < nodes.GetN(); i++)
        {
            auto place = CreateObject<ConstantPositionMobilityModel>();
            place->SetPosition({spacing * i, 0, 0});
            nodes.Get(i)->AggregateObject(place);
        }
    }

    ~Row()
    {
        Simulator::Destroy();
    }

    template <typename Helper>
    void Route(const Helper& helper, const NetDeviceContainer& radios) const
    {
        InternetStackHelper stack;
        stack.SetRoutingHelper(helper);
        stack.Install(nodes);
        if (std::is_base_of_v<Ipv4RoutingHelper, Helper>)
        {
            Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(radios);
        }
        else
        {
            Ipv6AddressHelper("fd00::", Ipv6Prefix(64)).Assign(radios);
        }
        CHECK(Helper::AssignStreams(nodes, 100) > 0);
    }

    Ptr<Router> GetRouter(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<Router>();
    }

    Ipv6Address GetAddress(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<Ipv6>()->GetAddress(1, 1).GetAddress();
    }

    Ptr<Socket> Open(uint32_t node) const
    {
        return Socket::CreateSocket(nodes.Get(node), UdpSocketFactory::GetTypeId());
    }

    /// From node 0 to node 2.
    template <typename SocketAddress>
    bool Carries(const SocketAddress& to) const
    {
        Ptr<Socket> receiver = Open(2);
        receiver->Bind(SocketAddress(PORT));
        Open(0)->SendTo(Create<Packet>(100), 0, to);
        for (int step = 0; step < 100 && receiver->GetRxAvailable() == 0; step++)
        {
            RunFor(0.1);
        }
        bool hasArrived = receiver->GetRxAvailable() == 100;
        receiver->Close();
        return hasArrived;
    }

    bool Carries() const
    {
        return Carries(Inet6SocketAddress(GetAddress(2), PORT));
    }

    NodeContainer nodes;
};

template <typename Value>
Value
Read(const Ptr<Object>& router, const std::string& name)
{
    Value value;
    router->GetAttribute(name, value);
    return value;
}

template <typename Value>
void
CheckAttribute(const std::string& type, const std::string& name, const Value& value)
{
    std::cout << name << " of " << type << std::endl;
    ObjectFactory factory(type);
    factory.Set(name, value);
    Ptr<Router> router = factory.Create<Router>();
    CHECK(Read<Value>(router, name).Get() == value.Get());
    router->Dispose();
}

void
CheckParameter(const std::string& type,
               const std::string& name,
               const std::string& unit,
               int64_t min,
               int64_t max)
{
    for (int64_t end : {min, max})
    {
        if (unit == "flag")
        {
            CheckAttribute(type, name, BooleanValue(end));
        }
        else if (unit == "time")
        {
            CheckAttribute(type, name, TimeValue(NanoSeconds(end)));
        }
        else if (unit == "fraction")
        {
            CheckAttribute(type, name, DoubleValue(end / 1e6));
        }
        else if (min < 0)
        {
            CheckAttribute(type, name, IntegerValue(end));
        }
        else
        {
            CheckAttribute(type, name, UintegerValue(end));
        }
    }
}

void
CheckAttributes(const char* path)
{
    const std::map<std::string, std::string> types = {{"aodv6", "ns3::Aodv6"},
                                                      {"heat", "ns3::Heat"},
                                                      {"tree", "ns3::Tree"},
                                                      {"aodv4", "ns3::Aodv4"},
                                                      {"heat4", "ns3::Heat4"},
                                                      {"autoconf", "ns3::Aodv6Auto"},
                                                      {"orion", "ns3::Orion"}};
    std::ifstream table(path);
    std::string heading, name, unit, routers, sections;
    CHECK(std::getline(table, heading));
    for (int64_t min, max; table >> name >> unit >> min >> max >> routers >> sections;)
    {
        std::istringstream list(routers);
        for (std::string router; std::getline(list, router, ',');)
        {
            CheckParameter(types.at(router), name, unit, min, max);
            CheckParameter(types.at(router) + "Classic", name, unit, min, max);
        }
    }
    CHECK(table.eof());
    for (const char* type : {"ns3::Aodv6Auto", "ns3::Aodv6AutoClassic"})
    {
        CheckAttribute(type, "Prefix", Ipv6AddressValue("fd05::"));
        CheckAttribute(type, "PrefixLength", UintegerValue(126));
        CheckAttribute(type, "FirstAddress", Ipv6AddressValue("fd00::5"));
    }
}

template <typename Helper>
void
CheckType(const Helper& helper, const std::string& type)
{
    std::unique_ptr<Helper> copy(static_cast<Helper*>(helper.Copy()));
    auto node = CreateObject<Node>();
    CHECK(copy->Create(node));
    CHECK(node->GetObject<Router>()->GetInstanceTypeId().GetName() == type);
}

void
CheckTypes()
{
    CHECK(TypeId::LookupByName("ns3::manet6::Router") == Router::GetTypeId());
    CHECK(LinkMap::GetTypeId().GetName() == "ns3::manet6::LinkMap");
    CHECK(TypeId::LookupByName("ns3::manet6::ShareApplication") == ShareApplication::GetTypeId());

    auto checkIpv6 = CheckType<Manet6RoutingHelper>;
    checkIpv6(Manet6RoutingHelper("ns3::Heat"), "ns3::Heat");
    checkIpv6(Aodv6Helper(), "ns3::Aodv6");
    checkIpv6(Aodv6Helper::Classic(), "ns3::Aodv6Classic");
    checkIpv6(Aodv6Helper::Auto(), "ns3::Aodv6Auto");
    checkIpv6(Aodv6Helper::AutoClassic(), "ns3::Aodv6AutoClassic");
    checkIpv6(HeatHelper(), "ns3::Heat");
    checkIpv6(HeatHelper::Classic(), "ns3::HeatClassic");
    checkIpv6(TreeHelper(), "ns3::Tree");
    checkIpv6(TreeHelper::Classic(), "ns3::TreeClassic");
    checkIpv6(OrionHelper(), "ns3::Orion");

    auto checkIpv4 = CheckType<Manet6Ipv4RoutingHelper>;
    checkIpv4(Manet6Ipv4RoutingHelper("ns3::Heat4"), "ns3::Heat4");
    checkIpv4(Aodv4Helper(), "ns3::Aodv4");
    checkIpv4(Aodv4Helper::Classic(), "ns3::Aodv4Classic");
    checkIpv4(Heat4Helper(), "ns3::Heat4");
    checkIpv4(Heat4Helper::Classic(), "ns3::Heat4Classic");
    Simulator::Destroy();
}

void
CheckLinkMap()
{
    Row row;
    CHECK(CreateObject<LinkMap>(row.nodes, 250)->GetBroadcastReach() == 250);
    auto links = CreateObject<LinkMap>(row.nodes, 250, 450);
    CHECK(links->GetNodes().GetN() == 3 && links->GetUsableRange() == 250);
    CHECK(links->HearsBroadcasts(0, 2) && !links->IsUsable(0, 2) && links->IsUsable(0, 1));
    CHECK(links->GetListeners(0) == Nodes{1, 2} && links->GetNeighbors(0) == Nodes{1});
    CHECK(links->GetShortestPath(0, 2) == Nodes{0, 1, 2});

    links->Mute(0, 1);
    CHECK(links->IsBlocked(0, 1) && !links->IsBlocked(1, 0));
    links->Cut(0, 1);
    CHECK(links->IsBlocked(1, 0) && links->GetShortestPath(0, 2).empty());
    links->Restore(1, 0);
    CHECK(links->IsUsable(0, 1));

    RunFor(1);
    links->SetPower(1, false);
    CHECK(links->IsOn(0) && !links->IsOn(1));
    RunFor(1);
    links->SetPower(1, true);
    CHECK(links->HasStayedOn(0, Seconds(0)) && !links->HasStayedOn(1, Seconds(0)));

    CHECK(!links->HasTopology());
    LinkMap::Link link{0, 2, 0.75};
    CHECK(link.sender == 0 && link.receiver == 2 && link.delivery == 0.75);
    links->SetTopology({link, {2, 0, 1}});
    CHECK(links->HasTopology() && links->GetDelivery(0, 2) == 0.75 && !links->GetDelivery(0, 1));

    CHECK(!links->GetInternet());
    auto host = CreateObject<Node>();
    links->SetInternet(host, {0});
    CHECK(links->GetInternet() == host && links->IsInternet(3) && !links->IsInternet(0));
}

void
CheckRadio(Manet6RadioHelper radio, double spacing, const std::string& captures)
{
    Row row(spacing);
    NetDeviceContainer radios = radio.Install(row.nodes);
    CHECK(radios.GetN() == 3 && radio.AssignStreams(0) >= 0);
    CHECK(radio.GetLinks()->GetShortestPath(0, 2) == Nodes{0, 1, 2});
    radio.EnablePcap(captures);
    row.Route(Aodv6Helper(), radios);
    CHECK(row.Carries() && std::ifstream(captures + "-2.pcap"));
}

void
CheckRadios()
{
    Manet6RadioHelper::Propagation usual;
    CHECK(usual.exponent == 3 && usual.referenceLoss == 40.05);
    CHECK(usual.txPower == 16.02 && usual.fading == 0);
    CheckRadio(Manet6RadioHelper::LogDistance({3, 40.05, 16.02, 0}), 100, "log-distance");
    CheckRadio(Manet6RadioHelper::Ideal(250), 200, "ideal");
    auto disk = Manet6RadioHelper::Disk(250);
    disk.SetRates(5.5, 2);
    disk.SetCulling(false);
    CheckRadio(disk, 200, "disk");

    Row row(40);
    Manet6WifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("DsssRate1Mbps"));
    row.Route(Aodv6Helper::Classic(), wifi.Install(phy, mac, row.nodes));
    CHECK(row.Carries());
}

std::set<std::string> g_traced;

template <typename Function>
void
Trace(const Ptr<Object>& source, const std::string& name, Function function)
{
    CHECK(source->TraceConnectWithoutContext(name, MakeCallback(function)));
}

void
TraceRouter(const Ptr<Router>& router)
{
    Trace<Router::DropTracedCallback>(
        router,
        "Drop",
        [](const Ipv6Header&, Ptr<const Packet>, const std::string& cause) {
            g_traced.insert("drop " + cause);
        });
    Trace<Router::EventTracedCallback>(router, "Event", [](const std::string& event, Ipv6Address) {
        g_traced.insert("event " + event);
    });
    Trace<Router::MessageTracedCallback>(router,
                                         "Tx",
                                         [](const std::string& name,
                                            Ptr<const Packet>,
                                            Ipv6Address) { g_traced.insert("tx " + name); });
    Trace<Router::MessageTracedCallback>(router,
                                         "Rx",
                                         [](const std::string& name,
                                            Ptr<const Packet>,
                                            Ipv6Address) { g_traced.insert("rx " + name); });
    Trace<Router::RouteTracedCallback>(router, "RouteChanged", [](Ipv6Address) {
        g_traced.insert("route");
    });
}

/// What ns-3's IPv6 calls, on node 0 with a route to node 2.
void
CheckRoutingProtocol(const Row& row)
{
    Ptr<Router> router = row.GetRouter(0);
    auto ip = row.nodes.Get(0)->GetObject<Ipv6>();
    Ipv6Header header;
    header.SetDestination(row.GetAddress(2));
    Socket::SocketErrno error = Socket::ERROR_INVAL;
    Ptr<Ipv6Route> route = router->RouteOutput(Create<Packet>(), header, nullptr, error);
    CHECK(route && error == Socket::ERROR_NOTERROR && route->GetSource() == row.GetAddress(0));

    header.SetSource(row.GetAddress(2));
    header.SetDestination(row.GetAddress(0));
    auto deliver = MakeCallback(
        +[](Ptr<const Packet>, const Ipv6Header&, uint32_t) { g_traced.insert("delivered"); });
    CHECK(router->RouteInput(Create<Packet>(), header, ip->GetNetDevice(1), {}, {}, deliver, {}));
    CHECK(g_traced.count("delivered"));

    Ipv6InterfaceAddress foreign("fd09::1", Ipv6Prefix(64));
    router->NotifyInterfaceDown(0);
    router->NotifyInterfaceUp(0);
    router->NotifyAddAddress(0, foreign);
    router->NotifyRemoveAddress(0, foreign);
    router->NotifyAddRoute("fd09::", Ipv6Prefix(64), "::", 0, "::");
    router->NotifyRemoveRoute("fd09::", Ipv6Prefix(64), "::", 0, "::");
    [[maybe_unused]] void (Router::*attach)(Ptr<Ipv6>) = &Router::SetIpv6;

    std::ostringstream table, destination;
    destination << row.GetAddress(2);
    router->PrintRoutingTable(Create<OutputStreamWrapper>(&table));
    router->PrintRoutingTable(Create<OutputStreamWrapper>(&table), Time::MS);
    CHECK(table.str().find(destination.str()) != std::string::npos);
}

void
CheckRouter()
{
    Row row;
    row.Route(Aodv6Helper(), Manet6RadioHelper::Ideal(250).Install(row.nodes));
    Ptr<Router> router = row.GetRouter(0);
    CHECK(router->AssignStreams(7) > 0);
    TraceRouter(router);
    CHECK(row.Carries() && router->GetNextHop(row.GetAddress(2)) == row.GetAddress(1));
    CHECK(router->GetCounters().at("discovery_succeeded") == 1);
    CheckRoutingProtocol(row);

    row.Open(0)->SendTo(Create<Packet>(1), 0, Inet6SocketAddress("fd00::99", PORT));
    RunFor(0.1);
    router->Reboot();
    CHECK(!router->GetNextHop(row.GetAddress(2)));
    for (const char* each :
         {"tx rreq", "rx rrep", "route", "event discovery_started", "drop node_down"})
    {
        NS_ABORT_MSG_UNLESS(g_traced.count(each), "not traced: " << each);
    }

    row.GetRouter(1)->ExcludeInterface(1);
    RunFor(30);
    CHECK(!row.Carries());
}

template <typename Value>
bool
Knows(const Ptr<Router>& router, const std::string& name)
{
    std::map<std::string, Router::Fact> facts = router->GetFacts();
    return std::holds_alternative<Value>(facts.at(name));
}

/// Node 0 is a gateway, and node 2 is kept out.
template <typename Helper>
void
CheckHeat(Helper heat, bool setsUplink)
{
    Row row;
    heat.Set("Kappa", DoubleValue(0.5));
    heat.Set(row.nodes.Get(2), "Kappa", DoubleValue(0.125));
    heat.ExcludeInterface(row.nodes.Get(2), 1);
    if (setsUplink)
    {
        heat.SetUplink(row.nodes.Get(0), 2);
    }
    row.Route(heat, Manet6RadioHelper::Ideal(250).Install(row.nodes));
    NetDeviceContainer wire = SimpleNetDeviceHelper().Install(row.nodes.Get(0));
    Ipv4AddressHelper("10.1.0.0", "255.255.255.0").Assign(wire);
    Ipv6AddressHelper("3fff::", Ipv6Prefix(64)).Assign(wire);
    if (!setsUplink)
    {
        row.GetRouter(0)->SetUplink(2);
    }
    RunFor(10);
    CHECK(Read<DoubleValue>(row.GetRouter(1), "Kappa").Get() == 0.5);
    CHECK(Read<DoubleValue>(row.GetRouter(2), "Kappa").Get() == 0.125);
    CHECK(std::get<double>(row.GetRouter(1)->GetFacts().at("field")) > 0);
    CHECK(Knows<Ipv6Address>(row.GetRouter(1), "next_hop"));
    CHECK(Knows<std::monostate>(row.GetRouter(2), "next_hop"));
}

void
CheckIpv4()
{
    Row row;
    row.Route(Aodv4Helper(), Manet6RadioHelper::Ideal(250).Install(row.nodes));
    CHECK(row.Carries(InetSocketAddress("10.0.0.3", PORT)));
    auto mapped = Ipv6Address::MakeIpv4MappedAddress;
    CHECK(row.GetRouter(0)->GetNextHop(mapped("10.0.0.3")) == mapped("10.0.0.2"));
}

void
CheckAutoconfiguration()
{
    Row row;
    NetDeviceContainer radios = Manet6RadioHelper::Ideal(250).Install(row.nodes);
    Aodv6Helper aodv = Aodv6Helper::Auto();
    aodv.Set(row.nodes.Get(2), "FirstAddress", Ipv6AddressValue("fd00::5"));
    InternetStackHelper stack;
    stack.SetRoutingHelper(aodv);
    stack.Install(row.nodes);
    Ipv6AddressHelper().AssignWithoutAddress(radios);
    RunFor(30);
    CHECK(row.GetRouter(2)->GetFacts().at("address") == Router::Fact(Ipv6Address("fd00::5")));
    CHECK(Knows<std::monostate>(row.GetRouter(2), "former_address"));
    CHECK(Knows<std::monostate>(row.GetRouter(2), "problem"));
}

void
CheckSharing(const Row& row)
{
    CHECK(!Manet6ShareHelper::Find(row.nodes.Get(0)));
    CHECK(Manet6ShareHelper().Install({row.nodes.Get(0)}).GetN() == 1);
    Ptr<ShareApplication> provider = Manet6ShareHelper::Find(row.nodes.Get(0));
    auto seeker = CreateObject<ShareApplication>();
    row.nodes.Get(2)->AddApplication(seeker);
    ShareApplication::EndTracedCallback trace = [](const std::string& text,
                                                   const std::string& outcome,
                                                   Time) { g_traced.insert(text + " " + outcome); };
    Trace(seeker, "SearchEnded", trace);
    Trace(seeker, "RetrievalEnded", trace);
    g_traced.clear();

    const std::vector<uint8_t> content = {'a', 'b', 'c'};
    provider->Publish("map.txt", content, {"alps"});
    provider->Publish("empty", {});
    RunFor(15);

    std::vector<manet6::SharedObject> objects;
    std::vector<std::string> outcomes;
    ShareApplication::Found found = [&](const auto& object) { objects.push_back(object); };
    ShareApplication::Searched ended = [&](const auto& outcome) { outcomes.push_back(outcome); };
    ShareApplication::Retrieved retrieved = [&](const auto& outcome, const auto& bytes) {
        outcomes.push_back(bytes == content ? outcome : "other bytes");
    };
    seeker->Search("alps", found);
    seeker->Search("map", found, ended);
    seeker->SearchName("map.txt", found);
    seeker->SearchName("alps", found, ended);
    RunFor(20);
    CHECK(objects.size() == 3 && g_traced.count("alps ok"));
    const manet6::SharedObject& object = objects.front();
    CHECK(object.name == "map.txt" && object.size == 3 && object.digest[0] == 0xba);
    g_traced.clear();
    seeker->Retrieve({"map.txt", 3, object.digest}, retrieved);
    RunFor(10);
    CHECK(g_traced.count("map.txt ok"));
    std::sort(outcomes.begin(), outcomes.end());
    CHECK(outcomes == std::vector<std::string>{"not_found", "ok", "ok"});
    CHECK(provider->Withdraw("empty") && !provider->Withdraw("empty"));
}

void
CheckTree()
{
    Row row;
    TreeHelper tree;
    tree.SetRoot(row.nodes.Get(1));
    row.Route(tree, Manet6RadioHelper::Ideal(250).Install(row.nodes));
    RunFor(10);
    Ptr<Router> leaf = row.GetRouter(2);
    CHECK(Knows<Ipv6Address>(leaf, "address") && Knows<Ipv6Address>(leaf, "home_address"));
    CHECK(Knows<Ipv6Address>(leaf, "parent") && Knows<std::string>(leaf, "logical"));
    CHECK(Knows<std::monostate>(leaf, "problem"));
    CheckSharing(row);
}

void
CheckOrion()
{
    Row row;
    row.Route(OrionHelper(), Manet6RadioHelper::Ideal(250).Install(row.nodes));
    CheckSharing(row);
}

void
CheckRecorder()
{
    Row row;
    auto radio = Manet6RadioHelper::Disk(250);
    row.Route(Aodv6Helper(), radio.Install(row.nodes));
    Manet6Recorder recorder(radio.GetLinks());
    CHECK(recorder.DeclareFlow(manet6::FlowKind::UDP, 0, 2, PORT) == 0);
    CHECK(recorder.DeclareFlow(manet6::FlowKind::PING, 0, 1, 1) == 1);
    CHECK(row.Carries());
    radio.GetLinks()->Cut(0, 1);
    recorder.RecordRefused(1);
    Time refusedAt = Now();
    RunFor(1);
    manet6::Results results = recorder.Finish();

    CHECK(results.sent == 2 && results.delivered == 1 && results.reachable == 1);
    CHECK(results.deliveryRatio == 0.5 && results.reachableRatio == 1 && !results.internet);
    CHECK(results.hopsMean == 2 && results.stretch == 1 && results.loops == 0U);
    CHECK(results.controlPackets > 0 && results.controlBytes > results.controlPackets);
    CHECK(results.control.at("rreq") > 0 && results.lost.at("unreachable") == 1);
    for (const char* cause : {"no_route",
                              "link_break",
                              "grey_zone",
                              "collision",
                              "queue",
                              "hop_limit",
                              "too_big",
                              "node_down",
                              "in_flight",
                              "other"})
    {
        CHECK(results.lost.at(cause) == 0);
    }

    const manet6::PacketRecord& packet = results.packets.at(0);
    CHECK(packet.flow == 0 && packet.seq == 0 && packet.outcome == "delivered" && packet.received);
    CHECK(packet.path == Nodes{0, 1, 2} && packet.shortestHops == 2U && packet.GetHops() == 2);
    CHECK(packet.wiredHops == 0 && !packet.receiver);
    Time delay = *packet.received - packet.sent;
    CHECK(results.delayP50 == delay && results.delayP95 == delay && results.delayMax == delay);
    const manet6::PacketRecord& refused = results.packets.at(1);
    CHECK(refused.outcome == "unreachable" && refused.lostAt == 0U && refused.lost == refusedAt);

    const manet6::FlowRecord& flow = results.flows.at(0);
    CHECK(flow.kind == manet6::FlowKind::UDP && flow.from == 0 && flow.to == 2);
    CHECK(flow.outside.empty() && flow.sent == 1 && flow.delivered == 1 && flow.longestGap);
}

/// These structs may be filled in by position, so a new field goes last.
void
CheckResults()
{
    using manet6::FlowKind;
    static_assert(int(FlowKind::UDP) == 0 && int(FlowKind::PING) == 1 && int(FlowKind::TCP) == 2);
    static_assert(manet6::ALL_NODES == UINT32_MAX - 1);

    manet6::PacketRecord packet{0, 1, Seconds(2), {}, "queue", 3, {4, 5, 6}, 1, 7, 6, Seconds(8)};
    CHECK(packet.seq == 1 && packet.sent == Seconds(2) && packet.shortestHops == 3U);
    CHECK(packet.GetHops() == 1 && packet.receiver == 7U && packet.lostAt == 6U);
    manet6::FlowRecord flow{FlowKind::UDP, 4, manet6::ALL_NODES, "", 2, 1, Seconds(3)};
    CHECK(flow.from == 4 && flow.sent == 2 && flow.delivered == 1 && flow.longestGap == Seconds(3));
    manet6::Results results{{packet},
                            {flow},
                            9,
                            3,
                            1,
                            2,
                            {{"queue", 2}},
                            0.25,
                            0.5,
                            4,
                            5,
                            Seconds(6),
                            Seconds(7),
                            Seconds(8),
                            10,
                            11,
                            12,
                            {{"rreq", 11}}};
    CHECK(results.internet == 9U && results.sent == 3 && results.reachable == 2);
    CHECK(results.reachableRatio == 0.5 && results.stretch == 5 && results.delayP95 == Seconds(7));
    CHECK(results.loops == 10U && results.controlBytes == 12 && results.control.at("rreq") == 11);

    std::ostringstream packets, losses;
    results.WriteCsv(packets);
    results.WriteLosses(losses);
    CHECK(
        StartsWith(packets, "flow,seq,from,to,sent_s,received_s,outcome,hops,shortest_hops,path"));
    CHECK(StartsWith(losses, "flow,seq,from,to,lost_s,node,cause"));
    CHECK(packets.str().find("\n0,1,4,7,2") != std::string::npos);
    CHECK(losses.str().find("\n0,1,4,7,8") != std::string::npos);
}

} // namespace

int
main(int argc, char* argv[])
try
{
    CHECK(argc == 2);
    CheckAttributes(argv[1]);
    CheckTypes();
    CheckLinkMap();
    CheckRadios();
    CheckRouter();
    CheckHeat(HeatHelper(), true);
    CheckHeat(HeatHelper(), false);
    CheckHeat(Heat4Helper(), true);
    CheckIpv4();
    CheckAutoconfiguration();
    CheckTree();
    CheckOrion();
    CheckRecorder();
    CheckResults();
    return 0;
}
catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
