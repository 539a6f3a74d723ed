#include "link-quality.h"

#include "lossy-link.h"
#include "radio-truth.h"
#include "signal-map.h"

#include <algorithm>
#include <queue>
#include <unordered_map>

namespace ns3::manet6
{

namespace
{

/// The loss that an extra hop must save. On wifi it is about the loss from that hop's collisions.
constexpr double HOP_COST_IN_TOPOLOGY = 1e-9;
constexpr double HOP_COST_ON_WIFI = 1e-2;

/// Minus the logarithm of the delivery probability, so that the costs of a path's links add up.
double
CostOf(const LinkMap& links, uint32_t sender, uint32_t receiver, uint32_t bytes)
{
    double success = GetAttemptSuccess(links, sender, receiver, bytes, false);
    // Between unequal cards, the acknowledgement may be the frame that is lost.
    if (!links.HasTopology() && !links.GetObject<RadioTruth>()->signals->IsSymmetric())
    {
        success *= GetAttemptSuccess(links, receiver, sender, 0, false);
    }
    double loss = -std::log1p(-std::pow(1 - success, CountAttempts(links, bytes)));
    if (!links.HasTopology())
    {
        return links.IsBlocked(receiver, sender) ? INFINITY : loss + HOP_COST_ON_WIFI;
    }
    // Of two equally good links, the one whose acknowledgements come back needs fewer attempts.
    return loss + HOP_COST_IN_TOPOLOGY * (2 - success * links.GetDelivery(receiver, sender));
}

std::vector<uint32_t>
FindMostReliablePath(const LinkMap& links, uint32_t from, uint32_t to, uint32_t bytes)
{
    auto listEnds = [&links](uint32_t end) {
        return links.IsInternet(end) ? links.GetGateways() : std::vector{end};
    };
    struct Way
    {
        double cost;
        uint32_t before;
    };

    using Open = std::pair<double, uint32_t>;
    std::priority_queue<Open, std::vector<Open>, std::greater<>> open;
    std::unordered_map<uint32_t, Way> ways;
    for (uint32_t start : listEnds(from))
    {
        ways[start] = {0, start};
        open.emplace(0, start);
    }
    const std::vector<uint32_t> targets = listEnds(to);
    // Data carries further than broadcasts if it is sent more slowly.
    bool hearsFurther = links.HasTopology() || links.GetBroadcastReach() >= links.GetUsableRange();
    while (!open.empty())
    {
        auto [cost, node] = open.top();
        open.pop();
        if (cost > ways[node].cost || !links.IsOn(node))
        {
            continue;
        }
        if (std::count(targets.begin(), targets.end(), node) > 0)
        {
            std::vector<uint32_t> path{node};
            while (ways[path.back()].before != path.back())
            {
                path.push_back(ways[path.back()].before);
            }
            return {path.rbegin(), path.rend()};
        }
        for (uint32_t next : hearsFurther ? links.GetListeners(node) : links.GetNeighbors(node))
        {
            double total = cost + CostOf(links, node, next, bytes);
            if (auto known = ways.find(next);
                std::isfinite(total) && (known == ways.end() || total < known->second.cost))
            {
                ways[next] = {total, node};
                open.emplace(total, next);
            }
        }
    }
    return {};
}

} // namespace

bool
HasLossyLinks(const LinkMap& links)
{
    auto truth = links.GetObject<RadioTruth>();
    return links.HasTopology() || (truth && truth->attemptSuccess);
}

double
GetAttemptSuccess(const LinkMap& links,
                  uint32_t sender,
                  uint32_t receiver,
                  uint32_t bytes,
                  bool isBroadcast)
{
    if (links.HasTopology())
    {
        auto measured = isBroadcast ? std::nullopt : FindMeasuredAttempt(links, sender, receiver);
        return measured.value_or(links.GetDelivery(sender, receiver));
    }
    auto truth = links.GetObject<RadioTruth>();
    return truth->attemptSuccess(truth->signals->GetSignal(sender, receiver), bytes, isBroadcast);
}

uint32_t
CountAttempts(const LinkMap& links, uint32_t bytes)
{
    auto truth = links.GetObject<RadioTruth>();
    return truth && truth->unicastAttempts ? truth->unicastAttempts(bytes) : UNICAST_ATTEMPTS;
}

std::vector<uint32_t>
FindBestPath(const LinkMap& links, uint32_t from, uint32_t to, uint32_t bytes)
{
    bool isLossy = HasLossyLinks(links);
    std::vector<uint32_t> path;
    if (!isLossy || (!links.HasTopology() && bytes <= USABLE_BYTES))
    {
        path = links.GetShortestPath(from, to);
    }
    return isLossy && path.empty() ? FindMostReliablePath(links, from, to, bytes) : path;
}

} // namespace ns3::manet6
