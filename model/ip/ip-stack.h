// Internal. A node's IP stack as a mesh router needs it: its interfaces and addresses, the routes
// that are not the mesh's, and sending without neighbour discovery or ARP. It uses IPv6's types
// for both IP versions, with IPv4 addresses in their IPv4-mapped form.
#ifndef MANET6_IP_STACK_H
#define MANET6_IP_STACK_H

#include "core-packet.h"

#include "ns3/ipv6-route.h"
#include "ns3/node.h"

#include <algorithm>
#include <bitset>
#include <deque>
#include <functional>
#include <optional>
#include <set>
#include <vector>

namespace ns3::manet6
{

class IpStack
{
  public:
    /// Gets a packet for this node that starts with a trapped header. \return whether it took it
    using Catcher = std::function<bool(std::unique_ptr<CorePacket>)>;

    virtual ~IpStack() = default;

    /// \param ip the node's Ipv4 or Ipv6
    virtual void Attach(const Ptr<Object>& ip);
    virtual void Detach();

    /// The routing protocol that uses this stack. It is skipped when the node's others are asked.
    void SetOwnRouting(const Object& routing)
    {
        m_ownRouting = &routing;
    }

    void Exclude(uint32_t interface);
    /// Keeps the protocol off the interface, but lets the interface forward.
    void SetUplink(uint32_t interface);
    /// Reads the interfaces again, and turns forwarding on for the mesh's. Call after any change.
    virtual void Refresh();

