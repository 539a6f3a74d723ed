#include "station-monitor.h"

#include "ns3/simulator.h"

namespace ns3::manet6
{

namespace
{

constexpr int64_t BUSY_POLL_MS = 20;
constexpr int64_t IDLE_POLL_MS = 250;
/// A MAC finishes its retries within this time on a channel that is not overloaded.
constexpr int64_t FAILS_WITHIN_MS = 60;
/// A frame counts as acknowledged when no failure has followed it for this long.
constexpr int64_t SETTLES_AFTER_MS = 250;
/// A frame whose status has not come by then was dropped from a queue.
constexpr int64_t STATUS_WITHIN_MS = 2000;
constexpr uint64_t FORGIVEN_STATUSES = 8;
constexpr size_t MAX_KEPT_FRAMES = 256;
/// No parameter asks for more failures in a row.
constexpr uint32_t MAX_REPORTED_FAILURES = 100;

} // namespace

StationMonitor::Source
StationMonitor::AskDriver(int index)
{
    std::shared_ptr<m6_family> wifi(new m6_family{}, [](m6_family* family) {
        m6_family_close(family);
        delete family;
    });
    Require(m6_family_open(wifi.get(), M6_WIFI_FAMILY), "open", M6_WIFI_FAMILY);
    return [wifi, index] {
        std::vector<m6_station> stations;
        auto add = [](void* list, const m6_station* station) {
            static_cast<decltype(stations)*>(list)->push_back(*station);
        };
        return m6_wifi_each_station(wifi.get(), index, add, &stations) ? std::optional(stations)
                                                                       : std::nullopt;
    };
}

StationMonitor::StationMonitor(Source source, std::function<void()> onNoFeedback)
    : m_source(std::move(source)),
      m_onNoFeedback(std::move(onNoFeedback))
{
    PollWithin(Time(0));
}

void
StationMonitor::DoDispose()
{
    m_poll.Cancel();
    m_unsettled.clear();
    NicMonitor::DoDispose();
}

std::optional<double>
StationMonitor::GetSignal(const Address& from) const
{
    auto found = m_stations.find(Mac48Address::ConvertFrom(from));
    return found != m_stations.end() && found->second.has_signal
               ? std::optional<double>(found->second.signal)
               : std::nullopt;
}

// The failures that the driver has counted since the last poll were not ours.
void
StationMonitor::PrepareFor(const Mac48Address& to)
{
    if (!m_hasOtherSenders || TellsStatus() || m_stations.count(to) == 0 ||
        m_unsettled.count(to) > 0)
    {
        return;
    }
    for (const m6_station& station : m_source().value_or(std::vector<m6_station>()))
    {
        if (MacFrom(station.mac) == to)
        {
            m_stations[to] = station;
        }
    }
}

void
StationMonitor::NoteSent(const Frame& frame, uint64_t digest)
{
    Mac48Address to = Mac48Address::ConvertFrom(frame.to);
    if (to.IsGroup() || !m_reportsFailures)
    {
        return;
    }
    std::deque<Sent>& sent = m_unsettled[to];
    // In a fast stream the oldest stay, so that some frames get old enough to settle.
    if (sent.size() == MAX_KEPT_FRAMES)
    {
        sent.erase(sent.begin() + MAX_KEPT_FRAMES / 2);
    }
    sent.push_back({frame, digest, Now()});
    PollWithin(MilliSeconds(BUSY_POLL_MS));
}

void
StationMonitor::NoteStatus(const Mac48Address& to, uint64_t digest, bool isAcked)
{
    auto unsettled = m_unsettled.find(to);
    if (unsettled == m_unsettled.end())
    {
        return;
    }
    std::deque<Sent>& sent = unsettled->second;
    auto found = std::find_if(sent.begin(), sent.end(), [digest](const Sent& each) {
        return each.digest == digest;
    });
    m_statuses += found != sent.end() ? 1 : 0;
    if (found != sent.end() && TellsStatus())
    {
        Frame frame = found->frame;
        sent.erase(found);
        isAcked ? Tell(&LinkListener::acked, frame.to) : Tell(&LinkListener::failed, frame);
        NoteFinished(isAcked);
    }
}

bool
StationMonitor::TellsStatus() const
{
    return m_statuses > 0 && m_missingStatuses <= FORGIVEN_STATUSES + m_statuses / 10;
}

size_t
StationMonitor::CountAwaited(const Time& since) const
{
    size_t count = 0;
    for (const auto& [neighbor, sent] : m_unsettled)
    {
        count += sent.end() - std::partition_point(sent.begin(), sent.end(), [&](const Sent& each) {
                     return each.at <= since;
                 });
    }
    return TellsStatus() ? count : 0;
}

void
StationMonitor::PollWithin(const Time& delay)
{
    if (m_poll.IsExpired() || Simulator::GetDelayLeft(m_poll) > delay)
    {
        m_poll.Cancel();
        m_poll = Simulator::Schedule(delay, &StationMonitor::Poll, this);
    }
}

void
StationMonitor::Poll()
{
    auto listed = m_source();
    auto before = std::exchange(m_stations, {});
    for (const m6_station& station : listed.value_or(std::vector<m6_station>()))
    {
        Mac48Address neighbor = MacFrom(station.mac);
        m_stations[neighbor] = station;
        if (!station.counts_failures && std::exchange(m_reportsFailures, false))
        {
            m_onNoFeedback();
        }
        // A station that was forgotten and has come back counts from zero again.
        auto old = before.find(neighbor);
        bool isNew = old == before.end() || old->second.failed > station.failed;
        uint32_t failures = isNew ? (m_unsettled.count(neighbor) ? station.failed : 0)
                                  : station.failed - old->second.failed;
        if (failures > 0 && !TellsStatus() &&
            (!m_hasOtherSenders || m_unsettled.count(neighbor) > 0))
        {
            ReportFailures(neighbor, failures);
        }
    }
    if (!listed)
    {
        m_stations = std::move(before);
    }

    for (auto at = m_unsettled.begin(); at != m_unsettled.end();)
    {
        Settle(at->first, at->second);
        at = at->second.empty() ? m_unsettled.erase(at) : std::next(at);
    }
    PollWithin(MilliSeconds(m_unsettled.empty() ? IDLE_POLL_MS : BUSY_POLL_MS));
}

void
StationMonitor::ReportFailures(const Mac48Address& neighbor, uint32_t failures)
{
    std::deque<Sent>& sent = m_unsettled[neighbor];
    auto suspects = std::find_if(sent.begin(), sent.end(), [](const Sent& each) {
        return each.at >= Now() - MilliSeconds(BUSY_POLL_MS + FAILS_WITHIN_MS);
    });
    std::vector<Frame> failed;
    if (static_cast<size_t>(sent.end() - suspects) <= failures)
    {
        std::transform(suspects, sent.end(), std::back_inserter(failed), [](const Sent& each) {
            return each.frame;
        });
        sent.erase(suspects, sent.end());
    }
    for (Sent& each : sent)
    {
        each.inDoubt = true;
    }
    // The content of the other failed frames is not known.
    failed.resize(std::max<size_t>(failed.size(), std::min(failures, MAX_REPORTED_FAILURES)),
                  {Create<Packet>(), 0, neighbor});
    for (const Frame& frame : failed)
    {
        Tell(&LinkListener::failed, frame);
    }
}

void
StationMonitor::Settle(const Mac48Address& neighbor, std::deque<Sent>& sent)
{
    bool acked = false;
    bool awaitsStatus = TellsStatus() && m_stations.count(neighbor) > 0;
    Time patience = MilliSeconds(awaitsStatus ? STATUS_WITHIN_MS : SETTLES_AFTER_MS);
    for (; !sent.empty() && sent.front().at + patience <= Now(); sent.pop_front())
    {
        // The driver lists every station that it hears, and counts nothing for others.
        if (m_stations.count(neighbor) == 0)
        {
            Tell(&LinkListener::failed, sent.front().frame);
        }
        else
        {
            m_missingStatuses += m_statuses > 0 ? 1 : 0;
            acked |= !sent.front().inDoubt && !awaitsStatus;
        }
    }
    if (acked)
    {
        Tell(&LinkListener::acked, Address(neighbor));
    }
}

} // namespace ns3::manet6
