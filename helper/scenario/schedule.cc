#include "schedule.h"

namespace ns3::manet6
{

namespace
{

/// Far above the streams that ns-3 numbers by itself, and those of AssignStreams.
constexpr uint64_t FIRST_FLOW_STREAM = uint64_t{0xf1} << 56;
/// Longer than any run, and short enough that sums of such times do not overflow.
constexpr double LONGEST_DRAW_S = 1e8;

Time
TimeOfDraw(double seconds)
{
    return TimeOf(std::min(seconds, LONGEST_DRAW_S));
}

} // namespace

SendingTimes::SendingTimes(const Json& flow)
    : m_flow(flow),
      m_pattern(flow.value("pattern", "constant")),
      m_rate(flow.value("rate", 0.0)),
      m_start(TimeOf(flow.at("start"))),
      m_stop(TimeOf(flow.at("stop"))),
      m_latest(m_start)
{
    // This is the generator behind ns-3's random variables. Those also depend on global values and
    // on attribute defaults, which a testbed does not set.
    if (m_pattern != "constant")
    {
        m_random.emplace(1,
                         FIRST_FLOW_STREAM + flow.at("stream").get<uint64_t>(),
                         flow.at("seed").get<uint64_t>());
    }
    if (m_pattern == "on-off")
    {
        m_onSum = DrawPeriod("on_time");
    }
}

Time
SendingTimes::DrawExponential(double mean)
{
    return TimeOfDraw(-mean * std::log(m_random->RandU01()));
}

Time
SendingTimes::DrawPeriod(const char* key)
{
    double mean = m_flow.at(key);
    if (m_flow.at("distribution") == "pareto")
    {
        double shape = m_flow.at("shape");
        double shortest = mean * (shape - 1) / shape;
        return TimeOfDraw(shortest / std::pow(m_random->RandU01(), 1 / shape));
    }
    return m_flow.at("distribution") == "exponential" ? DrawExponential(mean) : TimeOf(mean);
}

Time
SendingTimes::AddOffPeriods(const Time& onTime)
{
    while (m_onSum <= onTime && m_start + m_onSum + m_offSum < m_stop)
    {
        m_offSum += DrawPeriod("off_time");
        m_onSum += DrawPeriod("on_time");
    }
    return m_start + onTime + m_offSum;
}

std::optional<Time>
SendingTimes::Next()
{
    Time onTime = TimeOf(static_cast<double>(m_seq++) / m_rate);
    m_latest = m_pattern == "poisson"  ? m_latest + DrawExponential(1 / m_rate)
               : m_pattern == "on-off" ? AddOffPeriods(onTime)
                                       : m_start + onTime;
    return m_latest < m_stop ? std::optional(m_latest) : std::nullopt;
}

std::vector<uint8_t>
MakePayload(uint64_t seq, size_t size)
{
    constexpr size_t SEQ_SIZE = sizeof(uint32_t);
    std::vector<uint8_t> payload(size);
    for (size_t i = 0; size >= SEQ_SIZE && i < SEQ_SIZE; i++)
    {
        payload[i] = static_cast<uint8_t>(seq >> 8 * (SEQ_SIZE - 1 - i));
    }
    return payload;
}

uint64_t
CountPacedBytes(const Json& flow, const Time& time)
{
    return static_cast<uint64_t>(flow.at("pace").get<double>() * 1e6 / 8 * time.GetSeconds());
}

} // namespace ns3::manet6
