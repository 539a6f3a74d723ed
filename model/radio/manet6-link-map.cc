#include "../manet6-link-map.h"

#include "lossy-link.h"
#include "position-grid.h"
#include "radio-truth.h"
#include "signal-map.h"

#include "ns3/abort.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <utility>

namespace ns3::manet6
{

struct LinkMap::State
{
    struct Visit
    {
        uint64_t search{0}; ///< the rest holds for the search with this number
        double cost{0};
        uint32_t before{0};
        bool isDone{false};
    };

    State(const NodeContainer& all, double usable, double reach)
        : nodes(all),
          usableRange(usable),
          broadcastReach(reach),
          longestUsable(usable),
          longestHeard(reach),
          grid(std::in_place, ListMobility(all), std::max(usable, reach)),
          onSince(grid->GetIdLimit(), Time(0))
    {
    }

    void Require(uint32_t node) const
    {
        NS_ABORT_MSG_IF(!grid->Has(node), "manet6: node " << node << " is not in the link map");
    }

    bool IsBlocked(uint32_t sender, uint32_t receiver) const
    {
        return onSince[sender] == Time::Max() || onSince[receiver] == Time::Max() ||
               (!muted.empty() && muted.count({sender, receiver}) > 0);
    }

    /// In no order, and valid until the next call.
    const std::vector<PositionGrid::Neighbor>& FindNear(uint32_t node, double radius)
    {
        if (deliveries.empty())
        {
            grid->FindNear(node, radius, near);
            return near;
        }
        near.clear();
        for (const auto& [other, delivery] : deliveries[node])
        {
            near.push_back({other, 0});
        }
        return near;
    }

    /// In rising order.
    template <typename Test>
    std::vector<uint32_t> Select(uint32_t node, double radius, Test test)
    {
        Require(node);
        std::vector<uint32_t> selected;
        for (const PositionGrid::Neighbor& other : FindNear(node, radius))
        {
            if (test(other.id))
            {
                selected.push_back(other.id);
            }
        }
        std::sort(selected.begin(), selected.end());
        return selected;
    }

    void BeginSearch()
    {
        visits.resize(onSince.size());
        searches++;
        open.clear();
    }

    bool IsCheaper(uint32_t node, double cost) const
    {
        const Visit& visit = visits[node];
        return visit.search != searches || (!visit.isDone && cost < visit.cost);
    }

    void Reach(uint32_t node, uint32_t before, double cost, double estimate)
    {
        visits[node] = {searches, cost, before, false};
        open.emplace_back(cost + estimate, node);
        std::push_heap(open.begin(), open.end(), std::greater<>());
    }

    /// In dBm. Only where links are uneven.
    double GetWeakerSignal(uint32_t a, uint32_t b) const
    {
        const SignalMap& signals = *uneven->signals;
        return std::min(signals.GetTxPower(a), signals.GetTxPower(b)) - signals.GetLoss(a, b);
    }

    /// How near a usable link is to its limit, from 0 to 1.
    double GetWeakness(uint32_t a, uint32_t b, double metres) const
    {
        if (uneven)
        {
            return std::pow(10, (uneven->usableDbm - GetWeakerSignal(a, b)) / 40);
        }
        return metres / usableRange;
    }

    NodeContainer nodes;
    double usableRange;
    double broadcastReach;
    const RadioTruth* uneven{nullptr}; ///< null if the distance alone decides
    const MeasuredLinks* measured{nullptr};
    double longestUsable;
    double longestHeard;
    std::optional<PositionGrid> grid;
    std::vector<Time> onSince; ///< Time::Max() while off
    int64_t offCount{0};
    std::set<std::pair<uint32_t, uint32_t>> muted;
    std::vector<std::map<uint32_t, double>> deliveries; ///< by sender; empty without a topology
    Ptr<Node> internet;
    std::optional<uint32_t> internetId;
    std::vector<uint32_t> gateways;

