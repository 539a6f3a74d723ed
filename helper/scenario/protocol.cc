#include "protocol.h"

#include "watchdog.h"

#include "ns3/manet6-ipv4-routing-helper.h"

namespace ns3::manet6
{

namespace
{

const m6_protocol*
FindRegistered(const std::string& type)
{
    for (const RegisteredProtocol& each : GetProtocols())
    {
        if (type == each.TypeNameOf(M6_PRESET_BEST) || type == each.TypeNameOf(M6_PRESET_CLASSIC))
        {
            return each.table;
        }
    }
    throw std::invalid_argument("no protocol has the type " + type);
}

} // namespace

Json
ProtocolAt(const Json& plan, uint32_t node)
{
    const Json& shared = plan.at("protocol");
    Json protocol = shared.contains("members")
                        ? shared["members"].at(shared.at("member_of").at(node).get<size_t>())
                        : shared;
    if (auto own = shared.find("own_parameters");
        own != shared.end() && own->contains(std::to_string(node)))
    {
        protocol["parameters"].update(own->at(std::to_string(node)));
    }
    return protocol;
}

Json
MembersOf(const Json& plan)
{
    const Json& shared = plan.at("protocol");
    return shared.contains("members") ? shared["members"] : Json::array({shared});
}

const m6_protocol*
FindTable(const Json& protocol)
{
    if (protocol.contains("plugin"))
    {
        LoadPlugin(protocol["plugin"]);
        StartWatchdog();
    }
    return protocol.contains("type") ? FindRegistered(protocol["type"]) : nullptr;
}

bool
IsIpv4(const Json& protocol)
{
    const m6_protocol* table = FindTable(protocol);
    return table ? table->is_ipv4 : protocol.value("is_ipv4", protocol.contains("peer_type"));
}

unsigned
NeedsOf(const Json& plan)
{
    unsigned needs = 0;
    for (const Json& member : MembersOf(plan))
    {
        if (const m6_protocol* table = FindTable(member))
        {
            needs |= table->needs;
        }
    }
    return needs;
}

Json
PluginsOf(const Json& plan)
{
    Json plugins = Json::object();
    for (const Json& member : MembersOf(plan))
    {
        if (member.contains("plugin") && member.contains("type"))
        {
            plugins[FindTable(member)->name] = member.value("plugin_digest", Json());
        }
    }
    return plugins;
}

Json
NameNeeds(unsigned needs)
{
    Json names = Json::array();
    for (auto [need, name] : {std::pair(M6_NEEDS_GATEWAY, "gateway"),
                              {M6_NEEDS_ROOT, "root"},
                              {M6_NEEDS_PREFIX_PER_GATEWAY, "prefix_per_gateway"},
                              {M6_NEEDS_POSITION, "position"},
                              {M6_NEEDS_QUEUE_LENGTH, "queue_length"},
                              {M6_NEEDS_BATTERY, "battery"}})
    {
        if (needs & need)
        {
            names.push_back(name);
        }
    }
    return names;
}

Json
NameDeclaredInputs(unsigned needs)
{
    return NameNeeds(needs & (M6_NEEDS_POSITION | M6_NEEDS_QUEUE_LENGTH | M6_NEEDS_BATTERY));
}

InternetStackHelper
MakeBareStack(bool isIpv4)
{
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(isIpv4);
    stack.SetIpv6StackInstall(!isIpv4);
    return stack;
}

InternetStackHelper
MakeStack(const Json& protocol)
{
    InternetStackHelper stack = MakeBareStack(IsIpv4(protocol));
    if (const m6_protocol* table = FindTable(protocol))
    {
        table->is_ipv4
            ? stack.SetRoutingHelper(MakeRoutingHelper<Manet6Ipv4RoutingHelper>(protocol))
            : stack.SetRoutingHelper(MakeRoutingHelper<Manet6RoutingHelper>(protocol));
    }
    return stack;
}

} // namespace ns3::manet6
