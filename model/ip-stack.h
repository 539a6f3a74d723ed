// Internal. A node's IPv6 stack as a mesh router needs it: its interfaces and addresses, the routes
// that are not the mesh's, and sending without neighbour discovery.
#ifndef MANET6_IP_STACK_H
#define MANET6_IP_STACK_H

#include "assigned-addresses.h"
#include "core-packet.h"

#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-routing-protocol.h"
#include "ns3/node.h"

#include <deque>
#include <optional>
#include <set>
#include <vector>

namespace ns3::manet6
{

class IpStack
{
  public:
    using Protocol = Ipv6RoutingProtocol;

    /// Turns off what harms a mesh: redirects, and duplicate address detection.
    void Attach(const Ptr<Ipv6>& ipv6);
    void Detach();
    void Exclude(uint32_t interface);
    /// Keeps the protocol off the interface, and makes it forward all the same.
    void SetUplink(uint32_t interface);

    /// Reads the interfaces again, and makes the mesh's ones forward. Call after any change.
    void Refresh();

    /// Gives the node these addresses, in place of those given before. GetInterfaces omits them.
    void Assign(const std::vector<Ipv6Address>& addresses);

    Ptr<Ipv6L3Protocol> GetIpv6() const
    {
        return m_ipv6;
    }

    Ptr<Node> GetNode() const
    {
        return m_node;
    }

    /// By interface number; `has_feedback` is left false.
    const std::vector<m6_interface>& GetInterfaces() const
    {
        return m_interfaces;
    }

    uint32_t InterfaceOf(const Ptr<const NetDevice>& device) const;
    bool IsLoopback(uint32_t interface) const;
    bool IsMesh(uint32_t interface) const;
    bool IsUplink(uint32_t interface) const
    {
        return interface == m_uplink;
    }

    bool IsForwarding(uint32_t interface) const;
    bool Owns(const Ipv6Address& address) const;
    bool IsInMeshPrefix(const Ipv6Address& address) const;

    /// The source for a packet into the mesh; none while no mesh interface has an address.
    std::optional<Ipv6Address> ChooseSource(const Ipv6Header& header,
                                            const Ptr<NetDevice>& boundDevice) const;

    /// A route that brings the packet back to RouteInput.
    Ptr<Ipv6Route> LoopbackRoute(const Ipv6Address& source, const Ipv6Address& destination) const;

    /// A route through \p hop, whose link address is put in the neighbour cache.
    Ptr<Ipv6Route> RouteVia(const m6_hop& hop,
                            const Ipv6Address& source,
                            const Ipv6Address& destination);

    /// A route out of an interface that is not the mesh's: by a router if one is known there.
    Ptr<Ipv6Route> RouteThrough(uint32_t interface,
                                const Ipv6Address& source,
                                const Ipv6Address& destination) const;

    /// What another protocol of the list knows, or a route straight onto a link, or null.
    Ptr<Ipv6Route> RouteOutsideMesh(const Ptr<Packet>& packet,
                                    const Ipv6Header& header,
                                    const Ptr<NetDevice>& boundDevice) const;

    /// The same for a packet in transit. \return whether it was taken
    bool ForwardOutsideMesh(const Ptr<const Packet>& packet,
                            const Ipv6Header& header,
                            const Ptr<const NetDevice>& device,
                            const Protocol::UnicastForwardCallback& forward,
                            const Protocol::MulticastForwardCallback& multicast,
                            const Protocol::LocalDeliverCallback& deliver) const;

    /// Sends a packet that has come back from the core, with the hop limit that it has now.
    void SendAlong(CorePacket& packet, const Ptr<Ipv6Route>& route);

    void SendMessage(const m6_message& message);
    void SendDatagram(const Ptr<Packet>& packet,
                      uint16_t port,
                      uint8_t hopLimit,
                      const Ptr<Ipv6Route>& route);

    /// ns-3 answers a multicast ping from a link-local address, which no router would forward.
    void ResendEchoReply(const Packet& reply,
                         const Ipv6Address& source,
                         const Ipv6Address& destination) const;

    /// Tells a packet's source of the drop, if ICMPv6 has an error for it.
    void SendIcmpError(const Ptr<const Packet>& payload,
                       const Ipv6Header& header,
                       m6_drop_cause cause) const;
    void SendTooBig(const Ptr<const Packet>& payload, const Ipv6Header& header, uint32_t mtu) const;

  private:
    struct OwnAddress
    {
        Ipv6InterfaceAddress address;
        uint32_t interface;
    };

    Ptr<Ipv6Interface> FindMeshInterface() const;
    void AdoptAddress(uint32_t interface, const Ipv6InterfaceAddress& address);
    std::vector<Ptr<Protocol>> OtherProtocols() const;
    Ptr<Ipv6Route> MakeRoute(uint32_t interface,
                             const Ipv6Address& source,
                             const Ipv6Address& destination,
                             const Ipv6Address& gateway) const;
    Ptr<Ipv6Route> RouteOnOtherLink(const Ipv6Address& destination) const;
    Ptr<Ipv6Route> RouteInLinkScope(const Ipv6Address& destination,
                                    const Ptr<NetDevice>& boundDevice) const;
    void CacheNeighbor(const m6_hop& hop);
    /// Sends a packet that IPv6 has counted already, so that it spends no hop on this node.
    void Resume(const Ptr<Packet>& payload, const Ipv6Header& header, const Ptr<Ipv6Route>& route);

    Ptr<Ipv6L3Protocol> m_ipv6;
    Ptr<Node> m_node;
    std::set<uint32_t> m_excluded;
    std::optional<uint32_t> m_uplink;
    std::vector<m6_interface> m_interfaces;
    std::vector<OwnAddress> m_addresses;
    AssignedAddresses m_assigned;
    std::deque<std::pair<uint32_t, Ipv6Address>> m_cachedNeighbors;
};

} // namespace ns3::manet6

#endif
