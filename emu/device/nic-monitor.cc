#include "nic-monitor.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::manet6
{

namespace
{

/// A link is known to work for this long after an acknowledgement.
constexpr int64_t PROVEN_MS = 30;
/// A frame's retries end sooner than this, unless the channel is busy.
constexpr int64_t LONGEST_WAIT_MS = 100;
/// Behind this many frames in the card, a status would come too late to help.
constexpr size_t BACKLOG = 4;
constexpr size_t MOST_KEPT = 256;

} // namespace

void
NicMonitor::DoDispose()
{
    for (auto& [neighbor, link] : m_links)
    {
        link.release.Cancel();
    }
    m_links.clear();
    LinkMonitor::DoDispose();
}

bool
NicMonitor::KeepsBack(const Frame& frame)
{
    Mac48Address to = Mac48Address::ConvertFrom(frame.to);
    auto known = m_links.find(to);
    bool isKeeping = known != m_links.end() && !known->second.kept.empty();
    bool isProven =
        known != m_links.end() && known->second.ackedAt + MilliSeconds(PROVEN_MS) > Now();
    if (!isKeeping && (to.IsGroup() || isProven || CountAwaited(to) == 0 ||
                       CountAwaited(std::nullopt) >= BACKLOG))
    {
        return false;
    }
    Link& link = m_links[to];
    link.kept.push_back(frame);
    if (!isKeeping || link.kept.size() == MOST_KEPT)
    {
        link.release.Cancel();
        link.release = Simulator::Schedule(MilliSeconds(isKeeping ? 0 : LONGEST_WAIT_MS),
                                           &NicMonitor::Release,
                                           this,
                                           to,
                                           true);
    }
    return true;
}

void
NicMonitor::NoteStatusOf(const Mac48Address& neighbor, bool isAcked)
{
    Link& link = m_links[neighbor];
    link.ackedAt = isAcked ? Now() : Time::Min();
    if (!link.kept.empty())
    {
        link.release.Cancel();
        link.release = Simulator::ScheduleNow(&NicMonitor::Release, this, neighbor, isAcked);
    }
    else if (!isAcked)
    {
        link.release.Cancel();
        m_links.erase(neighbor);
    }
}

// After a failure, only the next frame tries the link.
void
NicMonitor::Release(const Mac48Address& neighbor, bool isAll)
{
    Link& link = m_links[neighbor];
    while (!link.kept.empty() && (isAll || CountAwaited(neighbor) == 0))
    {
        Frame frame = link.kept.front();
        link.kept.pop_front();
        release(frame);
    }
    if (!link.kept.empty())
    {
        link.release = Simulator::Schedule(MilliSeconds(LONGEST_WAIT_MS),
                                           &NicMonitor::Release,
                                           this,
                                           neighbor,
                                           true);
    }
}

std::vector<Frame>
NicMonitor::Recall(const Address& to, const Filter& filter)
{
    auto link = m_links.find(Mac48Address::ConvertFrom(to));
    if (link == m_links.end())
    {
        return {};
    }
    std::deque<Frame>& kept = link->second.kept;
    auto first = std::stable_partition(kept.begin(), kept.end(), std::not_fn(filter));
    std::vector<Frame> recalled(first, kept.end());
    kept.erase(first, kept.end());
    return recalled;
}

} // namespace ns3::manet6
