// Each cause of loss, produced on purpose, and the true paths that the recorder compares with.
#include "../../helper/radio/link-budget.h"
#include "../../helper/recorder/loop-watch.h"
#include "mesh-case.h"

#include "ns3/mobility-model.h"

#include <random>

namespace ns3::manet6::test
{

namespace
{

Aodv6Helper
WithoutSalvage()
{
    Aodv6Helper routing;
    routing.Set("Salvage", BooleanValue(false));
    return routing;
}

/// Makes \p to believe that \p from has a fresh route to fd00::9.
void
ForgeReply(const Ptr<Node>& from, const Ipv6Address& to, uint8_t seqno)
{
    uint8_t bytes[44] = {17, 0, 0, 1, 0, 0, 0, seqno};
    Ipv6Address("fd00::9").Serialize(bytes + 8);
    to.Serialize(bytes + 24);
    bytes[42] = 0x10;
    auto socket = Socket::CreateSocket(from, UdpSocketFactory::GetTypeId());
    socket->SendTo(Create<Packet>(bytes, sizeof bytes), 0, Inet6SocketAddress(to, 654));
}

} // namespace

MESH_TEST(TheLoopWatchFindsTheCyclesThatAWalkToTheEndFinds)
{
    constexpr uint32_t NODES = 60;
    std::mt19937 random(1);
    std::vector<std::optional<uint32_t>> next[2];
    LoopWatch<int> watch;
    uint32_t cycles = 0;
    uint32_t disagreements = 0;
    for (int change = 0; change < 200000; change++)
    {
        int destination = change % 2;
        auto& hops = next[destination];
        hops.resize(NODES);
        // Mostly towards node 0, so that walks are long and cycles are soon broken.
        uint32_t node = random() % NODES;
        uint32_t to = node + (random() % 40 == 0 ? 4 : 0) - 1 - random() % 3;
        hops[node] = to < NODES && random() % 50 != 0 ? std::optional(to) : std::nullopt;
        auto at = hops[node];
        for (uint32_t steps = 0; at && at != node && steps < NODES; steps++)
        {
            at = hops[at.value_or(0)];
        }
        cycles += at == node;
        disagreements += (at == node) != watch.IsOnCycle(destination, node, NODES, [&](auto each) {
            return hops[each];
        });
    }
    EXPECT_TRUE(cycles > 1000);
    EXPECT_EQ(disagreements, 0);
}

MESH_TEST(APacketHasItsPathAndTheShortestOneAtItsSending)
{
    PlaceRow(3, 100);
    m_devices = m_radio.Install(m_nodes);
    Aodv6Helper withoutGuides;
    withoutGuides.Set("GuideInterval", TimeValue(Seconds(0)));
    InstallStack(withoutGuides);
    m_radio.GetLinks()->Cut(0, 2);
    Manet6Recorder recorder(m_radio.GetLinks());
    Send(0, 2, 2, 512, Seconds(1));
    RunUntil(1.9);
    m_radio.GetLinks()->Restore(0, 2);
    RunUntil(3);

    Results results = recorder.Finish();
    EXPECT_TRUE(results.packets.at(1).path == std::vector<uint32_t>({0, 1, 2}));
    EXPECT_EQ(results.packets.at(0).shortestHops.value_or(0), 2);
    EXPECT_EQ(results.packets.at(1).shortestHops.value_or(0), 1);
    EXPECT_EQ(results.stretch.value_or(0), 4.0 / 3);
    EXPECT_EQ(results.controlPackets, results.control["rreq"] + results.control["rrep"]);
    EXPECT_EQ(results.controlBytes, 96 * results.control["rreq"] + 92 * results.control["rrep"]);
}

/// The second of two packets is sent after `disturb`. The link map has another path for it.
class SecondPacketCase : public MeshCase
{
  protected:
    using MeshCase::MeshCase;

    std::string OutcomeAfter(const std::function<void()>& disturb, double spacing = 200)
    {
        PlaceRow(3, spacing);
        Move(2, spacing / 2);
        m_devices = m_radio.Install(m_nodes);
        InstallStack(WithoutSalvage());
        Manet6Recorder recorder(m_radio.GetLinks());
        Send(0, 1, 2, 512, Seconds(1));
        RunUntil(1.9);
        disturb();
        RunUntil(2.5);
        return recorder.Finish().packets.at(1).outcome;
    }