    bool IsAttached() const
    {
        return PeekPointer(m_node) != nullptr;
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

    virtual uint32_t AddInterface(const Ptr<NetDevice>& device) = 0;
    /// Brings an interface up, with this address unless it is null.
    virtual void Raise(uint32_t interface, const std::optional<Ipv6InterfaceAddress>& address) = 0;
    virtual void Lower(uint32_t interface) = 0;
    virtual bool IsUp(uint32_t interface) const = 0;
    virtual Ptr<NetDevice> GetDevice(uint32_t interface) const = 0;
    uint32_t InterfaceOf(const Ptr<const NetDevice>& device) const;
    /// The interface that has this address, which may be link-local.
    virtual std::optional<uint32_t> InterfaceWith(const Ipv6Address& address) const = 0;
    bool IsLoopback(uint32_t interface) const;

    bool IsMesh(uint32_t interface) const
    {
        return interface < m_isMesh.size() && m_isMesh[interface];
    }

    bool IsUplink(uint32_t interface) const
    {
        return interface == m_uplink;
    }

    bool Owns(const Ipv6Address& address) const
    {
        return Owns(ToCore(address));
    }

    bool Owns(const m6_addr& address) const
    {
        return Holds(m_routable, address);
    }

    bool OwnsLinkLocal(const m6_addr& address) const
    {
        return Holds(m_linkLocal, address);
    }

    bool IsInMeshPrefix(const Ipv6Address& address) const;
    /// Whether it is a multicast or broadcast address.
    virtual bool IsGroup(const Ipv6Address& address) const = 0;

    bool IsGroup(const m6_addr& address) const
    {
        return m6_addr_is_ipv4(&address) ? IsGroup(FromCore(address)) : address.bytes[0] == 0xff;
    }

    /// The source for a packet into the mesh; empty while no mesh interface has an address.
    std::optional<Ipv6Address> ChooseSource(const Ipv6Header& header,
                                            const Ptr<NetDevice>& boundDevice) const;

    /// A route that brings the packet back to RouteInput.
    Ptr<Ipv6Route> LoopbackRoute(const Ipv6Address& source, const Ipv6Address& destination) const;
    /// A route through \p hop, whose link address is put in the neighbour cache.
    Ptr<Ipv6Route> RouteVia(const m6_hop& hop,
                            const Ipv6Address& source,
                            const Ipv6Address& destination);
    /// A route out of an interface that is not the mesh's, through a router if one is known there.
    Ptr<Ipv6Route> RouteThrough(uint32_t interface,
                                const Ipv6Address& source,
                                const Ipv6Address& destination) const;
    /// A route from another protocol of the node's list, or straight onto a link, or null.
    Ptr<Ipv6Route> RouteOutsideMesh(const Ptr<Packet>& packet,
                                    const Ipv6Header& header,
                                    const Ptr<NetDevice>& boundDevice) const;
    /// A route to a destination that is on-link on an interface outside the mesh, or null.
    Ptr<Ipv6Route> RouteOnOtherLink(const Ipv6Address& destination) const;

    /// Whether it may be sent on a link with this MTU, whole or in fragments.
    virtual bool Fits(const CorePacket& packet, uint32_t mtu) const = 0;
    /// Sends a packet that has come back from the core, with the hop limit that it has now.
    virtual void SendAlong(CorePacket& packet, const Ptr<Ipv6Route>& route) = 0;
    /// The same as SendAlong, if the packet can go straight to its device. \return whether it can
    virtual bool SendPastIp(const CorePacket&, const m6_hop&)
    {
        return false;
    }

    /// Whether packets that the interface only relays may be kept from IP.
    virtual bool BypassesIp(uint32_t) const
    {
        return false;
    }

    virtual void SendMessage(const m6_message& message);
    void SendDatagram(const Ptr<Packet>& packet,
                      uint16_t port,
                      uint8_t hopLimit,
                      const Ptr<Ipv6Route>& route);
    /// Tells a packet's source of the drop, if ICMP has an error for it.
    virtual void SendIcmpError(const CorePacket& packet, m6_drop_cause cause) const = 0;
    virtual void SendTooBig(const CorePacket& packet, uint32_t mtu) const = 0;
    /// Fires IP's own trace of dropped packets.
    virtual void ReportDrop(const CorePacket& packet, m6_drop_cause cause) const = 0;

    /// Gives IP a frame as if the interface had received it.
    virtual void Receive(uint32_t interface,
                         const Ptr<const Packet>& frame,
                         const Address& from) = 0;
    /// Catches packets for this node with this header. ns-3 would not show them to the router.
    virtual void Trap(uint8_t nextHeader, const Catcher& catcher) = 0;
    Ptr<Socket> OpenUdpPort(uint16_t port) const;

  protected:
    static constexpr uint32_t LOOPBACK = 0;

    struct OwnAddress
    {
        Ipv6InterfaceAddress address;
        uint32_t interface;
    };

    virtual uint32_t CountInterfaces() const = 0;
    virtual int32_t FindInterface(const Ptr<const NetDevice>& device) const = 0;
    virtual void EnableForwarding(uint32_t interface) = 0;
    /// Calls AdoptAddress for each address of the interface.
    virtual void ReadAddresses(uint32_t interface) = 0;
    virtual Address AnyAddressAt(uint16_t port) const = 0;
    virtual Ipv6Address SourceOn(uint32_t interface, const Ipv6Address& destination) const = 0;
    virtual Ptr<Ipv6Route> AskOtherProtocols(const Ptr<Packet>& packet,
                                             const Ipv6Header& header,
                                             const Ptr<NetDevice>& boundDevice) const = 0;
    /// \return whether the cache's entry is new
    virtual bool CacheNeighbor(uint32_t interface,
                               const Ipv6Address& address,
                               const Address& link) = 0;
    virtual void ForgetNeighbor(uint32_t interface, const Ipv6Address& address) = 0;
    /// The datagram has its UDP header.
    virtual void SendUdp(const Ptr<Packet>& datagram,
                         uint8_t hopLimit,
                         const Ptr<Ipv6Route>& route) = 0;

    bool MayRouteOn(uint32_t interface) const;
    /// \param isAssigned whether the protocol has assigned it, and so need not be told of it
    void AdoptAddress(uint32_t interface, const Ipv6InterfaceAddress& address, bool isAssigned);

    const std::vector<OwnAddress>& GetAddresses() const
    {
        return m_addresses;
    }

    /// The other protocols in \p routing, if it is a \p List.
    template <typename List, typename Protocol>
    std::vector<Ptr<Protocol>> OthersIn(const Ptr<Protocol>& routing) const
    {
        std::vector<Ptr<Protocol>> others;
        auto list = DynamicCast<List>(routing);
        for (uint32_t i = 0; list && i < list->GetNRoutingProtocols(); i++)
        {
            int16_t priority = 0;
            Ptr<Protocol> protocol = list->GetRoutingProtocol(i, priority);
            if (PeekPointer(protocol) != m_ownRouting)
            {
                others.push_back(protocol);
            }
        }
        return others;
    }

    Ptr<Ipv6Route> MakeRoute(uint32_t interface,
                             const Ipv6Address& source,
                             const Ipv6Address& destination,
                             const Ipv6Address& gateway) const;

  private:
    static bool Holds(const std::vector<m6_addr>& addresses, const m6_addr& address)
    {
        return std::any_of(addresses.begin(), addresses.end(), [&address](const m6_addr& each) {
            return m6_addr_equal(&each, &address);
        });
    }

    Ptr<Ipv6Route> RouteInLinkScope(const Ipv6Address& destination,
                                    const Ptr<NetDevice>& boundDevice) const;

    Ptr<Node> m_node;
    const Object* m_ownRouting{nullptr};
    /// These two are read for every frame. They save CPU cache misses in a large network.
    std::bitset<M6_MAX_INTERFACES> m_isMesh;
    mutable std::pair<const NetDevice*, uint32_t> m_lastAsked{nullptr, UINT32_MAX};
    std::vector<m6_addr> m_routable; ///< those of m_addresses, for a faster search
    std::vector<m6_addr> m_linkLocal;
    std::vector<OwnAddress> m_addresses;
    std::set<uint32_t> m_excluded;
    std::optional<uint32_t> m_uplink;
    std::vector<m6_interface> m_interfaces;
    std::deque<std::pair<uint32_t, Ipv6Address>> m_cachedNeighbors;
};

} // namespace ns3::manet6

#endif
