#include "core-host.h"

#include "core-packet.h"
#include "router-log.h"

#include "ns3/abort.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv6-route.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <cmath>

namespace ns3::manet6
{

LogComponent g_log("Manet6Router", __FILE__);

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

} // namespace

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
    m_realHost = nullptr;
}

void
CoreHost::Start()
{
    m6_host host = OfferActions();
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
        interfaces[i].has_feedback =
            interfaces[i].routing && Monitor(i) && Monitor(i)->ReportsFailures();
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
        slot->second->WatchSignal();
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
        const auto* held = static_cast<const CorePacket*>(at);
        packets.push_back(WithHeader(*held->payload, held->header));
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

CoreHost::Addressee
CoreHost::Listen(uint32_t interface, const Packet& frame, const Address& from)
{
    auto view = m_stack.IsMesh(interface) ? Ipv6View::Of(frame) : std::nullopt;
    if (!view)
    {
        return Addressee::NOBODY;
    }
    m6_link link = ToCore(interface, from);
    Ipv6Address destination = FromCore(view->dest);
    Addressee addressee = m_stack.Owns(destination) ? Addressee::THIS_NODE
                          : IsRoutable(destination) ? Addressee::ANOTHER_NODE
                                                    : Addressee::NOBODY;
    if (IsMessage(*view) && addressee != Addressee::ANOTHER_NODE)
    {
        HearMessage(*view, link, frame);
        addressee = Addressee::NOBODY;
    }
    else if (addressee == Addressee::THIS_NODE)
    {
        Enter([&](m6_time now) { m6_router_arrived(m_core, &view->source, &link, now); });
    }

    Ptr<LinkMonitor> monitor = Monitor(interface);
    if (auto signal = monitor && m_core ? monitor->GetSignal(from) : std::nullopt)
    {
        m6_router_signal(m_core,
                         &link,
                         static_cast<int8_t>(std::clamp(std::round(*signal), -128.0, -1.0)));
    }
    return addressee;
}

void
CoreHost::HearMessage(const Ipv6View& view, const m6_link& link, const Packet& frame)
{
    // The core knows only our routable addresses, and a next hop that is ours would never leave.
    Ipv6Address source = FromCore(view.source);
    if (source.IsLinkLocal() && m_stack.GetIpv6()->GetInterfaceForAddress(source) >= 0)
    {
        return;
    }
    std::vector<uint8_t> bytes = view.ReadDatagram(frame);
    m6_message message = MessageOf(view, link, bytes);
    NS_LOG_DEBUG("hear " << NameOf(message) << " from " << source);
    if (!m_owner.m_rxTrace.IsEmpty())
    {
        m_owner.m_rxTrace(NameOf(message), Create<Packet>(bytes.data(), bytes.size()), source);
    }
    Enter([&](m6_time now) { m6_router_hear(m_core, &message, now); });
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
    m_lastFrameUid = frame->GetUid();
    m_lastFrameLink = ToCore(interface, from);
    Listen(interface, *frame, from);
}

void
CoreHost::TakeRealFrame(uint32_t interface, const Ptr<const Packet>& frame, const Address& from)
{
    Addressee addressee = Listen(interface, *frame, from);
    if (addressee == Addressee::ANOTHER_NODE)
    {
        m6_link link = ToCore(interface, from);
        Enter([&](m6_time now) {
            m6_router_relay(m_core, CorePacket::FromOutside(*frame).release(), &link, now);
        });
    }
    else if (addressee == Addressee::THIS_NODE && m_realHost)
    {
        m_realHost(*frame);
    }
    else if (addressee == Addressee::THIS_NODE)
    {
        Ptr<NetDevice> device = m_stack.GetIpv6()->GetNetDevice(interface);
        m_stack.GetIpv6()->Receive(device,
                                   frame,
                                   ETHERTYPE_OF_IPV6,
                                   from,
                                   device->GetAddress(),
                                   NetDevice::PACKET_HOST);
    }
}

void
CoreHost::SendForRealHost(const Packet& packet)
{
    if (Ipv6View::Of(packet))
    {
        Enter([&](m6_time now) {
            m6_router_send(m_core, CorePacket::FromOutside(packet).release(), now);
        });
    }
}

bool
CoreHost::DeliverToRealHost(const Packet& payload, const Ipv6Header& header) const
{
    if (m_realHost)
    {
        m_realHost(*WithHeader(payload, header));
    }
    return static_cast<bool>(m_realHost);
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

} // namespace ns3::manet6
