// The plan's tracks.
#ifndef MANET6_RUNNER_TRACKS_H
#define MANET6_RUNNER_TRACKS_H

#include "plan.h"

#include "ns3/waypoint.h"

namespace ns3::manet6
{

/// A track is a list of [seconds, x, y, z]. \p start is added to each time.
inline std::vector<Waypoint>
WaypointsOf(const Json& track, const Time& start = Time(0))
{
    std::vector<Waypoint> points;
    for (const Json& point : track)
    {
        points.emplace_back(start + TimeOf(point.at(0)),
                            Vector(point.at(1), point.at(2), point.at(3)));
    }
    return points;
}

} // namespace ns3::manet6

#endif
