#include "core-host.h"

#include "core-packet.h"

#include "ns3/abort.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv6-route.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <cstdlib>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Manet6Router");

namespace manet6
{

namespace
{

m6_message
MessageOf(const Ipv6View& view, const m6_link& link, const std::vector<uint8_t>& bytes)
{
    m6_message message{};
    message.link = link;
    message.broadcast = FromCore(view.dest).IsMulticast();
    message.source = view.source;
    message.dest = view.dest;
    message.hop_limit = view.hopLimit;
    message.bytes = bytes.data();
    message.length = bytes.size();
    return message;
}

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
        const Ipv6Header& header = packet->header;
        Ptr<Ipv6Route> route =
            host.m_stack.RouteVia(*hop, header.GetSource(), header.GetDestination());
        NS_LOG_LOGIC("packet for " << header.GetDestination() << " to " << route->GetGateway());

        // Only its source may fragment a packet, and only once.
        bool fragmentable = host.m_stack.Owns(header.GetSource()) &&
                            header.GetNextHeader() != Ipv6Header::IPV6_EXT_FRAGMENTATION;
        if (!fragmentable &&
            IPV6_HEADER_SIZE + packet->payload->GetSize() > route->GetOutputDevice()->GetMtu())
        {
            host.m_owner.m_dropTrace(header, packet->payload, "too_big");
            host.m_stack.SendTooBig(packet->payload, header, route->GetOutputDevice()->GetMtu());
        }
        else if (packet->forward.IsNull())
        {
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

CoreHost::CoreHost(Router& owner, const m6_protocol& protocol)
    : m_owner(owner),
      m_protocol(protocol),
      m_config(m6_config_preset(&protocol, M6_PRESET_BEST)),
      m_random(CreateObject<UniformRandomVariable>())
{
}

CoreHost::~CoreHost()
{
    Dispose();
}

void
CoreHost::Attach(const Ptr<Ipv6>& ipv6)
{
    m_stack.Attach(ipv6);
    // Registered before the interfaces are, so that it sees each frame before IPv6 does.
    m_stack.GetNode()->RegisterProtocolHandler(MakeCallback(&CoreHost::OnFrame, this),
                                               ETHERTYPE_OF_IPV6,
                                               nullptr);
    SyncInterfaces();
    // Not at once: the program has yet to call AssignStreams.
    Schedule(Time(0), [this] { Enter([](m6_time) {}); });
}

void
CoreHost::Dispose()
{
    m_stack.Detach();
    if (m_core)
    {
        m6_router_destroy(m_core);
        m_core = nullptr;
    }
    m_socket = nullptr;
    m_monitors.clear();
}

void
CoreHost::Start()
{
    m6_host host{this,
                 [](void*, size_t size) { return std::malloc(size); },
                 [](void*, void* memory) { std::free(memory); },
                 Actions::Random,
                 Actions::SendMessage,
                 Actions::Forward,
                 Actions::Drop,
                 Actions::Recall,
                 Actions::Note};
    m_core = m6_router_create(&m_protocol, &host, &m_config, m_now);
    NS_ABORT_MSG_IF(!m_core, "manet6: out of memory");
    DescribeInterfaces(m_now);

    // OnFrame reads the messages. The socket keeps UDP from calling the port unreachable.
    if (m_protocol.port != 0)
    {
        m_socket = Socket::CreateSocket(m_stack.GetNode(), UdpSocketFactory::GetTypeId());
        m_socket->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), m_protocol.port));
        m_socket->SetRecvCallback(MakeCallback(+[](Ptr<Socket> socket) { socket->Recv(); }));
    }
}

template <typename Call>
void
CoreHost::Enter(Call call)
{
    NS_ABORT_MSG_IF(m_inCore, "manet6: a device delivered a frame while it was being given one");
    if (!m_stack.GetIpv6())
    {
        return;
    }
    m_inCore = true;
    m_now = std::max(m_now, Simulator::Now().GetNanoSeconds());
    if (!m_core)
    {
        Start();
    }
    call(m_now);
    m_inCore = false;
    KeepDeadline();
}

