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

MESH_TEST_ON(DriverCase, ABurstWaitsForTheStatusOfItsFirstFrame)
{
    Start();
    m_monitor->release = [this](const Frame& frame) {
        m_told += "released" + std::to_string(frame.packet->GetSize()) + " ";
        m_monitor->NoteSent(frame, frame.packet->GetSize());
    };
    auto keepsBack = [this](uint32_t size) {
        return m_monitor->KeepsBack({Create<Packet>(size), 0x86dd, m_neighbor});
    };
    SendFrame(1);
    m_monitor->NoteStatus(m_neighbor, 1, true);
    SendFrame(2);
    EXPECT_TRUE(!keepsBack(3));
    RunUntil(1.05);
    EXPECT_TRUE(keepsBack(3) && keepsBack(4) && keepsBack(5) && keepsBack(6));

    m_monitor->NoteStatus(m_neighbor, 2, false);
    auto isThird = [](const Frame& frame) { return frame.packet->GetSize() == 3; };
    EXPECT_EQ(m_monitor->Recall(m_neighbor, isThird).size(), 1);
    RunUntil(1.06);
    EXPECT_EQ(m_told, "acked failed2 released4 ");
    m_monitor->NoteStatus(m_neighbor, 4, true);
    RunUntil(1.07);
    EXPECT_EQ(m_told, "acked failed2 released4 acked released5 released6 ");

    // No status may ever come.
    RunUntil(1.2);
    EXPECT_TRUE(keepsBack(7));
    RunUntil(1.31);
    EXPECT_EQ(m_told, "acked failed2 released4 acked released5 released6 released7 ");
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
