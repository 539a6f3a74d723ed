// Runs ns-3's simulator at the pace of the monotonic clock, and lets descriptors wake it.
//
// ns-3's own real-time simulator follows the wall clock, which can jump, needs a thread for each
// descriptor, and falls behind silently. Here one thread waits between events.
#ifndef MANET6_REAL_TIME_H
#define MANET6_REAL_TIME_H

#include "ns3/nstime.h"

#include <chrono>
#include <functional>
#include <map>
#include <poll.h>
#include <vector>

namespace ns3::manet6
{

/// How many frames a handler should read before it lets others have a turn.
constexpr int READS_AT_ONCE = 32;

using Instant = std::chrono::steady_clock::time_point;

/// Descriptors, each with the function to call when it is readable.
using Inputs = std::vector<std::pair<int, std::function<void()>>>;

class RealTime
{
  public:
    /// Make only one, before anything is scheduled.
    RealTime();

    /// Replaces any handler that \p fd had. A handler may be called when nothing is ready.
    void Watch(int fd, std::function<void()> handler, short events = POLLIN);
    void Unwatch(int fd);

    static void Every(const Time& interval, const std::function<void()>& action);

    /**
     * Runs from time zero until Simulator::Stop. Call it once.
     * \param zero if it has passed, the events until now run at once, and do not count as late
     */
    void Run(Instant zero = Instant::clock::now());

    /// Calls \p action once, when next no descriptor is ready and no event is due.
    void WhenIdle(std::function<void()> action)
    {
        m_whenIdle = std::move(action);
    }

    /**
     * From an event: serves the descriptors while the simulator's time stands still, until none is
     * ready and \p isWaiting is false, or until the simulator is \p limit behind the clock.
     */
    void Pause(const std::function<bool()>& isWaiting, const Time& limit);

    /// How late the last event was.
    Time GetLag() const
    {
        return m_lag;
    }

    Time GetMaxLag() const
    {
        return m_maxLag;
    }

  private:
    Time ReadClock() const;
    /// \return the descriptors that are ready
    std::vector<int> Poll(const Time& longest);
    void Wait();
    void Serve(const std::vector<int>& ready);
    void NoteLag(const Time& lag);

    std::vector<pollfd> m_descriptors;
    std::map<int, std::function<void()>> m_handlers;
    std::function<void()> m_whenIdle;
    Instant m_zero;
    Time m_joinedAt;
    Time m_lag;
    Time m_maxLag;
    Time m_quietUntil;
};

} // namespace ns3::manet6

#endif
