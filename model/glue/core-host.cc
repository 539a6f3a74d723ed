#include "core-host.h"

#include "../ip/ipv4-stack.h"
#include "../support/lambda-event.h"
#include "core-attributes.h"
#include "router-log.h"

#include "ns3/abort.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

namespace ns3::manet6
{

LogComponent g_log("Manet6Router", __FILE__);

CoreHost::CoreHost(Router& owner, const m6_protocol& protocol)
    : m_owner(owner),
      m_protocol(protocol),
      m_config(m6_config_preset(&protocol, M6_PRESET_BEST)),
      m_stack(protocol.is_ipv4 ? std::unique_ptr<IpStack>(std::make_unique<Ipv4Stack>())
                               : std::make_unique<Ipv6Stack>()),
      m_random(CreateObject<UniformRandomVariable>())
{
}

CoreHost::~CoreHost()
{
    Dispose();
}

void
CoreHost::Attach(const Ptr<Object>& ip, const Object& routing)
{
    m_stack->SetOwnRouting(routing);
    m_stack->Attach(ip);
    m_nodeId = m_stack->GetNode()->GetId();
    m_receiver.Attach();
    SyncInterfaces();
    // The core starts later, because the program may still call AssignStreams.
    Schedule(Time(0), [this] { Enter([](m6_router*, m6_time) {}); });
}

void
CoreHost::Dispose()
{
    m_stack->Detach();
    if (m_core)
    {
        CoreCall watched(m_protocol);
        m6_router_destroy(m_core);
        m_core = nullptr;
    }
    m_receiver.Dispose();
    m_feedback.Dispose();
    m_delivery.SetRealHost(nullptr);
    m_uplink.reset();
    m_dropListeners.clear();
    m_eventListeners.clear();
    onRelayPastIp = nullptr;
    onAssign = onRetain = nullptr;
    guard = nullptr;
}

void
CoreHost::Start()
{
    Ptr<Node> node = m_stack->GetNode();
    NS_ABORT_MSG_UNLESS(
        m6_config_is_valid(&m_protocol, &m_config),
        "manet6: the protocol "
            << m_protocol.name << " refuses the attributes of node " << node->GetId()
            << (m_protocol.autoconfigures
                    ? ": it needs a Prefix that can be routed, such as fd00::, and a FirstAddress "
                      "in its /64"
                    : ""));
    NS_ABORT_MSG_IF((m_protocol.needs & M6_NEEDS_POSITION) && !node->GetObject<MobilityModel>(),
                    "manet6: the protocol " << m_protocol.name << " needs its position, and node "
                                            << node->GetId() << " has no MobilityModel");
    WarnOfConflicts(m_protocol, m_config);
    m6_host host = MakeActions();
    m_core = m6_router_create(&m_protocol, &host, &m_config, m_now);
    NS_ABORT_MSG_IF(!m_core, "manet6: out of memory");
    DescribeInterfaces(m_now);
    m_receiver.Start();
}

bool
CoreHost::BeginCall()
{
    NS_ABORT_MSG_IF(m_inCore,
                    "manet6: a device passed a frame up while the router was sending through it");
    if (!m_stack->IsAttached())
    {
        return false;
    }
    m_inCore = true;
    m_now = std::max(m_now, Simulator::Now().GetNanoSeconds());
    if (!m_core)
    {
        Start();
    }
    return true;
}

void
CoreHost::EndCall()
{
    m_inCore = false;
    ScheduleDeadline();
    m_delivery.DeliverQueued();
}

void
CoreHost::EnterWhenFree(const std::function<void(m6_router*, m6_time)>& call)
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
    RunOnNode(m_nodeId, delay, [this, alive = Ptr<Router>(&m_owner), run = std::move(action)] {
        if (m_stack->IsAttached())
        {
            run();
        }
    });
}

void
CoreHost::ScheduleDeadline()
{
    m6_time deadline = m6_router_deadline(m_core);
    if (deadline >= m_wakeAt)
    {
        return;
    }
    m_wakeAt = deadline;
    Time delay = Max(NanoSeconds(deadline) - Simulator::Now(), Time(0));
    RunOnNode(m_nodeId, delay, [this, alive = Ptr<Router>(&m_owner), deadline] {
        ProfileScope scope(Part::ROUTING);
        if (deadline != m_wakeAt)
        {
            return;
        }
        m_wakeAt = M6_NEVER;
        // If ns-3's time resolution is coarser than the core's, this event comes early.
        m_now = std::max(m_now, deadline);
        Enter(m6_router_advance);
    });
}

void
CoreHost::SyncInterfaces()
{
    if (!m_stack->IsAttached())
    {
        return;
    }
    m_stack->Refresh();
    if (m_core)
    {
        EnterWhenFree([this](m6_router*, m6_time now) { DescribeInterfaces(now); });
    }
}

