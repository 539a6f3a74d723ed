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
#include <limits>
#include <map>
#include <queue>
#include <set>

namespace ns3::manet6
{

struct LinkMap::State
{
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

    /// In rising order.
    std::vector<uint32_t> GetNear(uint32_t node, double radius)
    {
        if (deliveries.empty())
        {
            return grid->GetNear(node, radius);
        }
        std::vector<uint32_t> linked;
        for (const auto& [other, delivery] : deliveries[node])
        {
            linked.push_back(other);
        }
        return linked;
    }

    template <typename Test>
    std::vector<uint32_t> Select(uint32_t node, double radius, Test test)
    {
        Require(node);
        std::vector<uint32_t> near = GetNear(node, radius);
        near.erase(std::remove_if(near.begin(), near.end(), std::not_fn(test)), near.end());
        return near;
    }

    /// In dBm. Only where links are uneven.
    double GetWeakerSignal(uint32_t a, uint32_t b) const
    {
        const SignalMap& signals = *uneven->signals;
        return std::min(signals.GetTxPower(a), signals.GetTxPower(b)) - signals.GetLoss(a, b);
    }

    /// How near a usable link is to its limit, from 0 to 1.
    double GetWeakness(uint32_t a, uint32_t b)
    {
        if (uneven)
        {
            return std::pow(10, (uneven->usableDbm - GetWeakerSignal(a, b)) / 40);
        }
        return grid->GetDistance(a, b) / usableRange;
    }

    NodeContainer nodes;
    double usableRange;
    double broadcastReach;
    const RadioTruth* uneven{nullptr}; ///< null if the distance alone decides
    double longestUsable;
    double longestHeard;
    std::optional<PositionGrid> grid;
    std::vector<Time> onSince; ///< Time::Max() while off
    std::set<std::pair<uint32_t, uint32_t>> muted;
    std::vector<std::map<uint32_t, double>> deliveries; ///< by sender; empty without a topology
    Ptr<Node> internet;
    std::vector<uint32_t> gateways;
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
    return m_state->internet && m_state->internet->GetId() == node;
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
    return IsInternet(sender) || IsInternet(receiver) || !IsOn(sender) || !IsOn(receiver) ||
           m_state->muted.count({sender, receiver}) > 0;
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
        return GetDelivery(sender, receiver) >= LeastUsableShare();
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
        return std::min(GetDelivery(a, b), GetDelivery(b, a)) >= LeastUsableShare();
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
    auto truth = GetObject<RadioTruth>();
    return truth && truth->signals ? std::optional(truth->signals->GetSignal(sender, receiver))
                                   : std::nullopt;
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
    if (!IsInternet(to))
    {
        return FindPath(IsInternet(from) ? m_state->gateways : std::vector{from}, to);
    }
    std::vector<uint32_t> path =
        IsInternet(from) ? std::vector<uint32_t>() : FindPath(m_state->gateways, from);
    std::reverse(path.begin(), path.end());
    return path;
}

// A* on hops. A tiny cost for length breaks ties towards short links, which last longer, or
// towards good ones where the length does not tell.
std::vector<uint32_t>
LinkMap::FindPath(const std::vector<uint32_t>& starts, uint32_t to) const
{
    constexpr double LENGTH_WEIGHT = 1e-6;
    PositionGrid& grid = *m_state->grid;
    const double range = m_state->longestUsable;
    if (!IsOn(to))
    {
        return {};
    }

    using Open = std::pair<double, uint32_t>;
    std::priority_queue<Open, std::vector<Open>, std::greater<>> open;
    std::vector<double> cost(grid.GetIdLimit(), std::numeric_limits<double>::infinity());
    std::vector<uint32_t> before(grid.GetIdLimit());
    std::vector<bool> done(grid.GetIdLimit());
    for (uint32_t from : starts)
    {
        if (IsOn(from) && (range > 0 || HasTopology() || from == to))
        {
            cost[from] = 0;
            open.emplace(0, from);
        }
    }
    while (!open.empty() && open.top().second != to)
    {
        uint32_t node = open.top().second;
        open.pop();
        if (done[node])
        {
            continue;
        }
        done[node] = true;
        for (uint32_t next : m_state->GetNear(node, range))
        {
            if (done[next] || cost[node] + 1 >= cost[next] || !IsUsable(node, next))
            {
                continue;
            }
            double share = HasTopology() ? 1 - GetDelivery(node, next) * GetDelivery(next, node)
                                         : m_state->GetWeakness(node, next);
            double total = cost[node] + 1 + LENGTH_WEIGHT * share * share * share * share;
            if (total < cost[next])
            {
                cost[next] = total;
                before[next] = node;
                // Rounding must never make the estimate too high for nodes exactly a range apart.
                double left =
                    HasTopology() ? 0 : std::ceil(grid.GetDistance(next, to) / range - 1e-9);
                open.emplace(total + left, next);
            }
        }
    }
    if (open.empty())
    {
        return {};
    }

    std::vector<uint32_t> path{to};
    while (cost[path.back()] > 0)
    {
        path.push_back(before[path.back()]);
    }
    std::reverse(path.begin(), path.end());
    return path;
}

} // namespace ns3::manet6
