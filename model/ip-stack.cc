#include "ip-stack.h"

#include "manet6-router.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-list-routing.h"
#include "ns3/ipv6-route.h"
#include "ns3/ndisc-cache.h"
#include "ns3/node.h"

namespace ns3::manet6
{

namespace
{

constexpr uint32_t LOOPBACK = 0;

/// ns-3 searches the whole cache for every packet received, and an entry is put back before use.
constexpr size_t MAX_CACHED_NEIGHBORS = 16;

bool
IsInPrefix(const Ipv6Address& address, const Ipv6InterfaceAddress& own)
{
    return own.GetPrefix().IsMatch(own.GetAddress(), address);
}

} // namespace

void
IpStack::Attach(const Ptr<Ipv6>& ipv6)
{
    m_ipv6 = ipv6->GetObject<Ipv6L3Protocol>();
    m_node = ipv6->GetObject<Node>();
    m_ipv6->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
    m_ipv6->GetIcmpv6()->SetAttribute("DAD", BooleanValue(false));
}

void
IpStack::Detach()
{
    m_assigned = {};
    m_ipv6 = nullptr;
    m_node = nullptr;
}

void
IpStack::Exclude(uint32_t interface)
{
    m_excluded.insert(interface);
}

void
IpStack::SetUplink(uint32_t interface)
{
    Exclude(interface);
    m_uplink = interface;
}

void
IpStack::Refresh()
{
    m_interfaces.assign(m_ipv6->GetNInterfaces(), m6_interface{});
    m_addresses.clear();
    // A list of protocols refuses deferred packets unless the loopback forwards.
    m_ipv6->SetForwarding(LOOPBACK, true);
    m_assigned.PlaceOn(FindMeshInterface());

    for (uint32_t i = LOOPBACK + 1; i < m_interfaces.size(); i++)
    {
        if (!m_ipv6->IsUp(i))
        {
            continue;
        }
        if (m_excluded.count(i) == 0)
        {
            NS_ABORT_MSG_IF(i >= M6_MAX_INTERFACES,
                            "manet6 routes on interfaces 1 to "
                                << M6_MAX_INTERFACES - 1 << "; call ExcludeInterface for interface "
                                << i << " of node " << m_node->GetId());
            m_interfaces[i].routing = true;
            m_interfaces[i].mtu = m_ipv6->GetMtu(i);
        }
        if (m_interfaces[i].routing || i == m_uplink)
        {
            m_ipv6->SetForwarding(i, true);
        }
        for (uint32_t j = 0; j < m_ipv6->GetNAddresses(i); j++)
        {
            AdoptAddress(i, m_ipv6->GetAddress(i, j));
        }
    }
}

void
IpStack::Assign(const std::vector<Ipv6Address>& addresses)
{
    m_assigned.Set(addresses);
    Refresh();
}

Ptr<Ipv6Interface>
IpStack::FindMeshInterface() const
{
    for (uint32_t i = LOOPBACK + 1; i < m_ipv6->GetNInterfaces(); i++)
    {
        if (m_ipv6->IsUp(i) && m_excluded.count(i) == 0)
        {
            return m_ipv6->GetInterface(i);
        }
    }
    return nullptr;
}

void
IpStack::AdoptAddress(uint32_t interface, const Ipv6InterfaceAddress& address)
{
    Ipv6Address host = address.GetAddress();
    m6_interface& state = m_interfaces[interface];
    if (host.IsLinkLocal() && !m_assigned.IsPlaced(host) &&
        m6_addr_is_unspecified(&state.link_local))
    {
        state.link_local = ToCore(host);
    }
    if (!IsRoutable(host))
    {
        return;
    }
    m_addresses.push_back({address, interface});
    if (m_assigned.IsPlaced(host))
    {
        return;
    }
    NS_ABORT_MSG_IF(state.routing && host.IsDocumentation(),
                    "ns-3 never forwards to 2001:db8::/32, which node "
                        << m_node->GetId() << " has. Give the mesh another prefix, as in "
                        << "Ipv6AddressHelper::SetBase(\"fd00::\", 64)");
    NS_ABORT_MSG_IF(state.address_count == M6_MAX_ADDRESSES,
                    "manet6 takes " << M6_MAX_ADDRESSES << " addresses on an interface; node "
                                    << m_node->GetId() << " has more");
    state.prefix_lengths[state.address_count] = address.GetPrefix().GetPrefixLength();
    state.addresses[state.address_count++] = ToCore(host);

    // A mesh prefix is not on-link, whatever the address helper told the other protocols.
    if (state.routing && address.GetPrefix().GetPrefixLength() < 128)
    {
        for (const auto& other : OtherProtocols())
        {
            other->NotifyRemoveRoute(host.CombinePrefix(address.GetPrefix()),
                                     address.GetPrefix(),
                                     Ipv6Address::GetZero(),
                                     interface);
        }
    }
}

std::vector<Ptr<IpStack::Protocol>>
IpStack::OtherProtocols() const
{
    std::vector<Ptr<Protocol>> others;
    auto list = DynamicCast<Ipv6ListRouting>(m_ipv6->GetRoutingProtocol());
    for (uint32_t i = 0; list && i < list->GetNRoutingProtocols(); i++)
    {
        int16_t priority = 0;
        Ptr<Protocol> protocol = list->GetRoutingProtocol(i, priority);
        if (!DynamicCast<Router>(protocol))
        {
            others.push_back(protocol);
        }
    }
    return others;
}

uint32_t
IpStack::InterfaceOf(const Ptr<const NetDevice>& device) const
{
    return static_cast<uint32_t>(m_ipv6->GetInterfaceForDevice(device));
}

bool
IpStack::IsLoopback(uint32_t interface) const
{
    return interface == LOOPBACK;
}

bool
IpStack::IsMesh(uint32_t interface) const
{
    return interface < m_interfaces.size() && m_interfaces[interface].routing;
}

bool
IpStack::IsForwarding(uint32_t interface) const
{
    return m_ipv6->IsForwarding(interface);
}

bool
IpStack::Owns(const Ipv6Address& address) const
{
    return std::any_of(m_addresses.begin(), m_addresses.end(), [&](const OwnAddress& own) {
        return own.address.GetAddress() == address;
    });
}

bool
IpStack::IsInMeshPrefix(const Ipv6Address& address) const
{
    return std::any_of(m_addresses.begin(), m_addresses.end(), [&](const OwnAddress& own) {
        return IsMesh(own.interface) && IsInPrefix(address, own.address);
    });
}

std::optional<Ipv6Address>
IpStack::ChooseSource(const Ipv6Header& header, const Ptr<NetDevice>& boundDevice) const
{
    std::optional<Ipv6Address> best;
    int bestScore = -1;
    for (const auto& [address, interface] : m_addresses)
    {
        int score = (boundDevice == m_ipv6->GetNetDevice(interface) ? 2 : 0) +
                    (IsInPrefix(header.GetDestination(), address) ? 1 : 0);
        if (IsMesh(interface) && score > bestScore)
        {
            best = address.GetAddress();
            bestScore = score;
        }
    }
    return best && Owns(header.GetSource()) ? header.GetSource() : best;
}

Ptr<Ipv6Route>
IpStack::MakeRoute(uint32_t interface,
                   const Ipv6Address& source,
                   const Ipv6Address& destination,
                   const Ipv6Address& gateway) const
{
    auto route = Create<Ipv6Route>();
    route->SetOutputDevice(m_ipv6->GetNetDevice(interface));
    route->SetSource(source);
    route->SetDestination(destination);
    route->SetGateway(gateway);
    return route;
}

Ptr<Ipv6Route>
IpStack::LoopbackRoute(const Ipv6Address& source, const Ipv6Address& destination) const
{
    return MakeRoute(LOOPBACK, source, destination, Ipv6Address::GetLoopback());
}

Ptr<Ipv6Route>
IpStack::RouteVia(const m6_hop& hop, const Ipv6Address& source, const Ipv6Address& destination)
{
    CacheNeighbor(hop);
    return MakeRoute(hop.link.iface, source, destination, FromCore(hop.addr));
}

void
IpStack::CacheNeighbor(const m6_hop& hop)
{
    Ptr<Ipv6Interface> interface = m_ipv6->GetInterface(hop.link.iface);
    Ptr<NdiscCache> cache = interface->GetNdiscCache();
    if (!cache || hop.link.length == 0)
    {
        return;
    }

    Ipv6Address address = FromCore(hop.addr);
    NdiscCache::Entry* entry = cache->Lookup(address);
    if (!entry)
    {
        if (m_cachedNeighbors.size() == MAX_CACHED_NEIGHBORS)
        {
            auto [oldInterface, oldAddress] = m_cachedNeighbors.front();
            Ptr<NdiscCache> oldCache = m_ipv6->GetInterface(oldInterface)->GetNdiscCache();
            if (NdiscCache::Entry* old = oldCache->Lookup(oldAddress))
            {
                oldCache->Remove(old);
            }
            m_cachedNeighbors.pop_front();
        }
        entry = cache->Add(address);
        m_cachedNeighbors.emplace_back(hop.link.iface, address);
    }
    entry->SetMacAddress(FromCore(hop.link, interface->GetDevice()->GetAddress()));
    entry->MarkPermanent();
}

Ptr<Ipv6Route>
IpStack::RouteThrough(uint32_t interface,
                      const Ipv6Address& source,
                      const Ipv6Address& destination) const
{
    Ipv6Header header;
    header.SetSource(source);
    header.SetDestination(destination);
    Ptr<Ipv6Route> known =
        RouteOutsideMesh(Create<Packet>(), header, m_ipv6->GetNetDevice(interface));
    return MakeRoute(interface,
                     source,
                     destination,
                     known ? known->GetGateway() : Ipv6Address::GetZero());
}

Ptr<Ipv6Route>
IpStack::RouteOnOtherLink(const Ipv6Address& destination) const
{
    for (const auto& [address, interface] : m_addresses)
    {
        if (!IsMesh(interface) && IsInPrefix(destination, address))
        {
            return MakeRoute(interface, address.GetAddress(), destination, Ipv6Address::GetZero());
        }
    }
    return nullptr;
}

Ptr<Ipv6Route>
IpStack::RouteInLinkScope(const Ipv6Address& destination, const Ptr<NetDevice>& boundDevice) const
{
    bool linkLocal = destination.IsLinkLocal() || destination.IsLinkLocalMulticast();
    for (uint32_t i = LOOPBACK + 1; i < m_interfaces.size(); i++)
    {
        bool chosen = boundDevice ? m_ipv6->GetNetDevice(i) == boundDevice : IsMesh(i);
        if (chosen && m_ipv6->IsUp(i) && (linkLocal || m_interfaces[i].address_count > 0))
        {
            return MakeRoute(i,
                             m_ipv6->SourceAddressSelection(i, destination),
                             destination,
                             Ipv6Address::GetZero());
        }
    }
    return nullptr;
}

Ptr<Ipv6Route>
IpStack::RouteOutsideMesh(const Ptr<Packet>& packet,
                          const Ipv6Header& header,
                          const Ptr<NetDevice>& boundDevice) const
{
    Ipv6Address destination = header.GetDestination();
    // Static routing asserts that a link-scope packet names its device.
    bool linkLocal = destination.IsLinkLocal() || destination.IsLinkLocalMulticast();
    for (const auto& other : linkLocal ? std::vector<Ptr<Protocol>>() : OtherProtocols())
    {
        Socket::SocketErrno error = Socket::ERROR_NOTERROR;
        if (Ptr<Ipv6Route> route = other->RouteOutput(packet, header, boundDevice, error))
        {
            return route;
        }
    }
    return linkLocal || destination.IsMulticast() ? RouteInLinkScope(destination, boundDevice)
                                                  : RouteOnOtherLink(destination);
}

bool
IpStack::ForwardOutsideMesh(const Ptr<const Packet>& packet,
                            const Ipv6Header& header,
                            const Ptr<const NetDevice>& device,
                            const Protocol::UnicastForwardCallback& forward,
                            const Protocol::MulticastForwardCallback& multicast,
                            const Protocol::LocalDeliverCallback& deliver) const
{
    for (const auto& other : OtherProtocols())
    {
        if (other->RouteInput(packet, header, device, forward, multicast, deliver, {}))
        {
            return true;
        }
    }
    Ptr<Ipv6Route> route = RouteOnOtherLink(header.GetDestination());
    if (route)
    {
        forward(device, route, packet, header);
    }
    return static_cast<bool>(route);
}

} // namespace ns3::manet6