void
CoreHost::EnterWhenFree(const std::function<void(m6_time)>& call)
{
    if (m_inCore)
    {
        Schedule(Time(0), [this, call] { Enter(call); });
    }
    else
    {
        Enter(call);
    }
}

void
CoreHost::Schedule(const Time& delay, std::function<void()> action)
{
    Simulator::ScheduleWithContext(m_stack.GetNode()->GetId(),
                                   delay,
                                   [this, alive = Ptr<Router>(&m_owner), run = std::move(action)] {
                                       if (m_stack.GetIpv6())
                                       {
                                           run();
                                       }
                                   });
}

void
CoreHost::KeepDeadline()
{
    m6_time deadline = m6_router_deadline(m_core);
    if (deadline >= m_wakeAt)
    {
        return;
    }
    m_wakeAt = deadline;
    Schedule(Max(NanoSeconds(deadline) - Simulator::Now(), Time(0)), [this, deadline] {
        if (deadline != m_wakeAt)
        {
            return;
        }
        m_wakeAt = M6_NEVER;
        // A time resolution coarser than the core's wakes us early.
        m_now = std::max(m_now, deadline);
        Enter([this](m6_time now) { m6_router_advance(m_core, now); });
    });
}

void
CoreHost::SyncInterfaces()
{
    if (!m_stack.GetIpv6())
    {
        return;
    }
    m_stack.Refresh();
    if (m_core)
    {
        EnterWhenFree([this](m6_time now) { DescribeInterfaces(now); });
    }
}

void
CoreHost::DescribeInterfaces(m6_time now)
{
    std::vector<m6_interface> interfaces = m_stack.GetInterfaces();
    for (uint8_t i = 0; i < std::min<size_t>(interfaces.size(), M6_MAX_INTERFACES); i++)
    {
        interfaces[i].has_feedback = interfaces[i].routing && Monitor(i);
        m6_router_set_interface(m_core, i, &interfaces[i], now);
    }
}

Ptr<LinkMonitor>
CoreHost::Monitor(uint32_t interface)
{
    auto [slot, isNew] = m_monitors.try_emplace(interface);
    if (isNew && (slot->second = LinkMonitor::Of(m_stack.GetIpv6()->GetNetDevice(interface))))
    {
        LinkListener listener;
        listener.acked = [this, interface](const Address& to) {
            m6_link link = ToCore(interface, to);
            Enter([&](m6_time now) { m6_router_frame_acked(m_core, &link, now); });
        };
        // The MAC is still busy with the frame. This runs before it next takes the channel.
        listener.failed = [this, interface](const Frame& frame) {
            Schedule(Time(0),
                     [this, interface, frame] { OnFailure(ToCore(interface, frame.to), frame); });
        };
        slot->second->Listen(listener);
    }
    return slot->second;
}

void
CoreHost::Reboot()
{
    EnterWhenFree([this](m6_time now) { m6_router_reboot(m_core, now); });
}

void
CoreHost::SetStream(int64_t stream)
{
    m_random->SetStream(stream);
}

void
CoreHost::SetParameter(size_t index, int64_t value)
{
    m_config.value[index] = value;
    if (m_core)
    {
        EnterWhenFree([this](m6_time now) { m6_router_configure(m_core, &m_config, now); });
    }
}

Ptr<Ipv6Route>
CoreHost::RouteOwn(const Ipv6Address& source, const Ipv6Address& destination)
{
    m6_addr from = ToCore(source);
    m6_addr to = ToCore(destination);
    m6_hop hop{};
    bool found = false;
    if (!m_inCore)
    {
        Enter([&](m6_time now) { found = m6_router_use_route(m_core, &from, &to, &hop, now); });
    }
    return found ? m_stack.RouteVia(hop, source, destination)
                 : m_stack.LoopbackRoute(source, destination);
}

void
CoreHost::SendDeferred(const Ptr<const Packet>& payload, const Ipv6Header& header)
{
    Enter([&](m6_time now) { m6_router_send(m_core, new CorePacket(payload, header), now); });
}

