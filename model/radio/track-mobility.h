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
    /// The way from one point to the next. Times are in ns-3's steps.
    struct Leg
    {
        /// It makes no Vector, whose constructor is a call into ns-3's library.
        void Locate(int64_t now, Vector& place) const
        {
            double share = static_cast<double>(now - start) / static_cast<double>(end - start);
            place.x = from.x + share * (to.x - from.x);
            place.y = from.y + share * (to.y - from.y);
            place.z = from.z + share * (to.z - from.z);
        }

        Vector from;
        Vector to;
        int64_t start{0};
        int64_t end{0}; ///< until then the node keeps its velocity
    };

    /// \param points in order of time, the first at time 0
    explicit TrackMobility(std::vector<Waypoint> points)
        : m_points(std::move(points))
    {
        ScheduleTurn();
    }

    /// The present one. The last has no end.
    Leg GetLeg() const
    {
        auto next = Next();
        const Waypoint& last = *(next - 1);
        return next == m_points.end()
                   ? Leg{last.position, last.position, last.time.GetTimeStep(), INT64_MAX}
                   : Leg{last.position,
                         next->position,
                         last.time.GetTimeStep(),
                         next->time.GetTimeStep()};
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
        Vector place;
        GetLeg().Locate(Simulator::Now().GetTimeStep(), place);
        return place;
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
