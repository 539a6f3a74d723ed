// Internal. Movement in straight lines between timed points. Two points at one time make a jump.
#ifndef MANET6_TRACK_MOBILITY_H
#define MANET6_TRACK_MOBILITY_H

#include "../support/lambda-event.h"

#include "ns3/mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/waypoint.h"

#include <algorithm>
#include <vector>

namespace ns3::manet6
{

/// The position depends on the time alone, not on how often a protocol asks for it.
class TrackMobility : public MobilityModel
{
  public:
    /// \param points in order of time, the first at time 0
    explicit TrackMobility(std::vector<Waypoint> points)
        : m_points(std::move(points))
    {
        ScheduleTurn();
    }

    /// Until then it keeps its velocity.
    Time GetNextTurn() const
    {
        auto next = Next();
        return next == m_points.end() ? Time::Max() : next->time;
    }

  private:
    /// The first point that lies ahead.
    std::vector<Waypoint>::const_iterator Next() const
    {
        return std::upper_bound(m_points.begin(),
                                m_points.end(),
                                Simulator::Now(),
                                [](const Time& now, const Waypoint& at) { return now < at.time; });
    }

    void ScheduleTurn()
    {
        if (auto next = Next(); next != m_points.end())
        {
            RunAfter(next->time - Simulator::Now(), [this] {
                NotifyCourseChange();
                ScheduleTurn();
            });
        }
    }

    Vector DoGetPosition() const override
    {
        auto next = Next();
        const Waypoint& last = *(next - 1);
        if (next == m_points.end())
        {
            return last.position;
        }
        double share =
            static_cast<double>(Simulator::Now().GetTimeStep() - last.time.GetTimeStep()) /
            static_cast<double>(next->time.GetTimeStep() - last.time.GetTimeStep());
        return {last.position.x + share * (next->position.x - last.position.x),
                last.position.y + share * (next->position.y - last.position.y),
                last.position.z + share * (next->position.z - last.position.z)};
    }

    Vector DoGetVelocity() const override
    {
        auto next = Next();
        if (next == m_points.end())
        {
            return {};
        }
        Vector way = next->position - (next - 1)->position;
        double seconds = (next->time - (next - 1)->time).GetSeconds();
        return {way.x / seconds, way.y / seconds, way.z / seconds};
    }

    void DoSetPosition(const Vector& position) override
    {
        m_points = {Waypoint(Time(0), position)};
        NotifyCourseChange();
    }

    std::vector<Waypoint> m_points;
};

} // namespace ns3::manet6

#endif
