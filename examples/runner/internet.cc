#include "internet.h"

#include "../../model/frame-view.h"

#include "ns3/boolean.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-route.h"
#include "ns3/node-list.h"
#include "ns3/simple-net-device-helper.h"

namespace ns3::manet6
{

Ptr<Internet>
Internet::Install(const World& world, bool knowsPaths, int64_t stream)
{
    Ptr<Node> host = world.GetLinks()->GetInternet();
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(false);
    stack.Install(host);
    stack.AssignStreams(host, stream);

    auto internet = CreateObject<Internet>(world, knowsPaths);
    auto ipv6 = host->GetObject<Ipv6L3Protocol>();
    ipv6->SetRoutingProtocol(internet);
    ipv6->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
    ipv6->GetIcmpv6()->SetAttribute("DAD", BooleanValue(false));
    ipv6->TraceConnectWithoutContext("Rx",
                                     MakeCallback(&Internet::OnReceive, PeekPointer(internet)));
    for (uint32_t gateway : world.GetGateways())
    {
        internet->AddWire(gateway);
        internet->Watch(gateway);
    }
    return internet;
}

Internet::Internet(const World& world, bool knowsPaths)
    : m_world(world),
      m_knowsPaths(knowsPaths),
      m_choice(world)
{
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

    auto ipv6 = host->GetObject<Ipv6>();
    uint32_t interface = ipv6->AddInterface(ends.Get(0));
    ipv6->SetUp(interface);
    ipv6->AddAddress(interface, {INTERNET_ADDRESS, Ipv6Prefix(128)}, false);
    ipv6->SetForwarding(interface, true);

    m_wires[gateway] = {ends.Get(0), node->GetObject<Ipv6>()->AddInterface(ends.Get(1))};
    node->GetObject<Router>()->SetUplink(m_wires[gateway].uplink);
    SetWire(gateway, true);
}

void
Internet::SetWire(uint32_t gateway, bool up)
{
    auto ipv6 = NodeList::GetNode(gateway)->GetObject<Ipv6>();
    uint32_t uplink = m_wires.at(gateway).uplink;
    if (up)
    {
        ipv6->SetUp(uplink);
        ipv6->AddAddress(uplink, {UplinkAddressOf(gateway), Ipv6Prefix(128)}, false);
    }
    else
    {
        ipv6->SetDown(uplink);
    }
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
    };
    auto onDrop = [this,
                   gateway](const Ipv6Header& header, Ptr<const Packet>, const std::string& cause) {
        if (cause == "no_route")
        {
            m_choice.NoteNoRoute(header.GetDestination(), gateway);
        }
    };
    auto traced = NodeList::GetNode(gateway)->GetObject<Router>();
    traced->TraceConnectWithoutContext("Event",
                                       Callback<void, const std::string&, Ipv6Address>(onEvent));
    traced->TraceConnectWithoutContext(
        "Drop",
        Callback<void, const Ipv6Header&, Ptr<const Packet>, const std::string&>(onDrop));
}

void
Internet::OnReceive(Ptr<const Packet> packet, Ptr<Ipv6>, uint32_t interface)
{
    if (auto view = Ipv6View::Of(*packet); view && interface > 0)
    {
        m_choice.NoteSender(FromCore(view->source), m_world.GetGateways().at(interface - 1));
    }
}

std::optional<uint32_t>
Internet::ChooseGateway(const Ipv6Address& destination)
{
    const LinkMap& links = *m_world.GetLinks();
    if (auto node = m_knowsPaths ? m_world.FindNode(ToText(destination)) : std::nullopt)
    {
        std::vector<uint32_t> path = links.GetShortestPath(links.GetInternet()->GetId(), *node);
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
    route->SetSource(INTERNET_ADDRESS);
    route->SetDestination(destination);
    route->SetGateway(UplinkAddressOf(*gateway));
    route->SetOutputDevice(m_wires.at(*gateway).hostEnd);
    return route;
}

Ptr<Ipv6Route>
Internet::RouteOutput(Ptr<Packet>,
                      const Ipv6Header& header,
                      Ptr<NetDevice>,
                      Socket::SocketErrno& error)
{
    Ptr<Ipv6Route> route = RouteTo(header.GetDestination());
    error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

// It carries what gateways send to each other, and knows no other host.
bool
Internet::RouteInput(Ptr<const Packet> packet,
                     const Ipv6Header& header,
                     Ptr<const NetDevice> device,
                     UnicastForwardCallback forward,
                     MulticastForwardCallback,
                     LocalDeliverCallback,
                     ErrorCallback fail)
{
    bool isKnown = m_choice.FindOwner(header.GetDestination()).has_value();
    if (isKnown)
    {
        forward(device, RouteTo(header.GetDestination()), packet, header);
    }
    else
    {
        fail(packet, header, Socket::ERROR_NOROUTETOHOST);
    }
    return isKnown;
}

} // namespace ns3::manet6