    // These keep their memory from one search to the next.
    std::vector<PositionGrid::Neighbor> near;
    std::vector<Visit> visits;                     ///< by node
    std::vector<std::pair<double, uint32_t>> open; ///< a heap of estimates and nodes
    uint64_t searches{0};
};

TypeId
LinkMap::GetTypeId()
{
    static TypeId tid = TypeId("ns3::manet6::LinkMap").SetParent<Object>().SetGroupName("Manet6");
    return tid;
}

LinkMap::LinkMap(const NodeContainer& nodes, double usableRange, double broadcastReach)
    : m_state(std::make_unique<State>(nodes,
                                      usableRange,
                                      broadcastReach > 0 ? broadcastReach : usableRange))
{
    NS_ABORT_MSG_UNLESS(usableRange >= 0, "manet6: a range cannot be " << usableRange);
}

LinkMap::~LinkMap() = default;

void
LinkMap::NotifyNewAggregate()
{
    m_state->measured = PeekPointer(GetObject<MeasuredLinks>());
    auto truth = GetObject<RadioTruth>();
    if (truth && truth->signals && !truth->signals->IsEven())
    {
        m_state->uneven = PeekPointer(truth);
        m_state->longestUsable = truth->signals->GetLongestLink(truth->usableDbm);
        m_state->longestHeard = truth->signals->GetLongestLink(truth->broadcastDbm);
        m_state->grid.emplace(ListMobility(m_state->nodes),
                              std::max(m_state->longestUsable, m_state->longestHeard));
    }
    Object::NotifyNewAggregate();
}

const NodeContainer&
LinkMap::GetNodes() const
{
    return m_state->nodes;
}

double
LinkMap::GetUsableRange() const
{
    return m_state->usableRange;
}

double
LinkMap::GetBroadcastReach() const
{
    return m_state->broadcastReach;
}

void
LinkMap::SetInternet(const Ptr<Node>& host, const std::vector<uint32_t>& gateways)
{
    NS_ABORT_MSG_IF(m_state->grid->Has(host->GetId()),
                    "manet6: the internet cannot be a node of the mesh");
    for (uint32_t gateway : gateways)
    {
        m_state->Require(gateway);
    }
    m_state->internet = host;
    m_state->internetId = host->GetId();
    m_state->gateways = gateways;
}

Ptr<Node>
LinkMap::GetInternet() const
{
    return m_state->internet;
}

const std::vector<uint32_t>&
LinkMap::GetGateways() const
{
    return m_state->gateways;
}

bool
LinkMap::IsInternet(uint32_t node) const
{
    return m_state->internetId == node;
}

void
LinkMap::SetTopology(const std::vector<Link>& links)
{
    m_state->deliveries.assign(m_state->grid->GetIdLimit(), {});
    for (const auto& [sender, receiver, delivery] : links)
    {
        m_state->Require(sender);
        m_state->Require(receiver);
        NS_ABORT_MSG_UNLESS(sender != receiver && delivery >= 0 && delivery <= 1,
                            "manet6: a link needs two nodes, and a delivery from 0 to 1");
        m_state->deliveries[sender][receiver] = delivery;
    }
}

bool
LinkMap::HasTopology() const
{
    return !m_state->deliveries.empty();
}

double
LinkMap::GetDelivery(uint32_t sender, uint32_t receiver) const
{
    if (!HasTopology() || IsBlocked(sender, receiver))
    {
        return 0;
    }
    if (m_state->measured)
    {
        return m_state->measured->GetBroadcastShare(sender, receiver);
    }
    auto link = m_state->deliveries[sender].find(receiver);
    return link == m_state->deliveries[sender].end() ? 0 : link->second;
}

void
LinkMap::Cut(uint32_t a, uint32_t b)
{
    Mute(a, b);
    Mute(b, a);
}

void
LinkMap::Mute(uint32_t sender, uint32_t receiver)
{
    m_state->Require(sender);
    m_state->Require(receiver);
    m_state->muted.emplace(sender, receiver);
}

void
LinkMap::Restore(uint32_t a, uint32_t b)
{
    m_state->muted.erase({a, b});
    m_state->muted.erase({b, a});
}

void
LinkMap::SetPower(uint32_t node, bool on)
{
    m_state->Require(node);
    if (IsOn(node) != on)
    {
        m_state->onSince[node] = on ? Simulator::Now() : Time::Max();
        m_state->offCount += on ? -1 : 1;
    }
}

bool
LinkMap::IsOn(uint32_t node) const
{
    if (IsInternet(node))
    {
        return true;
    }
    m_state->Require(node);
    return m_state->onSince[node] != Time::Max();
}

bool
LinkMap::HasStayedOn(uint32_t node, const Time& since) const
{
    return IsInternet(node) || (IsOn(node) && m_state->onSince[node] <= since);
}

bool
LinkMap::IsBlocked(uint32_t sender, uint32_t receiver) const
{
    if (IsInternet(sender) || IsInternet(receiver))
    {
        return true;
    }
    m_state->Require(sender);
    m_state->Require(receiver);
    return m_state->IsBlocked(sender, receiver);
}

bool
LinkMap::HasBlockedLinks() const
{
    return m_state->offCount > 0 || !m_state->muted.empty();
}

bool
LinkMap::HearsBroadcasts(uint32_t sender, uint32_t receiver) const
{
    if (HasTopology())
    {
        return GetDelivery(sender, receiver) >= LEAST_BROADCAST_SHARE;
    }
    const RadioTruth* uneven = m_state->uneven;
    return !IsBlocked(sender, receiver) &&
           (uneven ? uneven->signals->GetSignal(sender, receiver) >= uneven->broadcastDbm
                   : m_state->grid->GetDistance(sender, receiver) <= m_state->broadcastReach);
}

bool
LinkMap::HearsUnicasts(uint32_t sender, uint32_t receiver) const
{
    if (HasTopology())
    {
        auto attempt =
            m_state->measured ? FindMeasuredAttempt(*this, sender, receiver) : std::nullopt;
        return attempt.value_or(GetDelivery(sender, receiver)) >= LeastUsableShare();
    }
    const RadioTruth* uneven = m_state->uneven;
    return m_state->longestUsable > 0 && !IsBlocked(sender, receiver) &&
           (uneven ? uneven->signals->GetSignal(sender, receiver) >= uneven->usableDbm
                   : m_state->grid->GetDistance(sender, receiver) <= m_state->usableRange);
}

bool
LinkMap::IsUsable(uint32_t a, uint32_t b) const
{
    if (HasTopology())
    {
        return HearsUnicasts(a, b) && HearsUnicasts(b, a);
    }
    return m_state->longestUsable > 0 && !IsBlocked(a, b) && !IsBlocked(b, a) &&
           (m_state->uneven ? m_state->GetWeakerSignal(a, b) >= m_state->uneven->usableDbm
                            : m_state->grid->GetDistance(a, b) <= m_state->usableRange);
}

std::optional<double>
LinkMap::GetSignal(uint32_t sender, uint32_t receiver) const
{
    m_state->Require(sender);
    m_state->Require(receiver);
    if (m_state->measured)
    {
        return m_state->measured->GetSignal(sender, receiver);
    }
    auto truth = GetObject<RadioTruth>();
    return truth && truth->signals ? std::optional(truth->signals->GetSignal(sender, receiver))
                                   : std::nullopt;
}

double
LinkMap::GetDistance(uint32_t a, uint32_t b) const
{
    m_state->Require(a);
    m_state->Require(b);
    return m_state->grid->GetDistance(a, b);
}

std::vector<uint32_t>
LinkMap::GetListeners(uint32_t sender) const
{
    return m_state->Select(sender, m_state->longestHeard, [&](uint32_t node) {
        return m_state->uneven ? HearsBroadcasts(sender, node) : !IsBlocked(sender, node);
    });
}

std::vector<uint32_t>
LinkMap::GetNeighbors(uint32_t node) const
{
    return m_state->Select(node, m_state->longestUsable, [&](uint32_t other) {
        return IsUsable(node, other);
    });
}

std::vector<uint32_t>
LinkMap::GetShortestPath(uint32_t from, uint32_t to) const
{
    if (!Search(from, to, true))
    {
        return {};
    }
    std::vector<uint32_t> path{IsInternet(to) ? from : to};
    while (m_state->visits[path.back()].cost > 0)
    {
        path.push_back(m_state->visits[path.back()].before);
    }
    if (!IsInternet(to))
    {
        std::reverse(path.begin(), path.end());
    }
    return path;
}

std::optional<uint32_t>
LinkMap::GetShortestHops(uint32_t from, uint32_t to) const
{
    if (!Search(from, to, false))
    {
        return std::nullopt;
    }
    return static_cast<uint32_t>(m_state->visits[IsInternet(to) ? from : to].cost);
}

// A* on hops, from the gateways if one end is the internet. With `weighsLinks`, a tiny cost for
// length breaks ties towards short links, which last longer, or towards good ones where the length
// does not tell. Without it, ties go to the node that is nearest the target, which ends sooner.
bool
LinkMap::Search(uint32_t from, uint32_t to, bool weighsLinks) const
{
    constexpr double LENGTH_WEIGHT = 1e-6;
    State& state = *m_state;
    const double range = state.longestUsable;
    const bool hasTopology = HasTopology();
    const uint32_t target = IsInternet(to) ? from : to;
    if (IsInternet(target) || !IsOn(target))
    {
        return false;
    }

    state.BeginSearch();
    for (uint32_t start : IsInternet(from) || IsInternet(to) ? state.gateways : std::vector{from})
    {
        if (IsOn(start) && (range > 0 || hasTopology || start == target))
        {
            state.Reach(start, start, 0, 0);
        }
    }
    while (!state.open.empty() && state.open.front().second != target)
    {
        uint32_t node = state.open.front().second;
        std::pop_heap(state.open.begin(), state.open.end(), std::greater<>());
        state.open.pop_back();
        if (std::exchange(state.visits[node].isDone, true))
        {
            continue;
        }
        const double cost = state.visits[node].cost + 1;
        for (const auto& [next, metres] : state.FindNear(node, range))
        {
            bool isInRange = !hasTopology && !state.uneven;
            if (!state.IsCheaper(next, cost) ||
                (isInRange ? state.IsBlocked(node, next) || state.IsBlocked(next, node)
                           : !IsUsable(node, next)))
            {
                continue;
            }
            double share = !weighsLinks  ? 0
                           : hasTopology ? 1 - GetDelivery(node, next) * GetDelivery(next, node)
                                         : state.GetWeakness(node, next, metres);
            double total = cost + LENGTH_WEIGHT * share * share * share * share;
            if (state.IsCheaper(next, total))
            {
                // Rounding must never make the estimate too high for nodes exactly a range apart.
                double ranges = hasTopology ? 0 : state.grid->GetDistance(next, target) / range;
                double tieBreak = weighsLinks ? 0 : ranges / (ranges + 1) / 2;
                state.Reach(next, node, total, std::ceil(ranges - 1e-9) + tieBreak);
            }
        }
    }
    return !state.open.empty();
}

} // namespace ns3::manet6
