// A plan's "protocol" object, and what follows from the table of the protocol that it names.
//
// A protocol of the core has "name", "type" (its TypeId), "parameters" and perhaps "plugin" (the
// path of its library) with "plugin_digest". One of ns-3's has "peer_type" in place of "type". The
// oracle has neither. Nor has a Linux daemon, which has "daemon" (its command) and "is_ipv4".
// Where nodes differ, "members" lists such objects, and "member_of" gives each node's index there.
#ifndef MANET6_SCENARIO_PROTOCOL_H
#define MANET6_SCENARIO_PROTOCOL_H

#include "../../model/glue/registry.h"
#include "plan.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/string.h"

namespace ns3::manet6
{

/// The protocol object of one node, with the parameters that are set for that node alone.
Json ProtocolAt(const Json& plan, uint32_t node);

/// One object for each kind of router. A real router's settings can stand for the plan.
Json MembersOf(const Json& plan);

/**
 * Loads the protocol's plugin, if it has one.
 * \return null for ns-3's protocols and the oracle
 * \throws std::invalid_argument if the plugin is refused, or no protocol has the type
 */
const m6_protocol* FindTable(const Json& protocol);

bool IsIpv4(const Json& protocol);

inline bool
IsDaemon(const Json& plan)
{
    return plan.at("protocol").contains("daemon");
}

/// The union of the members' needs, as a set of `enum m6_need`.
unsigned NeedsOf(const Json& plan);

/// For each plugin among the members: its protocol's name, and the digest of its sources.
Json PluginsOf(const Json& plan);

/// The names of a set of needs.
Json NameNeeds(unsigned needs);

/// The names of those needs that let a protocol see more of its node than packets.
Json NameDeclaredInputs(unsigned needs);

/// A stack for one address family, with ns-3's default routing.
InternetStackHelper MakeBareStack(bool isIpv4);

/// A stack for the protocol's family. It has the router too, if the protocol is one of the core.
InternetStackHelper MakeStack(const Json& protocol);

template <typename Helper>
void
SetParameters(Helper& routing, const Json& protocol)
{
    TypeId type =
        TypeId::LookupByName(protocol.at(protocol.contains("type") ? "type" : "peer_type"));
    for (const auto& [name, value] : protocol.at("parameters").items())
    {
        // Otherwise ns-3 would parse the text again for each node.
        StringValue text(value.is_string() ? value.template get<std::string>() : value.dump());
        TypeId::AttributeInformation declared;
        Ptr<AttributeValue> parsed = type.LookupAttributeByName(name, &declared)
                                         ? declared.checker->CreateValidValue(text)
                                         : nullptr;
        routing.Set(name, parsed ? *parsed : text);
    }
}

/// \param protocol one of the core
template <typename Helper>
Helper
MakeRoutingHelper(const Json& protocol)
{
    // The type does not exist until its plugin is loaded.
    FindTable(protocol);
    Helper routing(protocol.at("type").get<std::string>());
    SetParameters(routing, protocol);
    return routing;
}

} // namespace ns3::manet6

#endif
