#include "local-delivery.h"

#include "core-host.h"

namespace ns3::manet6
{

void
LocalDelivery::DeliverQueued()
{
    if (m_isDelivering || m_queue.empty())
    {
        return;
    }
    m_isDelivering = true;
    for (; !m_queue.empty(); m_queue.pop_front())
    {
        const CorePacket& packet = *m_queue.front();
        auto interface = m_host.GetStack().InterfaceWith(packet.header.GetDestination());
        DeliverNow(interface.value_or(m_host.GetReceiver().GetLastInterface()),
                   packet.MakeWhole(),
                   Address());
    }
    m_isDelivering = false;
}

void
LocalDelivery::DeliverNow(uint32_t interface, const Ptr<const Packet>& frame, const Address& from)
{
    if (m_realHost)
    {
        m_realHost(*frame);
        return;
    }
    ProfileScope scope(Part::NS3);
    m_host.GetStack().Receive(interface, frame, from);
}

bool
LocalDelivery::DeliverToRealHost(const Packet& payload, const Header& header) const
{
    if (m_realHost)
    {
        m_realHost(*WithHeader(payload, header));
    }
    return static_cast<bool>(m_realHost);
}

} // namespace ns3::manet6
