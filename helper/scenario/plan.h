// A plan is a scenario after all random choices: each node's track, each flow's ends and start.
// scripts/manet6/scenario/plan.py writes it and has checked its values.
#ifndef MANET6_RUNNER_PLAN_H
#define MANET6_RUNNER_PLAN_H

#include "../../model/support/core-api.h"

#include "ns3/manet6-link-map.h"
#include "ns3/manet6-results.h"
#include "ns3/manet6-router.h"

#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>

namespace ns3::manet6
{

using Json = nlohmann::ordered_json;

/// To the nearest nanosecond, so that 0.1 s is not a nanosecond short.
inline Time
TimeOf(double seconds)
{
    return NanoSeconds(std::llround(seconds * 1e9));
}

template <typename Value>
Json
OrNull(const std::optional<Value>& value)
{
    return value ? Json(*value) : Json();
}

inline Json
InUnits(const std::optional<Time>& time, double nanosecondsPerUnit)
{
    return time ? Json(static_cast<double>(time->GetNanoSeconds()) / nanosecondsPerUnit) : Json();
}

/// Flow N goes to this port plus N, which is also a ping's identifier.
constexpr uint16_t FIRST_PORT = 10000;

inline FlowKind
KindOf(const Json& flow)
{
    return flow.at("kind") == "tcp"    ? FlowKind::TCP
           : flow.at("kind") == "ping" ? FlowKind::PING
                                       : FlowKind::UDP;
}

/// A flow's "from" or "to". The internet comes after the last node.
inline uint32_t
NodeOf(const Json& end, const LinkMap& links)
{
    return end == "internet" ? links.GetNodes().GetN()
           : end == "all"    ? ALL_NODES
                             : end.get<uint32_t>();
}

/// A topology's nodes have no positions, and those of measured links may have none.
inline bool
HasPlaces(const Json& plan)
{
    return plan.at("links").is_null() || plan.value("has_places", false);
}

/// Whether to skip work that changes no result. If not, ns-3 runs unmodified.
inline bool
TakesShortcuts(const Json& radio)
{
    return radio.value("cull", true);
}

/// The benchmark turns off single shortcuts by name, to measure how much time each saves.
inline bool
TakesShortcut(const Json& plan, const std::string& name)
{
    Json without = plan.value("without", Json::array());
    return TakesShortcuts(plan.at("radio")) &&
           std::find(without.begin(), without.end(), name) == without.end();
}

template <typename Value>
std::string
ToText(const Value& value)
{
    std::ostringstream text;
    text << value;
    return text.str();
}

inline std::string
ToText(const Ipv6Address& address)
{
    return NativeText(address);
}

/// Bytes that are not UTF-8, as a plugin may give in a text, are replaced and cause no error.
inline std::string
DumpText(const Json& value, int indent = -1)
{
    return value.dump(indent, ' ', false, Json::error_handler_t::replace);
}

/// The address that the router's protocol has given its node, if there is one now.
inline std::optional<Ipv6Address>
AssignedAddressOf(const m6_router* core)
{
    return core && !m6_addr_is_unspecified(&core->assigned)
               ? std::optional(FromCore(core->assigned))
               : std::nullopt;
}

/// A router's facts, with addresses as text.
inline Json
FactsOf(const Router& router)
{
    Json all = Json::object();
    for (const auto& [name, fact] : router.GetFacts())
    {
        all[name] = std::holds_alternative<double>(fact)        ? Json(std::get<double>(fact))
                    : std::holds_alternative<std::string>(fact) ? Json(std::get<std::string>(fact))
                    : std::holds_alternative<Ipv6Address>(fact)
                        ? Json(ToText(std::get<Ipv6Address>(fact)))
                        : Json();
    }
    return all;
}

} // namespace ns3::manet6

#endif
