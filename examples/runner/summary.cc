#include "summary.h"

#include "ns3/manet6-router.h"
#include "ns3/mobility-model.h"

namespace ns3::manet6
{

namespace
{

constexpr int FORMAT = 1;

template <typename Value>
Json
OrNull(const std::optional<Value>& value)
{
    return value ? Json(*value) : Json();
}

Json
InUnits(const std::optional<Time>& time, double nanosecondsPerUnit)
{
    return time ? Json(static_cast<double>(time->GetNanoSeconds()) / nanosecondsPerUnit) : Json();
}

Json
DescribeFlows(const Json& plan, const std::deque<Flow>& flows, const Results& results)
{
    Json all = Json::array();
    for (size_t i = 0; i < flows.size(); i++)
    {
        const FlowRecord& flow = results.flows.at(i);
        all.push_back({{"from", flow.from},
                       {"to", flow.to},
                       {"kind", plan.at("flows").at(i).at("kind")},
                       {"sent", flow.sent},
                       {"delivered", flow.delivered},
                       {"longest_gap_s", InUnits(flow.longestGap, 1e9)}});
        if (flow.kind == FlowKind::TCP)
        {
            all.back()["bytes_delivered"] = flows[i].GetBytesDelivered();
        }
    }
    return all;
}

Json
DescribeNodes(const Network& network)
{
    const LinkMap& links = *network.GetLinks();
    Json all = Json::array();
    for (uint32_t id = 0; id < links.GetNodes().GetN(); id++)
    {
        Vector position = links.GetNodes().Get(id)->GetObject<MobilityModel>()->GetPosition();
        all.push_back({{"id", id},
                       {"x", position.x},
                       {"y", position.y},
                       {"address", network.GetAddressText(id)},
                       {"on", links.IsOn(id)},
                       {"neighbors", links.GetNeighbors(id)}});
    }
    return all;
}

Json
SumCounters(const NodeContainer& nodes)
{
    std::map<std::string, uint64_t> sums;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (auto router = (*node)->GetObject<Router>())
        {
            for (const auto& [name, count] : router->GetCounters())
            {
                sums[name] += count;
            }
        }
    }
    return sums.empty() ? Json() : Json(sums);
}

} // namespace

Json
Summarize(const Json& plan,
          const Network& network,
          const std::deque<Flow>& flows,
          const Results& results)
{
    return {{"format", FORMAT},
            {"version", MANET6_VERSION},
            {"ns3", MANET6_NS3_VERSION},
            {"protocol", plan.at("protocol").at("name")},
            {"seed", plan.at("seed")},
            {"sent", results.sent},
            {"delivered", results.delivered},
            {"delivery_ratio", OrNull(results.deliveryRatio)},
            {"reachable", results.reachable},
            {"reachable_ratio", OrNull(results.reachableRatio)},
            {"lost", results.lost},
            {"hops_mean", OrNull(results.hopsMean)},
            {"stretch", OrNull(results.stretch)},
            {"delay_ms",
             {{"p50", InUnits(results.delayP50, 1e6)},
              {"p95", InUnits(results.delayP95, 1e6)},
              {"max", InUnits(results.delayMax, 1e6)}}},
            {"loops", OrNull(results.loops)},
            {"control_packets", results.controlPackets},
            {"control_bytes", results.controlBytes},
            {"control", results.control},
            {"counters", SumCounters(network.GetLinks()->GetNodes())},
            {"usable_range_m", network.GetLinks()->GetUsableRange()},
            {"scenario", plan.at("scenario")},
            {"parameters", plan.at("protocol").value("parameters", Json())},
            {"flows", DescribeFlows(plan, flows, results)},
            {"nodes", DescribeNodes(network)}};
}

} // namespace ns3::manet6
