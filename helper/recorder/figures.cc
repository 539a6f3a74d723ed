#include "figures.h"

#include "outcome.h"

namespace ns3::manet6
{

namespace
{

void
CountOutcomes(Results& results)
{
    for (size_t i = 1; i < OUTCOME_NAMES.size(); i++)
    {
        results.lost[OUTCOME_NAMES.at(i)] = 0;
    }
    results.reachable = results.delivered = 0;
    uint64_t deliveredOnKnownPath = 0;
    uint64_t deliveredReachable = 0;
    uint64_t hops = 0;
    uint64_t hopsOfReachable = 0;
    uint64_t shortestHops = 0;
    for (const PacketRecord& packet : results.packets)
    {
        results.reachable += packet.shortestHops ? 1 : 0;
        if (!packet.received)
        {
            results.lost.at(packet.outcome)++;
            continue;
        }
        results.delivered++;
        if (packet.path.empty())
        {
            continue;
        }
        deliveredOnKnownPath++;
        hops += packet.GetHops();
        if (packet.shortestHops)
        {
            deliveredReachable++;
            hopsOfReachable += packet.GetHops();
            shortestHops += *packet.shortestHops;
        }
    }
    results.sent = results.packets.size();
    results.deliveryRatio = Ratio(results.delivered, results.sent);
    results.reachableRatio = Ratio(deliveredReachable, results.reachable);
    results.hopsMean = Ratio(hops, deliveredOnKnownPath);
    results.stretch = Ratio(hopsOfReachable, shortestHops);
}

void
RankDelays(Results& results)
{
    std::vector<Time> delays;
    for (const PacketRecord& packet : results.packets)
    {
        if (packet.received)
        {
            delays.push_back(*packet.received - packet.sent);
        }
    }
    if (delays.empty())
    {
        return;
    }
    std::sort(delays.begin(), delays.end());
    results.delayP50 = NearestRank(delays, 50);
    results.delayP95 = NearestRank(delays, 95);
    results.delayMax = delays.back();
}

void
DescribeFlows(Results& results)
{
    for (FlowRecord& flow : results.flows)
    {
        flow.sent = flow.delivered = 0;
    }
    // The first and last sending count as moments too, or a flow that dies would show no gap.
    std::vector<std::vector<Time>> moments(results.flows.size());
    std::vector<Time> lastSent(results.flows.size());
    for (const PacketRecord& packet : results.packets)
    {
        FlowRecord& flow = results.flows[packet.flow];
        if (flow.sent++ == 0)
        {
            moments[packet.flow].push_back(packet.sent);
        }
        if (packet.received)
        {
            flow.delivered++;
            moments[packet.flow].push_back(*packet.received);
        }
        lastSent[packet.flow] = packet.sent;
    }
    for (size_t i = 0; i < moments.size(); i++)
    {
        if (moments[i].empty())
        {
            continue;
        }
        std::sort(moments[i].begin(), moments[i].end());
        Time longest = Max(lastSent[i] - moments[i].back(), Time(0));
        for (size_t j = 1; j < moments[i].size(); j++)
        {
            longest = Max(longest, moments[i][j] - moments[i][j - 1]);
        }
        results.flows[i].longestGap = longest;
    }
}

} // namespace

void
ComputeFigures(Results& results)
{
    CountOutcomes(results);
    RankDelays(results);
    DescribeFlows(results);
}

} // namespace ns3::manet6
