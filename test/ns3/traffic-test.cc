// ns-3's own applications and tools, over the mesh.
#include "mesh-case.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/internet-apps-module.h"
#include "ns3/ipv6-flow-classifier.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::manet6::test
{

MESH_TEST(FirstAndLaterPacketsSpendTheSameHops)
{
    BuildRow(5);
    Send(0, 4, 10);
    RunUntil(5);
    EXPECT_TRUE(m_hopLimits == std::vector<int>(10, 61));
}

MESH_TEST(ClassicDeliversToo)
{
    BuildRow(5, Aodv6Helper::Classic());
    Send(0, 4, 10);
    RunUntil(5);
    EXPECT_TRUE(m_hopLimits == std::vector<int>(10, 61));
}

MESH_TEST(StockWifiWithItsDefaultsCarriesIt)
{
    PlaceRow(4, 40);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(true));
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    m_devices = wifi.Install(phy, mac, m_nodes);
    InstallStack(Aodv6Helper());
    Send(0, 3, 10);
    RunUntil(5);
    EXPECT_TRUE(m_hopLimits == std::vector<int>(10, 62));
}

MESH_TEST(FragmentsArriveWhetherOrNotTheyWaitedForARoute)
{
    BuildRow(4);
    Manet6Recorder recorder(m_radio.GetLinks());
    Send(0, 3, 6, 9000);
    RunUntil(5);
    EXPECT_TRUE(m_sizes == std::vector<uint32_t>(6, 9000));

    Results results = recorder.Finish();
    EXPECT_EQ(results.sent, 6);
    EXPECT_EQ(results.delivered, 6);
    EXPECT_EQ(results.hopsMean.value_or(0), 3);
}

MESH_TEST(AReassemblyThatLacksItsFirstFragmentTimesOut)
{
    BuildRow(2);
    Manet6Recorder recorder(m_radio.GetLinks());
    Send(0, 1, 1);
    RunUntil(2);
    const uint8_t lastFragment[16] = {17, 0, 0, 8};
    auto socket = Socket::CreateSocket(m_nodes.Get(0), Ipv6RawSocketFactory::GetTypeId());
    socket->SetAttribute("Protocol", UintegerValue(Ipv6Header::IPV6_EXT_FRAGMENTATION));
    socket->SendTo(Create<Packet>(lastFragment, sizeof lastFragment),
                   0,
                   Inet6SocketAddress(AddressOf(1)));
    int timeouts = 0;
    m_nodes.Get(1)->GetObject<Ipv6>()->TraceConnectWithoutContext(
        "Drop",
        MakeBoundCallback(
            +[](int* count,
                const Ipv6Header&,
                Ptr<const Packet> packet,
                Ipv6L3Protocol::DropReason,
                Ptr<Ipv6>,
                uint32_t) { *count += packet ? 0 : 1; },
            &timeouts));
    RunUntil(70);
    EXPECT_EQ(timeouts, 1);
    EXPECT_EQ(recorder.Finish().sent, 1);
}

MESH_TEST(TcpTransfersEveryByte)
{
    BuildRow(4);
    BulkSendHelper source("ns3::TcpSocketFactory", Inet6SocketAddress(AddressOf(3), PORT));
    source.SetAttribute("MaxBytes", UintegerValue(200000));
    source.Install(m_nodes.Get(0)).Start(Seconds(1));
    auto sink =
        PacketSinkHelper("ns3::TcpSocketFactory", Inet6SocketAddress(PORT)).Install(m_nodes.Get(3));
    RunUntil(20);
    EXPECT_EQ(DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx(), 200000);
}

MESH_TEST(EveryPingIsAnswered)
{
    BuildRow(4);
#if MANET6_NS3_MINOR < 38
    Ping6Helper ping;
    ping.SetLocal(AddressOf(0));
    ping.SetRemote(AddressOf(3));
    ping.SetAttribute("MaxPackets", UintegerValue(5));
#else
    PingHelper ping(AddressOf(3), AddressOf(0));
    ping.SetAttribute("Count", UintegerValue(5));
    ping.SetAttribute("VerboseMode", StringValue("Silent"));
#endif
    ping.Install(m_nodes.Get(0)).Start(Seconds(1));
    Manet6Recorder recorder(m_radio.GetLinks());
    RunUntil(8);

    Results results = recorder.Finish();
    EXPECT_EQ(results.sent, 5);
    EXPECT_EQ(results.delivered, 5);
    EXPECT_TRUE(results.flows.at(0).kind == FlowKind::PING);
}

MESH_TEST(FlowMonitorCountsEachPacketAndHopOnce)
{
    BuildRow(4);
    Send(0, 3, 10);
    FlowMonitorHelper helper;
    Ptr<FlowMonitor> monitor = helper.InstallAll();
    RunUntil(5);

    FlowMonitor::FlowStats data{};
    for (const auto& [id, stats] : monitor->GetFlowStats())
    {
        if (DynamicCast<Ipv6FlowClassifier>(helper.GetClassifier6())
                ->FindFlow(id)
                .destinationPort == PORT)
        {
            data = stats;
        }
    }
    EXPECT_EQ(data.txPackets, 10);
    EXPECT_EQ(data.rxPackets, 10);
    EXPECT_EQ(data.lostPackets, 0);
    EXPECT_EQ(data.timesForwarded, 20);
}

MESH_TEST(AFailedDiscoveryTellsTheSender)
{
    BuildRow(3);
    m_radio.GetLinks()->Cut(1, 2);
    Send(0, 2, 1);
    WatchErrors(0);
    RunUntil(30);
    EXPECT_EQ(m_errors[Icmpv6Header::ICMPV6_ERROR_DESTINATION_UNREACHABLE], 1);
}

MESH_TEST(ASpentHopLimitTellsTheSender)
{
    Config::SetDefault("ns3::Ipv6L3Protocol::DefaultTtl", UintegerValue(2));
    BuildRow(4);
    Manet6Recorder recorder(m_radio.GetLinks());
    Send(0, 3, 3);
    WatchErrors(0);
    RunUntil(5);
    EXPECT_EQ(m_errors[Icmpv6Header::ICMPV6_ERROR_TIME_EXCEEDED], 3);
    EXPECT_EQ(recorder.Finish().lost["hop_limit"], 3);
}

MESH_TEST(ANodeReachesItself)
{
    BuildRow(2);
    Send(0, 0, 2);
    RunUntil(2);
    EXPECT_EQ(m_sizes.size(), 2);
}

MESH_TEST(AQueueThatOverflowsOrAgesBreaksNoLink)
{
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(MilliSeconds(50)));
    BuildRow(2);
    Manet6Recorder recorder(m_radio.GetLinks());
    Send(0, 1, 6000, 1400, MicroSeconds(200));
    RunUntil(10);

    Results results = recorder.Finish();
    EXPECT_TRUE(results.lost["queue"] > 1000);
    EXPECT_EQ(results.delivered + results.lost["queue"], 6000);
    EXPECT_EQ(results.delivered, m_sizes.size());
    EXPECT_EQ(RouterOf(0)->GetCounters()["link_lost"], 0);
}

} // namespace ns3::manet6::test
