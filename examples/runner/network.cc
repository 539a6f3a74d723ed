#include "network.h"

#include "../../helper/oracle-helper.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/boolean.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/manet6-router.h"
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"

namespace ns3::manet6
{

namespace
{

constexpr uint32_t RADIO_INTERFACE = 1;

/// 10.0.0.1 for node 0.
Ipv4Address
Ipv4Of(uint32_t node)
{
    return Ipv4Address(Ipv4Address("10.0.0.1").Get() + node);
}

} // namespace

Network::Network(const Json& plan)
    : World(plan)
{
    int64_t stream = GetRadio().AssignStreams(0);
    const Json& protocol = plan.at("protocol");
    if (protocol.at("name") == "ns3-aodv")
    {
        InstallPeer<AodvHelper, aodv::RoutingProtocol>(stream);
    }
    else if (protocol.at("name") == "ns3-olsr")
    {
        InstallPeer<OlsrHelper, olsr::RoutingProtocol>(stream);
    }
    else if (protocol.at("name") == "ns3-dsdv")
    {
        InstallPeer<DsdvHelper, dsdv::RoutingProtocol>(stream);
    }
    else
    {
        InstallOurs(protocol, stream);
    }
}

void
Network::AddIpv6Address(uint32_t node)
{
    m_nodes.Get(node)->GetObject<Ipv6>()->AddAddress(RADIO_INTERFACE,
                                                     {GetAddress(node), Ipv6Prefix(64)});
}

void
Network::InstallOurs(const Json& protocol, int64_t stream)
{
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(false);
    bool isOracle = protocol.at("name") == "oracle";
    if (isOracle || protocol.at("name") == "direct")
    {
        stack.SetRoutingHelper(OracleHelper(GetLinks(), !isOracle));
    }
    else
    {
        Manet6RoutingHelper routing = MakeRoutingHelper(protocol);
        if (IsLoneRoot(0))
        {
            routing.Set(m_nodes.Get(0), "Root", BooleanValue(true));
        }
        stack.SetRoutingHelper(routing);
    }
    stack.Install(m_nodes);
    Ipv6AddressHelper().AssignWithoutAddress(m_devices);
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        AddIpv6Address(node);
    }
    stream += stack.AssignStreams(m_nodes, stream);
    stream += Manet6RoutingHelper::AssignStreams(m_nodes, stream);
    if (!GetGateways().empty())
    {
        m_internet = Internet::Install(*this, isOracle, stream);
    }
    m_isIpv6 = true;
}

template <typename Helper, typename Protocol>
void
Network::InstallPeer(int64_t stream)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(Helper());
    stack.Install(m_nodes);
    Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(m_devices);
    stream += stack.AssignStreams(m_nodes, stream);
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        stream += (*node)->GetObject<Protocol>()->AssignStreams(stream);
    }
}

void
Network::OnPower(uint32_t id, bool on, bool isRestart)
{
    // ns-3's protocols do not all recover from an interface going down, so they lose only the
    // radio.
    if (!m_isIpv6)
    {
        return;
    }
    Ptr<Node> node = m_nodes.Get(id);
    if (isRestart)
    {
        node->GetObject<Router>()->Reboot();
    }
    if (on)
    {
        node->GetObject<Ipv6>()->SetUp(RADIO_INTERFACE);
        AddIpv6Address(id);
    }
    else
    {
        node->GetObject<Ipv6>()->SetDown(RADIO_INTERFACE);
    }
    if (IsGateway(id))
    {
        m_internet->SetWire(id, on);
    }
    if (onPower)
    {
        onPower(id, on);
    }
}

std::map<std::string, uint64_t>
Network::SumCounters() const
{
    std::map<std::string, uint64_t> sums;
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        if (auto router = (*node)->GetObject<Router>())
        {
            for (const auto& [name, count] : router->GetCounters())
            {
                sums[name] += count;
            }
        }
    }
    return sums;
}

std::map<uint32_t, Json>
Network::CollectFacts() const
{
    std::map<uint32_t, Json> facts;
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        if (auto router = (*node)->GetObject<Router>())
        {
            facts[(*node)->GetId()] = FactsOf(*router);
        }
    }
    return facts;
}

std::string
Network::GetAddressText(uint32_t node) const
{
    return m_isIpv6 ? World::GetAddressText(node) : ToText(Ipv4Of(node));
}

std::optional<Ipv6Address>
Network::GetTreeAddress(uint32_t node) const
{
    Router::Fact address = m_nodes.Get(node)->GetObject<Router>()->GetFacts()["address"];
    const auto* held = std::get_if<Ipv6Address>(&address);
    return held ? std::optional(*held) : std::nullopt;
}

std::optional<Address>
Network::GetSocketAddress(const Json& flow, uint16_t port) const
{
    if (!m_isIpv6)
    {
        return InetSocketAddress(Ipv4Of(flow.at("to")), port);
    }
    std::optional<Ipv6Address> address = Resolve(flow);
    return address ? std::optional<Address>(Inet6SocketAddress(*address, port)) : std::nullopt;
}

} // namespace ns3::manet6
