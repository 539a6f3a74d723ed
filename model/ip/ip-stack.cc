#include "ip-stack.h"

#include "frame-view.h"

#include "ns3/abort.h"
#include "ns3/udp-header.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>

namespace ns3::manet6
{

namespace
{

constexpr uint32_t NO_INTERFACE = UINT32_MAX;
/// ns-3 searches the whole cache for every packet received. An entry is added again on use.
constexpr size_t MAX_CACHED_NEIGHBORS = 16;

bool
IsInPrefix(const Ipv6Address& address, const Ipv6InterfaceAddress& own)
{
    return own.GetPrefix().IsMatch(own.GetAddress(), address);
}

/// IPv6 demands a checksum of UDP, even when ns-3 is set to skip them.
void
AddUdpHeader(const Ptr<Packet>& packet, const Ipv6Route& route, uint16_t port)
{
    UdpHeader udp;
    udp.SetSourcePort(port);
    udp.SetDestinationPort(port);
    udp.EnableChecksums();
    udp.InitializeChecksum(Native(route.GetSource()), Native(route.GetDestination()), PROTOCOL_UDP);
    packet->AddHeader(udp);

    // RFC 768: a checksum of zero is sent as all ones. ns-3 does not do this.
    UdpHeader written;
    packet->PeekHeader(written);
    if (written.GetChecksum() == 0)
    {
        packet->RemoveHeader(written);
        udp.ForceChecksum(0xffff);
        packet->AddHeader(udp);
    }
}

} // namespace

void
IpStack::Attach(const Ptr<Object>& ip)
{
    m_node = ip->GetObject<Node>();
}

void
IpStack::Detach()
{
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

bool
IpStack::MayRouteOn(uint32_t interface) const
{
    return interface != LOOPBACK && IsUp(interface) && m_excluded.count(interface) == 0;
}

void
IpStack::Refresh()
{
    m_interfaces.assign(CountInterfaces(), m6_interface{});
    m_addresses.clear();
    m_routable.clear();
    m_linkLocal.clear();
    m_isMesh.reset();
    // List routing refuses deferred packets unless the loopback forwards.
    EnableForwarding(LOOPBACK);

    for (uint32_t i = LOOPBACK + 1; i < m_interfaces.size(); i++)
    {
        if (!IsUp(i))
        {
            continue;
        }
        if (MayRouteOn(i))
        {
            NS_ABORT_MSG_IF(i >= M6_MAX_INTERFACES,
                            "manet6 routes on interfaces 1 to "
                                << M6_MAX_INTERFACES - 1 << "; call ExcludeInterface for interface "
                                << i << " of node " << m_node->GetId());
            m_isMesh[i] = m_interfaces[i].routing = true;
            m_interfaces[i].mtu = GetDevice(i)->GetMtu();
        }
        if (m_interfaces[i].routing || i == m_uplink)
        {
            EnableForwarding(i);
        }
        ReadAddresses(i);
    }
}

void
IpStack::AdoptAddress(uint32_t interface, const Ipv6InterfaceAddress& address, bool isAssigned)
{
    Ipv6Address host = address.GetAddress();
    m6_interface& state = m_interfaces[interface];
    if (host.IsLinkLocal())
    {
        m_linkLocal.push_back(ToCore(host));
    }
    if (host.IsLinkLocal() && !isAssigned && m6_addr_is_unspecified(&state.link_local))
    {
        state.link_local = ToCore(host);
    }
    if (!IsRoutable(host))
    {
        return;
    }
    NS_ABORT_MSG_IF(state.routing && !isAssigned && host.IsDocumentation(),
                    "ns-3 never forwards to 2001:db8::/32, which node "
                        << m_node->GetId() << " has. Give the mesh another prefix, as in "
                        << "Ipv6AddressHelper::SetBase(\"fd00::\", 64)");
    m_addresses.push_back({address, interface});
    m_routable.push_back(ToCore(host));
    if (isAssigned)
    {
        return;
    }
    NS_ABORT_MSG_IF(state.address_count == M6_MAX_ADDRESSES,
                    "manet6 takes " << M6_MAX_ADDRESSES << " addresses on an interface; node "
                                    << m_node->GetId() << " has more");
    state.prefix_lengths[state.address_count] = address.GetPrefix().GetPrefixLength();
    state.addresses[state.address_count++] = ToCore(host);
}

uint32_t
IpStack::InterfaceOf(const Ptr<const NetDevice>& device) const
{
    if (m_lastAsked.first != PeekPointer(device) || m_lastAsked.second == NO_INTERFACE)
    {
        m_lastAsked = {PeekPointer(device), FindInterface(device)};
    }
    return m_lastAsked.second;
}

bool
IpStack::IsLoopback(uint32_t interface) const
{
    return interface == LOOPBACK;
}

bool
IpStack::IsInMeshPrefix(const Ipv6Address& address) const
{
    return !IsGroup(address) &&
           std::any_of(m_addresses.begin(), m_addresses.end(), [&](const OwnAddress& own) {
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
        int score = (boundDevice == GetDevice(interface) ? 2 : 0) +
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
    route->SetOutputDevice(GetDevice(interface));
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
    Ipv6Address neighbor = FromCore(hop.addr);
    Ptr<Ipv6Route> route = MakeRoute(hop.link.iface, source, destination, neighbor);
    if (hop.link.length > 0 &&
        CacheNeighbor(hop.link.iface,
                      neighbor,
                      FromCore(hop.link, route->GetOutputDevice()->GetAddress())))
    {
        // After a flush of the cache our list still has the old entry, which would evict this one.
        std::pair<uint32_t, Ipv6Address> entry(hop.link.iface, neighbor);
        m_cachedNeighbors.erase(
            std::remove(m_cachedNeighbors.begin(), m_cachedNeighbors.end(), entry),
            m_cachedNeighbors.end());
        m_cachedNeighbors.push_back(entry);
    }
    if (m_cachedNeighbors.size() > MAX_CACHED_NEIGHBORS)
    {
        ForgetNeighbor(m_cachedNeighbors.front().first, m_cachedNeighbors.front().second);
        m_cachedNeighbors.pop_front();
    }
    return route;
}

Ptr<Ipv6Route>
IpStack::RouteThrough(uint32_t interface,
                      const Ipv6Address& source,
                      const Ipv6Address& destination) const
{
    Ipv6Header header;
    header.SetSource(source);
    header.SetDestination(destination);
    Ptr<Ipv6Route> known = RouteOutsideMesh(Create<Packet>(), header, GetDevice(interface));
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
        bool chosen = boundDevice ? GetDevice(i) == boundDevice : IsMesh(i);
        if (chosen && IsUp(i) && (linkLocal || m_interfaces[i].address_count > 0))
        {
            return MakeRoute(i, SourceOn(i, destination), destination, Ipv6Address::GetZero());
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
    if (Ptr<Ipv6Route> route = linkLocal ? nullptr : AskOtherProtocols(packet, header, boundDevice))
    {
        return route;
    }
    return linkLocal || IsGroup(destination) ? RouteInLinkScope(destination, boundDevice)
                                             : RouteOnOtherLink(destination);
}

void
IpStack::SendMessage(const m6_message& message)
{
    Ipv6Address source = FromCore(message.source);
    Ipv6Address destination = FromCore(message.dest);
    SendDatagram(Create<Packet>(message.bytes, message.length),
                 message.port,
                 message.hop_limit,
                 message.broadcast
                     ? MakeRoute(message.link.iface, source, destination, Ipv6Address::GetZero())
                     : RouteVia({message.link, message.dest}, source, destination));
}

void
IpStack::SendDatagram(const Ptr<Packet>& packet,
                      uint16_t port,
                      uint8_t hopLimit,
                      const Ptr<Ipv6Route>& route)
{
    AddUdpHeader(packet, *route, port);
    SendUdp(packet, hopLimit, route);
}

Ptr<Socket>
IpStack::OpenUdpPort(uint16_t port) const
{
    auto socket = Socket::CreateSocket(m_node, UdpSocketFactory::GetTypeId());
    socket->Bind(AnyAddressAt(port));
    return socket;
}

} // namespace ns3::manet6
