// Compares the link map's usable range with frames that are really sent, and the two engines.
#include "mesh-case.h"

#include "ns3/mobility-model.h"

namespace ns3::manet6::test
{

using Engine = Manet6RadioHelper::Engine;

class RangeCase : public MeshCase
{
  protected:
    using MeshCase::MeshCase;

    void Check(double rate, Engine engine = Engine::NS3)
    {
        m_radio = Manet6RadioHelper::LogDistance({});
        m_radio.SetEngine(engine);
        m_radio.SetRates(rate, 1);
        PlaceRow(2);
        m_devices = m_radio.Install(m_nodes);
        m_radio.AssignStreams(0);
        m_devices.Get(1)->SetReceiveCallback(MakeCallback(&RangeCase::OnFrame, this));
        EXPECT_TRUE(ShareAt(0.97) > 0.9);
        EXPECT_TRUE(ShareAt(1.03) < 0.9);
    }

  private:
    double ShareAt(double partOfRange)
    {
        constexpr int FRAMES = 400;
        m_nodes.Get(1)->GetObject<MobilityModel>()->SetPosition(
            {partOfRange * m_radio.GetLinks()->GetUsableRange(), 0, 0});
        m_frames = 0;
        for (int i = 0; i < FRAMES; i++)
        {
            m_devices.Get(0)->Send(Create<Packet>(560), m_devices.Get(1)->GetAddress(), 0x86dd);
            RunUntil(Simulator::Now().GetSeconds() + 0.2);
        }
        return static_cast<double>(m_frames) / FRAMES;
    }

    bool OnFrame(Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&)
    {
        m_frames++;
        return true;
    }

    int m_frames{0};
};

MESH_TEST_ON(RangeCase, NineInTenFramesCrossTheUsableRangeAt11Mbps)
{
    Check(11);
}

MESH_TEST_ON(RangeCase, NineInTenFramesCrossTheUsableRangeAt2Mbps)
{
    Check(2);
}

MESH_TEST_ON(RangeCase, NineInTenFramesCrossTheUsableRangeAt1Mbps)
{
    Check(1);
}

MESH_TEST_ON(RangeCase, NineInTenFramesCrossTheUsableRangeAt5Mbps)
{
    Check(5.5);
}

MESH_TEST_ON(RangeCase, NineInTenFramesCrossTheUsableRangeOnTheFastEngine)
{
    Check(11, Engine::FAST);
}

/// Two hidden nodes send to the one between them, over links that lose frames. A fourth overhears.
class EnginesCase : public MeshCase
{
  protected:
    using MeshCase::MeshCase;

    /// A line for each frame that a node passes up.
    std::string Run(Engine engine)
    {
        m_nodes = NodeContainer();
        m_log.str("");
        m_radio = Manet6RadioHelper::LogDistance({});
        m_radio.SetEngine(engine);
        m_radio.SetRates(2, 1);
        PlaceRow(4, 205);
        m_devices = m_radio.Install(m_nodes);
        m_log << m_radio.AssignStreams(5) << " streams\n";
        for (uint32_t i = 0; i < m_nodes.GetN(); i++)
        {
            m_nodes.Get(i)->RegisterProtocolHandler(MakeCallback(&EnginesCase::OnFrame, this),
                                                    0,
                                                    nullptr,
                                                    true);
        }
        RunUntil(1);
        for (uint32_t size = 100; size < 140; size++)
        {
            Address to =
                size % 5 ? m_devices.Get(1)->GetAddress() : m_devices.Get(1)->GetBroadcast();
            m_devices.Get(size % 2 * 2)->Send(Create<Packet>(size), to, 0x88b5);
            RunUntil(1 + (size - 99) * 1e-3);
        }
        RunUntil(2);
        Simulator::Destroy();
        return m_log.str();
    }

  private:
    void OnFrame(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType type)
    {
        m_log << Simulator::Now().GetNanoSeconds() << ' ' << Simulator::GetContext() << ' '
              << device->GetNode()->GetId() << ' ' << packet->GetSize() << ' ' << protocol << ' '
              << (from == m_devices.Get(0)->GetAddress()) << ' '
              << (to == m_devices.Get(1)->GetAddress()) << ' ' << type << '\n';
    }

    std::ostringstream m_log;
};

MESH_TEST_ON(EnginesCase, BothEnginesPassUpTheSameFramesAtTheSameTimes)
{
    std::string reference = Run(Engine::NS3);
    EXPECT_TRUE(std::count(reference.begin(), reference.end(), '\n') > 30);
    EXPECT_EQ(Run(Engine::FAST), reference);
}

MESH_TEST(RoutersRunOnTheFastEngineWithoutTheShortCutsOfScenarios)
{
    m_radio.SetEngine(Engine::FAST);
    BuildRow(4);
    Send(0, 3, 8);
    RunUntil(5);
    EXPECT_EQ(m_sizes.size(), 8);
    EXPECT_EQ(m_hopLimits.back(), 62);
}

MESH_TEST(TheQuickSearchFindsAsFewHopsAsTheShortestPath)
{
    PlaceRow(120);
    auto metres = CreateObject<UniformRandomVariable>();
    for (uint32_t i = 0; i < m_nodes.GetN(); i++)
    {
        m_nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(
            {metres->GetValue(0, 2000), metres->GetValue(0, 2000), 0});
    }
    auto links = CreateObject<LinkMap>(m_nodes, 250);
    links->SetPower(7, false);
    EXPECT_TRUE(links->HasBlockedLinks());
    // Each node's hops from node 0, by a search that knows no geometry.
    std::map<uint32_t, uint32_t> hops{{0, 0}};
    for (std::list<uint32_t> open{0}; !open.empty(); open.pop_front())
    {
        for (uint32_t next : links->GetNeighbors(open.front()))
        {
            if (hops.emplace(next, hops[open.front()] + 1).second)
            {
                open.push_back(next);
            }
        }
    }
    for (uint32_t to = 0; to < m_nodes.GetN(); to++)
    {
        size_t nodes = hops.count(to) > 0 ? hops[to] + 1 : 0;
        EXPECT_EQ(links->GetShortestPath(0, to).size(), nodes);
        EXPECT_EQ(links->GetShortestHops(0, to).value_or(UINT32_MAX) + 1, nodes);
    }
    EXPECT_TRUE(hops.size() > 20);
}

} // namespace ns3::manet6::test
