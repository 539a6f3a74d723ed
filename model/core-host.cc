#include "core-host.h"

#include "core-packet.h"
#include "lambda-event.h"
#include "router-log.h"

#include "ns3/abort.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::manet6
{

LogComponent g_log("Manet6Router", __FILE__);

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
    m_socket = m_probeSocket = nullptr;
    m_monitors.clear();
    m_uplink.reset();
    m_realHost = nullptr;
    onAssign = nullptr;
    guard = nullptr;
}

void
CoreHost::Start()
{
    m6_host host = OfferActions();
    m_core = m6_router_create(&m_protocol, &host, &m_config, m_now);
    NS_ABORT_MSG_IF(!m_core, "manet6: out of memory");
    DescribeInterfaces(m_now);
    for (const uint8_t* type = m_protocol.wrappers; *type != 0; type++)
    {
        HeaderTrap::Set(m_stack.GetNode(), *type, MakeCallback(&CoreHost::Unwrap, this));
    }

    if (m_protocol.carries_multicast)
    {
        m_stack.GetIpv6()->AddMulticastAddress(ALL_NODES_GROUP);
    }

    // OnFrame reads the mesh's messages. The sockets keep UDP from calling a port unreachable.
    if (m_protocol.port != 0)
    {
        m_socket = Socket::CreateSocket(m_stack.GetNode(), UdpSocketFactory::GetTypeId());
        m_socket->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), m_protocol.port));
        m_socket->SetRecvCallback(MakeCallback(&CoreHost::OnDatagram, this));
        m_probeSocket = Socket::CreateSocket(m_stack.GetNode(), UdpSocketFactory::GetTypeId());
        m_probeSocket->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), GREY_PORT));
        m_probeSocket->SetRecvCallback(MakeCallback(+[](Ptr<Socket> socket) { socket->Recv(); }));
    }
}

bool
CoreHost::BeginCall()
{
    NS_ABORT_MSG_IF(m_inCore, "manet6: a device delivered a frame while it was being given one");
    if (!m_stack.GetIpv6())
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
    KeepDeadline();
    MakeDeliveries();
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
    RunOnNode(m_stack.GetNode()->GetId(),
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
    TuneBroadcasts();
    if (m_uplink)
    {
        std::optional<Ipv6Address> address = m_uplink->GetAddress();
        m6_addr own = ToCore(address.value_or(Ipv6Address::GetAny()));
        m6_router_set_uplink(m_core, address ? &own : nullptr, now);
    }
}

void
CoreHost::TuneBroadcasts()
{
    BroadcastTuning tuning;
    tuning.powerCut = static_cast<double>(GetParameter(M6_BROADCAST_POWER_CUT)) / M6_ONE;
    tuning.rate = static_cast<uint64_t>(GetParameter(M6_BROADCAST_RATE));
    tuning.isMessage = [this](const Frame& frame) {
        auto view =
            frame.protocol == ETHERTYPE_OF_IPV6 ? Ipv6View::Of(*frame.packet) : std::nullopt;
        return view && IsMessage(*view);
    };
    for (const auto& [interface, monitor] : m_monitors)
    {
        if (monitor)
        {
            monitor->Tune(tuning);
        }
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
    m_config.value[index] = value;
    if (m_core)
    {
        EnterWhenFree([this](m6_time now) { m6_router_configure(m_core, &m_config, now); });
        TuneBroadcasts();
    }
}

} // namespace ns3::manet6
