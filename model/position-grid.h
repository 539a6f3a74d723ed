// Internal. Finds the nodes near a node without looking at all of them.
#ifndef MANET6_POSITION_GRID_H
#define MANET6_POSITION_GRID_H

#include "ns3/mobility-model.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"

#include <optional>
#include <vector>

namespace ns3::manet6
{

class PositionGrid
{
  public:
    /// \param reach the largest radius that will be asked for
    PositionGrid(const NodeContainer& nodes, double reach);
    ~PositionGrid();
    PositionGrid(const PositionGrid&) = delete;
    PositionGrid& operator=(const PositionGrid&) = delete;

    /// One more than the highest node id.
    size_t GetIdLimit() const
    {
        return m_mobility.size();
    }

    bool Has(uint32_t node) const
    {
        return node < m_mobility.size() && m_mobility[node];
    }

    double GetDistance(uint32_t a, uint32_t b) const;

    /// The other nodes within \p radius now, in no particular order.
    std::vector<uint32_t> GetNear(uint32_t node, double radius);

  private:
    using Cell = std::pair<int64_t, int64_t>;

    Cell CellOf(const Vector& position) const;
    void Update();
    void OnCourseChange(Ptr<const MobilityModel>);

    double m_cellSize;
    std::vector<Ptr<MobilityModel>> m_mobility;
    std::vector<Vector> m_positions;
    std::vector<std::pair<Cell, uint32_t>> m_byCell; ///< sorted
    std::optional<Time> m_updatedAt;
};

} // namespace ns3::manet6

#endif
