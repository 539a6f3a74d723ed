#include "border-guard.h"

#include "../../model/support/number-tag.h"

#include "ns3/node-list.h"

namespace ns3::manet6
{

namespace
{

struct RealTag : NumberTag<RealTag>
{
    static constexpr const char* NAME = "ns3::manet6::RealTag";
};

CoreHost&
HostOf(uint32_t node)
{
    return CoreHost::Of(*NodeList::GetNode(node)->GetObject<Router>());
}

bool
MayArrive(const m6_ip_parts& packet)
{
    Ipv6Address source = Ipv6Address::Deserialize(packet.source);
    return m6_border_may_arrive(&packet) &&
           (IsRoutable(source) || (source.IsLinkLocal() && packet.protocol == PROTOCOL_UDP));
}

} // namespace

BorderGuard::BorderGuard(const Json& plan, const World& world)
    : m_world(world)
{
    for (size_t index = 0; index < plan.at("flows").size(); index++)
    {
        const Json& flow = plan["flows"][index];
        bool isServer = flow.contains("real_to");
        if (KindOf(flow) == FlowKind::TCP && (isServer || flow.contains("real_from")))
        {
            m_tcpPeers.emplace(ParseAddress(flow.at(isServer ? "to" : "from")),
                               flow.value("port", FIRST_PORT + index),
                               isServer);
        }
    }
    for (uint32_t node = 0; node < world.GetLinks()->GetNodes().GetN(); node++)
    {
        m_owners[world.GetAddress(node)] = node;
        HostOf(node).guard = [this, node](const Packet& packet, bool isForwarded) {
            return MayLeaveCore(packet, node, isForwarded);
        };
    }
    for (uint32_t gateway : world.GetGateways())
    {
        m_owners[world.GetUplinkAddress(gateway)] = gateway;
    }
}

void
BorderGuard::Watch(Nic& nic, uint32_t node)
{
    nic.filter = [this, node](const m6_ip_parts& packet) { return MayEnter(packet, node); };
}

void
BorderGuard::MarkAsReal(const Packet& packet)
{
    packet.AddPacketTag(RealTag());
}

bool
BorderGuard::IsPlannedTcp(const m6_ip_parts& packet) const
{
    if (packet.first_header != PROTOCOL_TCP || packet.is_fragment ||
        !m6_border_is_safe_tcp(packet.upper))
    {
        return false;
    }
    Ipv6Address source = Ipv6Address::Deserialize(packet.source);
    return m_tcpPeers.count({source, m6_u16_at(packet.upper.bytes), true}) +
               m_tcpPeers.count({source, m6_u16_at(packet.upper.bytes + 2), false}) >
           0;
}

bool
BorderGuard::IsChosenAddress(const Ipv6Address& address) const
{
    for (uint32_t node = 0; node < m_world.GetLinks()->GetNodes().GetN(); node++)
    {
        if (HostOf(node).GetProtocol().assigns_addresses && HostOf(node).GetStack().Owns(address))
        {
            return true;
        }
    }
    return false;
}

const m6_protocol&
BorderGuard::GetReceivingProtocol(const m6_ip_parts& packet, uint32_t node) const
{
    auto owner = m_owners.find(Ipv6Address::Deserialize(packet.dest));
    return HostOf(owner == m_owners.end() ? node : owner->second).GetProtocol();
}

bool
BorderGuard::MayTravelPlain(const m6_ip_parts& packet, uint32_t node) const
{
    Ipv6Address destination = Ipv6Address::Deserialize(packet.dest);
    bool isInternet = !m_world.GetGateways().empty() && destination == m_world.GetInternetAddress();
    bool mayBeSimulated = m_owners.count(destination) > 0 || isInternet ||
                          !IsRoutable(destination) || IsChosenAddress(destination) ||
                          (HostOf(node).GetProtocol().needs & M6_NEEDS_ROOT) != 0;
    return mayBeSimulated ? MayArrive(packet) || IsPlannedTcp(packet)
                          : m6_border_may_cross(&packet);
}

bool
BorderGuard::MayEnter(const m6_ip_parts& packet, uint32_t node) const
{
    Ipv6Address destination = Ipv6Address::Deserialize(packet.dest);
    const m6_protocol& protocol = GetReceivingProtocol(packet, node);
    // A packet that stays on the link goes only to the core, which checks all that it reads.
    if ((!IsRoutable(destination) || HostOf(node).GetStack().IsGroup(destination)) &&
        !(protocol.carries_multicast && IsWideGroup(destination)))
    {
        return true;
    }
    if (!m6_border_has_own_header(&packet, &protocol))
    {
        bool needsHeader = (protocol.needs & M6_NEEDS_ROOT) != 0 && protocol.headers[0] != 0;
        return !needsHeader && MayTravelPlain(packet, node);
    }
    // What follows the header is checked now if it is visible and is data for a known address.
    // A protocol that assigns addresses may put tunnels there.
    bool isSignalling =
        protocol.name_packet &&
        protocol.name_packet(packet.first_header, packet.payload.bytes, packet.payload.length);
    m6_ip_parts inner{};
    return isSignalling || protocol.assigns_addresses || !m6_border_skip_header(&packet, &inner) ||
           MayTravelPlain(inner, node);
}

bool
BorderGuard::MayLeaveCore(const Packet& packet, uint32_t node, bool isForwarded) const
{
    RealTag tag;
    if (!packet.PeekPacketTag(tag))
    {
        return true;
    }
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());
    m6_ip_parts parts{};
    if (!m6_dissect_ip({bytes.data(), bytes.size()}, &parts))
    {
        return false;
    }
    if (isForwarded)
    {
        return m6_border_has_own_header(&parts, &GetReceivingProtocol(parts, node)) ||
               MayTravelPlain(parts, node);
    }
    Ipv6Address destination = Ipv6Address::Deserialize(parts.dest);
    std::optional<uint32_t> gateway = m_world.FindPrefixOwner(destination);
    bool isForAnotherCore = gateway && !HostOf(node).GetStack().Owns(destination) &&
                            !HostOf(*gateway).GetStack().Owns(destination);
    return isForAnotherCore ? m6_border_may_cross(&parts) : MayTravelPlain(parts, node);
}

} // namespace ns3::manet6
