#include "node-trace.h"

#include "../../model/glue/core-host.h"
#include "../../model/radio/fast-net-device.h"
#include "figures.h"
#include "wifi-trace.h"

#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::manet6
{

namespace
{

/// Whether the bytes hold an address that passes the test, at any offset.
template <typename Test>
bool
HasAddress(std::vector<uint8_t>& bytes, bool isIpv4, Test test)
{
    size_t size = isIpv4 ? 4 : 16;
    for (size_t at = 0; at + size <= bytes.size(); at++)
    {
        if (test(isIpv4 ? Mapped(Ipv4Address::Deserialize(&bytes[at])) : Ipv6Address(&bytes[at])))
        {
            return true;
        }
    }
    return false;
}

} // namespace

NodeTrace::NodeTrace(Node& node, Tables& tables, const LinkWatch& links)
    : m_node(node.GetId()),
      m_router(PeekPointer(node.GetObject<Router>())),
      m_tables(tables),
      m_trace(tables.ledger.GetTrace()),
      m_links(links)
{
    for (uint32_t i = 0; i < node.GetNDevices(); i++)
    {
        ConnectDevice(node.GetDevice(i));
    }
}

NodeTrace::~NodeTrace() = default;

void
NodeTrace::ConnectDevice(const Ptr<NetDevice>& device)
{
    Ptr<LinkMonitor> monitor = LinkMonitor::Of(device);
    if (!monitor)
    {
        return;
    }
    LinkListener listener;
    listener.part = Part::RECORDER;
    auto layer = device->GetNode()->GetObject<TrafficControlLayer>();
    if (Ptr<QueueDisc> disc = layer->GetRootQueueDiscOnDevice(device))
    {
        disc->TraceConnectWithoutContext("Enqueue",
                                         MakeCallback(&NodeTrace::OnQueueDiscEnqueue, this));
    }
    else
    {
        listener.queued = [this](const Packet& packet) { OnQueued(packet); };
    }
    if (auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        m_wifi.push_back(std::make_unique<WifiTrace>(*wifi, *monitor, m_tables));
        listener.transmitted = [this](const Frame& frame) { TraceIfRequest(frame); };
    }
    else if (auto fast = DynamicCast<FastNetDevice>(device))
    {
        fast->Watch([this](const m6_dcf_transmission& sent, const Time& contention) {
            OnFastAttempt(sent, contention);
        });
        listener.transmitted = [this](const Frame& frame) { TraceIfRequest(frame); };
        listener.acked = [this](const Address&) { OnAck(); };
        if (fast->BypassesQueueDisc())
        {
            listener.queued = [this, sender = PeekPointer(fast)](const Packet& packet) {
                if (sender->BypassesQueueDisc())
                {
                    OnQueued(packet);
                }
            };
        }
    }
    else
    {
        listener.transmitted = [this](const Frame& frame) { OnIdealExchange(frame); };
        listener.acked = [this](const Address&) { OnAck(); };
    }
    monitor->Listen(listener);
}

void
NodeTrace::OnQueueDiscEnqueue(Ptr<const QueueDiscItem> item)
{
    ProfileScope scope(Part::RECORDER);
    OnQueued(*item->GetPacket());
}

void
NodeTrace::OnQueued(const Packet& packet)
{
    if (Ledger::Id copy = Ledger::CopyOf(packet); copy != Ledger::NONE && m_trace.IsOn())
    {
        m_tables.ledger.TraceCopy(copy, {"queued", m_trace.NumberFrame(packet)});
    }
}

void
NodeTrace::OnIdealExchange(const Frame& frame)
{
    TraceIfRequest(frame);
    m_onAir = frame;
    m_tables.ledger.TracePacket(
        *frame.packet,
        {"exchange", {}, m_tables.directory.FindKnown(frame.to), std::to_string(frame.attempts)});
}

void
NodeTrace::OnFastAttempt(const m6_dcf_transmission& sent, const Time& contention)
{
    if (!sent.frame)
    {
        return;
    }
    const Frame& frame = FastFrame::Of(sent.frame).content;
    bool isTraced = m_trace.IsOn() && Ledger::CopyOf(*frame.packet) != Ledger::NONE;
    m_onAir = isTraced ? frame : Frame{};
    if (isTraced)
    {
        bool isRts = sent.kind == M6_DCF_RTS;
        m_tables.ledger.TracePacket(
            *frame.packet,
            {isRts ? "rts" : "data",
             {},
             m_tables.directory.FindKnown(frame.to),
             FormatSeconds(contention),
             isRts ? "" : FormatRate(std::llround(MegabitsOf(sent.rate) * 1e6))});
    }
}

void
NodeTrace::OnAck()
{
    if (m_onAir.packet && Ledger::CopyOf(*m_onAir.packet) != Ledger::NONE)
    {
        auto peer = m_tables.directory.FindKnown(m_onAir.to);
        m_tables.ledger.TracePacket(*m_onAir.packet,
                                    {"acked", {}, peer, m_trace.FormatDistance(m_node, peer)});
    }
}

// No event tells of a request. In any protocol it is a broadcast that names both ends.
void
NodeTrace::TraceIfRequest(const Frame& frame)
{
    if (m_sought.empty() || !Mac48Address::ConvertFrom(frame.to).IsGroup())
    {
        return;
    }
    CoreHost& host = CoreHost::Of(*m_router);
    auto view = host.View(*frame.packet);
    if (!view || !host.IsMessage(*view))
    {
        return;
    }
    std::vector<uint8_t> bytes = view->ReadDatagram(*frame.packet);
    m6_message message = host.MessageOf(*view, {}, bytes);
    const char* name = m6_protocol_name(&host.GetProtocol(), &message);
    bool isIpv4 = host.GetProtocol().is_ipv4;
    auto isOwn = [&host](const Ipv6Address& each) { return host.GetStack().Owns(each); };
    for (auto& [target, requestName] : m_sought)
    {
        auto isTarget = [&sought = target](const Ipv6Address& each) { return each == sought; };
        if (name && (requestName.empty() || requestName == name) &&
            HasAddress(bytes, isIpv4, isTarget) && HasAddress(bytes, isIpv4, isOwn))
        {
            requestName = name;
            m_tables.TraceRoute(m_node,
                                ToCore(target),
                                {"request", {}, {}, std::to_string(view->hopLimit), requestName});
        }
    }
}

// Only the events that may bear on a packet are traced.
void
NodeTrace::OnRouterEvent(m6_event event, const m6_addr& subject)
{
    if (!m_trace.IsOn())
    {
        return;
    }
    const char* name = m6_event_name(event);
    switch (event)
    {
    case M6_EVENT_LINK_LOST:
    case M6_EVENT_BLACKLISTED:
        OnLinkEvent(name, subject);
        return;
    case M6_EVENT_ADDRESS_CHANGED:
        m_trace.Write(
            m_node,
            {name, {}, {}, m6_addr_is_unspecified(&subject) ? "" : NativeText(FromCore(subject))});
        return;
    case M6_EVENT_DISCOVERY_STARTED:
    case M6_EVENT_REPAIR_STARTED:
        m_sought[FromCore(subject)].clear();
        break;
    case M6_EVENT_DISCOVERY_SUCCEEDED:
    case M6_EVENT_DISCOVERY_FAILED:
    case M6_EVENT_REPAIR_SUCCEEDED:
    case M6_EVENT_REPAIR_FAILED:
        m_sought.erase(FromCore(subject));
        break;
    case M6_EVENT_RATE_LIMITED:
    case M6_EVENT_PACKET_REROUTED:
    case M6_EVENT_ROUTE_RECORDED:
    case M6_EVENT_BAD_SOURCE_ROUTE:
    case M6_EVENT_HANDOVER:
    case M6_EVENT_BINDING_CHANGED:
        break;
    default:
        return;
    }
    m_tables.TraceRoute(m_node, subject, {name});
}

// The router only believes that the link is bad, so the line adds its true state.
void
NodeTrace::OnLinkEvent(const char* event, const m6_addr& neighbor)
{
    if (auto peer = m_tables.directory.FindKnown(neighbor);
        peer && !m_tables.links->IsInternet(*peer))
    {
        std::string state = m_tables.links->IsUsable(m_node, *peer)
                                ? "usable"
                                : NameOf(m_links.FindFault(peer, USABLE_BYTES));
        m_trace.Write(m_node, {event, {}, peer, m_trace.FormatDistance(m_node, peer), state});
    }
}

void
NodeTrace::OnRouteChanged(const m6_addr& destination, const std::optional<m6_hop>& nextHop)
{
    auto next = nextHop ? m_tables.directory.FindKnown(*nextHop) : std::nullopt;
    TraceLine line{m6_event_name(M6_EVENT_ROUTE_CHANGED),
                   {},
                   {},
                   next ? m_trace.NameNode(*next) : ""};
    m6_addr_is_unspecified(&destination)
        ? m_trace.Write(m_node, line)
        : m_tables.TraceRoute(m_node, destination, std::move(line));
}

void
NodeTrace::Finish()
{
    for (const auto& wifi : m_wifi)
    {
        wifi->Finish();
    }
}

} // namespace ns3::manet6
