#include "position-grid.h"

#include "ns3/abort.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <utility>

namespace ns3::manet6
{

namespace
{

constexpr double SLACK_PER_REACH = 0.125;
constexpr double LONGEST_REST_S = 1e6;

bool
IsSteady(const Ptr<MobilityModel>& mobility)
{
    static const std::set<std::string> steady = {"ns3::ConstantPositionMobilityModel",
                                                 "ns3::ConstantVelocityMobilityModel",
                                                 "ns3::RandomDirection2dMobilityModel",
                                                 "ns3::RandomWalk2dMobilityModel",
                                                 "ns3::RandomWaypointMobilityModel"};
    return DynamicCast<TrackMobility>(mobility) ||
           steady.count(mobility->GetInstanceTypeId().GetName()) > 0;
}

/// A cell's number is its column and its row.
uint64_t
Beside(uint64_t cell, int columnStep, int rowStep)
{
    return uint64_t{static_cast<uint32_t>(cell >> 32) + columnStep} << 32 |
           (static_cast<uint32_t>(cell) + rowStep);
}

/// As ns-3's CalculateDistance, without the call into its library.
double
MeasureDistance(const Vector& a, const Vector& b)
{
    return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) +
                     (a.z - b.z) * (a.z - b.z));
}

} // namespace

std::vector<Ptr<MobilityModel>>
ListMobility(const NodeContainer& nodes)
{
    std::vector<Ptr<MobilityModel>> byId;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        uint32_t id = (*node)->GetId();
        byId.resize(std::max<size_t>(byId.size(), id + 1));
        byId[id] = (*node)->GetObject<MobilityModel>();
        NS_ABORT_MSG_IF(!byId[id], "manet6: install a mobility model on node " << id << " first");
    }
    return byId;
}

PositionGrid::PositionGrid(const std::vector<Ptr<MobilityModel>>& members, double reach)
    : m_slack(std::max(reach, 1.0) * SLACK_PER_REACH),
      m_cellSize(std::max(reach, 1.0) + m_slack),
      m_members(members.size()),
      m_candidates(members.size())
{
    for (uint32_t id = 0; id < members.size(); id++)
    {
        if (!members[id])
        {
            continue;
        }
        m_members[id].mobility = members[id];
        m_members[id].track = dynamic_cast<const TrackMobility*>(PeekPointer(members[id]));
        m_members[id].isSteady = IsSteady(members[id]);
        members[id]->TraceConnectWithoutContext("CourseChange",
                                                MakeCallback(&PositionGrid::OnCourseChange, this));
        m_ids.emplace(PeekPointer(members[id]), id);
        m_cells[0].push_back({0, 0, id});
        m_due.emplace(0, id);
    }
}

PositionGrid::~PositionGrid()
{
    for (const auto& [mobility, id] : m_ids)
    {
        m_members[id].mobility->TraceDisconnectWithoutContext(
            "CourseChange",
            MakeCallback(&PositionGrid::OnCourseChange, this));
    }
}

void
PositionGrid::OnCourseChange(Ptr<const MobilityModel> mobility)
{
    for (auto [at, end] = m_ids.equal_range(PeekPointer(mobility)); at != end; ++at)
    {
        Member& member = m_members[at->second];
        member.seenAt = -1;
        member.leg.end = 0;
        if (member.dueAt != 0)
        {
            member.dueAt = 0;
            m_due.emplace(0, at->second);
        }
    }
}

uint64_t
PositionGrid::CellOf(const Vector& position) const
{
    auto index = [this](double metres) {
        return static_cast<uint32_t>(static_cast<int64_t>(std::floor(metres / m_cellSize)));
    };
    return uint64_t{index(position.x)} << 32 | index(position.y);
}

inline const Vector&
PositionGrid::Locate(uint32_t id, int64_t now)
{
    Member& member = m_members[id];
    if (now < member.leg.end)
    {
        member.leg.Locate(now, member.position);
    }
    else
    {
        AskMobility(member, now);
    }
    return member.position;
}

void
PositionGrid::AskMobility(Member& member, int64_t now)
{
    if (member.track)
    {
        member.leg = member.track->GetLeg();
        member.leg.Locate(now, member.position);
    }
    else if (std::exchange(member.seenAt, now) != now)
    {
        member.position = member.mobility->GetPosition();
    }
}

void
PositionGrid::Refile(uint32_t id, int64_t now)
{
    Member& member = m_members[id];
    const Vector& position = Locate(id, now);
    std::vector<Filed>& old = m_cells[member.cell];
    Filed& entry =
        *std::find_if(old.rbegin(), old.rend(), [id](const Filed& each) { return each.id == id; });
    Filed filed = entry = {position.x, position.y, id};
    if (uint64_t cell = CellOf(position); cell != member.cell)
    {
        entry = old.back();
        old.pop_back();
        if (old.empty())
        {
            m_cells.erase(member.cell);
        }
        m_cells[cell].push_back(filed);
        member.cell = cell;
    }

    Time rest(0);
    if (member.isSteady)
    {
        // A little early, because of rounding.
        double speed = member.mobility->GetVelocity().GetLength();
        rest =
            Seconds(speed * LONGEST_REST_S > m_slack ? 0.99 * m_slack / speed : LONGEST_REST_S / 2);
    }
    member.dueAt = now + std::max<int64_t>(rest.GetTimeStep(), 1);
    // Its CourseChange trace may fire after other events of the same time.
    if (member.track)
    {
        member.dueAt = std::min(member.dueAt, member.leg.end);
    }
    m_due.emplace(member.dueAt, id);
}

double
PositionGrid::GetDistance(uint32_t a, uint32_t b)
{
    int64_t now = Simulator::Now().GetTimeStep();
    return MeasureDistance(Locate(a, now), Locate(b, now));
}

void
PositionGrid::FindNear(uint32_t id, double radius, std::vector<Neighbor>& near)
{
    int64_t now = Simulator::Now().GetTimeStep();
    while (m_due.top().first <= now)
    {
        auto [dueAt, due] = m_due.top();
        m_due.pop();
        if (dueAt == m_members[due].dueAt)
        {
            Refile(due, now);
        }
    }

    // Each is written, and kept by counting it. A branch here could not be predicted.
    Vector centre = Locate(id, now);
    double outer = (radius + m_slack) * (radius + m_slack);
    uint64_t middle = CellOf(centre);
    size_t count = 0;
    for (int step = 0; step < 9; step++)
    {
        auto cell = m_cells.find(Beside(middle, step / 3 - 1, step % 3 - 1));
        if (cell == m_cells.end())
        {
            continue;
        }
        for (const auto& [x, y, other] : cell->second)
        {
            m_candidates[count] = other;
            count += (x - centre.x) * (x - centre.x) + (y - centre.y) * (y - centre.y) <= outer;
        }
    }
    near.resize(count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
    {
        uint32_t other = m_candidates[i];
        near[kept] = {other, MeasureDistance(centre, Locate(other, now))};
        kept += static_cast<size_t>(near[kept].metres <= radius) & static_cast<size_t>(other != id);
    }
    near.resize(kept);
}

std::vector<uint32_t>
PositionGrid::GetNear(uint32_t id, double radius)
{
    FindNear(id, radius, m_near);
    std::vector<uint32_t> ids(m_near.size());
    std::transform(m_near.begin(), m_near.end(), ids.begin(), std::mem_fn(&Neighbor::id));
    std::sort(ids.begin(), ids.end());
    return ids;
}

} // namespace ns3::manet6
