// What the core asks of its host, done with ns-3.
#include "core-host.h"
#include "core-packet.h"
#include "router-log.h"

#include "ns3/ipv6-route.h"

#include <cstdlib>

namespace ns3::manet6
{

namespace
{

Ipv6L3Protocol::DropReason
ReasonOf(m6_drop_cause cause)
{
    switch (cause)
    {
    case M6_DROP_NO_ROUTE:
        return Ipv6L3Protocol::DROP_NO_ROUTE;
    case M6_DROP_HOP_LIMIT:
        return Ipv6L3Protocol::DROP_TTL_EXPIRED;
    case M6_DROP_NODE_DOWN:
        return Ipv6L3Protocol::DROP_INTERFACE_DOWN;
    default:
        return Ipv6L3Protocol::DROP_ROUTE_ERROR;
    }
}

} // namespace

/// The functions of `struct m6_host`.
struct CoreHost::Actions
{
    static CoreHost& Host(void* context)
    {
        return *static_cast<CoreHost*>(context);
    }

    static uint32_t Random(void* context)
    {
        return static_cast<uint32_t>(Host(context).m_random->GetValue(0, UINT32_MAX));
    }

    static void SendMessage(void* context, const m6_message* message)
    {
        CoreHost& host = Host(context);
        NS_LOG_DEBUG("send " << host.NameOf(*message) << " to " << FromCore(message->dest));
        if (!host.m_owner.m_txTrace.IsEmpty())
        {
            host.m_owner.m_txTrace(host.NameOf(*message),
                                   Create<Packet>(message->bytes, message->length),
                                   FromCore(message->dest));
        }
        host.m_stack.SendMessage(*message, host.m_protocol.port);
    }

    static void Forward(void* context, m6_packet* released, const m6_hop* hop)
    {
        CoreHost& host = Host(context);
        auto packet = CorePacket::Reclaim(released);
        Ipv6Header& header = packet->header;
        Ptr<Ipv6Route> route =
            host.m_stack.RouteVia(*hop, header.GetSource(), header.GetDestination());
        NS_LOG_LOGIC("packet for " << header.GetDestination() << " to " << route->GetGateway());

        // Only its source may fragment a packet, and only once.
        bool fragmentable = !packet->isUnchecked && host.m_stack.Owns(header.GetSource()) &&
                            header.GetNextHeader() != Ipv6Header::IPV6_EXT_FRAGMENTATION;
        if (!fragmentable &&
            IPV6_HEADER_SIZE + packet->payload->GetSize() > route->GetOutputDevice()->GetMtu())
        {
            host.m_owner.m_dropTrace(header, packet->payload, "too_big");
            host.m_stack.SendTooBig(packet->payload, header, route->GetOutputDevice()->GetMtu());
        }
        else if (packet->forward.IsNull())
        {
            header.SetHopLimit(packet->hop_limit);
            host.m_stack.Resume(packet->CopyForSending(host.m_stack.GetNode()->GetId()),
                                header,
                                route);
        }
        else
        {
            packet->forward(packet->cameFrom, route, packet->payload, header);
        }
    }

    static void Drop(void* context, m6_packet* released, m6_drop_cause cause)
    {
        CoreHost& host = Host(context);
        auto packet = CorePacket::Reclaim(released);
        if (!host.m_stack.GetIpv6())
        {
            return;
        }
        NS_LOG_INFO("drop packet for " << packet->header.GetDestination() << ": "
                                       << m6_drop_cause_name(cause));
        // A failed frame may have arrived, and FlowMonitor ignores a packet once told of its drop.
        if (!packet->wasOnLink)
        {
            host.m_stack.GetIpv6()->ReportDrop(packet->header,
                                               packet->payload->Copy(),
                                               ReasonOf(cause));
        }
        host.m_owner.m_dropTrace(packet->header, packet->payload, m6_drop_cause_name(cause));
        // A relay has the protocol's own messages to say that it has no route.
        if (packet->own || cause == M6_DROP_HOP_LIMIT)
        {
            host.m_stack.SendIcmpError(packet->payload, packet->header, cause);
        }
    }

    static m6_packet* Recall(void* context, const m6_link* link)
    {
        CoreHost& host = Host(context);
        Ptr<LinkMonitor> monitor = host.Monitor(link->iface);
        if (!monitor)
        {
            return nullptr;
        }
        auto isData = [&host](const Frame& frame) {
            auto view =
                frame.protocol == ETHERTYPE_OF_IPV6 ? Ipv6View::Of(*frame.packet) : std::nullopt;
            return view && host.IsData(*view);
        };
        Address own = host.m_stack.GetIpv6()->GetNetDevice(link->iface)->GetAddress();

        m6_packet* first = nullptr;
        m6_packet** end = &first;
        for (const Frame& frame : monitor->Recall(FromCore(*link, own), isData))
        {
            *end = CorePacket::FromFrame(*frame.packet, host.m_stack.GetNode()->GetId()).release();
            end = &(*end)->next;
        }
        return first;
    }

    static void Note(void* context, m6_event event, const m6_addr* subject)
    {
        Router& owner = Host(context).m_owner;
        Ipv6Address address = subject ? FromCore(*subject) : Ipv6Address::GetAny();
        NS_LOG_INFO(m6_event_name(event) << " " << address);
        if (event == M6_EVENT_ROUTE_CHANGED)
        {
            owner.m_routeTrace(address);
        }
        if (!owner.m_eventTrace.IsEmpty())
        {
            owner.m_eventTrace(m6_event_name(event), address);
        }
    }
};

m6_host
CoreHost::OfferActions()
{
    return {this,
            [](void*, size_t size) { return std::malloc(size); },
            [](void*, void* memory) { std::free(memory); },
            Actions::Random,
            Actions::SendMessage,
            Actions::Forward,
            Actions::Drop,
            Actions::Recall,
            Actions::Note};
}

} // namespace ns3::manet6
