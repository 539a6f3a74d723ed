#include "node-probe.h"

#include "../../model/core-host.h"
#include "../../model/ns3-versions.h"
#include "loop-watch.h"

#include "ns3/abort.h"
#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::manet6
{

namespace
{

constexpr uint32_t LOOPBACK = 0;

uint8_t
ProtocolOf(const Ipv4Header& header)
{
    return header.GetProtocol();
}

uint8_t
ProtocolOf(const Ipv6Header& header)
{
    return header.GetNextHeader();
}

/// A method of a probe, whose time counts as the recorder's.
template <typename... Arguments>
struct Sink
{
    static void Call(Sink sink, Arguments... arguments)
    {
        Working working(Part::RECORDER);
        (sink.probe->*sink.method)(arguments...);
    }

    /// ns-3 compares what a callback has bound.
    bool operator!=(const Sink& other) const
    {
        return probe != other.probe || method != other.method;
    }

    NodeProbe* probe;
    void (NodeProbe::*method)(Arguments...);
};

/// By its link address if it has one, since two nodes may have had the same IP address.
std::optional<Address>
FindNextHop(const Router& router, const Ipv6Address& destination)
{
    CoreHost& host = CoreHost::Of(router);
    m6_addr dest = ToCore(destination);
    m6_hop hop{};
    if (!host.GetCore() || host.GetStack().Owns(destination) ||
        !m6_router_next_hop(host.GetCore(), &dest, &hop))
    {
        return std::nullopt;
    }
    return hop.link.length > 0
               ? FromCore(hop.link, host.GetStack().GetDevice(hop.link.iface)->GetAddress())
               : Native(FromCore(hop.addr));
}

} // namespace

TypeId
NodeProbe::GetTypeId()
{
    static TypeId tid = TypeId("ns3::manet6::NodeProbe").SetParent<Object>().SetGroupName("Manet6");
    return tid;
}

NodeProbe::NodeProbe(const Ptr<Node>& node, const std::shared_ptr<Books>& books)
    : m_node(PeekPointer(node)),
      m_router(PeekPointer(node->GetObject<Router>())),
      m_books(books),
      m_links(node->GetId(), *books),
      m_census(m_router ? &CoreHost::Of(*m_router).GetProtocol() : nullptr)
{
}

void
NodeProbe::DoDispose()
{
    // The books hold the nodes.
    m_books.reset();
    m_deferred.clear();
    m_waysDown.clear();
    Object::DoDispose();
}

template <typename... Arguments>
void
NodeProbe::Listen(const Ptr<Object>& source,
                  const std::string& name,
                  void (NodeProbe::*method)(Arguments...))
{
    auto sink = MakeBoundCallback(&Sink<Arguments...>::Call, Sink<Arguments...>{this, method});
    NS_ABORT_MSG_UNLESS(source->TraceConnectWithoutContext(name, sink),
                        "manet6: " << source->GetInstanceTypeId().GetName()
                                   << " has no trace source " << name);
}

void
NodeProbe::Connect()
{
    auto ipv4 = m_node->GetObject<Ipv4L3Protocol>();
    auto ipv6 = m_node->GetObject<Ipv6L3Protocol>();
    bool hasIpv4 = ipv4 && ipv4->GetNInterfaces() > 1;
    bool hasIpv6 = ipv6 && ipv6->GetNInterfaces() > 1;
    NS_ABORT_MSG_UNLESS(hasIpv4 || hasIpv6,
                        "manet6: assign node " << m_node->GetId()
                                               << " its addresses before making the recorder");
    if (hasIpv4)
    {
        ConnectIp(ipv4);
    }
    if (hasIpv4 && !RoutesIpv4())
    {
        ConnectArp(ipv4);
        ConnectDsr(ipv4);
    }
    if (hasIpv6)
    {
        ConnectIp(ipv6);
    }
    if (m_router)
    {
        Listen(m_router, "Drop", &NodeProbe::OnRouterDrop);
        Listen(m_router, "RouteChanged", &NodeProbe::OnRouteChanged);
    }
    if (m_router && CoreHost::Of(*m_router).GetProtocol().assigns_addresses)
    {
        Listen(m_router, "Event", &NodeProbe::OnRouterEvent);
    }
    if (versions::TRACES_TC_DROPS)
    {
        Listen(m_node->GetObject<TrafficControlLayer>(), "TcDrop", &NodeProbe::OnQueueDrop);
    }
    for (uint32_t i = 0; i < m_node->GetNDevices(); i++)
    {
        ConnectDevice(m_node->GetDevice(i));
    }
    RequireRadio();
    bool hasWires = m_books->links->GetInternet() || m_monitors.empty();
    if (hasIpv4 && hasWires)
    {
        Listen(ipv4, "Tx", &NodeProbe::OnTransmit<Ipv4>);
    }
    if (hasIpv6 && hasWires)
    {
        Listen(ipv6, "Tx", &NodeProbe::OnTransmit<Ipv6>);
    }
}

// A gateway may have another kind of device beside its radio.
void
NodeProbe::RequireRadio() const
{
    auto isFollowed = [](const LinkMonitor* each) { return each->ExplainUnsupported().empty(); };
    NS_ABORT_MSG_IF(!m_monitors.empty() &&
                        std::none_of(m_monitors.begin(), m_monitors.end(), isFollowed) &&
                        !m_books->links->IsInternet(m_node->GetId()),
                    "manet6: the recorder cannot follow node "
                        << m_node->GetId() << ": " << m_monitors.front()->ExplainUnsupported());
}

template <typename Protocol>
void
NodeProbe::ConnectIp(const Ptr<Protocol>& ip)
{
    constexpr bool IS_IPV6 = std::is_same_v<Protocol, Ipv6L3Protocol>;
    using Header = std::conditional_t<IS_IPV6, Ipv6Header, Ipv4Header>;
    using Ip = std::conditional_t<IS_IPV6, Ipv6, Ipv4>;
    Listen(ip, "SendOutgoing", &NodeProbe::OnSend<Header>);
    Listen(ip, "Rx", &NodeProbe::OnReceive<Ip>);
    Listen(ip, "LocalDeliver", &NodeProbe::OnDeliver<Header>);
    Listen(ip, "Drop", &NodeProbe::OnIpDrop<Header, Protocol, Ip>);
}

void
NodeProbe::ConnectArp(const Ptr<Ipv4L3Protocol>& ipv4)
{
    auto tap = CreateObject<NextHopTap>(ipv4->GetRoutingProtocol());
    ipv4->SetRoutingProtocol(tap);
    m_tap = PeekPointer(tap);
    Listen(ipv4, "Tx", &NodeProbe::OnIpv4Transmit);
    Listen(m_node->GetObject<ArpL3Protocol>(), "Drop", &NodeProbe::OnArpDrop);
    for (uint32_t i = 0; i < ipv4->GetNInterfaces(); i++)
    {
        if (Ptr<ArpCache> cache = ipv4->GetInterface(i)->GetArpCache())
        {
            Listen(cache, "Drop", &NodeProbe::OnArpDrop);
        }
    }
}

void
NodeProbe::ConnectDsr(const Ptr<Ipv4L3Protocol>& ipv4)
{
    Ptr<IpL4Protocol> dsr = ipv4->GetProtocol(PROTOCOL_DSR);
    if (!dsr)
    {
        return;
    }
    m_dsr.emplace(*dsr, m_books->ledger);
    for (uint8_t number : {PROTOCOL_ICMPV4, PROTOCOL_TCP, PROTOCOL_UDP})
    {
        Ptr<IpL4Protocol> transport = ipv4->GetProtocol(number);
        m_waysDown[number] = transport->GetDownTarget();
        transport->SetDownTarget(MakeCallback(&NodeProbe::SendThroughDsr, this));
    }
}

void
NodeProbe::ConnectDevice(const Ptr<NetDevice>& device)
{
    if (auto disc = m_node->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(device))
    {
        Listen(disc, "Enqueue", &NodeProbe::OnQueueDiscEnqueue);
        Listen(disc, "Requeue", &NodeProbe::OnQueueDiscEnqueue);
        Listen(disc, "Dequeue", &NodeProbe::OnQueueDiscDequeue);
        Listen(disc, "Drop", &NodeProbe::OnQueueDiscDrop);
    }
    Ptr<LinkMonitor> monitor = LinkMonitor::Of(device);
    if (!monitor)
    {
        return;
    }
    LinkListener listener = m_links.MakeListener(*monitor);
    listener.queued = [this, device = PeekPointer(monitor)](const Packet& packet) {
        Advance(packet, Ledger::Stage::DEVICE);
        if (Ledger::Id copy = Ledger::CopyOf(packet); copy != Ledger::NONE && device->Fragments())
        {
            Ledger::MarkBytes(packet, copy);
        }
    };
    listener.discarded = [this](const Packet& packet) { Drop(packet, Outcome::QUEUE); };
    listener.transmitted = [this](const Frame& frame) { OnTransmitted(frame); };
    monitor->Listen(listener);
    m_monitors.push_back(PeekPointer(monitor));
}

bool
NodeProbe::RoutesIpv4() const
{
    return m_router && CoreHost::Of(*m_router).GetProtocol().is_ipv4;
}

template <typename Header>
bool
NodeProbe::IsRouters(const Header& header, const Packet& payload) const
{
    uint8_t ports[4] = {};
    payload.CopyData(ports, sizeof ports);
    return ProtocolOf(header) == PROTOCOL_UDP &&
           m_census.IsRoutingPort(ReadU16(ports + 2), std::is_same_v<Header, Ipv6Header>);
}

Ledger::Id
NodeProbe::LaunchMulticast(const Ipv6Header& header, const Packet& payload)
{
    uint32_t self = m_node->GetId();
    if (header.GetNextHeader() != PROTOCOL_UDP || !m_router ||
        !CoreHost::Of(*m_router).Floods(header.GetDestination()))
    {
        return Ledger::NONE;
    }
    return m_books->floods.Launch(m_books->flows.Obtain({self, ALL_NODES, PROTOCOL_UDP, payload}),
                                  m_books->ListReceivers(self, header.GetDestination()));
}

template <typename Header>
Ledger::Id
NodeProbe::Launch(const Header& header, const Packet& payload)
{
    if constexpr (std::is_same_v<Header, Ipv6Header>)
    {
        if (header.GetDestination().IsMulticast())
        {
            return LaunchMulticast(header, payload);
        }
    }
    auto owner = header.GetDestination().IsMulticast() || IsRouters(header, payload)
                     ? std::nullopt
                     : m_books->directory.Find(header.GetDestination());
    if (!owner)
    {
        return Ledger::NONE;
    }
    Datagram datagram{m_node->GetId(), *owner, ProtocolOf(header), payload};
    if (m_books->directory.HasChangedHands(header.GetDestination()))
    {
        datagram.to = m_books->flows.FindAddressee(datagram);
    }
    Ledger::Id packet =
        datagram.to == datagram.from ? Ledger::NONE : m_books->flows.OnSend(datagram);
    return packet == Ledger::NONE ? Ledger::NONE : m_books->ledger.Launch(packet, datagram.from);
}

void
NodeProbe::Arrive(const Packet& packet, Ledger::Id copy)
{
    uint32_t self = m_node->GetId();
    // What a router has unwrapped is received a second time.
    if (uint32_t sender = m_books->ledger.Get(copy).node; sender != self)
    {
        m_links.NotePartner(sender);
        Ledger::Mark(packet,
                     m_books->floods.Has(copy) ? m_books->floods.Arrive(copy, self)
                                               : m_books->ledger.Arrive(copy, self));
    }
}

template <typename Header>
void
NodeProbe::OnSend(const Header& header, Ptr<const Packet> payload, uint32_t)
{
    if (std::is_same_v<Header, Ipv4Header> && ProtocolOf(header) == PROTOCOL_DSR)
    {
        OnSendFromDsr(*payload);
        return;
    }
    // A packet in a tunnel between gateways keeps its mark.
    if ((std::is_same_v<Header, Ipv6Header> || RoutesIpv4()) && IsRouters(header, *payload))
    {
        return;
    }
    // An application may send on what it has received, old mark and all.
    Ledger::Mark(*payload, Launch(header, *payload));
}

template <typename Ip>
void
NodeProbe::OnReceive(Ptr<const Packet> packet, Ptr<Ip>, uint32_t interface)
{
    Ledger::Id copy = Ledger::CopyOf(*packet);
    if (copy == Ledger::NONE)
    {
        return;
    }
    bool isPeers = std::is_same_v<Ip, Ipv4> && !RoutesIpv4();
    if (interface != LOOPBACK)
    {
        Arrive(*packet, copy);
        // AODV, OLSR and DSDV silently drop a packet that a loop brings back to its source.
        if (isPeers && !m_dsr && m_books->ledger.GetOrigin(copy) == m_node->GetId())
        {
            Drop(*packet, Outcome::NO_ROUTE);
        }
    }
    else if (isPeers)
    {
        m_books->ledger.Advance(copy, Ledger::Stage::DEFERRED);
        m_deferred[copy] = packet;
    }
}

// Such a packet would count as lost.
template <typename Header>
void
NodeProbe::RequireUnfollowed(const Header& header, const Packet& payload) const
{
    if (IsRouters(header, payload) || header.GetDestination().IsMulticast() ||
        !m_books->sawTheStart)
    {
        return;
    }
    uint32_t self = m_node->GetId();
    auto sender = m_books->directory.Find(header.GetSource());
    NS_ABORT_MSG_IF(sender &&
                        m_books->flows.Follows({*sender, self, ProtocolOf(header), payload}) &&
                        m_books->directory.Find(header.GetDestination()) == self,
                    "manet6: the recorder cannot follow packets from node "
                        << *sender << " to node " << self
                        << ": a device or protocol between them removes their packet tags");
}

template <typename Header>
void
NodeProbe::OnDeliver(const Header& header, Ptr<const Packet> payload, uint32_t)
{
    Ledger::Id copy = Ledger::CopyOf(*payload);
    if (copy == Ledger::NONE)
    {
        RequireUnfollowed(header, *payload);
        return;
    }
    // IPv4 takes a router's own header for a transport's. What is behind it comes here next.
    if (RoutesIpv4() &&
        m6_protocol_may_wrap(&CoreHost::Of(*m_router).GetProtocol(), ProtocolOf(header)))
    {
        return;
    }
    if constexpr (std::is_same_v<Header, Ipv4Header>)
    {
        if (m_dsr && header.GetProtocol() == PROTOCOL_DSR)
        {
            OnDeliverToDsr(header, *payload, copy);
            return;
        }
    }
    // The source address may have passed to another node by now.
    uint32_t origin = m_books->ledger.GetOrigin(copy);
    if (m_books->floods.Has(copy))
    {
        m_books->floods.Deliver(copy);
    }
    else if (!IsRouters(header, *payload))
    {
        m_books->flows.OnDeliver({origin, m_node->GetId(), ProtocolOf(header), *payload}, copy);
    }
}

template <typename Header, typename Protocol, typename Ip>
void
NodeProbe::OnIpDrop(const Header& header,
                    Ptr<const Packet> payload,
                    typename Protocol::DropReason reason,
                    Ptr<Ip>,
                    uint32_t)
{
    // ns-3 gives no packet when a reassembly times out without its first fragment.
    if (!payload)
    {
        return;
    }
    // What TCP and ICMP send without a route is dropped before it is traced as outgoing.
    if (reason == Protocol::DROP_NO_ROUTE && Ledger::CopyOf(*payload) == Ledger::NONE &&
        m_books->directory.Find(header.GetSource()) == m_node->GetId())
    {
        OnSend(header, payload, 0);
    }
    // A frame for a node that is down is dropped there before it is traced as received.
    if (Ledger::Id copy = Ledger::CopyOf(*payload); copy != Ledger::NONE)
    {
        Arrive(*payload, copy);
    }

    if (reason == Protocol::DROP_NO_ROUTE || reason == Protocol::DROP_ROUTE_ERROR)
    {
        Drop(*payload, Outcome::NO_ROUTE);
    }
    else if (reason == Protocol::DROP_TTL_EXPIRED)
    {
        Drop(*payload, Outcome::HOP_LIMIT);
    }
    else if (reason == Protocol::DROP_INTERFACE_DOWN)
    {
        Drop(*payload, Outcome::NODE_DOWN);
    }
}

void
NodeProbe::SendThroughDsr(Ptr<Packet> payload,
                          Ipv4Address source,
                          Ipv4Address destination,
                          uint8_t protocol,
                          Ptr<Ipv4Route> route)
{
    {
        Working working(Part::RECORDER);
        Ipv4Header header;
        header.SetDestination(destination);
        header.SetProtocol(protocol);
        Ledger::Id copy = Launch(header, *payload);
        Ledger::Mark(*payload, copy);
        if (protocol == PROTOCOL_ICMPV4)
        {
            // DSR routes no ICMP.
            Drop(*payload, Outcome::NO_ROUTE);
        }
        else if (copy != Ledger::NONE)
        {
            m_dsr->Watch(copy, *payload);
        }
    }
    m_waysDown.at(protocol)(payload, source, destination, protocol, route);
}

void
NodeProbe::OnSendFromDsr(const Packet& payload)
{
    NS_ABORT_MSG_UNLESS(m_dsr,
                        "manet6: install DSR on node " << m_node->GetId()
                                                       << " before making the recorder");
    m_dsr->OnPassedDown(Ledger::CopyOf(payload));
}

void
NodeProbe::OnDeliverToDsr(const Ipv4Header& header, const Packet& payload, Ledger::Id copy)
{
    DsrView dsr(payload);
    if (dsr.segmentsLeft > 0)
    {
        m_dsr->Watch(copy, payload);
        return;
    }
    Ledger& ledger = m_books->ledger;
    // The destination counts the source route's size in one byte, which 62 hops overflow.
    if (dsr.optionSize > UINT8_MAX)
    {
        ledger.Drop(copy, Outcome::HOP_LIMIT);
        return;
    }
    uint32_t origin = ledger.GetOrigin(copy);
    FlowKind kind = m_books->flows.GetKind(ledger.Get(copy).packet);
    uint8_t protocol = kind == FlowKind::TCP ? PROTOCOL_TCP : PROTOCOL_UDP;
    // A packet that DSR has salvaged may bear the salvager's address, which TCP and checksums
    // reject. One that has waited may bear the transport protocol of another packet.
    bool needsOwnSource = protocol == PROTOCOL_TCP || Node::ChecksumEnabled();
    if (dsr.nextHeader != protocol ||
        (needsOwnSource && m_books->directory.Find(header.GetSource()) != origin))
    {
        ledger.Drop(copy, FindCauseOfSalvage(copy));
        return;
    }
    Ptr<Packet> inner = payload.Copy();
    inner->RemoveAtStart(dsr.size);
    m_books->flows.OnDeliver({origin, m_node->GetId(), protocol, *inner}, copy);
}

Outcome
NodeProbe::FindCauseOfSalvage(Ledger::Id copy) const
{
    for (; copy != Ledger::NONE; copy = m_books->ledger.Get(copy).parent)
    {
        if (auto failure = m_books->ledger.Get(copy).failure)
        {
            return *failure;
        }
    }
    return Outcome::NO_ROUTE;
}

void
NodeProbe::OnIpv4Transmit(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
{
    if (Ledger::Id copy = Ledger::CopyOf(*packet); copy != Ledger::NONE && interface != LOOPBACK)
    {
        Advance(*packet, Ledger::Stage::ROUTING);
        // DSR asks no routing protocol, and addresses each packet to its next hop.
        Ipv4Header header;
        bool isFromDsr =
            m_dsr && packet->PeekHeader(header) && header.GetProtocol() == PROTOCOL_DSR;
        m_resolving[copy] = {interface, isFromDsr ? header.GetDestination() : m_tap->GetNextHop()};
    }
}

template <typename Ip>
void
NodeProbe::OnTransmit(Ptr<const Packet> packet, Ptr<Ip> ip, uint32_t interface)
{
    Ptr<NetDevice> device = ip->GetNetDevice(interface);
    if (interface == LOOPBACK || device->GetObject<LinkMonitor>())
    {
        return;
    }
    // Here the mesh itself runs on devices that tell nothing of their frames.
    if (m_monitors.empty() && !m_books->links->IsInternet(m_node->GetId()))
    {
        m_census.Count(
            {packet, std::is_same_v<Ip, Ipv4> ? ETHERTYPE_OF_IPV4 : ETHERTYPE_OF_IPV6, {}});
    }
    Advance(*packet, Ledger::Stage::WIRE);
}

bool
NodeProbe::IsAwaitingArp(const Resolving& resolving) const
{
    Ptr<ArpCache> cache =
        m_node->GetObject<Ipv4L3Protocol>()->GetInterface(resolving.interface)->GetArpCache();
    ArpCache::Entry* entry = cache ? cache->Lookup(resolving.nextHop) : nullptr;
    return entry && entry->IsWaitReply();
}

void
NodeProbe::OnArpDrop(Ptr<const Packet> packet)
{
    Ledger::Id copy = Ledger::CopyOf(*packet);
    auto resolving = m_resolving.find(copy);
    if (resolving == m_resolving.end())
    {
        return;
    }
    auto nextHop = m_books->directory.Find(resolving->second.nextHop);
    if (nextHop && m_books->links->IsUsable(m_node->GetId(), *nextHop))
    {
        // Either too many wait for the reply, or ARP still takes a good neighbour for dead.
        m_books->ledger.Drop(copy,
                             IsAwaitingArp(resolving->second) ? Outcome::QUEUE : Outcome::NO_ROUTE);
    }
    else
    {
        m_books->ledger.Fail(copy, m_links.FindFault(nextHop, packet->GetSize()));
    }
    m_resolving.erase(resolving);
}

void
NodeProbe::OnRouterDrop(const Ipv6Header&, Ptr<const Packet> payload, const std::string& cause)
{
    Ledger::Id copy = StopWatching(*payload);
    if (copy == Ledger::NONE)
    {
        return;
    }
    // That a link broke is only the router's belief.
    if (OutcomeNamed(cause) == Outcome::LINK_BREAK)
    {
        m_books->ledger.Drop(copy, m_links.ExplainGivenUp());
    }
    else
    {
        m_books->ledger.DropNamed(copy, cause);
    }
}

void
NodeProbe::OnRouterEvent(const std::string& event, Ipv6Address subject)
{
    if (event == m6_event_name(M6_EVENT_ADDRESS_CHANGED) && !subject.IsAny())
    {
        m_books->directory.Assign(subject, m_node->GetId());
    }
}

void
NodeProbe::OnTransmitted(const Frame& frame)
{
    m_census.Count(frame);
    if (Ledger::Id copy = Ledger::CopyOf(*frame.packet);
        copy != Ledger::NONE && m_books->floods.Has(copy))
    {
        m_books->floods.Transmit(copy, frame.packet->GetSize());
    }
}

void
NodeProbe::OnRouteChanged(Ipv6Address destination)
{
    auto nextNode = [&](uint32_t node) -> std::optional<uint32_t> {
        const Router* router = m_books->routers[node];
        auto hop = router ? FindNextHop(*router, destination) : std::nullopt;
        return hop ? m_books->directory.Find(*hop) : std::nullopt;
    };
    if (IsOnCycle(m_node->GetId(), m_books->links->GetNodes().GetN(), nextNode))
    {
        m_books->loops++;
    }
}

void
NodeProbe::OnQueueDiscEnqueue(Ptr<const QueueDiscItem> item)
{
    Advance(*item->GetPacket(), Ledger::Stage::QUEUE_DISC);
}

void
NodeProbe::OnQueueDiscDequeue(Ptr<const QueueDiscItem> item)
{
    Advance(*item->GetPacket(), Ledger::Stage::ROUTING);
}

void
NodeProbe::OnQueueDiscDrop(Ptr<const QueueDiscItem> item)
{
    Drop(*item->GetPacket(), Outcome::QUEUE);
}

void
NodeProbe::OnQueueDrop(Ptr<const Packet> packet)
{
    Drop(*packet, Outcome::QUEUE);
}

Ledger::Id
NodeProbe::StopWatching(const Packet& packet)
{
    // Queues may empty themselves while the node is taken apart.
    Ledger::Id copy = m_books ? Ledger::CopyOf(packet) : Ledger::NONE;
    m_deferred.erase(copy);
    m_resolving.erase(copy);
    return copy;
}

void
NodeProbe::Advance(const Packet& packet, Ledger::Stage stage)
{
    if (Ledger::Id copy = StopWatching(packet); copy != Ledger::NONE)
    {
        m_books->ledger.Advance(copy, stage);
    }
}

void
NodeProbe::Drop(const Packet& packet, Outcome cause)
{
    if (Ledger::Id copy = StopWatching(packet); copy != Ledger::NONE)
    {
        m_books->ledger.Drop(copy, cause);
    }
}

void
NodeProbe::Finish(Results& results)
{
    NS_ABORT_MSG_UNLESS(m_books, "manet6: call the recorder's Finish before Simulator::Destroy");
    std::vector<Ptr<const Packet>> waiting;
    if (m_router)
    {
        waiting = CoreHost::Of(*m_router).GetHeldPackets();
    }
    for (const LinkMonitor* monitor : m_monitors)
    {
        for (const Frame& frame : monitor->GetQueued())
        {
            waiting.push_back(frame.packet);
        }
    }
    for (const auto& [copy, packet] : m_deferred)
    {
        if (packet->GetReferenceCount() > 1)
        {
            waiting.push_back(packet);
        }
    }
    for (const auto& packet : waiting)
    {
        if (Ledger::Id copy = Ledger::CopyOf(*packet); copy != Ledger::NONE)
        {
            m_books->ledger.MarkWaiting(copy);
        }
    }
    for (const auto& [copy, resolving] : m_resolving)
    {
        if (IsAwaitingArp(resolving))
        {
            m_books->ledger.MarkWaiting(copy);
        }
    }
    if (m_dsr)
    {
        m_dsr->MarkWaiting();
    }
    m_census.AddTo(results);
}

} // namespace ns3::manet6
