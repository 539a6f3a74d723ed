#include "frame-receiver.h"

#include "core-host.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv4.h"

namespace ns3::manet6
{

namespace
{

template <typename Ip>
bool
HasInterface(const Ptr<NetDevice>& device)
{
    auto ip = device->GetNode()->GetObject<Ip>();
    return ip && ip->GetInterfaceForDevice(device) >= 0;
}

/// The traffic control layer aborts on a frame for which it has no handler.
bool
HasHandler(const Ptr<NetDevice>& device, uint16_t protocol)
{
    return protocol == ETHERTYPE_OF_IPV6
               ? HasInterface<Ipv6>(device)
               : (protocol == ETHERTYPE_OF_IPV4 || protocol == ETHERTYPE_OF_ARP) &&
                     HasInterface<Ipv4>(device);
}

void
OnFrameFromNode(FrameReceiver* receiver,
                Ptr<NetDevice> device,
                Ptr<const Packet> frame,
                uint16_t protocol,
                const Address& from,
                const Address&,
                NetDevice::PacketType)
{
    receiver->Receive(device, frame, protocol, from);
}

} // namespace

void
FrameReceiver::Attach()
{
    // The node calls its handlers in the order of their registration, so this one is before IP's.
    m_host.GetStack().GetNode()->RegisterProtocolHandler(MakeBoundCallback(&OnFrameFromNode, this),
                                                         EthertypeOf(m_host.GetProtocol()),
                                                         nullptr);
}

void
FrameReceiver::Start()
{
    const m6_protocol& protocol = m_host.GetProtocol();
    IpStack& stack = m_host.GetStack();
    m_checksSums = Node::ChecksumEnabled();
    for (size_t i = 0; i < sizeof protocol.headers && protocol.headers[i] != 0; i++)
    {
        stack.Trap(protocol.headers[i], [this](auto packet) { return Unwrap(std::move(packet)); });
    }
    if (protocol.carries_multicast)
    {
        m_host.GetIpv6Stack().GetIp()->AddMulticastAddress(ALL_NODES_GROUP);
    }

    // Receive reads the mesh's messages. The sockets keep UDP from answering "port unreachable".
    uint16_t ports[M6_MAX_PORTS];
    for (size_t i = 0, count = m6_protocol_ports(&protocol, ports); i < count; i++)
    {
        m_sockets.push_back(stack.OpenUdpPort(ports[i]));
        m_sockets.back()->SetRecvCallback(
            ports[i] == protocol.port ? MakeCallback(&FrameReceiver::OnDatagram, this)
                                      : MakeCallback(+[](Ptr<Socket> socket) { socket->Recv(); }));
    }
}

void
FrameReceiver::Dispose()
{
    m_sockets.clear();
}

FrameReceiver::Path
FrameReceiver::GetPath(uint32_t interface) const
{
    return interface < m_paths.size() ? m_paths[interface] : Path::NODE;
}

void
FrameReceiver::SetPath(uint32_t interface, Path path)
{
    m_paths.resize(std::max<size_t>(m_paths.size(), interface + 1), Path::NODE);
    m_paths[interface] = path;
    m_trafficControl = PeekPointer(m_host.GetStack().GetNode()->GetObject<TrafficControlLayer>());
}

void
FrameReceiver::SetReal(uint32_t interface)
{
    SetPath(interface, Path::REAL);
}

bool
FrameReceiver::SetDirect(bool isDirect)
{
    // ns-3 has no way to give a device's frames back to its node.
    if (!isDirect && std::count(m_paths.begin(), m_paths.end(), Path::DIRECT) > 0)
    {
        return false;
    }
    m_isDirect = isDirect;
    if (m_host.GetCore())
    {
        // Not now: the caller may be running inside the device's present callback.
        m_host.Schedule(Time(0), [this] { ConnectDirectDevices(); });
    }
    return true;
}

void
FrameReceiver::ConnectDirectDevices()
{
    const IpStack& stack = m_host.GetStack();
    for (uint32_t i = 0; m_isDirect && i < stack.GetInterfaces().size(); i++)
    {
        if (stack.IsMesh(i) && GetPath(i) == Path::NODE)
        {
            SetPath(i, Path::DIRECT);
            stack.GetDevice(i)->SetReceiveCallback(MakeCallback(&FrameReceiver::Receive, this));
        }
    }
}

bool
FrameReceiver::Receive(Ptr<NetDevice> device,
                       Ptr<const Packet> frame,
                       uint16_t protocol,
                       const Address& from)
{
    ProfileScope scope(Part::ROUTING);
    uint32_t interface = m_host.GetStack().InterfaceOf(device);
    Path path = GetPath(interface);
    if (protocol != EthertypeOf(m_host.GetProtocol()))
    {
        // Of a real interface's other frames, ns-3 may see only ARP, which the device has checked.
        if ((path == Path::DIRECT || protocol == ETHERTYPE_OF_ARP) && HasHandler(device, protocol))
        {
            PassToIp(device, frame, protocol, from);
        }
        return true;
    }

    auto view = m_host.GetStack().IsMesh(interface) ? m_host.View(*frame) : std::nullopt;
    m_lastLink = ToCore(interface, from);
    Addressee addressee = view ? Classify(*view, *frame, from) : Addressee::NOBODY;
    if (addressee == Addressee::CORE)
    {
        return true;
    }
    m_lastUid = frame->GetUid();
    if (path == Path::DIRECT && addressee == Addressee::OTHER_NODE && view &&
        RelayPastIp(interface, *view, *frame))
    {
        return true;
    }
    if (path == Path::REAL)
    {
        RouteWithoutIp(addressee, frame, from);
        return true;
    }
    TakeIfIpWouldNotRoute(interface, *frame);
    if (path == Path::DIRECT)
    {
        PassToIp(device, frame, protocol, from);
    }
    return true;
}

FrameReceiver::Addressee
FrameReceiver::Classify(const IpView& view, const Packet& frame, const Address& from)
{
    m6_link link = m_lastLink;
    const IpStack& stack = m_host.GetStack();
    m_host.GetFeedback().TellSignal(link, from);

    bool isGroup = stack.IsGroup(view.dest);
    bool isRouted = isGroup ? m_host.Floods(view.dest) : m6_addr_is_routable(&view.dest);
    Addressee addressee = !isGroup && stack.Owns(view.dest) ? Addressee::THIS_NODE
                          : isRouted                        ? Addressee::OTHER_NODE
                                                            : Addressee::NOBODY;
    if (m_host.IsMessage(view) && addressee != Addressee::OTHER_NODE)
    {
        HearMessage(view, frame);
        return Addressee::CORE;
    }
    if (addressee == Addressee::THIS_NODE)
    {
        m_host.Enter([&](m6_router* core, m6_time now) {
            m6_router_arrived(core, &view.source, &link, now);
        });
    }
    return addressee;
}

void
FrameReceiver::HearMessage(const IpView& view, const Packet& frame)
{
    // The core knows only our routable addresses, so it could take this node for a next hop.
    if (m6_addr_is_link_local(&view.source) && m_host.GetStack().OwnsLinkLocal(view.source))
    {
        return;
    }
    // All routers share its memory, which then stays in the CPU's cache.
    static std::vector<uint8_t> spare;
    std::vector<uint8_t> bytes = std::move(spare);
    view.ReadDatagram(frame, m_checksSums, bytes);
    m_host.Hear(m_host.MessageOf(view, m_lastLink, bytes));
    spare = std::move(bytes);
}

// For the packets that IPv6 would only hand to RouteInput, and that to the core.
bool
FrameReceiver::RelayPastIp(uint32_t interface, const IpView& view, const Packet& frame)
{
    const IpStack& stack = m_host.GetStack();
    if (!stack.BypassesIp(interface) || !m6_addr_is_routable(&view.source) ||
        (view.nextHeader != PROTOCOL_UDP && view.nextHeader != PROTOCOL_TCP) ||
        !stack.IsInMeshPrefix(FromCore(view.dest)))
    {
        return false;
    }
    auto packet = CorePacket::FromOutside(frame);
    packet->isUnchecked = false;
    if (m_host.onRelayPastIp)
    {
        m_host.onRelayPastIp(*packet->payload);
    }
    m6_link from = m_lastLink;
    m_host.Enter(
        [&](m6_router* core, m6_time now) { m6_router_relay(core, packet.release(), &from, now); });
    return true;
}

// IPv6 gives no routing protocol the packets for the groups "all nodes" and "all routers".
void
FrameReceiver::TakeIfIpWouldNotRoute(uint32_t interface, const Packet& frame)
{
    auto view = m_host.GetProtocol().carries_multicast ? m_host.View(frame) : std::nullopt;
    if (!view)
    {
        return;
    }
    const IpStack& stack = m_host.GetStack();
    Ipv6Address group = FromCore(view->dest);
    if (m_host.Floods(group) && (group.IsAllNodesMulticast() || group.IsAllRoutersMulticast()) &&
        (stack.IsMesh(interface) || stack.IsLoopback(interface)))
    {
        auto packet = CorePacket::FromOutside(frame);
        m_host.GetDataPath().TakeMulticast(packet->payload, packet->header, interface);
    }
}

void
FrameReceiver::PassToIp(const Ptr<NetDevice>& device,
                        const Ptr<const Packet>& frame,
                        uint16_t protocol,
                        const Address& from)
{
    ProfileScope scope(Part::NS3);
    m_trafficControl
        ->Receive(device, frame, protocol, from, device->GetAddress(), NetDevice::PACKET_HOST);
}

void
FrameReceiver::RouteWithoutIp(Addressee addressee,
                              const Ptr<const Packet>& frame,
                              const Address& from)
{
    m6_link link = m_lastLink;
    if (addressee == Addressee::OTHER_NODE)
    {
        m_host.Enter([&](m6_router* core, m6_time now) {
            m6_router_relay(core, CorePacket::FromOutside(*frame).release(), &link, now);
        });
    }
    else if (addressee == Addressee::THIS_NODE && !Unwrap(CorePacket::FromOutside(*frame)))
    {
        m_host.GetDelivery().DeliverNow(link.iface, frame, from);
    }
}

bool
FrameReceiver::Unwrap(std::unique_ptr<CorePacket> packet)
{
    const Ipv6Header& header = packet->header;
    if (m_host.GetDelivery().IsDelivering() ||
        !m6_protocol_may_wrap(&m_host.GetProtocol(), header.GetNextHeader()))
    {
        return false;
    }
    // A multicast reaches the core through DataPath::TakeMulticast, and the core delivers it.
    if (!IsRoutable(header.GetDestination()))
    {
        return m_host.Floods(header.GetDestination());
    }
    m6_link from = m_lastLink;
    m_host.Enter([&](m6_router* core, m6_time now) {
        m6_router_unwrap(core, packet.release(), &from, now);
    });
    return true;
}

m6_link
FrameReceiver::FindSender(const Packet& payload, uint32_t interface) const
{
    bool isLastFrame = m_lastUid == payload.GetUid() && m_lastLink.iface == interface;
    return isLastFrame ? m_lastLink : ToCore(interface, Address());
}

void
FrameReceiver::OnDatagram(Ptr<Socket> socket)
{
    Address from;
    Ptr<Packet> datagram = socket->RecvFrom(from);
    if (!m_host.GetDelivery().IsDelivering() && m_host.GetStack().IsUplink(m_lastLink.iface))
    {
        TakeFromPeer(*datagram,
                     m_host.GetProtocol().is_ipv4
                         ? Mapped(InetSocketAddress::ConvertFrom(from).GetIpv4())
                         : Inet6SocketAddress::ConvertFrom(from).GetIpv6());
    }
}

void
FrameReceiver::TakeFromPeer(const Packet& datagram, const Ipv6Address& peer)
{
    m6_addr source = ToCore(peer);
    if (m_host.View(datagram))
    {
        m_host.Enter([&](m6_router* core, m6_time now) {
            m6_router_take_from_peer(core,
                                     CorePacket::FromOutside(datagram).release(),
                                     &source,
                                     now);
        });
        return;
    }
    std::vector<uint8_t> bytes(datagram.GetSize());
    datagram.CopyData(bytes.data(), bytes.size());
    m6_message message{};
    message.link.iface = M6_UPLINK;
    message.port = m_host.GetProtocol().port;
    message.source = source;
    message.bytes = bytes.data();
    message.length = bytes.size();
    m_host.Hear(message);
}

} // namespace ns3::manet6
