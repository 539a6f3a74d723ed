// Internal. IpStack for IPv6, and what only IPv6 has: multicast, and addresses from the protocol.
#ifndef MANET6_IPV6_STACK_H
#define MANET6_IPV6_STACK_H

#include "assigned-addresses.h"
#include "stack-over.h"

#include "ns3/ipv6-l3-protocol.h"

namespace ns3::manet6
{

class FastNetDevice;

class Ipv6Stack : public StackOver<Ipv6L3Protocol>
{
  public:
    using Protocol = Ipv6RoutingProtocol;

    /// Turns off what harms a mesh: redirects, duplicate address detection, and the rule that a
    /// packet must come in through the interface that has its address.
    void Attach(const Ptr<Object>& ip) override;
    void Detach() override;
    void Refresh() override;
    /// Gives the node these addresses, in place of those given before. GetInterfaces omits them.
    void Assign(const std::vector<Ipv6Address>& addresses);

    void Raise(uint32_t interface, const std::optional<Ipv6InterfaceAddress>& address) override;
    std::optional<uint32_t> InterfaceWith(const Ipv6Address& address) const override;

    using IpStack::IsGroup;

    bool IsGroup(const Ipv6Address& address) const override
    {
        return address.IsMulticast();
    }

    /// RouteOutsideMesh for a packet in transit. \return whether it was taken
    bool ForwardOutsideMesh(const Ptr<const Packet>& packet,
                            const Ipv6Header& header,
                            const Ptr<const NetDevice>& device,
                            const Protocol::UnicastForwardCallback& forward,
                            const Protocol::MulticastForwardCallback& multicast,
                            const Protocol::LocalDeliverCallback& deliver) const;
    void Trap(uint8_t nextHeader, const Catcher& catcher) override;

    bool Fits(const CorePacket& packet, uint32_t mtu) const override;
    void SendAlong(CorePacket& packet, const Ptr<Ipv6Route>& route) override;
    /**
     * A short cut of scenarios. While the device bypasses its queue disc, the router's messages and
     * the packets that it relays go straight to the device, and IP's traces do not show them.
     */
    void BypassIp(uint32_t interface, FastNetDevice& device);
    bool BypassesIp(uint32_t interface) const override;
    bool SendPastIp(const CorePacket& packet, const m6_hop& hop) override;
    void SendMessage(const m6_message& message) override;

    /// ns-3 answers a multicast ping from a link-local address, which no router would forward.
    void ResendEchoReply(const Packet& reply,
                         const Ipv6Address& source,
                         const Ipv6Address& destination) const;
    void SendIcmpError(const CorePacket& packet, m6_drop_cause cause) const override;
    void SendTooBig(const CorePacket& packet, uint32_t mtu) const override;
    void ReportDrop(const CorePacket& packet, m6_drop_cause cause) const override;

  private:
    void ReadAddresses(uint32_t interface) override;
    Address AnyAddressAt(uint16_t port) const override;
    Ipv6Address SourceOn(uint32_t interface, const Ipv6Address& destination) const override;
    Ptr<Ipv6Route> AskOtherProtocols(const Ptr<Packet>& packet,
                                     const Ipv6Header& header,
                                     const Ptr<NetDevice>& boundDevice) const override;
    bool CacheNeighbor(uint32_t interface,
                       const Ipv6Address& address,
                       const Address& link) override;
    void ForgetNeighbor(uint32_t interface, const Ipv6Address& address) override;
    void SendUdp(const Ptr<Packet>& datagram,
                 uint8_t hopLimit,
                 const Ptr<Ipv6Route>& route) override;

    Ptr<Ipv6Interface> FindMeshInterface() const;
    std::vector<Ptr<Protocol>> OtherProtocols() const;
    /// Sends a packet that IPv6 has counted already, without reducing its hop limit again.
    void Resume(const Ptr<Packet>& payload, const Ipv6Header& header, const Ptr<Ipv6Route>& route);

    bool MayBypassIp(uint32_t interface, size_t payloadLength) const;

    AssignedAddresses m_assigned;
    FastNetDevice* m_bypassDevice{nullptr};
    uint32_t m_bypassInterface{0};
    std::array<uint8_t, 4> m_firstBytes{}; ///< of IP's own headers: the version, class and label
};

} // namespace ns3::manet6

#endif
