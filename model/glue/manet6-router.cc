#include "../manet6-router.h"

#include "core-host.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/ipv6-route.h"
#include "ns3/node.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"

#include <iomanip>
#include <sstream>

namespace ns3::manet6
{

NS_OBJECT_ENSURE_REGISTERED(Router);

TypeId
Router::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::manet6::Router")
            .SetParent<Ipv6RoutingProtocol>()
            .SetGroupName("Manet6")
            .AddAttribute("DirectReceive",
                          "Takes frames straight from the mesh's devices, and keeps routing "
                          "messages from IP. This is faster. IP's traces then miss those messages, "
                          "and the node's other protocol handlers miss all frames of the devices.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Router::SetDirectReceive, &Router::GetDirectReceive),
                          MakeBooleanChecker())
            .AddTraceSource("Drop",
                            "A data packet was dropped, and why.",
                            MakeTraceSourceAccessor(&Router::m_dropTrace),
                            "ns3::manet6::Router::DropTracedCallback")
            .AddTraceSource("Event",
                            "A counted event, with the destination or neighbour concerned.",
                            MakeTraceSourceAccessor(&Router::m_eventTrace),
                            "ns3::manet6::Router::EventTracedCallback")
            .AddTraceSource("Tx",
                            "A routing message was given to IP.",
                            MakeTraceSourceAccessor(&Router::m_txTrace),
                            "ns3::manet6::Router::MessageTracedCallback")
            .AddTraceSource("Rx",
                            "A routing message was received.",
                            MakeTraceSourceAccessor(&Router::m_rxTrace),
                            "ns3::manet6::Router::MessageTracedCallback")
            .AddTraceSource("RouteChanged",
                            "The next hop to a destination was added, removed or changed.",
                            MakeTraceSourceAccessor(&Router::m_routeTrace),
                            "ns3::manet6::Router::RouteTracedCallback");
    return tid;
}

Router::Router(const m6_protocol& protocol)
    : m_host(std::make_unique<CoreHost>(*this, protocol))
{
}

Router::~Router() = default;

void
Router::DoDispose()
{
    m_host->Dispose();
    Ipv6RoutingProtocol::DoDispose();
}

bool
Router::SetDirectReceive(bool isDirect)
{
    return m_host->GetReceiver().SetDirect(isDirect);
}

bool
Router::GetDirectReceive() const
{
    return m_host->GetReceiver().IsDirect();
}

void
Router::SetIpv6(Ptr<Ipv6> ipv6)
{
    NS_ABORT_MSG_IF(m_host->GetProtocol().is_ipv4,
                    "manet6: " << GetInstanceTypeId().GetName()
                               << " routes IPv4, so install it with a Manet6Ipv4RoutingHelper");
    m_host->Attach(ipv6, *this);
}

void
Router::ExcludeInterface(uint32_t interface)
{
    m_host->GetStack().Exclude(interface);
    m_host->SyncInterfaces();
}

void
Router::SetUplink(uint32_t interface)
{
    NS_ABORT_MSG_IF(interface == 0, "manet6: the loopback cannot be an uplink");
    m_host->GetStack().SetUplink(interface);
    m_host->SetUplink(std::make_unique<InterfaceUplink>(*m_host, interface));
}

int64_t
Router::AssignStreams(int64_t stream)
{
    m_host->SetStream(stream);
    return 1;
}

void
Router::Reboot()
{
    m_host->Reboot();
}

std::optional<Ipv6Address>
Router::GetNextHop(Ipv6Address destination) const
{
    std::optional<m6_hop> hop = m_host->FindNextHop(ToCore(destination));
    return hop ? std::optional(FromCore(hop->addr)) : std::nullopt;
}

std::map<std::string, uint64_t>
Router::GetCounters() const
{
    std::map<std::string, uint64_t> counters;
    if (m_host->GetCore())
    {
        auto add = [](void* all, const char* name, uint64_t count) {
            (*static_cast<decltype(counters)*>(all))[name] = count;
        };
        m6_router_each_counter(m_host->GetCore(), add, &counters);
        return counters;
    }
    // The core does not exist before the simulation starts.
    for (int event = 0; event < M6_EVENT_COUNT; event++)
    {
        counters[m6_event_name(static_cast<m6_event>(event))] = 0;
    }
    for (const char* name : m_host->GetProtocol().counters)
    {
        if (!name)
        {
            break;
        }
        counters[name] = 0;
    }
    return counters;
}

std::map<std::string, Router::Fact>
Router::GetFacts() const
{
    std::map<std::string, Fact> facts;
    auto add = [](void* all, const m6_fact* fact) {
        (*static_cast<std::map<std::string, Fact>*>(all))[fact->name] =
            fact->kind == M6_FACT_NUMBER    ? Fact(fact->number)
            : fact->kind == M6_FACT_ADDRESS ? Fact(FromCore(fact->address))
            : fact->kind == M6_FACT_TEXT    ? Fact(std::string(fact->text))
                                            : Fact();
    };
    if (m_host->GetCore())
    {
        CoreCall watched(m_host->GetProtocol());
        m6_router_each_fact(m_host->GetCore(), add, &facts);
    }
    return facts;
}

