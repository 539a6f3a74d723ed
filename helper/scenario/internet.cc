#include "internet.h"

#include "../../model/glue/core-host.h"
#include "../../model/ip/ipv4-stack.h"
#include "../../model/radio/link-quality.h"

#include "ns3/ipv4-static-routing.h"
#include "ns3/ipv6-static-routing.h"
#include "ns3/node-list.h"
#include "ns3/simple-net-device-helper.h"

namespace ns3::manet6
{

namespace
{

// The internet host's routing. Static routing is the base class only because it can ignore changes
// of interfaces; its routes are not used.

struct Ipv6Host : Ipv6StaticRouting
{
    Ptr<Ipv6Route> RouteOutput(Ptr<Packet>,
                               const Ipv6Header& header,
                               Ptr<NetDevice>,
                               Socket::SocketErrno& error) override
    {
        Ptr<Ipv6Route> route = internet->RouteTo(header.GetDestination());
        error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
        return route;
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv6Header& header,
                    Ptr<const NetDevice> device,
                    UnicastForwardCallback forward,
                    MulticastForwardCallback,
                    LocalDeliverCallback,
                    ErrorCallback fail) override
    {
        Ptr<Ipv6Route> route = internet->RouteInTransit(header.GetDestination());
        route ? forward(device, route, packet, header)
              : fail(packet, header, Socket::ERROR_NOROUTETOHOST);
        return static_cast<bool>(route);
    }

    Internet* internet{nullptr};
};

struct Ipv4Host : Ipv4StaticRouting
{
    Ptr<Ipv4Route> RouteOutput(Ptr<Packet>,
                               const Ipv4Header& header,
                               Ptr<NetDevice>,
                               Socket::SocketErrno& error) override
    {
        Ptr<Ipv4Route> route = Unmapped(internet->RouteTo(Mapped(header.GetDestination())));
        error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
        return route;
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    UnicastForwardCallback forward,
                    MulticastForwardCallback,
                    LocalDeliverCallback deliver,
                    ErrorCallback) override
    {
        auto ipv4 = device->GetNode()->GetObject<Ipv4>();
        if (ipv4->GetInterfaceForAddress(header.GetDestination()) >= 0)
        {
            deliver(packet, header, ipv4->GetInterfaceForDevice(device));
            return true;
        }
        Ptr<Ipv4Route> route = Unmapped(internet->RouteInTransit(Mapped(header.GetDestination())));
        if (route)
        {
            forward(route, packet, header);
        }
        return static_cast<bool>(route);
    }

    Internet* internet{nullptr};
};

IpStack&
StackOf(uint32_t gateway)
{
    return CoreHost::Of(*NodeList::GetNode(gateway)->GetObject<Router>()).GetStack();
}

} // namespace

Internet::Internet(const World& world, bool knowsPaths, int64_t stream)
    : m_world(world),
      m_knowsPaths(knowsPaths),
      m_choice(world)
{
    InstallHost(stream);
    for (uint32_t gateway : world.GetGateways())
    {
        AddWire(gateway);
        Watch(gateway);
    }
}

void
Internet::InstallHost(int64_t stream)
{
    Ptr<Node> host = m_world.GetLinks()->GetInternet();
    InternetStackHelper stack = MakeBareStack(m_world.IsIpv4());
    stack.Install(host);
    stack.AssignStreams(host, stream);

    auto route = [this](const auto& ip, const auto& routing, auto onReceive) {
        routing->internet = this;
        ip->SetRoutingProtocol(routing);
        ip->TraceConnectWithoutContext("Rx", MakeCallback(onReceive, this));
    };
    if (m_world.IsIpv4())
    {
        route(host->GetObject<Ipv4>(), CreateObject<Ipv4Host>(), &Internet::OnReceive<Ipv4>);
    }
    else
    {
        route(host->GetObject<Ipv6>(), CreateObject<Ipv6Host>(), &Internet::OnReceive<Ipv6>);
    }
}

void
Internet::AddWire(uint32_t gateway)
{
    Ptr<Node> host = m_world.GetLinks()->GetInternet();
    Ptr<Node> node = NodeList::GetNode(gateway);
    SimpleNetDeviceHelper wires;
    wires.SetNetDevicePointToPointMode(true);
    wires.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("1000000p"));
    NetDeviceContainer ends = wires.Install(NodeContainer(host, node));

