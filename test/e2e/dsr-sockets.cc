// A user's own program that puts the recorder over ns-3's DSR. It prints, for each flow, what the
// recorder counted and what the sockets got.
#include "ns3/applications-module.h"
#include "ns3/command-line.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/manet6-radio-helper.h"
#include "ns3/manet6-recorder.h"
#include "ns3/mobility-helper.h"
#include "ns3/string.h"

#include <iostream>
#include <set>

using namespace ns3;

namespace
{

constexpr uint32_t FLOWS = 6;
constexpr uint32_t SEGMENT_SIZE = 536;

/// DSR may deliver a datagram twice.
void
Note(std::set<uint32_t>* seen, Ptr<const Packet> packet, const Address&)
{
    SeqTsHeader header;
    packet->PeekHeader(header);
    seen->insert(header.GetSeq());
}

void
Scatter(const NodeContainer& nodes)
{
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::RandomRectanglePositionAllocator",
                                  "X",
                                  StringValue("ns3::UniformRandomVariable[Max=800]"),
                                  "Y",
                                  StringValue("ns3::UniformRandomVariable[Max=300]"));
    mobility.SetMobilityModel("ns3::RandomWalk2dMobilityModel",
                              "Bounds",
                              StringValue("0|800|0|300"),
                              "Distance",
                              StringValue("300"),
                              "Speed",
                              StringValue("ns3::ConstantRandomVariable[Constant=30]"));
    mobility.Install(nodes);
}

} // namespace

int
main(int argc, char* argv[])
{
    bool isLate = false;
    CommandLine options;
    options.AddValue("late", "Install DSR after the recorder", isLate);
    options.Parse(argc, argv);

    NodeContainer nodes(16);
    Scatter(nodes);
    auto radio = Manet6RadioHelper::Ideal(250);
    NetDeviceContainer devices = radio.Install(nodes);
    InternetStackHelper().Install(nodes);
    Ipv4InterfaceContainer addresses = Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(devices);
    DsrHelper dsr;
    DsrMainHelper().Install(dsr, isLate ? NodeContainer() : nodes);
    Manet6Recorder recorder(radio.GetLinks());
    DsrMainHelper().Install(dsr, isLate ? nodes : NodeContainer());

    std::vector<std::set<uint32_t>> seen(FLOWS);
    std::vector<Ptr<PacketSink>> sinks;
    for (uint32_t flow = 0; flow < FLOWS; flow++)
    {
        bool isTcp = flow == 0;
        uint32_t to = FLOWS + flow;
        InetSocketAddress target(addresses.GetAddress(to), 9000 + flow);
        std::string factory = isTcp ? "ns3::TcpSocketFactory" : "ns3::UdpSocketFactory";
        recorder.DeclareFlow(isTcp ? manet6::FlowKind::TCP : manet6::FlowKind::UDP,
                             flow,
                             to,
                             target.GetPort());
        sinks.push_back(DynamicCast<PacketSink>(
            PacketSinkHelper(factory, target).Install(nodes.Get(to)).Get(0)));
        if (isTcp)
        {
            BulkSendHelper sender(factory, target);
            sender.SetAttribute("MaxBytes", UintegerValue(uint64_t{200} * SEGMENT_SIZE));
            sender.Install(nodes.Get(flow)).Start(Seconds(1));
            continue;
        }
        sinks.back()->TraceConnectWithoutContext("Rx", MakeBoundCallback(Note, &seen[flow]));
        UdpClientHelper sender(target.GetIpv4(), target.GetPort());
        sender.SetAttribute("MaxPackets", UintegerValue(150));
        sender.SetAttribute("PacketSize", UintegerValue(200));
        sender.SetAttribute("Interval", TimeValue(MilliSeconds(200)));
        sender.Install(nodes.Get(flow)).Start(Seconds(1 + 0.03 * flow));
    }

    Simulator::Stop(Seconds(32));
    Simulator::Run();
    manet6::Results results = recorder.Finish();
    for (uint32_t flow = 0; flow < FLOWS; flow++)
    {
        std::cout << results.flows[flow].sent << ' ' << results.flows[flow].delivered << ' '
                  << (flow == 0 ? sinks[0]->GetTotalRx() / SEGMENT_SIZE : seen[flow].size())
                  << std::endl;
    }
    Simulator::Destroy();
}
