// Link feedback from a real wifi driver.
//
// Most drivers return each frame's status. The others only count each neighbour's failed frames,
// and do not say which they were. So the monitor keeps the frames just sent: when as many have
// failed as were sent, it gives those back.
#ifndef MANET6_STATION_MONITOR_H
#define MANET6_STATION_MONITOR_H

#include "nic-monitor.h"
#include "system-api.h"

#include "ns3/event-id.h"
#include "ns3/mac48-address.h"
#include "ns3/nstime.h"

#include <deque>
#include <map>

namespace ns3::manet6
{

class StationMonitor : public NicMonitor
{
  public:
    /// Lists the driver's stations; empty if the driver could not be asked.
    using Source = std::function<std::optional<std::vector<m6_station>>()>;

    /// The source for a real interface.
    static Source AskDriver(int index);

    /// \param onNoFeedback called once, if the driver turns out to count no failures
    StationMonitor(Source source, std::function<void()> onNoFeedback);

    /// Whether the driver returns the status of nearly all frames.
    bool TellsStatus() const;

    /// Another program sends unicasts through the card too, and its failures must not count.
    void ExpectOtherSenders()
    {
        m_hasOtherSenders = true;
    }

    /// Call these two before and after a frame is given to the card.
    void PrepareFor(const Mac48Address& to);
    void NoteSent(const Frame& frame, uint64_t digest) override;

    /// From the first status on, the driver's counts are no longer used, unless many are missing.
    void NoteStatus(const Mac48Address& to, uint64_t digest, bool isAcked);

    const std::map<Mac48Address, m6_station>& GetStations() const
    {
        return m_stations;
    }

    bool ReportsFailures() const override
    {
        return m_reportsFailures;
    }

    std::optional<double> GetSignal(const Address& from) const override;

  private:
    struct Sent
    {
        Frame frame;
        uint64_t digest;
        Time at;
        bool inDoubt{
            false}; ///< a frame to its neighbour has failed since, and it may be this frame
    };

    size_t CountAwaited(const Time& since) const override;
    void PollWithin(const Time& delay);
    void Poll();
    void ReportFailures(const Mac48Address& neighbor, uint32_t failures);
    void Settle(const Mac48Address& neighbor, std::deque<Sent>& sent);
    void DoDispose() override;

    Source m_source;
    std::function<void()> m_onNoFeedback;
    bool m_reportsFailures{true};
    bool m_hasOtherSenders{false};
    uint64_t m_statuses{0};
    uint64_t m_missingStatuses{0};
    std::map<Mac48Address, m6_station> m_stations;
    std::map<Mac48Address, std::deque<Sent>> m_unsettled;
    EventId m_poll;
};

} // namespace ns3::manet6

#endif
