// Puts the laptops' logs of one turn on one clock, and finds where each frame has arrived.
#ifndef MANET6_MERGE_TIMELINE_H
#define MANET6_MERGE_TIMELINE_H

#include "laptop-log.h"

namespace ns3::manet6
{

/// Laptops that start or end within this many seconds of each other have done so together.
constexpr double TOGETHER_S = 0.5;

struct Timeline
{
    /// Time 0 is the earliest start of the turn on any laptop.
    Timeline(Logs read, uint32_t nodes, double plannedDuration);
    Timeline(const Timeline&) = delete;
    Timeline& operator=(const Timeline&) = delete;

    /// Whether the node's log covers this time, or the run has not begun or is over.
    bool IsLogging(uint32_t node, double from, double until) const;

    Logs logs;
    double duration;             ///< until the latest end of the turn
    Json clocks = Json::array(); ///< for the summary
    std::vector<std::string> gaps;
};

} // namespace ns3::manet6

#endif
