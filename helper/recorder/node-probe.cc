#include "node-probe.h"

#include "../../model/glue/core-host.h"
#include "../../model/ip/frame-view.h"
#include "../../model/radio/interface-queue.h"
#include "../../model/support/ns3-versions.h"

#include "ns3/abort.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::manet6
{

namespace
{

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

Ipv6Address
DestinationOf(const Ipv4Header& header)
{
    return Mapped(header.GetDestination());
}

Ipv6Address
DestinationOf(const Ipv6Header& header)
{
    return header.GetDestination();
}

} // namespace

TypeId
NodeProbe::GetTypeId()
{
    static TypeId tid = TypeId("ns3::manet6::NodeProbe").SetParent<Object>().SetGroupName("Manet6");
    return tid;
}

NodeProbe::NodeProbe(const Ptr<Node>& node, const std::shared_ptr<Tables>& tables)
    : m_node(PeekPointer(node)),
      m_router(PeekPointer(node->GetObject<Router>())),
      m_tables(tables),
      m_links(node->GetId(), *tables),
      m_census(m_router ? &CoreHost::Of(*m_router).GetProtocol() : nullptr)
{
}

void
NodeProbe::DoDispose()
{
    // The tables hold the nodes, which would be a cycle of references.
    m_tables.reset();
    m_deferred.clear();
    m_downTargets.clear();
    Object::DoDispose();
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
        ConnectSearches();
    }
    if (hasIpv6)
    {
        ConnectIp(ipv6);
    }
    if (m_router)
    {
        CoreHost& host = CoreHost::Of(*m_router);
        host.ListenToDrops(
            [this](const CorePacket& packet, m6_drop_cause cause) { OnRouterDrop(packet, cause); });
        host.ListenToEvents(
            [this](m6_event event, const m6_addr& subject) { OnRouterEvent(event, subject); });
        host.onRelayPastIp = [this](const Packet& payload) {
            ProfileScope scope(Part::RECORDER);
            if (Ledger::Id copy = Ledger::CopyOf(payload); copy != Ledger::NONE)
            {
                Arrive(payload, copy);
            }
        };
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
    bool hasWires = m_tables->links->GetInternet() || m_monitors.empty();
    if (hasIpv4 && hasWires)
    {
        Listen(ipv4, "Tx", &NodeProbe::OnTransmit<Ipv4>);
    }
    if (hasIpv6 && hasWires)
    {
        Listen(ipv6, "Tx", &NodeProbe::OnTransmit<Ipv6>);
    }
}

void
NodeProbe::StartTrace(std::ostream& out, uint64_t limit)
{
    Tables& tables = *m_tables;
    Trace& trace = tables.ledger.GetTrace();
    trace.Start(out, limit);
    for (const FlowRecord& flow : tables.flows.GetFlows())
    {
        trace.AddDestination(flow.to);
        trace.AddDestination(flow.kind == FlowKind::PING ? flow.from : flow.to);
    }
    const NodeContainer& nodes = tables.links->GetNodes();
    for (auto node = nodes.Begin(); node != nodes.End() && !tables.flows.GetFlows().empty(); ++node)
    {
        auto probe = (*node)->GetObject<NodeProbe>();
        probe->m_trace.emplace(**node, tables, probe->m_links);
    }
}

void
NodeProbe::StopTrace()
{
    m_tables->ledger.GetTrace().Stop("complete");
}

// A gateway may have another kind of device beside its radio.
void
NodeProbe::RequireRadio() const
{
    auto isFollowed = [](const LinkMonitor* each) { return each->ExplainUnsupported().empty(); };
    NS_ABORT_MSG_IF(!m_monitors.empty() &&
                        std::none_of(m_monitors.begin(), m_monitors.end(), isFollowed) &&
                        !m_tables->links->IsInternet(m_node->GetId()),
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
NodeProbe::ConnectDevice(const Ptr<NetDevice>& device)
{
    if (auto disc = m_node->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(device))
    {
        Listen(disc, "Enqueue", &NodeProbe::OnQueueDiscEnqueue);
        Listen(disc, "Requeue", &NodeProbe::OnQueueDiscEnqueue);
        Listen(disc, "Dequeue", &NodeProbe::OnQueueDiscDequeue);
        Listen(disc, "DropBeforeEnqueue", &NodeProbe::OnQueueDiscDrop);
        Listen(disc, "DropAfterDequeue", &NodeProbe::OnQueueDiscDrop);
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
    listener.discarded = [this](const Packet& packet) {
        Drop(packet, {Outcome::QUEUE, Detail::FULL});
    };
    listener.expired = [this](const Packet& packet) {
        Drop(packet, {Outcome::QUEUE, Detail::EXPIRED});
    };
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
NodeProbe::IsRoutingMessage(const Header& header, const Packet& payload) const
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
    return m_tables->floods.Launch(m_tables->flows.Obtain({self, ALL_NODES, PROTOCOL_UDP, payload}),
                                   m_tables->ListReceivers(self, header.GetDestination()),
                                   payload.GetSize() - UDP_HEADER_SIZE);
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
    auto owner = header.GetDestination().IsMulticast() || IsRoutingMessage(header, payload)
                     ? std::nullopt
                     : m_tables->directory.Find(header.GetDestination());
    if (!owner && m_tables->findRealHost && !IsRoutingMessage(header, payload))
    {
        owner = m_tables->findRealHost(DestinationOf(header), ProtocolOf(header), payload);
    }
    if (!owner)
    {
        return Ledger::NONE;
    }
    Datagram datagram{m_node->GetId(), *owner, ProtocolOf(header), payload};
    if (m_tables->directory.HasChangedHands(header.GetDestination()))
    {
        datagram.to = m_tables->flows.FindAddressee(datagram);
    }
    Ledger::Id packet =
        datagram.to == datagram.from ? Ledger::NONE : m_tables->flows.OnSend(datagram);
    if (packet == Ledger::NONE)
    {
        return Ledger::NONE;
    }
    Ledger::Id copy = m_tables->ledger.Launch(packet, datagram.from);
    m_tables->flows.TraceSegment(datagram, copy);
    return copy;
}

template Ledger::Id NodeProbe::Launch(const Ipv4Header&, const Packet&);

void
NodeProbe::Arrive(const Packet& packet, Ledger::Id copy)
{
    uint32_t self = m_node->GetId();
    // IP receives a packet a second time after a router has removed its header.
    if (uint32_t sender = m_tables->ledger.Get(copy).node; sender != self)
    {
        m_links.NoteUsedLink(sender);
        auto frame = m_tables->ledger.GetTrace().IsOn() ? Trace::FrameOf(packet) : std::nullopt;
        Ledger::Mark(packet,
                     m_tables->floods.Has(copy) ? m_tables->floods.Arrive(copy, self, frame)
                                                : m_tables->ledger.Arrive(copy, self, frame));
    }
}

template <typename Header>
void
NodeProbe::OnSend(const Header& header, Ptr<const Packet> payload, uint32_t)
{
    if constexpr (std::is_same_v<Header, Ipv4Header>)
    {
        if (m_baselineSearches)
        {
            m_baselineSearches->OnSent(header, *payload);
        }
    }
    if (std::is_same_v<Header, Ipv4Header> && FindBaselineLayer(ProtocolOf(header)) &&
        !RoutesIpv4())
    {
        OnSendFromDsr(*payload);
        return;
    }
    // A packet in a tunnel between gateways keeps its mark.
    if ((std::is_same_v<Header, Ipv6Header> || RoutesIpv4()) && IsRoutingMessage(header, *payload))
    {
        return;
    }
    // An application may send a packet that it has received, which still has the old mark.
    Ledger::Mark(*payload, Launch(header, *payload));
}

template <typename Ip>
void
NodeProbe::OnReceive(Ptr<const Packet> packet, Ptr<Ip>, uint32_t interface)
{
    bool isBaseline = std::is_same_v<Ip, Ipv4> && !RoutesIpv4();
    Ledger::Id copy = Ledger::CopyOf(*packet);
    if (interface != LOOPBACK && copy != Ledger::NONE)
    {
        Arrive(*packet, copy);
        // ns-3's AODV, OLSR and DSDV silently drop a packet that a loop brings back to its source.
        if (isBaseline && !m_dsr && m_tables->ledger.GetOrigin(copy) == m_node->GetId())
        {
            Drop(*packet, {Outcome::NO_ROUTE, Detail::LOOP});
        }
    }
    else if (interface == LOOPBACK && isBaseline)
    {
        OnDeferred(packet);
    }
}

// A packet of a known flow that arrives without its mark would wrongly count as lost.
template <typename Header>
void
NodeProbe::AbortIfMarkWasLost(const Header& header, const Packet& payload) const
{
    if (IsRoutingMessage(header, payload) || header.GetDestination().IsMulticast() ||
        !m_tables->startedAtZero)
    {
        return;
    }
    uint32_t self = m_node->GetId();
    auto sender = m_tables->directory.Find(header.GetSource());
    NS_ABORT_MSG_IF(sender &&
                        m_tables->flows.Follows({*sender, self, ProtocolOf(header), payload}) &&
                        m_tables->directory.Find(header.GetDestination()) == self,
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
        if constexpr (std::is_same_v<Header, Ipv4Header>)
        {
            if (m_baselineSearches)
            {
                m_baselineSearches->OnDelivered(header, *payload);
            }
        }
        AbortIfMarkWasLost(header, *payload);
        return;
    }
    // IPv4 treats a router's own header as a transport's. The inner packet is traced here next.
    if (RoutesIpv4() &&
        m6_protocol_may_wrap(&CoreHost::Of(*m_router).GetProtocol(), ProtocolOf(header)))
    {
        return;
    }
    if constexpr (std::is_same_v<Header, Ipv4Header>)
    {
        if (IsForDsr(header))
        {
            OnDeliverToDsr(header, *payload, copy);
            return;
        }
    }
    // The source address may have passed to another node by now.
    uint32_t origin = m_tables->ledger.GetOrigin(copy);
    if (m_tables->floods.Has(copy))
    {
        m_tables->floods.Deliver(copy);
    }
    else if (!IsRoutingMessage(header, *payload))
    {
        m_tables->flows.OnDeliver({origin, m_node->GetId(), ProtocolOf(header), *payload}, copy);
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
    // OnRouterDrop gets this drop, with its exact cause.
    if (m_router && CoreHost::Of(*m_router).IsReportingDrop())
    {
        return;
    }
    // A TCP or ICMP packet without a route is dropped before it is traced as outgoing.
    if (reason == Protocol::DROP_NO_ROUTE && Ledger::CopyOf(*payload) == Ledger::NONE &&
        m_tables->directory.Find(header.GetSource()) == m_node->GetId())
    {
        OnSend(header, payload, 0);
    }
    // A frame for a node that is down is dropped there before it is traced as received.
    if (Ledger::Id copy = Ledger::CopyOf(*payload); copy != Ledger::NONE)
    {
        Arrive(*payload, copy);
    }

    if constexpr (std::is_same_v<Header, Ipv4Header>)
    {
        if (reason == Protocol::DROP_ROUTE_ERROR && m_tap)
        {
            OnDropOfDeferred(header, *payload);
            return;
        }
    }
    if (reason == Protocol::DROP_NO_ROUTE || reason == Protocol::DROP_ROUTE_ERROR)
    {
        Drop(*payload, {Outcome::NO_ROUTE, Detail::NO_ENTRY});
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

template <typename Ip>
void
NodeProbe::OnTransmit(Ptr<const Packet> packet, Ptr<Ip> ip, uint32_t interface)
{
    Ptr<NetDevice> device = ip->GetNetDevice(interface);
    if (interface == LOOPBACK || device->GetObject<LinkMonitor>())
    {
        return;
    }
    // Here the mesh itself runs on devices that report nothing about their frames.
    if (m_monitors.empty() && !m_tables->links->IsInternet(m_node->GetId()) &&
        m_tables->IsMeasuring(m_node->GetId()))
    {
        m_census.Count(
            {packet, std::is_same_v<Ip, Ipv4> ? ETHERTYPE_OF_IPV4 : ETHERTYPE_OF_IPV6, {}});
    }
    Advance(*packet, Ledger::Stage::WIRE);
}

void
NodeProbe::OnTransmitted(const Frame& frame)
{
    m_links.NoteTransmitted(frame);
    if (m_tables->IsMeasuring(m_node->GetId()))
    {
        m_census.Count(frame);
    }
    if (Ledger::Id copy = Ledger::CopyOf(*frame.packet);
        copy != Ledger::NONE && m_tables->floods.Has(copy))
    {
        m_tables->floods.Transmit(copy, frame.packet->GetSize());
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
NodeProbe::OnQueueDiscDrop(Ptr<const QueueDiscItem> item, const char* reason)
{
    bool isLate = InterfaceQueue::MeansExpired(reason);
    Drop(*item->GetPacket(), {Outcome::QUEUE, isLate ? Detail::EXPIRED : Detail::FULL});
}

void
NodeProbe::OnQueueDrop(Ptr<const Packet> packet)
{
    Drop(*packet, {Outcome::QUEUE, Detail::FULL});
}

Ledger::Id
NodeProbe::StopWatching(const Packet& packet)
{
    // Queues may empty themselves while the node is disposed.
    Ledger::Id copy = m_tables ? Ledger::CopyOf(packet) : Ledger::NONE;
    m_deferred.erase(copy);
    m_resolving.erase(copy);
    return copy;
}

void
NodeProbe::Advance(const Packet& packet, Ledger::Stage stage)
{
    if (Ledger::Id copy = StopWatching(packet); copy != Ledger::NONE)
    {
        m_tables->ledger.Advance(copy, stage);
    }
}

void
NodeProbe::Drop(const Packet& packet, Loss loss)
{
    if (Ledger::Id copy = StopWatching(packet); copy != Ledger::NONE)
    {
        m_tables->ledger.Drop(copy, loss, Trace::FrameOf(packet));
    }
}

void
NodeProbe::Finish(Results& results)
{
    NS_ABORT_MSG_UNLESS(m_tables, "manet6: call the recorder's Finish before Simulator::Destroy");
    auto markWaiting = [this](const Packet& packet, Detail place) {
        if (Ledger::Id copy = Ledger::CopyOf(packet); copy != Ledger::NONE)
        {
            m_tables->ledger.MarkWaiting(copy, place);
        }
    };
    if (m_router)
    {
        for (const auto& packet : CoreHost::Of(*m_router).GetHeldPackets())
        {
            markWaiting(*packet, Detail::ROUTE_BUFFER);
        }
    }
    for (const LinkMonitor* monitor : m_monitors)
    {
        for (const Frame& frame : monitor->GetQueued())
        {
            markWaiting(*frame.packet, Detail::QUEUED);
        }
    }
    for (const auto& [copy, packet] : m_deferred)
    {
        if (packet->GetReferenceCount() > 1)
        {
            markWaiting(*packet, Detail::ROUTE_BUFFER);
        }
    }
    for (const auto& [copy, resolving] : m_resolving)
    {
        if (IsAwaitingArp(resolving))
        {
            m_tables->ledger.MarkWaiting(copy, Detail::ARP);
        }
    }
    if (m_dsr)
    {
        m_dsr->MarkWaiting();
    }
    if (m_trace)
    {
        m_trace->Finish();
    }
    m_searches.AddTo(results);
    m_census.AddTo(results);
}

} // namespace ns3::manet6