Ptr<Ipv6Route>
Router::RouteOutput(Ptr<Packet> packet,
                    const Ipv6Header& header,
                    Ptr<NetDevice> device,
                    Socket::SocketErrno& error)
{
    ProfileScope scope(Part::ROUTING);
    IpStack& stack = m_host->GetStack();
    Ipv6Address destination = header.GetDestination();
    bool isFlooded =
        m_host->Floods(destination) && (!device || stack.IsMesh(stack.InterfaceOf(device)));
    DataPath& path = m_host->GetDataPath();
    Ptr<Ipv6Route> route;

    if (destination.IsLocalhost() || Unmapped(destination).IsLocalhost() || stack.Owns(destination))
    {
        route = stack.LoopbackRoute(destination, destination);
    }
    else if (!isFlooded && !stack.IsInMeshPrefix(destination))
    {
        route = stack.RouteOutsideMesh(packet, header, device);
    }
    if (!route && (isFlooded || (IsRoutable(destination) && !stack.IsGroup(destination))))
    {
        if (auto source = path.ChooseSource(header, device))
        {
            route = path.RouteOwn(*source, destination);
        }
    }
    error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return m_host->GetProtocol().is_ipv4
               ? route
               : m_host->GetIpv6Stack().NameBoundDevice<Ipv6Header>(route, device);
}

bool
Router::RouteInput(Ptr<const Packet> packet,
                   const Ipv6Header& header,
                   Ptr<const NetDevice> device,
                   Passed<UnicastForwardCallback> forward,
                   Passed<MulticastForwardCallback> multicast,
                   Passed<LocalDeliverCallback> deliver,
                   Passed<ErrorCallback> fail)
{
    ProfileScope scope(Part::ROUTING);
    Ipv6Stack& stack = m_host->GetIpv6Stack();
    Ipv6Address destination = header.GetDestination();
    uint32_t interface = stack.InterfaceOf(device);
    DataPath& path = m_host->GetDataPath();
    const LocalDelivery& delivery = m_host->GetDelivery();

    if (m_host->Floods(destination) && (stack.IsMesh(interface) || stack.IsLoopback(interface)))
    {
        path.TakeMulticast(packet, header, interface);
        return true;
    }
    if (!IsRoutable(destination))
    {
        return false;
    }
    // ns-3 has delivered the packet already if the address is that of the incoming interface.
    if (stack.Owns(destination) || delivery.IsDelivering(destination))
    {
        if (!delivery.DeliverToRealHost(*packet, header))
        {
            deliver(packet, header, interface);
        }
    }
    else if (stack.IsLoopback(interface))
    {
        path.SendDeferred(packet, header);
    }
    else if (!stack.GetIp()->IsForwarding(interface))
    {
        if (!fail.IsNull())
        {
            fail(packet, header, Socket::ERROR_NOROUTETOHOST);
        }
    }
    else if (path.Claims(header, interface) ||
             !stack.ForwardOutsideMesh(packet, header, device, forward, multicast, deliver))
    {
        auto relayed = std::make_unique<CorePacket>(packet, header);
        relayed->forward = forward;
        path.Relay(std::move(relayed), interface);
    }
    return true;
}

void
Router::NotifyInterfaceUp(uint32_t)
{
    m_host->SyncInterfaces();
}

void
Router::NotifyInterfaceDown(uint32_t)
{
    m_host->SyncInterfaces();
}

void
Router::NotifyAddAddress(uint32_t, Ipv6InterfaceAddress)
{
    m_host->SyncInterfaces();
}

void
Router::NotifyRemoveAddress(uint32_t, Ipv6InterfaceAddress)
{
    m_host->SyncInterfaces();
}

void
Router::NotifyAddRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address)
{
    // The other protocols in a list may just have added a mesh prefix as on-link.
    m_host->SyncInterfaces();
}

void
Router::NotifyRemoveRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address)
{
    // The protocol learns all its routes, so there is none from NotifyAddRoute to remove.
}

namespace
{

template <typename... Cells>
void
PrintRow(std::ostream& out, const Cells&... cells)
{
    const int widths[] = {30, 30, 4, 8, 5, 11, 0};
    const int* width = widths;
    auto print = [&](const auto& cell) {
        std::ostringstream text;
        text << cell;
        out << text.str();
        if (int column = *width++)
        {
            out << std::string(std::max(1, column - static_cast<int>(text.str().size())), ' ');
        }
    };
    (print(cells), ...);
    out << '\n';
}

} // namespace

void
Router::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostream& out = *stream->GetStream();
    std::map<Ipv6Address, m6_route_info> routes;
    for (const m6_route_info& route : m_host->ListRoutes())
    {
        routes.emplace(FromCore(route.dest), route);
    }

    out << "Node: " << m_host->GetStack().GetNode()->GetId() << ", Time: " << Now().As(unit) << ", "
        << GetInstanceTypeId().GetName() << " routing table\n";
    PrintRow(out, "Destination", "Next hop", "If", "State", "Hops", "Sequence", "Expires in");
    for (const auto& [destination, route] : routes)
    {
        PrintRow(out,
                 NativeText(destination),
                 NativeText(FromCore(route.next.addr)),
                 +route.next.link.iface,
                 route.valid ? "valid" : "invalid",
                 +route.hops,
                 route.seqno_known ? std::to_string(route.seqno) : "unknown",
                 (NanoSeconds(route.expires) - Now()).As(unit));
    }
    out << std::endl;
}

} // namespace ns3::manet6