    void Move(uint32_t node, double x)
    {
        m_nodes.Get(node)->GetObject<MobilityModel>()->SetPosition({x, 0, 0});
    }
};

MESH_TEST_ON(SecondPacketCase, ANextHopThatLeftIsALinkBreak)
{
    EXPECT_EQ(OutcomeAfter([this] { Move(1, 300); }), "link_break");
}

MESH_TEST_ON(SecondPacketCase, WithNoPathAtAllItIsUnreachable)
{
    EXPECT_EQ(OutcomeAfter([this] { Move(1, 900); }), "unreachable");
}

MESH_TEST_ON(SecondPacketCase, ANextHopThatHearsOnlyBroadcastsIsInAGreyZone)
{
    m_radio = Manet6RadioHelper::LogDistance({});
    // An ns-3 that is built without GSL has other error rates at 11 Mb/s.
    double range = ReachOf({}, UsableSignal({}));
    EXPECT_EQ(OutcomeAfter([this, range] { Move(1, 1.3 * range); }, 0.85 * range), "grey_zone");
}

MESH_TEST(APacketStillWaitingAtTheEndIsInFlight)
{
    BuildRow(5);
    Manet6Recorder recorder(m_radio.GetLinks());
    Send(0, 4, 1);
    RunUntil(1.1);
    EXPECT_EQ(recorder.Finish().lost["in_flight"], 1);
}

MESH_TEST(AFigureOverNoPacketsIsEmpty)
{
    BuildRow(2);
    Manet6Recorder recorder(m_radio.GetLinks());
    RunUntil(1);
    Results results = recorder.Finish();
    EXPECT_TRUE(!results.deliveryRatio && !results.stretch && !results.delayMax);
}

/// Two routers are made to route through each other at 1.5 s.
class LoopCase : public MeshCase
{
  protected:
    using MeshCase::MeshCase;

    std::optional<uint64_t> CountLoopsAfter(double warmup)
    {
        BuildRow(2);
        Manet6Recorder recorder(m_radio.GetLinks());
        recorder.SetWarmup(Seconds(warmup));
        RunUntil(1);
        ForgeReply(m_nodes.Get(0), AddressOf(1), 5);
        RunUntil(1.5);
        ForgeReply(m_nodes.Get(1), AddressOf(0), 6);
        RunUntil(2);
        return recorder.Finish().loops;
    }
};

MESH_TEST_ON(LoopCase, TheLoopCheckSeesALoop)
{
    EXPECT_TRUE(CountLoopsAfter(0) == 1U);
}

MESH_TEST_ON(LoopCase, ALoopInTheWarmupIsLeftOut)
{
    EXPECT_TRUE(CountLoopsAfter(1.9) == 0U);
}

MESH_TEST(AProgramSetsTheWarmupAndTheDeadline)
{
    Aodv6Helper withoutGuides;
    withoutGuides.Set("GuideInterval", TimeValue(Seconds(0)));
    BuildRow(3, withoutGuides);
    Manet6Recorder recorder(m_radio.GetLinks());
    recorder.SetWarmup(Seconds(1.9));
    Send(0, 2, 8, 500);
    RunUntil(3.9);

    // The packets of 2, 2.25, 2.5 and 2.75 s count, and their route is known.
    Results results = recorder.Finish();
    EXPECT_EQ(results.sent, 4);
    EXPECT_EQ(results.packets.at(0).seq, 4);
    EXPECT_TRUE(results.routingLoad == 0.0 && results.macLoad == 2.0 && results.timelyRatio == 1.0);
    EXPECT_TRUE(results.discoveries.empty());
    EXPECT_EQ(std::lround(results.goodput.value_or(0)), 4 * 500 * 8 / 2);
    const FlowRecord& flow = results.flows.at(0);
    EXPECT_TRUE(flow.bytesDelivered == 2000 && flow.bytesInWarmup == 2000);
    EXPECT_TRUE(results.packets.back().received == Seconds(1.9) + flow.measuredTime);
    // Each of 8 frames has a preamble of 192 us, and 584 bytes at 11 Mb/s.
    EXPECT_EQ(results.airtime.value_or(Airtime()).data, MicroSeconds(8 * (192 + 425)));

    recorder.SetDeadline(MicroSeconds(2 * 617));
    EXPECT_TRUE(recorder.Finish().timelyRatio == 0.0);
}

} // namespace ns3::manet6::test
