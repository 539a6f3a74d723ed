// The actions that the core asks of its host, carried out with ns-3.
#include "../ip/core-packet.h"
#include "../radio/battery.h"
#include "../support/warning.h"
#include "core-host.h"
#include "router-log.h"

#include "ns3/ipv6-route.h"
#include "ns3/mobility-model.h"

#include <cstdlib>

namespace ns3::manet6
{

namespace
{

std::vector<Ipv6Address>
ListOf(const m6_addr* addresses, size_t count)
{
    std::vector<Ipv6Address> all(count);
    std::transform(addresses, addresses + count, all.begin(), [](const m6_addr& address) {
        return FromCore(address);
    });
    return all;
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
        if (message->link.iface == M6_UPLINK)
        {
            host.m_uplink->SendToPeer(Create<Packet>(message->bytes, message->length),
                                      FromCore(message->dest));
        }
        else
        {
            host.m_stack->SendMessage(*message);
        }
    }

    static bool MayLeave(const CoreHost& host, const CorePacket& packet, bool isForwarded)
    {
        return !host.guard || host.guard(*packet.MakeWhole(), isForwarded);
    }

    static void Forward(void* context, m6_packet* released, const m6_hop* hop)
    {
        CoreHost& host = Host(context);
        auto packet = CorePacket::Reclaim(released);
        const Ipv6Header& header = packet->header;
        NS_LOG_LOGIC("packet for " << header.GetDestination() << " to " << FromCore(hop->addr));
        if (MayLeave(host, *packet, true) && !host.m_stack->SendPastIp(*packet, *hop))
        {
            host.m_dataPath.SendIfItFits(
                *packet,
                host.m_stack->RouteVia(*hop, header.GetSource(), header.GetDestination()));
        }
    }

    static void Deliver(void* context, m6_packet* released)
    {
        auto packet = CorePacket::Reclaim(released);
        if (MayLeave(Host(context), *packet, false))
        {
            Host(context).m_delivery.Queue(std::move(packet));
        }
    }

    static void HandOut(void* context, m6_packet* released, const m6_addr* peer)
    {
        Uplink& uplink = *Host(context).m_uplink;
        auto packet = CorePacket::Reclaim(released);
        if (!MayLeave(Host(context), *packet, false))
        {
            return;
        }
        if (peer)
        {
            uplink.SendToPeer(packet->MakeWhole(), FromCore(*peer));
        }
        else
        {
            uplink.Send(*packet);
        }
    }

    static void Drop(void* context, m6_packet* released, m6_drop_cause cause)
    {
        CoreHost& host = Host(context);
        auto packet = CorePacket::Reclaim(released);
        if (!host.m_stack->IsAttached())
        {
            return;
        }
        host.ReportDrop(*packet, cause);
        // A relay without a route sends no ICMP error, since the protocol has its own messages.
        if (!packet->isCreatedByCore && (packet->own || cause == M6_DROP_HOP_LIMIT))
        {
            host.m_stack->SendIcmpError(*packet, cause);
        }
    }

    static void Assign(void* context, const m6_addr* addresses, size_t count)
    {
        CoreHost& host = Host(context);
        std::vector<Ipv6Address> all = ListOf(addresses, count);
        host.GetIpv6Stack().Assign(all);
        if (host.onAssign)
        {
            host.onAssign(all);
        }
    }

    // ns-3 needs nothing here: its sockets keep sending from an address that no interface has.
    static void Retain(void* context, const m6_addr* addresses, size_t count)
    {
        if (Host(context).onRetain)
        {
            Host(context).onRetain(ListOf(addresses, count));
        }
    }

    static bool Position(void* context, m6_position* position)
    {
        // A protocol may ask while it stops, when the node is being disposed.
        Ptr<Node> node = Host(context).m_stack->GetNode();
        Ptr<MobilityModel> mobility =
            node ? node->GetObject<MobilityModel>() : Ptr<MobilityModel>();
        if (mobility)
        {
            Vector place = mobility->GetPosition();
            *position = {place.x, place.y, place.z};
        }
        return static_cast<bool>(mobility);
    }

    static bool ReadBattery(void* context, m6_battery* battery)
    {
        Ptr<Node> node = Host(context).m_stack->GetNode();
        Charge charge = node ? ChargeOf(*node) : Charge();
        if (charge.capacity > 0)
        {
            *battery = {charge.remaining, charge.capacity};
        }
        return charge.capacity > 0;
    }

    static void Note(void* context, m6_event event, const m6_addr* subject)
    {
        CoreHost& host = Host(context);
        Router& owner = host.m_owner;
        m6_addr address = subject ? *subject : m6_addr{};
        NS_LOG_INFO(m6_event_name(event) << " " << FromCore(address));
        for (const EventListener& listener : host.m_eventListeners)
        {
            listener(event, address);
        }
        if (event == M6_EVENT_ROUTE_CHANGED && !owner.m_routeTrace.IsEmpty())
        {
            owner.m_routeTrace(FromCore(address));
        }
        if (event == M6_EVENT_FEEDBACK_DOUBTED)
        {
            WarnOnce("a device has left unicasts unreported, so its router finds broken links by "
                     "hellos; the counter feedback_doubted tells which");
        }
        if (!owner.m_eventTrace.IsEmpty())
        {
            owner.m_eventTrace(m6_event_name(event), FromCore(address));
        }
    }
};

m6_host
CoreHost::MakeActions()
{
    m6_host host{};
    host.context = this;
    host.allocate = [](void*, size_t size) { return std::malloc(size); };
    host.release = [](void*, void* memory) { std::free(memory); };
    host.random = Actions::Random;
    host.send_message = Actions::SendMessage;
    host.forward = Actions::Forward;
    host.deliver = Actions::Deliver;
    host.hand_out = Actions::HandOut;
    host.drop = Actions::Drop;
    host.recall = [](void* context, const m6_link* link) {
        return Actions::Host(context).m_feedback.Recall(*link);
    };
    host.assign = Actions::Assign;
    host.retain = Actions::Retain;
    host.is_busy = [](void* context, uint8_t interface) {
        return Actions::Host(context).m_feedback.IsBusy(interface);
    };
    host.position = Actions::Position;
    host.queue_length = [](void* context, uint8_t interface) {
        return Actions::Host(context).m_feedback.GetQueueLength(interface);
    };
    host.battery = Actions::ReadBattery;
    host.note = Actions::Note;
    CorePacket::AddPacketActions(host);
    return host;
}

} // namespace ns3::manet6
