#include "nic-monitor.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::manet6
{

namespace
{

/// One frame is on the air, and the next is ready.
constexpr size_t LEAST_IN_CARD = 2;
/// A fast card also gets as many frames as it has finished in this time, so that it can aggregate.
constexpr int64_t RECENT_MS = 4;
/// A frame whose status takes longer than this must not hold up the others.
constexpr int64_t LONGEST_WAIT_MS = 100;

} // namespace

void
NicMonitor::DoDispose()
{
    m_refill.Cancel();
    m_queue.clear();
    LinkMonitor::DoDispose();
}

size_t
NicMonitor::CountUnfinished() const
{
    return m_queue.size() + CountAwaited(Now() - MilliSeconds(LONGEST_WAIT_MS));
}

bool
NicMonitor::CardHasRoom()
{
    while (!m_acks.empty() && m_acks.front() + MilliSeconds(RECENT_MS) < Now())
    {
        m_acks.pop_front();
    }
    return CountAwaited(Now() - MilliSeconds(LONGEST_WAIT_MS)) < LEAST_IN_CARD + m_acks.size();
}

void
NicMonitor::DropExpired()
{
    auto hasExpired = [this](const Waiting& each) {
        return each.since + *limits.lifetime <= Now();
    };
    // The oldest frame is the first, or the first behind the urgent ones.
    for (auto at = m_queue.begin();
         limits.lifetime && at != m_queue.end() && (at->isUrgent || hasExpired(*at));)
    {
        if (!hasExpired(*at))
        {
            ++at;
            continue;
        }
        onDrop(at->frame, true);
        at = m_queue.erase(at);
    }
}

bool
NicMonitor::Enqueue(const Frame& frame)
{
    DropExpired();
    bool isFull = CountUnfinished() >= limits.frames;
    if (m_queue.empty() && !isFull && CardHasRoom())
    {
        return false;
    }
    bool isUrgent = limits.isUrgent && limits.isUrgent(frame);
    m_queue.insert(isUrgent ? std::find_if(m_queue.begin(),
                                           m_queue.end(),
                                           [](const Waiting& each) { return !each.isUrgent; })
                            : m_queue.end(),
                   {frame, Now(), isUrgent});
    if (isFull)
    {
        onDrop(m_queue.back().frame, false);
        m_queue.pop_back();
    }
    if (m_refill.IsExpired())
    {
        RefillAfter(MilliSeconds(LONGEST_WAIT_MS));
    }
    return true;
}

void
NicMonitor::NoteFinished(bool isAcked)
{
    if (isAcked)
    {
        m_acks.push_back(Now());
    }
    RefillAfter(Time(0));
}

void
NicMonitor::RefillAfter(const Time& delay)
{
    m_refill.Cancel();
    if (!m_queue.empty())
    {
        m_refill = Simulator::Schedule(delay, &NicMonitor::Refill, this);
    }
}

void
NicMonitor::Refill()
{
    DropExpired();
    while (!m_queue.empty() && CardHasRoom())
    {
        Frame frame = m_queue.front().frame;
        m_queue.pop_front();
        release(frame);
    }
    RefillAfter(MilliSeconds(LONGEST_WAIT_MS));
}

std::vector<Frame>
NicMonitor::Recall(const Address& to, const Filter& filter)
{
    auto first = std::stable_partition(m_queue.begin(), m_queue.end(), [&](const Waiting& each) {
        return each.frame.to != to || !filter(each.frame);
    });
    std::vector<Frame> recalled;
    std::transform(first,
                   m_queue.end(),
                   std::back_inserter(recalled),
                   std::mem_fn(&Waiting::frame));
    m_queue.erase(first, m_queue.end());
    return recalled;
}

std::vector<Frame>
NicMonitor::GetQueued() const
{
    std::vector<Frame> frames;
    std::transform(m_queue.begin(),
                   m_queue.end(),
                   std::back_inserter(frames),
                   std::mem_fn(&Waiting::frame));
    return frames;
}

} // namespace ns3::manet6
