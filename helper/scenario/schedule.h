// When a flow sends.
#ifndef MANET6_RUNNER_SCHEDULE_H
#define MANET6_RUNNER_SCHEDULE_H

#include "plan.h"

namespace ns3::manet6
{

/// When a udp or ping flow sends its packet number \p seq; nothing if it has stopped by then.
inline std::optional<Time>
SendingTime(const Json& flow, uint64_t seq)
{
    Time at =
        TimeOf(flow.at("start")) + TimeOf(static_cast<double>(seq) / flow.at("rate").get<double>());
    return at < TimeOf(flow.at("stop")) ? std::optional(at) : std::nullopt;
}

} // namespace ns3::manet6

#endif
