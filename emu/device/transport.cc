#include "transport.h"

#include <algorithm>
#include <netinet/ip.h>
#include <netinet/ip6.h>

namespace ns3::manet6
{

// A protocol's own header must start as RFC 6564 asks, with the next header's type and its length.
bool
TransportFinder::Dissect(m6_span packet, m6_ip_parts& parts) const
{
    if (!m6_dissect_ip(packet, &parts))
    {
        return false;
    }
    if (parts.protocol != parts.first_header || parts.protocol == IPPROTO_IPV6 ||
        std::none_of(m_protocols.begin(), m_protocols.end(), [&](const m6_protocol* each) {
            return m6_protocol_may_wrap(each, parts.protocol);
        }))
    {
        return true;
    }
    // Destination Options is a header with that layout which the dissector knows.
    m_copy = std::vector<uint8_t>(packet.bytes, packet.bytes + packet.length);
    m_copy[parts.is_ipv4 ? offsetof(ip, ip_p) : offsetof(ip6_hdr, ip6_nxt)] = IPPROTO_DSTOPTS;
    return m6_dissect_ip({m_copy.data(), m_copy.size()}, &parts);
}

std::optional<TransportFinder::Transport>
TransportFinder::Find(m6_span packet) const
{
    m6_ip_parts parts{};
    for (bool isInTunnel = false; Dissect(packet, parts) && parts.fragment_offset == 0 &&
                                  parts.upper.length >= M6_UDP_HEADER;
         isInTunnel = true)
    {
        bool isRoutingMessage =
            parts.protocol == IPPROTO_UDP &&
            std::any_of(m_protocols.begin(), m_protocols.end(), [&](const m6_protocol* each) {
                return each->port != 0 && each->port == m6_u16_at(parts.upper.bytes + 2);
            });
        if (parts.protocol != IPPROTO_IPV6 && !isRoutingMessage)
        {
            return Transport{parts, isInTunnel};
        }
        packet = m6_span_skip(parts.upper, isRoutingMessage ? M6_UDP_HEADER : 0);
    }
    return std::nullopt;
}

} // namespace ns3::manet6
