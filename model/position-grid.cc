#include "position-grid.h"

#include "ns3/abort.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::manet6
{

PositionGrid::PositionGrid(const NodeContainer& nodes, double reach)
    : m_cellSize(std::max(reach, 1.0))
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        uint32_t id = (*node)->GetId();
        m_mobility.resize(std::max<size_t>(m_mobility.size(), id + 1));
        m_mobility[id] = (*node)->GetObject<MobilityModel>();
        NS_ABORT_MSG_IF(!m_mobility[id],
                        "manet6: install a mobility model on node " << id << " first");
        m_mobility[id]->TraceConnectWithoutContext(
            "CourseChange",
            MakeCallback(&PositionGrid::OnCourseChange, this));
        m_byCell.emplace_back(Cell{}, id);
    }
    m_positions.resize(m_mobility.size());
}

PositionGrid::~PositionGrid()
{
    for (const auto& [cell, id] : m_byCell)
    {
        m_mobility[id]->TraceDisconnectWithoutContext(
            "CourseChange",
            MakeCallback(&PositionGrid::OnCourseChange, this));
    }
}

void
PositionGrid::OnCourseChange(Ptr<const MobilityModel>)
{
    m_updatedAt.reset();
}

PositionGrid::Cell
PositionGrid::CellOf(const Vector& position) const
{
    return {static_cast<int64_t>(std::floor(position.x / m_cellSize)),
            static_cast<int64_t>(std::floor(position.y / m_cellSize))};
}

void
PositionGrid::Update()
{
    if (m_updatedAt == Simulator::Now())
    {
        return;
    }
    for (auto& [cell, id] : m_byCell)
    {
        m_positions[id] = m_mobility[id]->GetPosition();
        cell = CellOf(m_positions[id]);
    }
    if (!std::is_sorted(m_byCell.begin(), m_byCell.end()))
    {
        std::sort(m_byCell.begin(), m_byCell.end());
    }
    m_updatedAt = Simulator::Now();
}

double
PositionGrid::GetDistance(uint32_t a, uint32_t b) const
{
    return m_updatedAt == Simulator::Now() ? CalculateDistance(m_positions[a], m_positions[b])
                                           : m_mobility[a]->GetDistanceFrom(m_mobility[b]);
}

std::vector<uint32_t>
PositionGrid::GetNear(uint32_t node, double radius)
{
    Update();
    std::vector<uint32_t> near;
    auto [column, row] = CellOf(m_positions[node]);
    for (int64_t x = column - 1; x <= column + 1; x++)
    {
        auto at =
            std::lower_bound(m_byCell.begin(), m_byCell.end(), std::pair(Cell{x, row - 1}, 0U));
        for (; at != m_byCell.end() && at->first <= Cell{x, row + 1}; ++at)
        {
            uint32_t other = at->second;
            if (other != node && CalculateDistance(m_positions[node], m_positions[other]) <= radius)
            {
                near.push_back(other);
            }
        }
    }
    return near;
}

} // namespace ns3::manet6