void
CoreHost::DescribeInterfaces(m6_time now)
{
    std::vector<m6_interface> interfaces = m_stack->GetInterfaces();
    for (uint8_t i = 0; i < std::min<size_t>(interfaces.size(), M6_MAX_INTERFACES); i++)
    {
        interfaces[i].has_feedback = interfaces[i].routing && m_feedback.ReportsFailures(i);
        m6_router_set_interface(m_core, i, &interfaces[i], now);
    }
    m_feedback.TuneDevices();
    m_receiver.ConnectDirectDevices();
    if (m_uplink)
    {
        std::optional<Ipv6Address> address = m_uplink->GetAddress();
        m6_addr own = ToCore(address.value_or(Ipv6Address::GetAny()));
        m6_router_set_uplink(m_core, address ? &own : nullptr, now);
    }
}

void
CoreHost::Reboot()
{
    EnterWhenFree(m6_router_reboot);
    if (m_sharer && !m_sharer->GetItems().empty())
    {
        Schedule(Time(0), [this] { m_sharer->Republish(); });
    }
}

Sharer&
CoreHost::GetSharer()
{
    if (!m_sharer)
    {
        m_sharer = std::make_unique<Sharer>(*this);
    }
    return *m_sharer;
}

void
CoreHost::SetUplink(std::unique_ptr<Uplink> uplink)
{
    m_uplink = std::move(uplink);
    SyncInterfaces();
}

void
CoreHost::SetStream(int64_t stream)
{
    m_random->SetStream(stream);
}

void
CoreHost::SetParameter(size_t index, int64_t value)
{
    m6_config config = m_config;
    config.value[index] = value;
    SetConfig(config);
}

void
CoreHost::SetConfig(const m6_config& config)
{
    m_config = config;
    if (m_core)
    {
        EnterWhenFree(
            [this](m6_router* core, m6_time now) { m6_router_configure(core, &m_config, now); });
        m_feedback.TuneDevices();
        // The check comes later, because the program may be about to set related parameters.
        Schedule(Time(0), [this] { WarnOfConflicts(m_protocol, m_config); });
    }
}

void
CoreHost::SendForRealHost(const Packet& packet)
{
    if (View(packet))
    {
        m_dataPath.Send(CorePacket::FromOutside(packet));
    }
}

std::optional<m6_hop>
CoreHost::FindNextHop(const m6_addr& destination) const
{
    m6_hop hop{};
    CoreCall watched(m_protocol);
    if (!m_core || !m6_router_next_hop(m_core, &destination, &hop))
    {
        return std::nullopt;
    }
    return hop;
}

std::vector<m6_route_info>
CoreHost::ListRoutes() const
{
    CoreCall watched(m_protocol);
    return Collect(m6_router_each_route, m_core);
}

std::vector<Ptr<const Packet>>
CoreHost::GetHeldPackets() const
{
    std::vector<Ptr<const Packet>> packets;
    for (const m6_packet* at = m_core ? m6_router_held(m_core) : nullptr; at; at = at->next)
    {
        packets.push_back(static_cast<const CorePacket*>(at)->MakeWhole());
    }
    return packets;
}

m6_message
CoreHost::MessageOf(const IpView& view,
                    const m6_link& link,
                    const std::vector<uint8_t>& bytes) const
{
    m6_message message{};
    message.link = link;
    message.port = view.udpPort;
    message.broadcast = m_stack->IsGroup(view.dest);
    message.source = view.source;
    message.dest = view.dest;
    message.hop_limit = view.hopLimit;
    message.bytes = bytes.data();
    message.length = bytes.size();
    return message;
}

std::string
CoreHost::NameOf(const m6_message& message) const
{
    const char* name = m6_protocol_name(&m_protocol, &message);
    return name ? name : "malformed";
}

void
CoreHost::Hear(const m6_message& message)
{
    NS_LOG_DEBUG("hear " << NameOf(message) << " from " << FromCore(message.source));
    if (!m_owner.m_rxTrace.IsEmpty())
    {
        m_owner.m_rxTrace(NameOf(message),
                          Create<Packet>(message.bytes, message.length),
                          FromCore(message.source));
    }
    Enter([&](m6_router* core, m6_time now) { m6_router_hear(core, &message, now); });
}

void
CoreHost::ReportDrop(const CorePacket& packet, m6_drop_cause cause)
{
    NS_LOG_INFO("drop packet for " << packet.header.GetDestination() << ": "
                                   << m6_drop_cause_name(cause));
    // A failed frame may have arrived, and FlowMonitor ignores a packet once told of its drop.
    if (!packet.wasOnLink && !packet.isCreatedByCore)
    {
        m_isReportingDrop = true;
        m_stack->ReportDrop(packet, cause);
        m_isReportingDrop = false;
    }
    m_owner.m_dropTrace(packet.header, packet.payload, m6_drop_cause_name(cause));
    for (const DropListener& listener : m_dropListeners)
    {
        listener(packet, cause);
    }
}

} // namespace ns3::manet6