    auto plugIn = [&](auto&& stack) {
        stack.Attach(host);
        uint32_t interface = stack.AddInterface(ends.Get(0));
        stack.Raise(interface, Ipv6InterfaceAddress(m_world.GetInternetAddress(), Ipv6Prefix(128)));
        stack.GetIp()->SetForwarding(interface, true);
    };
    m_world.IsIpv4() ? plugIn(Ipv4Stack()) : plugIn(Ipv6Stack());

    m_wires[gateway] = {ends.Get(0), StackOf(gateway).AddInterface(ends.Get(1))};
    node->GetObject<Router>()->SetUplink(m_wires[gateway].uplink);
    SetWire(gateway, true);
}

void
Internet::SetWire(uint32_t gateway, bool up)
{
    uint32_t uplink = m_wires.at(gateway).uplink;
    up ? StackOf(gateway).Raise(
             uplink,
             Ipv6InterfaceAddress(m_world.GetUplinkAddress(gateway), Ipv6Prefix(128)))
       : StackOf(gateway).Lower(uplink);
}

void
Internet::Watch(uint32_t gateway)
{
    const Router* router = PeekPointer(NodeList::GetNode(gateway)->GetObject<Router>());
    auto onEvent = [this, gateway, router](const std::string& event, Ipv6Address subject) {
        if (GatewayChoice::TellsOfRoute(event) && router->GetNextHop(subject))
        {
            m_choice.NoteRoute(subject, gateway);
        }
        else if (event == "discovery_started")
        {
            m_choice.NoteSearch(subject, gateway);
        }
        else if (event == "handover")
        {
            m_choice.NoteDeputy(subject, gateway);
        }
    };
    NodeList::GetNode(gateway)->GetObject<Router>()->TraceConnectWithoutContext(
        "Event",
        Callback<void, const std::string&, Ipv6Address>(onEvent));
    CoreHost::Of(*router).ListenToDrops(
        [this, gateway](const CorePacket& packet, m6_drop_cause cause) {
            if (cause == M6_DROP_NO_ROUTE)
            {
                m_choice.NoteNoRoute(packet.header.GetDestination(), gateway);
            }
        });
}

template <typename Ip>
void
Internet::OnReceive(Ptr<const Packet> packet, Ptr<Ip>, uint32_t interface)
{
    if (auto view = IpView::Of(*packet, m_world.IsIpv4()); view && interface > 0)
    {
        m_choice.NoteSender(FromCore(view->source), m_world.GetGateways().at(interface - 1));
    }
}

std::optional<uint32_t>
Internet::ChooseGateway(const Ipv6Address& destination)
{
    const LinkMap& links = *m_world.GetLinks();
    if (auto node = m_knowsPaths ? m_world.FindNode(destination) : std::nullopt)
    {
        std::vector<uint32_t> path = FindBestPath(links, links.GetInternet()->GetId(), *node, 0);
        if (!path.empty())
        {
            return path.front();
        }
    }
    return IsRoutable(destination) ? m_choice.Choose(destination) : std::nullopt;
}

Ptr<Ipv6Route>
Internet::RouteTo(const Ipv6Address& destination)
{
    std::optional<uint32_t> gateway = ChooseGateway(destination);
    if (!gateway)
    {
        return nullptr;
    }
    auto route = Create<Ipv6Route>();
    route->SetSource(m_world.GetInternetAddress());
    route->SetDestination(destination);
    route->SetGateway(m_world.GetUplinkAddress(*gateway));
    route->SetOutputDevice(m_wires.at(*gateway).hostEnd);
    return route;
}

Ptr<Ipv6Route>
Internet::RouteInTransit(const Ipv6Address& destination)
{
    return m_choice.FindOwner(destination) ? RouteTo(destination) : nullptr;
}

} // namespace ns3::manet6
