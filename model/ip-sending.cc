// IpStack's ways to send: packets back from the core, routing messages and ICMPv6.
#include "frame-view.h"
#include "ip-stack.h"

#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/ipv6-extension-demux.h"
#include "ns3/ipv6-extension.h"
#include "ns3/ipv6-route.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::manet6
{

namespace
{

/// IPv6 demands a checksum of UDP, even when ns-3 is set to skip them.
void
AddUdpHeader(const Ptr<Packet>& packet, const Ipv6Route& route, uint16_t port)
{
    UdpHeader udp;
    udp.SetSourcePort(port);
    udp.SetDestinationPort(port);
    udp.EnableChecksums();
    udp.InitializeChecksum(route.GetSource(), route.GetDestination(), UdpL4Protocol::PROT_NUMBER);
    packet->AddHeader(udp);

    // A sum of zero is sent as all ones, which ns-3 forgets.
    UdpHeader written;
    packet->PeekHeader(written);
    if (written.GetChecksum() == 0)
    {
        packet->RemoveHeader(written);
        udp.ForceChecksum(0xffff);
        packet->AddHeader(udp);
    }
}

/// The packet as an ICMPv6 error quotes it, or null where RFC 4443 forbids an error.
Ptr<Packet>
QuoteForError(const Ptr<const Packet>& payload, const Ipv6Header& header)
{
    uint8_t type = 0;
    payload->CopyData(&type, 1);
    if (!IsRoutable(header.GetSource()) || header.GetDestination().IsMulticast() ||
        (header.GetNextHeader() == Ipv6Header::IPV6_ICMPV6 &&
         type < Icmpv6Header::ICMPV6_ECHO_REQUEST))
    {
        return nullptr;
    }
    return WithHeader(*payload, header);
}

} // namespace

void
IpStack::Resume(const Ptr<Packet>& payload, const Ipv6Header& header, const Ptr<Ipv6Route>& route)
{
    Ptr<Ipv6Interface> interface = m_ipv6->GetInterface(InterfaceOf(route->GetOutputDevice()));
    Ipv6Address next = route->GetGateway().IsAny() ? header.GetDestination() : route->GetGateway();
    uint32_t mtu = route->GetOutputDevice()->GetMtu();
    if (payload->GetSize() + header.GetSerializedSize() <= mtu)
    {
        interface->Send(payload, header, next);
        return;
    }

    // The loopback's MTU let it through whole.
    auto fragmenter = DynamicCast<Ipv6ExtensionFragment>(
        m_node->GetObject<Ipv6ExtensionDemux>()->GetExtension(Ipv6Header::IPV6_EXT_FRAGMENTATION));
    std::list<Ipv6ExtensionFragment::Ipv6PayloadHeaderPair> fragments;
    fragmenter->GetFragments(payload, header, mtu, fragments);
    for (const auto& [fragment, fragmentHeader] : fragments)
    {
        interface->Send(fragment, fragmentHeader, next);
    }
}

void
IpStack::SendMessage(const m6_message& message)
{
    Ipv6Address source = FromCore(message.source);
    Ipv6Address destination = FromCore(message.dest);
    SendDatagram(Create<Packet>(message.bytes, message.length),
                 message.port,
                 message.hop_limit,
                 message.broadcast
                     ? MakeRoute(message.link.iface, source, destination, Ipv6Address::GetZero())
                     : RouteVia({message.link, message.dest}, source, destination));
}

void
IpStack::SendDatagram(const Ptr<Packet>& packet,
                      uint16_t port,
                      uint8_t hopLimit,
                      const Ptr<Ipv6Route>& route)
{
    AddUdpHeader(packet, *route, port);
    SocketIpv6HopLimitTag tag;
    tag.SetHopLimit(hopLimit);
    packet->ReplacePacketTag(tag);
    m_ipv6->Send(packet,
                 route->GetSource(),
                 route->GetDestination(),
                 UdpL4Protocol::PROT_NUMBER,
                 route);
}

void
IpStack::SendAlong(CorePacket& packet, const Ptr<Ipv6Route>& route)
{
    if (packet.forward.IsNull() || packet.hop_limit == UINT8_MAX)
    {
        Resume(packet.CopyForSending(m_node->GetId()), packet.header, route);
        return;
    }
    // IPv6 takes off again what the core has.
    packet.header.SetHopLimit(packet.hop_limit + 1);
    packet.forward(packet.cameFrom, route, packet.payload, packet.header);
}

void
IpStack::ResendEchoReply(const Packet& reply,
                         const Ipv6Address& source,
                         const Ipv6Address& destination) const
{
    Ptr<Packet> data = reply.Copy();
    Icmpv6Echo echo;
    data->RemoveHeader(echo);
    m_ipv6->GetIcmpv6()->SendEchoReply(source, destination, echo.GetId(), echo.GetSeq(), data);
}

void
IpStack::SendIcmpError(const Ptr<const Packet>& payload,
                       const Ipv6Header& header,
                       m6_drop_cause cause) const
{
    Ptr<Packet> quoted = QuoteForError(payload, header);
    if (quoted && cause == M6_DROP_HOP_LIMIT)
    {
        m_ipv6->GetIcmpv6()->SendErrorTimeExceeded(quoted,
                                                   header.GetSource(),
                                                   Icmpv6Header::ICMPV6_HOPLIMIT);
    }
    else if (quoted && cause == M6_DROP_NO_ROUTE)
    {
        m_ipv6->GetIcmpv6()->SendErrorDestinationUnreachable(quoted,
                                                             header.GetSource(),
                                                             Icmpv6Header::ICMPV6_NO_ROUTE);
    }
}

void
IpStack::SendTooBig(const Ptr<const Packet>& payload, const Ipv6Header& header, uint32_t mtu) const
{
    if (Ptr<Packet> quoted = QuoteForError(payload, header))
    {
        m_ipv6->GetIcmpv6()->SendErrorTooBig(quoted, header.GetSource(), mtu);
    }
}

} // namespace ns3::manet6
