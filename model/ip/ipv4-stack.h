// Internal. IpStack for IPv4.
#ifndef MANET6_IPV4_STACK_H
#define MANET6_IPV4_STACK_H

#include "stack-over.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"

namespace ns3::manet6
{

/// The same route for IPv4; null if \p route is null.
Ptr<Ipv4Route> Unmapped(const Ptr<Ipv6Route>& route);

class Ipv4Stack : public StackOver<Ipv4L3Protocol>
{
  public:
    using Protocol = Ipv4RoutingProtocol;

    void Raise(uint32_t interface, const std::optional<Ipv6InterfaceAddress>& address) override;
    std::optional<uint32_t> InterfaceWith(const Ipv6Address& address) const override;
    using IpStack::IsGroup;
    bool IsGroup(const Ipv6Address& address) const override;
    std::vector<Ptr<Protocol>> OtherProtocols() const;
    void Trap(uint8_t nextHeader, const Catcher& catcher) override;

    /// IPv4 forwards and drops only through the callbacks of RouteInput, which never change.
    void KeepCallbacks(const Protocol::UnicastForwardCallback& forward,
                       const Protocol::ErrorCallback& fail);
    bool Fits(const CorePacket& packet, uint32_t mtu) const override;
    void SendAlong(CorePacket& packet, const Ptr<Ipv6Route>& route) override;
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

    /// \param mtu for an error that says the packet is too big
    void SendError(const CorePacket& packet, uint8_t type, uint8_t code, uint16_t mtu) const;

    Protocol::UnicastForwardCallback m_forward;
    Protocol::ErrorCallback m_fail;
};

} // namespace ns3::manet6

#endif
