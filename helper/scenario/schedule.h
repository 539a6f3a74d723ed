// When a flow sends, and what. Simulations and testbeds share it.
#ifndef MANET6_RUNNER_SCHEDULE_H
#define MANET6_RUNNER_SCHEDULE_H

#include "plan.h"

#include "ns3/rng-stream.h"

namespace ns3::manet6
{

/// The times of a udp or ping flow's packets. They depend only on the flow's part of the plan.
class SendingTimes
{
  public:
    explicit SendingTimes(const Json& flow);

    /// \return the time of the next packet; nothing if the flow has stopped by then
    std::optional<Time> Next();

  private:
    Time DrawExponential(double mean);
    /// \param key of the period's mean length
    Time DrawPeriod(const char* key);
    /// \return the time by which the flow has been on for \p onTime
    Time AddOffPeriods(const Time& onTime);

    const Json& m_flow;
    std::string m_pattern;
    double m_rate;
    Time m_start;
    Time m_stop;
    std::optional<RngStream> m_random;
    uint64_t m_seq{0};
    Time m_latest;
    Time m_onSum;  ///< of the on periods, including the current one
    Time m_offSum; ///< of the off periods before it
};

/// The payload of a udp or ping packet: \p seq in network byte order if it fits, and then zeros.
std::vector<uint8_t> MakePayload(uint64_t seq, size_t size);

/// A tcp flow without "bytes" writes only this many segments ahead of TCP. If it filled the send
/// buffer, TCP would go on sending long after the flow's stop.
constexpr uint32_t SEGMENTS_WRITTEN_AHEAD = 4;

/// How long a tcp flow waits when it has written all that its pace allows.
constexpr int64_t PACING_STEP_MS = 10;

/// The bytes that a tcp flow's pace allows in \p time.
uint64_t CountPacedBytes(const Json& flow, const Time& time);

} // namespace ns3::manet6

#endif
