// Internal. Finds the nodes near a node without looking at all nodes.
#ifndef MANET6_POSITION_GRID_H
#define MANET6_POSITION_GRID_H

#include "track-mobility.h"

#include "ns3/node-container.h"
#include "ns3/nstime.h"

#include <queue>
#include <unordered_map>
#include <vector>

namespace ns3::manet6
{

/// By node id. Aborts for a node that has none.
std::vector<Ptr<MobilityModel>> ListMobility(const NodeContainer& nodes);

/// Each member is in the cell of an earlier position, and is moved before it can be far from there.
class PositionGrid
{
  public:
    struct Neighbor
    {
        uint32_t id;
        double metres;
    };

    /**
     * \param members by number; null for a number that is not used
     * \param reach the largest radius that will be asked for
     */
    PositionGrid(const std::vector<Ptr<MobilityModel>>& members, double reach);
    ~PositionGrid();
    PositionGrid(const PositionGrid&) = delete;
    PositionGrid& operator=(const PositionGrid&) = delete;

    /// One more than the highest number.
    size_t GetIdLimit() const
    {
        return m_members.size();
    }

    bool Has(uint32_t id) const
    {
        return id < m_members.size() && m_members[id].mobility;
    }

    double GetDistance(uint32_t a, uint32_t b);

    /// The other members within \p radius now, in rising order.
    std::vector<uint32_t> GetNear(uint32_t id, double radius);
    /// The same in no order, with their distances, into a vector that keeps its memory.
    void FindNear(uint32_t id, double radius, std::vector<Neighbor>& near);

    /// Of a member that the last search began at or found.
    const Vector& GetKnownPosition(uint32_t id) const
    {
        return m_members[id].position;
    }

  private:
    struct Member
    {
        Vector position;
        int64_t seenAt{-1};
        TrackMobility::Leg leg; ///< saves asking the track
        const TrackMobility* track{nullptr};
        Ptr<MobilityModel> mobility;
        bool isSteady{false}; ///< it reports every change of its velocity
        uint64_t cell{0};
        int64_t dueAt{0};
    };

    struct Filed
    {
        double x;
        double y;
        uint32_t id;
    };

    using Due = std::pair<int64_t, uint32_t>;

    uint64_t CellOf(const Vector& position) const;
    const Vector& Locate(uint32_t id, int64_t now);
    static void AskMobility(Member& member, int64_t now);
    void Refile(uint32_t id, int64_t now);
    void OnCourseChange(Ptr<const MobilityModel> mobility);

    double m_slack;
    double m_cellSize;
    std::vector<Member> m_members;
    std::vector<uint32_t> m_candidates; ///< of a search
    std::unordered_multimap<const MobilityModel*, uint32_t> m_ids;
    std::unordered_map<uint64_t, std::vector<Filed>> m_cells;
    std::vector<Neighbor> m_near;
    std::priority_queue<Due, std::vector<Due>, std::greater<>> m_due;
};

} // namespace ns3::manet6

#endif
