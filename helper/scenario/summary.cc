#include "summary.h"

#include "../../model/radio/lossy-link.h"
#include "../recorder/figures.h"
#include "../recorder/ledger.h"
#include "radio.h"

#include "ns3/mobility-model.h"

#include <numeric>

namespace ns3::manet6
{

namespace
{

constexpr int FORMAT = 1;

/// A topology has no distances.
Json
InMetres(const LinkMap& links, double metres)
{
    return links.HasTopology() ? Json() : Json(metres);
}

/// Empty unless the run was further behind the clock than the plan allows.
std::optional<std::string>
ExplainInvalid(const Json& plan, const std::optional<Time>& maxLag)
{
    double allowed = plan.value("max_lag_ms", 0.0);
    if (allowed == 0 || !maxLag || *maxLag <= TimeOf(allowed / 1e3))
    {
        return std::nullopt;
    }
    return "it fell " + ToText(std::ceil(maxLag->GetSeconds() * 1e4) / 10) +
           " ms behind the clock, and --max-lag allows " + ToText(allowed);
}

Json
DescribeRouterCosts(const std::map<uint32_t, RouterCost>& costs)
{
    RouterCost all;
    for (const auto& [node, cost] : costs)
    {
        all.cpuSeconds += cost.cpuSeconds / static_cast<double>(costs.size());
        all.peakMegabytes = std::max(all.peakMegabytes, cost.peakMegabytes);
    }
    return costs.empty()
               ? Json::object()
               : Json{{"router_cpu_s", all.cpuSeconds}, {"router_peak_mb", all.peakMegabytes}};
}

/// Empty unless it is a TCP flow with `bytes`.
std::optional<bool>
IsCompleted(const Json& flow, uint64_t bytesDelivered)
{
    return flow.contains("bytes") ? std::optional(bytesDelivered >= flow["bytes"].get<uint64_t>())
                                  : std::nullopt;
}

const Json&
GetFlowPlan(const Json& plan, const Findings& findings, size_t index)
{
    const Json& planned = plan.at("flows");
    return index < planned.size() ? planned[index]
                                  : findings.unplannedFlows.at(index - planned.size());
}

Json
DescribeFlows(const Json& plan, const Findings& findings)
{
    Json all = Json::array();
    for (size_t i = 0; i < findings.results.flows.size(); i++)
    {
        const FlowRecord& flow = findings.results.flows[i];
        const Json& planned = GetFlowPlan(plan, findings, i);
        all.push_back({{"from", planned.at("from")},
                       {"to", planned.at("to")},
                       {"kind", planned.at("kind")},
                       {"sent", flow.sent},
                       {"delivered", flow.delivered},
                       {"longest_gap_s", InUnits(flow.longestGap, 1e9)},
                       {"size", planned.contains("real_from") ? Json() : planned.at("size")},
                       {"start_s", planned.at("start")},
                       {"measured_s", ToSeconds(flow.measuredTime)},
                       {"goodput_kbps", Scaled(flow.goodput, 1e-3)}});
        if (flow.kind == FlowKind::TCP)
        {
            all.back()["bytes_delivered"] = findings.bytesDelivered.at(i);
            all.back()["completed"] = OrNull(IsCompleted(planned, findings.bytesDelivered.at(i)));
        }
    }
    return all;
}

Json
DescribeAirtime(const std::optional<Airtime>& airtime)
{
    return airtime ? Json{{"data", ToSeconds(airtime->data)},
                          {"control", ToSeconds(airtime->control)},
                          {"mac", ToSeconds(airtime->mac)}}
                   : Json();
}

Json
DescribeDiscoveries(const std::vector<DiscoveryRecord>& discoveries)
{
    std::vector<Time> durations;
    durations.reserve(discoveries.size());
    for (const DiscoveryRecord& discovery : discoveries)
    {
        durations.push_back(discovery.duration);
    }
    return durations.empty() ? Json() : DescribeDelays(durations);
}

Json
SumEnergy(const std::vector<double>& joules)
{
    return joules.empty() ? Json() : Json(std::accumulate(joules.begin(), joules.end(), 0.0));
}

Json
CountDeaths(const std::vector<std::optional<Time>>& deaths)
{
    return deaths.empty() ? Json()
                          : Json(std::count_if(deaths.begin(), deaths.end(), [](const auto& death) {
                                return death.has_value();
                            }));
}

/// \param byNode empty if the values are unknown
template <typename Value>
std::optional<Value>
OfNode(const std::vector<std::optional<Value>>& byNode, uint32_t id)
{
    return byNode.empty() ? std::nullopt : byNode.at(id);
}

/// Maps each address by which a router may know a neighbour to that node's number.
std::map<Json, uint32_t>
ListNodes(const World& world)
{
    std::map<Json, uint32_t> nodes;
    for (uint32_t id = 0; id < world.GetLinks()->GetNodes().GetN(); id++)
    {
        nodes[ToText(world.GetAddress(id))] = id;
        nodes[ToText(Ipv6Address::MakeAutoconfiguredLinkLocalAddress(world.GetMac(id)))] = id;
    }
    return nodes;
}

/// A router may report its address, but must not overwrite what the run knows to be true.
std::string
KeyOfFact(const std::string& name)
{
    static const std::set<std::string> reserved = {"id",
                                                   "x",
                                                   "y",
                                                   "z",
                                                   "on",
                                                   "neighbors",
                                                   "name",
                                                   "energy_j",
                                                   "battery_j",
                                                   "death_s",
                                                   "cpu_s",
                                                   "peak_mb"};
    return reserved.count(name) > 0 ? "router_" + name : name;
}

Json
DescribeNodes(const Json& plan, const World& world, const Findings& findings)
{
    const LinkMap& links = *world.GetLinks();
    std::map<Json, uint32_t> nodes = ListNodes(world);
    Json all = Json::array();
    for (uint32_t id = 0; id < links.GetNodes().GetN(); id++)
    {
        Vector position = links.GetNodes().Get(id)->GetObject<MobilityModel>()->GetPosition();
        all.push_back(
            {{"id", id},
             {"x", HasPlaces(plan) ? Json(position.x) : Json()},
             {"y", HasPlaces(plan) ? Json(position.y) : Json()},
             {"z", HasPlaces(plan) ? Json(position.z) : Json()},
             {"address", ToText(world.GetAddress(id))},
             {"on", links.IsOn(id)},
             {"neighbors", links.GetNeighbors(id)},
             {"energy_j", findings.joules.empty() ? Json() : Json(findings.joules.at(id))},
             {"battery_j", OrNull(OfNode(findings.joulesLeft, id))},
             {"death_s", InUnits(OfNode(findings.deaths, id), 1e9)}});
        if (plan.at("names").is_array())
        {
            all.back()["name"] = plan["names"].at(id);
        }
        if (auto cost = findings.routerCosts.find(id); cost != findings.routerCosts.end())
        {
            all.back()["cpu_s"] = cost->second.cpuSeconds;
            all.back()["peak_mb"] = cost->second.peakMegabytes;
        }
        auto facts = findings.facts.find(id);
        if (facts == findings.facts.end())
        {
            continue;
        }
        for (const auto& [name, fact] : facts->second.items())
        {
            // Results name a neighbour by its number.
            bool isNode = (name == "next_hop" || name == "parent") && nodes.count(fact) > 0;
            all.back()[KeyOfFact(name)] = isNode ? Json(nodes[fact]) : fact;
        }
    }
    return all;
}

Json
DescribeParameters(const Json& protocol)
{
    if (protocol.at("name") != "mixed")
    {
        return protocol.value("parameters", Json());
    }
    Json byName = Json::object();
    for (const Json& member : protocol.at("members"))
    {
        byName[member.at("name").get<std::string>()].update(
            member.value("parameters", Json::object()));
    }
    return byName;
}

} // namespace

void
CompleteFigures(const Json& plan, Findings& findings)
{
    Results& results = findings.results;
    results.warmup = TimeOf(plan.at("scenario").at("warmup"));
    results.deadline = TimeOf(plan.at("scenario").at("deadline"));
    results.end = TimeOf(plan.at("duration"));
    std::vector<FlowPlan> plans;
    std::vector<uint32_t> sizes;
    for (uint64_t bytesRead : findings.bytesDelivered)
    {
        const Json& flow = GetFlowPlan(plan, findings, plans.size());
        plans.push_back(
            {TimeOf(flow.at("start")),
             TimeOf(flow.at("stop")),
             flow.value("pattern", "constant") != "constant" || flow.contains("real_from"),
             bytesRead,
             IsCompleted(flow, bytesRead).value_or(false)});
        sizes.push_back(flow.at("size"));
    }
    // A testbed's datagrams, and pings to real hosts, are recorded without their sizes.
    for (PacketRecord& packet : results.packets)
    {
        if (results.flows.at(packet.flow).kind != FlowKind::TCP &&
            !IsRealHost(results.flows[packet.flow].from))
        {
            packet.bytes = sizes.at(packet.flow);
        }
    }
    ComputeFigures(results, plans);
    EraseBefore(results.warmup, findings.searches, &SearchRecord::at);
}

Json
Summarize(const Json& plan, const World& world, const Findings& findings)
{
    const Results& results = findings.results;
    const LinkMap& links = *world.GetLinks();
    std::vector<std::string> problems = findings.gaps;
    std::optional<std::string> invalidity = ExplainInvalid(plan, findings.maxLag);
    if (invalidity)
    {
        problems.insert(problems.begin(), *invalidity);
    }
    Json summary = {
        {"format", FORMAT},
        {"version", MANET6_VERSION},
        {"ns3", MANET6_NS3_VERSION},
        {"protocol", plan.at("protocol").at("name")},
        {"variant_of", plan.at("protocol").value("variant_of", Json())},
        {"daemon", plan.at("protocol").value("daemon", Json())},
        {"seed", plan.at("seed")},
        {"medium", plan.at("medium")},
        {"engine", NameEngine(plan)},
        {"plugins", PluginsOf(plan)},
        {"declared_inputs", NameDeclaredInputs(NeedsOf(plan))},
        {"max_lag_ms", InUnits(findings.maxLag, 1e6)},
        {"valid", !invalidity},
        {"partial", !findings.gaps.empty()},
        {"problems", problems},
        {"field", Json()},
        {"sent", results.sent},
        {"delivered", results.delivered},
        {"delivery_ratio", OrNull(results.deliveryRatio)},
        {"reachable", results.reachable},
        {"reachable_ratio", OrNull(results.reachableRatio)},
        {"lost", results.lost},
        {"hops_mean", OrNull(results.hopsMean)},
        {"stretch", OrNull(results.stretch)},
        {"delay_ms",
         {{"mean", Scaled(results.delayMeanSeconds, 1e3)},
          {"p50", InUnits(results.delayP50, 1e6)},
          {"p95", InUnits(results.delayP95, 1e6)},
          {"max", InUnits(results.delayMax, 1e6)}}},
        {"jitter_ms", Scaled(results.jitterSeconds, 1e3)},
        {"timely_ratio", OrNull(results.timelyRatio)},
        {"goodput_kbps", Scaled(results.goodput, 1e-3)},
        {"fairness", OrNull(results.fairness)},
        {"loops", OrNull(results.loops)},
        {"revisits", results.revisits},
        {"control_packets", results.controlPackets},
        {"control_bytes", results.controlBytes},
        {"control", results.control},
        {"routing_load", OrNull(results.routingLoad)},
        {"mac_load", OrNull(results.macLoad)},
        {"mac_frames", results.airtime ? Json(results.airtime->macFrames) : Json()},
        {"airtime_s", DescribeAirtime(results.airtime)},
        {"discovery_ms", DescribeDiscoveries(results.discoveries)},
        {"energy_j", SumEnergy(findings.joules)},
        {"first_death_s", InUnits(findings.firstDeath, 1e9)},
        {"deaths", CountDeaths(findings.deaths)},
        {"sharing",
         plan.contains("sharing") ? SummarizeSearches(findings.searches, results) : Json()},
        {"counters", findings.counters.empty() ? Json() : Json(findings.counters)},
        {"usable_range_m", InMetres(links, links.GetUsableRange())},
        {"broadcast_reach_m", InMetres(links, links.GetBroadcastReach())},
        {"usable_share", links.HasTopology() ? Json(LeastUsableShare()) : Json()},
        {"signals", DescribeSignals(links)},
        {"ignored_defaults", findings.ignoredDefaults},
        {"scenario", plan.at("scenario")},
        {"parameters", DescribeParameters(plan.at("protocol"))},
        {"flows", DescribeFlows(plan, findings)},
        {"nodes", DescribeNodes(plan, world, findings)},
        {"cost", DescribeRouterCosts(findings.routerCosts)}};
    summary.update(findings.additions);
    return summary;
}

} // namespace ns3::manet6
