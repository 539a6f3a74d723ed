#include "hop-limit.h"

#include "../../model/ip/frame-view.h"
#include "../../model/ip/ipv4-receiver.h"
#include "../recorder/dsr-view.h"

#include "ns3/dsr-options.h"
#include "ns3/dsr-routing.h"
#include "ns3/icmpv4-l4-protocol.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/ipv6-route.h"
#include "ns3/uinteger.h"

#include <map>

namespace ns3::manet6
{

namespace
{

constexpr uint32_t RADIO_INTERFACE = 1;

void
SetTtl(Packet& packet, uint8_t ttl)
{
    SocketIpTtlTag tag;
    tag.SetTtl(ttl);
    packet.ReplacePacketTag(tag);
}

/// Stands between a node's ICMP and its IP.
class EchoReplies : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::manet6::EchoReplies").SetParent<Object>();
        return tid;
    }

    explicit EchoReplies(const Node& node)
    {
        if (auto icmp = node.GetObject<Icmpv4L4Protocol>())
        {
            m_sendIpv4 = icmp->GetDownTarget();
            icmp->SetDownTarget(MakeCallback(&EchoReplies::SendIpv4, this));
        }
        if (Ptr<IpL4Protocol> icmp = node.GetObject<Icmpv6L4Protocol>())
        {
            m_sendIpv6 = icmp->GetDownTarget6();
            icmp->SetDownTarget6(MakeCallback(&EchoReplies::SendIpv6, this));
        }
    }

    std::map<uint16_t, uint8_t> hopLimits; ///< by identifier

  private:
    void DoDispose() override
    {
        m_sendIpv4.Nullify();
        m_sendIpv6.Nullify();
    }

    std::optional<uint8_t> FindHopLimit(const Packet& message, uint8_t replyType) const
    {
        uint8_t echo[6] = {};
        message.CopyData(echo, sizeof echo);
        auto found = hopLimits.find(ReadU16(echo + 4));
        return echo[0] == replyType && found != hopLimits.end() ? std::optional(found->second)
                                                                : std::nullopt;
    }

    void SendIpv4(Ptr<Packet> message,
                  Ipv4Address source,
                  Ipv4Address destination,
                  uint8_t protocol,
                  Ptr<Ipv4Route> route)
    {
        if (auto hopLimit = FindHopLimit(*message, Icmpv4Header::ICMPV4_ECHO_REPLY))
        {
            SetTtl(*message, *hopLimit);
        }
        m_sendIpv4(message, source, destination, protocol, route);
    }

    void SendIpv6(Ptr<Packet> message,
                  Ipv6Address source,
                  Ipv6Address destination,
                  uint8_t protocol,
                  Ptr<Ipv6Route> route)
    {
        if (auto hopLimit = FindHopLimit(*message, Icmpv6Header::ICMPV6_ECHO_REPLY))
        {
            SocketIpv6HopLimitTag tag;
            tag.SetHopLimit(*hopLimit);
            message->ReplacePacketTag(tag);
        }
        m_sendIpv6(message, source, destination, protocol, route);
    }

    IpL4Protocol::DownTargetCallback m_sendIpv4;
    IpL4Protocol::DownTargetCallback6 m_sendIpv6;
};

/// ns-3's DSR sends a new IP packet at every hop, so IPv4 never reduces the TTL. This stands before
/// DSR, reduces the TTL of a data packet that will be relayed, and drops it when the TTL runs out.
class DsrHopCounter : public Ipv4Receiver
{
  public:
    using Ipv4Receiver::Receive;

    explicit DsrHopCounter(const Ptr<dsr::DsrRouting>& dsr)
        : m_dsr(PeekPointer(dsr))
    {
    }

    int GetProtocolNumber() const override
    {
        return m_dsr->GetProtocolNumber();
    }

    RxStatus Receive(Ptr<Packet> packet,
                     const Ipv4Header& header,
                     Ptr<Ipv4Interface> interface) override
    {
        uint8_t bytes[DsrView::SIZE];
        DsrView view(bytes, packet->CopyData(bytes, sizeof bytes));
        if (view.IsData() && view.segmentsLeft > 0)
        {
            if (header.GetTtl() <= 1)
            {
                AcknowledgeIfAsked(*packet, view);
                return RX_OK;
            }
            SetTtl(*packet, header.GetTtl() - 1);
        }
        return m_dsr->Receive(packet, header, interface);
    }

  private:
    /// Without an answer, the previous hop would take the link for broken.
    void AcknowledgeIfAsked(Packet& packet, const DsrView& view)
    {
        constexpr uint32_t ROUTE_FIELDS_SIZE = 4;
        dsr::DsrOptionSRHeader option;
        option.SetNumberAddress((view.optionSize - ROUTE_FIELDS_SIZE) / sizeof(uint32_t));
        packet.RemoveAtStart(DsrView::FIXED_SIZE);
        packet.RemoveHeader(option);
        std::vector<Ipv4Address> route = option.GetNodesAddress();
        uint8_t nextOption = 0;
        packet.CopyData(&nextOption, 1);
        if (nextOption != dsr::DsrOptionAckReq::OPT_NUMBER || route.size() < view.segmentsLeft + 2U)
        {
            return;
        }
        dsr::DsrOptionAckReqHeader request;
        packet.RemoveHeader(request);
        size_t here = route.size() - 1 - view.segmentsLeft;
        m_dsr->SendAck(request.GetAckId(),
                       route[here - 1],
                       route.front(),
                       route.back(),
                       view.nextHeader,
                       m_dsr->SetRoute(route[here - 1], route[here]));
    }

    dsr::DsrRouting* m_dsr;
};

} // namespace

void
SetHopLimit(Socket& socket, uint8_t hopLimit, bool isIpv4)
{
    isIpv4 ? socket.SetIpTtl(hopLimit) : socket.SetIpv6HopLimit(hopLimit);
    // Only a UDP socket has it, and uses it for IPv6 too.
    socket.SetAttributeFailSafe("IpMulticastTtl", UintegerValue(hopLimit));
}

void
SetHopLimitOfReplies(const Ptr<Node>& node, uint16_t identifier, uint8_t hopLimit)
{
    if (!node->GetObject<EchoReplies>())
    {
        node->AggregateObject(CreateObject<EchoReplies>(*node));
    }
    node->GetObject<EchoReplies>()->hopLimits[identifier] = hopLimit;
}

void
CountHopsInDsr(const Ptr<Node>& node)
{
    // IPv4 prefers the protocol of one interface to the protocol of all.
    if (auto dsr = node->GetObject<dsr::DsrRouting>())
    {
        node->GetObject<Ipv4>()->Insert(CreateObject<DsrHopCounter>(dsr), RADIO_INTERFACE);
    }
}

} // namespace ns3::manet6
