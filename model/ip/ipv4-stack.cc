#include "ipv4-stack.h"

#include "ipv4-receiver.h"

#include "ns3/arp-cache.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-list-routing.h"

namespace ns3::manet6
{

namespace
{

/// IPv4 has no extension headers, so this receives a protocol's header as a transport protocol.
class ProtocolTrap : public Ipv4Receiver
{
  public:
    using Ipv4Receiver::Receive;

    ProtocolTrap(uint8_t number, IpStack::Catcher catcher)
        : m_number(number),
          m_catcher(std::move(catcher))
    {
    }

    int GetProtocolNumber() const override
    {
        return m_number;
    }

    RxStatus Receive(Ptr<Packet> payload, const Ipv4Header& header, Ptr<Ipv4Interface>) override
    {
        m_catcher(CorePacket::FromIpv4(payload, header));
        return RX_OK;
    }

  private:
    uint8_t m_number;
    IpStack::Catcher m_catcher;
};

} // namespace

Ptr<Ipv4Route>
Unmapped(const Ptr<Ipv6Route>& route)
{
    if (!route)
    {
        return nullptr;
    }
    auto native = Create<Ipv4Route>();
    native->SetOutputDevice(route->GetOutputDevice());
    native->SetSource(Unmapped(route->GetSource()));
    native->SetDestination(Unmapped(route->GetDestination()));
    native->SetGateway(Unmapped(route->GetGateway()));
    return native;
}

// Unlike in IPv6, an interface keeps its addresses while it is down.
void
Ipv4Stack::Raise(uint32_t interface, const std::optional<Ipv6InterfaceAddress>& address)
{
    if (address && m_ip->GetNAddresses(interface) == 0)
    {
        int hostBits = 128 - address->GetPrefix().GetPrefixLength();
        m_ip->AddAddress(interface,
                         {Unmapped(address->GetAddress()),
                          Ipv4Mask(static_cast<uint32_t>(UINT64_MAX << hostBits))});
    }
    m_ip->SetUp(interface);
}

void
Ipv4Stack::ReadAddresses(uint32_t interface)
{
    for (uint32_t i = 0; i < m_ip->GetNAddresses(interface); i++)
    {
        Ipv4InterfaceAddress address = m_ip->GetAddress(interface, i);
        auto length =
            static_cast<uint8_t>(IPV4_PREFIX_LENGTH + address.GetMask().GetPrefixLength());
        AdoptAddress(interface, {Mapped(address.GetLocal()), Ipv6Prefix(length)}, false);
    }
}

std::optional<uint32_t>
Ipv4Stack::InterfaceWith(const Ipv6Address& address) const
{
    return FindAddress(Unmapped(address));
}

bool
Ipv4Stack::IsGroup(const Ipv6Address& address) const
{
    Ipv4Address native = Unmapped(address);
    return native.IsBroadcast() || native.IsMulticast() ||
           std::any_of(GetAddresses().begin(), GetAddresses().end(), [&](const OwnAddress& own) {
               int hostBits = 128 - own.address.GetPrefix().GetPrefixLength();
               return hostBits > 1 && native.Get() == (Unmapped(own.address.GetAddress()).Get() |
                                                       ~(UINT64_MAX << hostBits));
           });
}

Address
Ipv4Stack::AnyAddressAt(uint16_t port) const
{
    return InetSocketAddress(Ipv4Address::GetAny(), port);
}

Ipv6Address
Ipv4Stack::SourceOn(uint32_t interface, const Ipv6Address& destination) const
{
    return Mapped(m_ip->SourceAddressSelection(interface, Unmapped(destination)));
}

bool
Ipv4Stack::CacheNeighbor(uint32_t interface, const Ipv6Address& address, const Address& link)
{
    return Pin(m_ip->GetInterface(interface)->GetArpCache(), Unmapped(address), link);
}

void
Ipv4Stack::ForgetNeighbor(uint32_t interface, const Ipv6Address& address)
{
    Unpin(m_ip->GetInterface(interface)->GetArpCache(), Unmapped(address));
}

std::vector<Ptr<Ipv4Stack::Protocol>>
Ipv4Stack::OtherProtocols() const
{
    return OthersIn<Ipv4ListRouting>(m_ip->GetRoutingProtocol());
}

Ptr<Ipv6Route>
Ipv4Stack::AskOtherProtocols(const Ptr<Packet>& packet,
                             const Ipv6Header& header,
                             const Ptr<NetDevice>& boundDevice) const
{
    Ipv4Header native;
    native.SetSource(Unmapped(header.GetSource()));
    native.SetDestination(Unmapped(header.GetDestination()));
    native.SetProtocol(header.GetNextHeader());
    Socket::SocketErrno error = Socket::ERROR_NOTERROR;
    for (const auto& other : OtherProtocols())
    {
        if (Ptr<Ipv4Route> route = other->RouteOutput(packet, native, boundDevice, error))
        {
            return MakeRoute(InterfaceOf(route->GetOutputDevice()),
                             Mapped(route->GetSource()),
                             header.GetDestination(),
                             Mapped(route->GetGateway()));
        }
    }
    return nullptr;
}

void
Ipv4Stack::Trap(uint8_t nextHeader, const Catcher& catcher)
{
    m_ip->Insert(CreateObject<ProtocolTrap>(nextHeader, catcher));
}

} // namespace ns3::manet6
