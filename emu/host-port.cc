#include "host-port.h"

namespace ns3::manet6
{

namespace
{

/// A metric above any that NetworkManager or the kernel gives a default route.
constexpr uint32_t LAST_RESORT = 30000;

} // namespace

HostPort::HostPort(CoreHost& router,
                   const Ipv6InterfaceAddress& address,
                   int mtu,
                   bool isDefaultRoute,
                   RealTime& clock)
    : m_router(router),
      m_buffer(M6_IPV6_HEADER + UINT16_MAX)
{
    m6_tun tun{};
    m6_tun_plan plan{"manet%d",
                     {},
                     address.GetPrefix().GetPrefixLength(),
                     mtu,
                     isDefaultRoute ? LAST_RESORT : 0};
    address.GetAddress().Serialize(plan.address);
    Must(m6_tun_open, &tun, &plan);
    m_fd = Descriptor(tun.fd);
    m_name = tun.name;
    router.SetRealHost([this](const Packet& packet) { Deliver(packet); });
    clock.Watch(m_fd, [this] { Read(); });
}

void
HostPort::Read()
{
    for (int i = 0; i < READS_AT_ONCE; i++)
    {
        ssize_t length = read(m_fd, m_buffer.data(), m_buffer.size());
        if (length < 0 && errno == EBADFD)
        {
            throw std::runtime_error(m_name + " was deleted");
        }
        if (length <= 0)
        {
            return;
        }
        auto packet = Create<Packet>(m_buffer.data(), length);
        auto view = Ipv6View::Of(*packet);
        // The kernel's chatter on what it takes for a link is not for the mesh.
        if (!view || FromCore(view->dest).IsLinkLocalMulticast())
        {
            continue;
        }
        if (tap)
        {
            tap(*packet, false);
        }
        m_router.SendForRealHost(*packet);
    }
}

void
HostPort::Deliver(const Packet& packet)
{
    if (tap)
    {
        tap(packet, true);
    }
    uint32_t length = packet.CopyData(m_buffer.data(), m_buffer.size());
    m_undelivered += write(m_fd, m_buffer.data(), length) < 0 ? 1 : 0;
}

} // namespace ns3::manet6
