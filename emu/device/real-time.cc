#include "real-time.h"

#include "system-api.h"

#include "ns3/map-scheduler.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::manet6
{

namespace
{

constexpr int64_t WARNING_LAG_MS = 100;
constexpr int64_t WARNING_PAUSE_S = 10;
/// When it is late, the simulator runs this far between two polls of the descriptors.
constexpr int64_t CATCH_UP_STEP_MS = 1;

/// The simulator does not tell when its next event is due, but its scheduler can.
class OpenScheduler : public MapScheduler
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::manet6::OpenScheduler")
                                .SetParent<MapScheduler>()
                                .AddConstructor<OpenScheduler>();
        return tid;
    }

    OpenScheduler()
    {
        s_current = this;
    }

    static Time GetNextTime()
    {
        return s_current->IsEmpty() ? Simulator::Now() + Seconds(1)
                                    : TimeStep(s_current->PeekNext().key.m_ts);
    }

  private:
    static inline const OpenScheduler* s_current = nullptr;
};

} // namespace

RealTime::RealTime()
{
    ObjectFactory factory;
    factory.SetTypeId(OpenScheduler::GetTypeId());
    Simulator::SetScheduler(factory);
}

void
RealTime::Watch(int fd, std::function<void()> handler, short events)
{
    Unwatch(fd);
    m_descriptors.push_back({fd, events, 0});
    m_handlers[fd] = std::move(handler);
}

void
RealTime::Unwatch(int fd)
{
    m_descriptors.erase(std::remove_if(m_descriptors.begin(),
                                       m_descriptors.end(),
                                       [fd](const pollfd& entry) { return entry.fd == fd; }),
                        m_descriptors.end());
    m_handlers.erase(fd);
}

void
RealTime::Every(const Time& interval, const std::function<void()>& action)
{
    Simulator::Schedule(interval, [interval, action] {
        action();
        Every(interval, action);
    });
}

void
RealTime::Run(Instant zero)
{
    m_zero = zero;
    m_joinedAt = ReadClock();
    Simulator::ScheduleNow(&RealTime::Wait, this);
    Simulator::Run();
}

Time
RealTime::ReadClock() const
{
    return NanoSeconds(std::chrono::nanoseconds(std::chrono::steady_clock::now() - m_zero).count());
}

std::vector<int>
RealTime::Poll(const Time& longest)
{
    int64_t pause = std::max<int64_t>(longest.GetNanoSeconds(), 0);
    timespec timeout{pause / 1000000000, pause % 1000000000};
    std::vector<int> ready;
    if (ppoll(m_descriptors.data(), m_descriptors.size(), &timeout, nullptr) > 0)
    {
        for (const pollfd& entry : m_descriptors)
        {
            if (entry.revents != 0)
            {
                ready.push_back(entry.fd);
            }
        }
    }
    return ready;
}

void
RealTime::Pause(const std::function<bool()>& isWaiting, const Time& limit)
{
    for (Time left; (left = Now() + limit - ReadClock()).IsStrictlyPositive();)
    {
        std::vector<int> ready = Poll(isWaiting() ? left : Time(0));
        if (ready.empty() && !isWaiting())
        {
            return;
        }
        Serve(ready);
    }
}

// Until Serve's turn comes, the simulator runs only events whose time the clock has passed.
void
RealTime::Wait()
{
    Time next = OpenScheduler::GetNextTime();
    if (m_whenIdle && next > ReadClock() && Poll(Time(0)).empty())
    {
        std::exchange(m_whenIdle, nullptr)();
    }
    std::vector<int> ready = Poll(next - ReadClock());
    Time clock = ReadClock();
    NoteLag(Max(clock - Max(next, m_joinedAt), Time(0)));
    Simulator::Schedule(Min(clock, next + MilliSeconds(CATCH_UP_STEP_MS)) - Now(),
                        [this, ready = std::move(ready)] {
                            Serve(ready);
                            Simulator::ScheduleNow(&RealTime::Wait, this);
                        });
}

void
RealTime::Serve(const std::vector<int>& ready)
{
    for (int fd : ready)
    {
        if (auto found = m_handlers.find(fd); found != m_handlers.end())
        {
            // A copy, since a handler may remove itself.
            std::function<void()> handler = found->second;
            handler();
        }
    }
}

void
RealTime::NoteLag(const Time& lag)
{
    m_lag = lag;
    m_maxLag = Max(m_maxLag, lag);
    if (lag > MilliSeconds(WARNING_LAG_MS) && Now() >= m_quietUntil)
    {
        m_quietUntil = Now() + lag + Seconds(WARNING_PAUSE_S);
        Say("warning: " + std::to_string(lag.GetMilliSeconds()) +
            " ms behind real time; the machine is too busy, and timers run late");
    }
}

} // namespace ns3::manet6
