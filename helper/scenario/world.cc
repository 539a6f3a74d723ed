#include "world.h"

#include "../../model/ip/frame-view.h"
#include "../../model/radio/track-mobility.h"
#include "ns3-defaults.h"
#include "radio.h"
#include "tracks.h"

namespace ns3::manet6
{

namespace
{

constexpr const char* MESH_PREFIX = "fd00::";
constexpr size_t SUBNET_AT = 6;

Ipv6Address
Numbered(const Ipv4Address& prefix, uint32_t node)
{
    return Mapped(Ipv4Address(prefix.Get() + node + 1));
}

Ipv6Address
Numbered(const Ipv6Address& prefix, uint32_t node, uint16_t subnet = 0)
{
    uint8_t bytes[16];
    prefix.Serialize(bytes);
    bytes[SUBNET_AT] = subnet >> 8;
    bytes[SUBNET_AT + 1] = subnet & 0xff;
    Ipv4Address(node + 1).Serialize(bytes + 12);
    return {bytes};
}

} // namespace

World::World(const Json& plan)
    : m_radio(MakeRadio(SetNs3Defaults(plan))),
      m_gateways(plan.at("gateways").get<std::vector<uint32_t>>()),
      m_hasPrefixPerGateway((NeedsOf(plan) & M6_NEEDS_PREFIX_PER_GATEWAY) != 0),
      m_isIpv4(manet6::IsIpv4(ProtocolAt(plan, 0)))
{
    for (const Json& track : plan.at("tracks"))
    {
        m_tables.push_back(FindTable(ProtocolAt(plan, m_nodes.GetN())));
        m_nodes.Create(1);
        m_nodes.Get(m_nodes.GetN() - 1)
            ->AggregateObject(CreateObject<TrackMobility>(WaypointsOf(track)));
    }
    m_devices = m_radio.Install(m_nodes);
    if (plan.contains("measured"))
    {
        InstallMeasuredLinks(plan["measured"], *GetLinks());
    }
    else if (plan.at("links").is_array())
    {
        std::vector<LinkMap::Link> links;
        for (const Json& link : plan["links"])
        {
            links.push_back({link.at(0), link.at(1), link.at(2)});
        }
        GetLinks()->SetTopology(links);
    }
    if (!m_gateways.empty())
    {
        GetLinks()->SetInternet(CreateObject<Node>(), m_gateways);
    }
    for (const Json& event : plan.at("events"))
    {
        Simulator::Schedule(TimeOf(event.at("at")), [this, event] { Apply(event); });
    }
}

Ipv6Address
World::GetAddress(uint32_t node) const
{
    if (node == ALL_NODES || GetLinks()->IsInternet(node))
    {
        return node == ALL_NODES ? ALL_NODES_GROUP : GetInternetAddress();
    }
    if (m_isIpv4)
    {
        return Numbered(Ipv4Address("10.0.0.0"), node);
    }
    auto gateway = std::find(m_gateways.begin(), m_gateways.end(), node);
    bool hasPrefix = m_hasPrefixPerGateway && gateway != m_gateways.end();
    return Numbered(Ipv6Address(MESH_PREFIX), node, hasPrefix ? gateway - m_gateways.begin() : 0);
}

bool
World::Needs(uint32_t node, m6_need need) const
{
    return node < m_tables.size() && m_tables[node] && (m_tables[node]->needs & need) != 0;
}

bool
World::AssignsAddresses(uint32_t node) const
{
    return node < m_tables.size() && m_tables[node] && m_tables[node]->assigns_addresses;
}

// With a root, each node also keeps a fixed home address.
bool
World::HasFixedAddress(uint32_t node) const
{
    return !AssignsAddresses(node) || Needs(node, M6_NEEDS_ROOT);
}

Json
World::GetProtocol(const Json& plan, uint32_t node) const
{
    Json protocol = ProtocolAt(plan, node);
    if (node == 0 && m_gateways.empty() && Needs(node, M6_NEEDS_ROOT))
    {
        protocol["parameters"]["Root"] = true;
    }
    return protocol;
}

std::optional<Ipv6InterfaceAddress>
World::GetGivenAddress(uint32_t node) const
{
    if (!HasFixedAddress(node))
    {
        return std::nullopt;
    }
    return Ipv6InterfaceAddress(GetAddress(node),
                                Ipv6Prefix(m_isIpv4 ? IPV4_PREFIX_LENGTH + 8 : 64));
}

// These addresses are reserved for documentation and benchmarks. 2001:db8::/32 cannot be used,
// because ns-3 does not forward packets to it.
Ipv6Address
World::GetInternetAddress() const
{
    return ParseAddress(m_isIpv4 ? "192.0.2.1" : "3fff::1");
}

Ipv6Address
World::GetUplinkAddress(uint32_t node) const
{
    return m_isIpv4 ? Numbered(Ipv4Address("198.18.0.0"), node)
                    : Numbered(Ipv6Address("3fff::1:0:0"), node);
}

std::optional<Ipv6Address>
World::Resolve(const Json& flow) const
{
    uint32_t to = NodeOf(flow.at("to"), *GetLinks());
    bool isChosen =
        !HasFixedAddress(to) || (AssignsAddresses(to) && flow.value("address", "") == "current");
    return isChosen ? GetChosenAddress(to) : GetAddress(to);
}

std::optional<uint32_t>
World::FindPrefixOwner(const Ipv6Address& address) const
{
    uint16_t subnet = ReadU16(ToCore(address).bytes + SUBNET_AT);
    bool isOwned = m_hasPrefixPerGateway && subnet < m_gateways.size() &&
                   Ipv6Prefix(8 * SUBNET_AT).IsMatch(address, MESH_PREFIX);
    return isOwned ? std::optional(m_gateways[subnet]) : std::nullopt;
}

Mac48Address
World::GetMac(uint32_t node) const
{
    return Mac48Address::ConvertFrom(m_devices.Get(node)->GetAddress());
}

std::optional<uint32_t>
World::FindNode(const Ipv6Address& address) const
{
    uint32_t node = ReadU32(ToCore(address).bytes + M6_IPV4_AT) -
                    ReadU32(ToCore(GetAddress(0)).bytes + M6_IPV4_AT);
    return node < m_nodes.GetN() && address == GetAddress(node) ? std::optional(node)
                                                                : std::nullopt;
}

bool
World::IsGateway(uint32_t node) const
{
    return std::find(m_gateways.begin(), m_gateways.end(), node) != m_gateways.end();
}

void
World::Apply(const Json& event)
{
    if (event.contains("cut"))
    {
        GetLinks()->Cut(event["cut"].at(0), event["cut"].at(1));
    }
    else if (event.contains("mute"))
    {
        GetLinks()->Mute(event["mute"].at(0), event["mute"].at(1));
    }
    else if (event.contains("restore"))
    {
        GetLinks()->Restore(event["restore"].at(0), event["restore"].at(1));
    }
    else if (event.contains("stop"))
    {
        SetPower(event["stop"], false);
    }
    else
    {
        // Starting a node that is already on reboots it.
        SetPower(event.at("start"), false);
        SetPower(event.at("start"), true);
    }
}

void
World::StopForGood(uint32_t node)
{
    SetPower(node, false);
    m_stoppedForGood.insert(node);
}

void
World::SetPower(uint32_t node, bool on)
{
    if (GetLinks()->IsOn(node) != on && m_stoppedForGood.count(node) == 0)
    {
        if (beforePower)
        {
            beforePower(node, on);
        }
        GetLinks()->SetPower(node, on);
        if (!on && Simulator::Now().IsZero())
        {
            m_neverStarted.insert(node);
        }
        OnPower(node, on, on && m_neverStarted.erase(node) == 0);
    }
}

} // namespace ns3::manet6