void
CoreHost::Relay(const Ptr<const Packet>& payload,
                const Ipv6Header& header,
                uint32_t interface,
                const Ipv6RoutingProtocol::UnicastForwardCallback& forward)
{
    auto packet = std::make_unique<CorePacket>(payload, header);
    packet->forward = forward;
    packet->cameFrom = m_stack.GetIpv6()->GetNetDevice(interface);

    bool senderKnown = m_lastFrameUid == payload->GetUid() && m_lastFrameLink.iface == interface;
    m6_link from = senderKnown ? m_lastFrameLink : ToCore(interface, Address());
    Enter([&](m6_time now) {
        if (m_stack.IsMesh(interface))
        {
            m6_router_relay(m_core, packet.release(), &from, now);
        }
        else
        {
            m6_router_send(m_core, packet.release(), now);
        }
    });
}

std::vector<Ptr<const Packet>>
CoreHost::GetHeldPackets() const
{
    std::vector<Ptr<const Packet>> packets;
    for (const m6_packet* at = m_core ? m6_router_held(m_core) : nullptr; at; at = at->next)
    {
        packets.push_back(static_cast<const CorePacket*>(at)->payload);
    }
    return packets;
}

bool
CoreHost::IsMessage(const Ipv6View& view) const
{
    return m_protocol.port != 0 && view.udpPort == m_protocol.port;
}

bool
CoreHost::IsData(const Ipv6View& view) const
{
    return !IsMessage(view) && !view.IsNeighborDiscovery() && m6_addr_is_routable(&view.dest);
}

std::string
CoreHost::NameOf(const m6_message& message) const
{
    const char* name = m_protocol.name_message(message.bytes, message.length, message.broadcast);
    return name ? name : "malformed";
}

void
CoreHost::OnFrame(Ptr<NetDevice> device,
                  Ptr<const Packet> frame,
                  uint16_t,
                  const Address& from,
                  const Address&,
                  NetDevice::PacketType)
{
    uint32_t interface = m_stack.InterfaceOf(device);
    auto view = m_stack.IsMesh(interface) ? Ipv6View::Of(*frame) : std::nullopt;
    if (!view)
    {
        return;
    }
    m6_link link = ToCore(interface, from);
    m_lastFrameUid = frame->GetUid();
    m_lastFrameLink = link;

    Ipv6Address destination = FromCore(view->dest);
    bool forUs = m_stack.Owns(destination);
    if (IsMessage(*view) && (forUs || !IsRoutable(destination)))
    {
        std::vector<uint8_t> bytes = view->ReadDatagram(*frame);
        m6_message message = MessageOf(*view, link, bytes);
        NS_LOG_DEBUG("hear " << NameOf(message) << " from " << FromCore(message.source));
        if (!m_owner.m_rxTrace.IsEmpty())
        {
            m_owner.m_rxTrace(NameOf(message),
                              Create<Packet>(bytes.data(), bytes.size()),
                              FromCore(message.source));
        }
        Enter([&](m6_time now) { m6_router_hear(m_core, &message, now); });
    }
    else if (forUs)
    {
        Enter([&](m6_time now) { m6_router_arrived(m_core, &view->source, &link, now); });
    }
}

void
CoreHost::OnFailure(const m6_link& link, const Frame& frame)
{
    auto view = frame.protocol == ETHERTYPE_OF_IPV6 ? Ipv6View::Of(*frame.packet) : std::nullopt;
    Enter([&](m6_time now) {
        if (view && IsMessage(*view))
        {
            std::vector<uint8_t> bytes = view->ReadDatagram(*frame.packet);
            m6_message message = MessageOf(*view, link, bytes);
            m6_router_message_failed(m_core, &message, now);
        }
        else if (view && IsData(*view))
        {
            auto packet = CorePacket::FromFrame(*frame.packet, m_stack.GetNode()->GetId());
            m6_router_packet_failed(m_core, packet.release(), &link, now);
        }
        else
        {
            m6_router_frame_failed(m_core, &link, now);
        }
    });
}

} // namespace manet6
} // namespace ns3
