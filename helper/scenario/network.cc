#include "network.h"

#include "../../model/glue/core-host.h"
#include "../../model/radio/queue-bypass.h"
#include "peers.h"
#include "wifi.h"

#include "ns3/boolean.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-interface.h"
#include "ns3/manet6-router.h"

namespace ns3::manet6
{

namespace
{

constexpr uint32_t RADIO_INTERFACE = 1;

} // namespace

Network::Network(const Json& plan)
    : World(plan)
{
    int64_t stream = GetRadio().AssignStreams(0);
    const Json name = plan.at("protocol").value("variant_of", plan["protocol"].at("name"));
    if (name == "oracle" || name == "direct")
    {
        m_oracle.emplace(GetLinks(), name == "direct");
    }
    PermanentArp arp;
    std::optional<std::pair<Json, InternetStackHelper>> last;
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        Json protocol = GetProtocol(plan, node);
        // Setting the attributes takes as long as making a node.
        if (!last || last->first != protocol)
        {
            last.emplace(protocol, MakeStack(protocol));
        }
        InstallStack(node, protocol, last->second);
        InstallQueue(plan.at("radio"), m_devices.Get(node), FindTable(protocol));
        if (protocol.value("permanent_arp", false))
        {
            arp.Install(m_devices.Get(node));
        }
    }
    AssignAddresses();
    arp.Fill(m_devices);
    stream += AssignStreams(stream);
    if (!GetGateways().empty())
    {
        m_internet = std::make_unique<Internet>(*this, name == "oracle", stream);
    }
    bool receivesDirectly = TakesShortcut(plan, "direct_receive");
    for (uint32_t node = 0; receivesDirectly && node < m_nodes.GetN(); node++)
    {
        if (auto router = m_nodes.Get(node)->GetObject<Router>())
        {
            router->SetAttribute("DirectReceive", BooleanValue(true));
        }
    }
    for (uint32_t node = 0; TakesShortcuts(plan.at("radio")) && node < m_nodes.GetN(); node++)
    {
        BypassStack(node);
    }
}

void
Network::BypassStack(uint32_t id) const
{
    Ptr<Node> node = m_nodes.Get(id);
    auto device = DynamicCast<FastNetDevice>(m_devices.Get(id));
    if (!device || device->LeavesQueueing())
    {
        return;
    }
    auto bypass = CreateObject<QueueBypass>(*device);
    if (IsIpv4())
    {
        node->GetObject<Ipv4L3Protocol>()->GetInterface(RADIO_INTERFACE)->SetTrafficControl(bypass);
        return;
    }
    node->GetObject<Ipv6L3Protocol>()->GetInterface(RADIO_INTERFACE)->SetTrafficControl(bypass);
    CoreHost::Of(*node->GetObject<Router>()).GetIpv6Stack().BypassIp(RADIO_INTERFACE, *device);
}

void
Network::InstallStack(uint32_t node, const Json& protocol, InternetStackHelper& stack)
{
    if (protocol.contains("peer_type"))
    {
        InstallPeer(protocol, stack, m_nodes.Get(node));
        return;
    }
    if (m_oracle)
    {
        stack.SetRoutingHelper(*m_oracle);
    }
    stack.Install(m_nodes.Get(node));
}

void
Network::AssignAddresses()
{
    if (IsIpv4())
    {
        Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(m_devices);
        return;
    }
    Ipv6AddressHelper().AssignWithoutAddress(m_devices);
    for (uint32_t node = 0; node < m_nodes.GetN(); node++)
    {
        if (auto address = GetGivenAddress(node))
        {
            m_nodes.Get(node)->GetObject<Ipv6>()->AddAddress(RADIO_INTERFACE, *address);
        }
    }
}

int64_t
Network::AssignStreams(int64_t first) const
{
    int64_t stream = first + InternetStackHelper().AssignStreams(m_nodes, first);
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        auto router = (*node)->GetObject<Router>();
        stream += router ? router->AssignStreams(stream) : AssignPeerStreams(**node, stream);
    }
    return stream - first;
}

void
Network::OnPower(uint32_t id, bool on, bool isRestart)
{
    // Some of ns-3's protocols do not recover after an interface goes down. So for them only the
    // radio is switched off.
    auto router = m_nodes.Get(id)->GetObject<Router>();
    if (!router)
    {
        return;
    }
    if (isRestart)
    {
        router->Reboot();
    }
    IpStack& stack = CoreHost::Of(*router).GetStack();
    on ? stack.Raise(RADIO_INTERFACE, GetGivenAddress(id)) : stack.Lower(RADIO_INTERFACE);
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

std::optional<Ipv6Address>
Network::GetChosenAddress(uint32_t node) const
{
    return AssignedAddressOf(CoreHost::Of(*m_nodes.Get(node)->GetObject<Router>()).GetCore());
}

std::optional<Address>
Network::GetSocketAddress(const Json& flow, uint16_t port) const
{
    std::optional<Ipv6Address> address = Resolve(flow);
    return address ? std::optional(SocketAddressOf(*address, port)) : std::nullopt;
}

} // namespace ns3::manet6
