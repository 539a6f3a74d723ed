#include "figures.h"

#include "outcome.h"

namespace ns3::manet6
{

namespace
{

void
LeaveOutWarmup(Results& results)
{
    for (const PacketRecord& packet : results.packets)
    {
        results.flows[packet.flow].bytesInWarmup += packet.sent < results.warmup ? packet.bytes : 0;
    }
    EraseBefore(results.warmup, results.packets, &PacketRecord::sent);
    EraseBefore(results.warmup, results.discoveries, &DiscoveryRecord::start);
}

void
CountOutcomes(Results& results)
{
    for (size_t i = 1; i < OUTCOME_NAMES.size(); i++)
    {
        results.lost[OUTCOME_NAMES.at(i)] = 0;
    }
    results.reachable = results.delivered = results.revisits = 0;
    uint64_t deliveredOnKnownPath = 0;
    uint64_t deliveredReachable = 0;
    uint64_t hops = 0;
    uint64_t hopsOfReachable = 0;
    uint64_t shortestHops = 0;
    for (const PacketRecord& packet : results.packets)
    {
        results.reachable += packet.shortestHops ? 1 : 0;
        results.revisits += packet.hasRevisited ? 1 : 0;
        if (!packet.received)
        {
            results.lost.at(packet.outcome)++;
            continue;
        }
        results.delivered++;
        deliveredReachable += packet.shortestHops ? 1 : 0;
        if (packet.path.empty())
        {
            continue;
        }
        deliveredOnKnownPath++;
        hops += packet.GetHops();
        if (packet.shortestHops)
        {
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
DescribeDelays(Results& results)
{
    std::vector<Time> delays;
    uint64_t timely = 0;
    for (const PacketRecord& packet : results.packets)
    {
        if (packet.received)
        {
            delays.push_back(*packet.received - packet.sent);
            timely += packet.shortestHops && delays.back() <= results.deadline ? 1 : 0;
        }
    }
    results.timelyRatio = Ratio(timely, results.reachable);
    results.delayMeanSeconds = MeanSeconds(delays);
    if (delays.empty())
    {
        results.delayP50 = results.delayP95 = results.delayMax = std::nullopt;
        return;
    }
    std::sort(delays.begin(), delays.end());
    results.delayP50 = NearestRank(delays, 50);
    results.delayP95 = NearestRank(delays, 95);
    results.delayMax = delays.back();
}

void
ComputeLoads(Results& results)
{
    results.routingLoad = Ratio(results.controlPackets, results.delivered);
    if (results.airtime)
    {
        uint64_t frames = results.controlPackets;
        for (const auto& [name, count] : results.airtime->macFrames)
        {
            frames += count;
        }
        results.macLoad = Ratio(frames, results.delivered);
    }
}

} // namespace

std::optional<double>
MeanSeconds(const std::vector<Time>& times)
{
    double nanoseconds = 0;
    for (const Time& time : times)
    {
        nanoseconds += static_cast<double>(time.GetNanoSeconds());
    }
    return times.empty() ? std::nullopt
                         : std::optional(nanoseconds / 1e9 / static_cast<double>(times.size()));
}

void
ComputeFigures(Results& results, const std::vector<FlowPlan>& plans)
{
    LeaveOutWarmup(results);
    CountOutcomes(results);
    DescribeDelays(results);
    ComputeLoads(results);
    ComputeFlowFigures(results, plans);
}

} // namespace ns3::manet6
