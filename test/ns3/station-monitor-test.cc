// Link feedback from a driver's counters, with a mock driver.
#include "../../emu/device/station-monitor.h"
#include "mesh-case.h"

namespace ns3::manet6::test
{

class DriverCase : public MeshCase
{
  protected:
    using MeshCase::MeshCase;

    void Start()
    {
        m_monitor = CreateObject<StationMonitor>([this] { return m_stations; },
                                                 [this] { m_told += "none "; });
        LinkListener listener;
        listener.acked = [this](const Address&) { m_told += "acked "; };
        listener.failed = [this](const Frame& frame) {
            m_told += "failed" + std::to_string(frame.packet->GetSize()) + " ";
        };
        m_monitor->Listen(listener);
        RunUntil(1);
    }

    /// Frames are told apart by their sizes.
    void SendFrame(uint32_t size)
    {
        m_monitor->NoteSent({Create<Packet>(size), 0x86dd, m_neighbor}, size);
    }

    Mac48Address m_neighbor{"02:00:00:00:00:01"};
    std::vector<m6_station> m_stations{{{2, 0, 0, 0, 0, 1}, true, -70, true, 500}};
    Ptr<StationMonitor> m_monitor;
    std::string m_told;
};

MESH_TEST_ON(DriverCase, AFrameThatNoFailureFollowsIsAcknowledged)
{
    Start();
    SendFrame(1);
    RunUntil(2);
    EXPECT_EQ(m_told, "acked ");
    EXPECT_EQ(m_monitor->GetSignal(m_neighbor).value_or(0), -70);
}

MESH_TEST_ON(DriverCase, FramesComeBackWhenAllThatWereJustSentHaveFailed)
{
    Start();
    SendFrame(1);
    RunUntil(1.1);
    SendFrame(2);
    SendFrame(3);
    m_stations[0].failed += 2;
    RunUntil(2);
    EXPECT_EQ(m_told, "failed2 failed3 ");
}

MESH_TEST_ON(DriverCase, OneFailureAmongManyFramesNamesNone)
{
    Start();
    SendFrame(1);
    SendFrame(2);
    m_stations[0].failed++;
    RunUntil(2);
    EXPECT_EQ(m_told, "failed0 ");
}

MESH_TEST_ON(DriverCase, AStatusNamesItsFrameAndIsNotCountedAgain)
{
    Start();
    SendFrame(1);
    SendFrame(2);
    SendFrame(3);
    m_monitor->NoteStatus(m_neighbor, 1, true);
    m_monitor->NoteStatus(m_neighbor, 2, false);
    m_stations[0].failed++;
    RunUntil(5);
    EXPECT_EQ(m_told, "acked failed2 ");
}

/// With the router's own queue, and a driver that has returned a first status.
class QueueCase : public DriverCase
{
  protected:
    using DriverCase::DriverCase;

    void StartQueue()
    {
        Start();
        SendFrame(1);
        m_monitor->NoteStatus(m_neighbor, 1, true);
        RunUntil(2);
        m_told.clear();
        m_monitor->release = [this](const Frame& frame) { GiveToCard(frame); };
        m_monitor->onDrop = [this](const Frame& frame, bool hasExpired) {
            m_told +=
                (hasExpired ? "expired" : "full") + std::to_string(frame.packet->GetSize()) + " ";
        };
    }

    void GiveToCard(const Frame& frame)
    {
        m_told += "card" + std::to_string(frame.packet->GetSize()) + " ";
        m_monitor->NoteSent(frame, frame.packet->GetSize());
    }

    void Route(const std::vector<uint32_t>& sizes)
    {
        for (uint32_t size : sizes)
        {
            if (Frame frame{Create<Packet>(size), 0x86dd, m_neighbor}; !m_monitor->Enqueue(frame))
            {
                GiveToCard(frame);
            }
        }
    }
};

MESH_TEST_ON(QueueCase, TheCardGetsTwoFramesAndTheRestCanBeRecalled)
{
    StartQueue();
    Route({2, 3, 4, 5, 6});
    EXPECT_TRUE(m_monitor->HasQueued());
    m_monitor->NoteStatus(m_neighbor, 2, false);
    auto isFourth = [](const Frame& frame) { return frame.packet->GetSize() == 4; };
    EXPECT_EQ(m_monitor->Recall(m_neighbor, isFourth).size(), 1);
    RunUntil(2.01);
    EXPECT_EQ(m_told, "card2 card3 failed2 card5 ");
}

MESH_TEST_ON(QueueCase, AFastCardGetsMoreFrames)
{
    StartQueue();
    Route({2, 3, 4, 5, 6, 7, 8});
    m_monitor->NoteStatus(m_neighbor, 2, true);
    m_monitor->NoteStatus(m_neighbor, 3, true);
    RunUntil(2.001);
    EXPECT_EQ(m_told, "card2 card3 acked acked card4 card5 card6 card7 ");
}

MESH_TEST_ON(QueueCase, TheQueueHasItsLimitsAndGoesOnWithoutAStatus)
{
    StartQueue();
    m_monitor->limits = {5, MilliSeconds(150), [](const Frame& frame) {
                             return frame.packet->GetSize() == 8;
                         }};
    Route({2, 3, 4, 5, 6, 7, 8});
    RunUntil(2.3);
    EXPECT_EQ(m_told, "card2 card3 full7 full6 card8 card4 expired5 ");
}

MESH_TEST_ON(QueueCase, ADriverThatReturnsFewStatusesGetsAllFramesAtOnce)
{
    StartQueue();
    for (uint32_t size = 2; size < 12; size++)
    {
        SendFrame(size);
    }
    RunUntil(5);
    m_told.clear();
    Route({2, 3, 4});
    m_stations[0].failed += 3;
    RunUntil(5.1);
    EXPECT_EQ(m_told, "card2 card3 card4 failed2 failed3 failed4 ");
}

MESH_TEST_ON(DriverCase, AnotherProgramsFailuresDoNotCount)
{
    Start();
    m_monitor->ExpectOtherSenders();
    m_stations[0].failed++;
    RunUntil(2.01);
    m_stations[0].failed++;
    m_monitor->PrepareFor(m_neighbor);
    SendFrame(1);
    RunUntil(3);
    EXPECT_EQ(m_told, "acked ");
}

MESH_TEST_ON(DriverCase, AFrameForAStationThatTheDriverHasForgottenFails)
{
    Start();
    m_stations.clear();
    SendFrame(1);
    RunUntil(2);
    EXPECT_EQ(m_told, "failed1 ");
}

MESH_TEST_ON(DriverCase, ADriverThatCountsNoFailuresIsGivenUp)
{
    m_stations[0].counts_failures = false;
    Start();
    SendFrame(1);
    RunUntil(2);
    EXPECT_EQ(m_told, "none ");
    EXPECT_TRUE(!m_monitor->ReportsFailures());
}

} // namespace ns3::manet6::test
