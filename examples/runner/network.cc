#include "network.h"

#include "../../helper/oracle-helper.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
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

void
AddIpv6Address(const Ptr<Node>& node)
{
    node->GetObject<Ipv6>()->AddAddress(RADIO_INTERFACE,
                                        {World::Ipv6Of(node->GetId()), Ipv6Prefix(64)});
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
Network::InstallOurs(const Json& protocol, int64_t stream)
{
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(false);
    if (protocol.at("name") == "oracle")
    {
        stack.SetRoutingHelper(OracleHelper(GetLinks()));
    }
    else
    {
        stack.SetRoutingHelper(MakeRoutingHelper(protocol));
    }
    stack.Install(m_nodes);
    Ipv6AddressHelper().AssignWithoutAddress(m_devices);
    std::for_each(m_nodes.Begin(), m_nodes.End(), AddIpv6Address);
    stream += stack.AssignStreams(m_nodes, stream);
    stream += Manet6RoutingHelper::AssignStreams(m_nodes, stream);
    if (!GetGateways().empty())
    {
        m_internet = Internet::Install(*this, protocol.at("name") == "oracle", stream);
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
Network::OnPower(uint32_t id, bool on)
{
    // ns-3's protocols do not all recover from an interface going down, so they lose only the
    // radio.
    if (!m_isIpv6)
    {
        return;
    }
    Ptr<Node> node = m_nodes.Get(id);
    if (on)
    {
        node->GetObject<Router>()->Reboot();
        node->GetObject<Ipv6>()->SetUp(RADIO_INTERFACE);
        AddIpv6Address(node);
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

Address
Network::GetSocketAddress(uint32_t node, uint16_t port) const
{
    return m_isIpv6 ? Address(Inet6SocketAddress(GetAddress(node), port))
                    : Address(InetSocketAddress(Ipv4Of(node), port));
}

} // namespace ns3::manet6
