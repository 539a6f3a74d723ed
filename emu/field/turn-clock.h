// The time of one turn on one laptop: seconds from the turn's start, by the monotonic clock.
#ifndef MANET6_FIELD_TURN_CLOCK_H
#define MANET6_FIELD_TURN_CLOCK_H

#include "../device/real-time.h"

namespace ns3::manet6
{

class TurnClock
{
  public:
    /// \param start Unix seconds by this laptop's wall clock
    explicit TurnClock(double start)
        : m_startUnix(ReadWallClock()),
          m_zero(Instant::clock::now())
    {
        Postpone(start - m_startUnix);
    }

    /// \param seconds may be negative
    void Postpone(double seconds)
    {
        m_startUnix += seconds;
        m_zero += std::chrono::duration_cast<Instant::duration>(Span(seconds));
    }

    double Read(Instant at = Instant::clock::now()) const
    {
        return Span(at - m_zero).count();
    }

    Instant GetZero() const
    {
        return m_zero;
    }

    double GetStartUnix() const
    {
        return m_startUnix;
    }

  private:
    using Span = std::chrono::duration<double>;

    static double ReadWallClock()
    {
        return Span(std::chrono::system_clock::now().time_since_epoch()).count();
    }

    double m_startUnix;
    Instant m_zero;
};

} // namespace ns3::manet6

#endif
