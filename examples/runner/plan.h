// A plan is a scenario with all its chance drawn: every node's track, every flow's ends and start.
// scripts/manet6/plan.py writes it and has checked its values.
#ifndef MANET6_RUNNER_PLAN_H
#define MANET6_RUNNER_PLAN_H

#include "ns3/nstime.h"

#include <cmath>
#include <nlohmann/json.hpp>

namespace ns3::manet6
{

using Json = nlohmann::ordered_json;

/// To the nearest nanosecond, so that 0.1 s is not a nanosecond short.
inline Time
TimeOf(double seconds)
{
    return NanoSeconds(std::llround(seconds * 1e9));
}

} // namespace ns3::manet6

#endif
