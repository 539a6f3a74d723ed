// The figures that follow each flow through time: gaps, jitter, goodput and fairness.
#include "figures.h"

#include <algorithm>

namespace ns3::manet6
{

namespace
{

/// The packets of a flow for one receiver, in the order in which they were sent.
using Series = std::vector<const PacketRecord*>;

/// The earliest and the latest moments of a flow's packets.
struct Extent
{
    Time firstSent{Time::Max()};
    Time lastSent;
    Time lastReceived;
};

std::optional<double>
BitRate(uint64_t bytes, const Time& time)
{
    return time.IsStrictlyPositive()
               ? std::optional(static_cast<double>(bytes) * 8 / ToSeconds(time))
               : std::nullopt;
}

/// \param start and \p end: the receiver should have got packets between these
Time
FindLongestGap(const Series& series, const Time& start, const Time& end)
{
    std::vector<Time> moments{start};
    for (const PacketRecord* packet : series)
    {
        if (packet->received)
        {
            moments.push_back(*packet->received);
        }
    }
    std::sort(moments.begin(), moments.end());
    Time longest = Max(Time(0), end - moments.back());
    for (size_t i = 1; i < moments.size(); i++)
    {
        longest = Max(longest, moments[i] - moments[i - 1]);
    }
    return longest;
}

/// A source's silence is no outage, so a gap starts when the next packet is sent.
Time
FindLongestWait(const Series& series)
{
    Time longest;
    Time since;
    bool isWaiting = false;
    for (const PacketRecord* packet : series)
    {
        since = isWaiting ? since : Max(since, packet->sent);
        longest = Max(longest, packet->received.value_or(packet->sent) - since);
        isWaiting = !packet->received;
        since = Max(since, packet->received.value_or(since));
    }
    return longest;
}

Time
FindGap(const Results& results, const Series& series, bool isTcp, const FlowPlan* plan)
{
    if (!isTcp)
    {
        return plan && plan->isIrregular
                   ? FindLongestWait(series)
                   : FindLongestGap(series, series.front()->sent, series.back()->sent);
    }
    // TCP sends nothing new while it waits for a segment, so the gap lasts until the end.
    bool isAwaited = std::any_of(series.begin(), series.end(), [](const PacketRecord* packet) {
        return !packet->received;
    });
    Time wantedUntil = plan && !plan->isComplete ? plan->stop : Time();
    return FindLongestGap(series,
                          plan ? Max(plan->start, results.warmup) : series.front()->sent,
                          isAwaited ? results.end : wantedUntil);
}

Time
FindMeasuredTime(const Results& results,
                 const FlowRecord& flow,
                 const Extent& extent,
                 const FlowPlan* plan)
{
    Time start = plan ? plan->start : flow.bytesInWarmup > 0 ? results.warmup : extent.firstSent;
    // TCP still empties its buffer after the application has stopped.
    Time stop = !plan                        ? Max(extent.lastSent, extent.lastReceived)
                : flow.kind != FlowKind::TCP ? plan->stop
                : plan->isComplete           ? extent.lastReceived
                                             : Max(plan->stop, extent.lastReceived);
    start = Max(start, results.warmup);
    return stop > start ? stop - start : Time();
}

const FlowPlan*
FindPlan(const std::vector<FlowPlan>& plans, size_t flow)
{
    return flow < plans.size() ? &plans[flow] : nullptr;
}

void
MeasureGoodputs(Results& results, const std::vector<FlowPlan>& plans)
{
    std::vector<Extent> extents(results.flows.size());
    for (FlowRecord& flow : results.flows)
    {
        flow.sent = flow.delivered = flow.bytesDelivered = 0;
    }
    for (const PacketRecord& packet : results.packets)
    {
        FlowRecord& flow = results.flows[packet.flow];
        Extent& extent = extents[packet.flow];
        flow.sent++;
        extent.firstSent = Min(extent.firstSent, packet.sent);
        extent.lastSent = packet.sent;
        if (packet.received)
        {
            flow.delivered++;
            flow.bytesDelivered += packet.bytes;
            extent.lastReceived = Max(extent.lastReceived, *packet.received);
        }
    }
    uint64_t bytes = 0;
    for (size_t i = 0; i < results.flows.size(); i++)
    {
        FlowRecord& flow = results.flows[i];
        const FlowPlan* plan = FindPlan(plans, i);
        // Segments behind a missing one have arrived, but the application cannot read them.
        if (plan && flow.kind == FlowKind::TCP)
        {
            flow.bytesDelivered = plan->bytesRead - std::min(plan->bytesRead, flow.bytesInWarmup);
        }
        flow.measuredTime = FindMeasuredTime(results, flow, extents[i], plan);
        flow.goodput = BitRate(flow.bytesDelivered, flow.measuredTime);
        bytes += flow.bytesDelivered;
    }
    results.goodput =
        results.flows.empty() ? std::nullopt : BitRate(bytes, results.end - results.warmup);
}

std::optional<double>
FindJainsIndex(const std::vector<FlowRecord>& flows)
{
    double count = 0;
    double sum = 0;
    double squares = 0;
    for (const FlowRecord& flow : flows)
    {
        if (flow.goodput)
        {
            count++;
            sum += *flow.goodput;
            squares += *flow.goodput * *flow.goodput;
        }
    }
    // Rounding may take equal goodputs just above 1.
    return squares > 0 ? std::optional(std::min(sum * sum / (count * squares), 1.0)) : std::nullopt;
}

void
AddDelayChanges(const Series& series, std::vector<Time>& changes)
{
    std::optional<Time> previous;
    for (const PacketRecord* packet : series)
    {
        if (packet->received)
        {
            Time delay = *packet->received - packet->sent;
            if (previous)
            {
                changes.push_back(Abs(delay - *previous));
            }
            previous = delay;
        }
    }
}

} // namespace

void
ComputeFlowFigures(Results& results, const std::vector<FlowPlan>& plans)
{
    MeasureGoodputs(results, plans);
    results.fairness = FindJainsIndex(results.flows);

    std::map<std::pair<uint32_t, std::optional<uint32_t>>, Series> byReceiver;
    for (uint32_t i = 0; i < results.flows.size(); i++)
    {
        FlowRecord& flow = results.flows[i];
        flow.longestGap.reset();
        // A stalled TCP flow has a gap, although it sends no packet.
        if (flow.kind == FlowKind::TCP && flow.goodput)
        {
            byReceiver[{i, std::nullopt}] = {};
        }
    }
    for (const PacketRecord& packet : results.packets)
    {
        byReceiver[{packet.flow, packet.receiver}].push_back(&packet);
    }
    std::vector<Time> changes;
    for (const auto& [key, series] : byReceiver)
    {
        FlowRecord& flow = results.flows[key.first];
        Time gap = FindGap(results, series, flow.kind == FlowKind::TCP, FindPlan(plans, key.first));
        flow.longestGap = Max(flow.longestGap.value_or(Time(0)), gap);
        AddDelayChanges(series, changes);
    }
    results.jitterSeconds = MeanSeconds(changes);
}

} // namespace ns3::manet6
