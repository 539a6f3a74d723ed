// Packets for this node: to the core if they are wrapped, and from there to whoever has the
// address.
#include "core-host.h"

namespace ns3::manet6
{

bool
CoreHost::Unwrap(const Ptr<const Packet>& payload, const Ipv6Header& header)
{
    if (m_isDelivering || !m6_protocol_may_wrap(&m_protocol, header.GetNextHeader()))
    {
        return false;
    }
    // A multicast comes to the core another way, and is delivered from there.
    if (!IsRoutable(header.GetDestination()))
    {
        return Floods(header.GetDestination());
    }
    m6_link from = m_lastFrameLink;
    Enter([&](m6_time now) {
        m6_router_unwrap(m_core, new CorePacket(payload, header), &from, now);
    });
    return true;
}

void
CoreHost::MakeDeliveries()
{
    if (m_isDelivering)
    {
        return;
    }
    m_isDelivering = true;
    for (; !m_deliveries.empty(); m_deliveries.pop_front())
    {
        const CorePacket& packet = *m_deliveries.front();
        int32_t interface =
            m_stack.GetIpv6()->GetInterfaceForAddress(packet.header.GetDestination());
        DeliverFrame(interface < 0 ? m_lastFrameLink.iface : interface,
                     WithHeader(*packet.payload, packet.header),
                     Address());
    }
    m_isDelivering = false;
}

void
CoreHost::DeliverFrame(uint32_t interface, const Ptr<const Packet>& frame, const Address& from)
{
    if (m_realHost)
    {
        m_realHost(*frame);
        return;
    }
    Ptr<NetDevice> device = m_stack.GetIpv6()->GetNetDevice(interface);
    m_stack.GetIpv6()->Receive(device,
                               frame,
                               ETHERTYPE_OF_IPV6,
                               from,
                               device->GetAddress(),
                               NetDevice::PACKET_HOST);
}

bool
CoreHost::DeliverToRealHost(const Packet& payload, const Ipv6Header& header) const
{
    if (m_realHost)
    {
        m_realHost(*WithHeader(payload, header));
    }
    return static_cast<bool>(m_realHost);
}

} // namespace ns3::manet6
