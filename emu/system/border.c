#include "border.h"

#include "../../model/core/core.h"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include <netinet/tcp.h>

#define ICMP_HEADER 8
#define TCP_HEADER 20

bool m6_border_may_cross(const struct m6_ip_parts *packet)
{
    return !packet->is_cut && packet->first_header != IPPROTO_HOPOPTS;
}

static bool is_echo(struct m6_span icmp)
{
    return icmp.length >= ICMP_HEADER &&
           (icmp.bytes[0] == ICMP6_ECHO_REQUEST || icmp.bytes[0] == ICMP6_ECHO_REPLY);
}

static bool is_error(struct m6_span icmp)
{
    if (icmp.length < ICMP_HEADER + M6_IPV6_HEADER + 8)
        return false;
    if (icmp.bytes[0] == ICMP6_PACKET_TOO_BIG)
        return m6_u16_at(icmp.bytes + 4) == 0 && m6_u16_at(icmp.bytes + 6) >= M6_IPV6_MIN_MTU;
    return icmp.bytes[0] == ICMP6_DST_UNREACH || icmp.bytes[0] == ICMP6_TIME_EXCEEDED;
}

/* Only fragments of a ping: ns-3 parses the reassembled packet by the last fragment's type. */
static bool is_echo_fragment(const struct m6_ip_parts *packet)
{
    return packet->first_header == IPPROTO_FRAGMENT &&
           packet->upper.bytes == packet->payload.bytes + 8 && packet->protocol == IPPROTO_ICMPV6 &&
           packet->upper.length > 0 &&
           packet->fragment_offset + packet->upper.length <= UINT16_MAX - M6_IPV6_HEADER &&
           (packet->fragment_offset > 0 || is_echo(packet->upper));
}

static bool is_safe_icmpv4(struct m6_span icmp)
{
    const uint8_t plain_header = 4 << 4 | M6_IPV4_HEADER / 4;

    if (icmp.length < ICMP_HEADER)
        return false;
    if (icmp.bytes[0] == ICMP_ECHO || icmp.bytes[0] == ICMP_ECHOREPLY)
        return true;
    return (icmp.bytes[0] == ICMP_DEST_UNREACH || icmp.bytes[0] == ICMP_TIME_EXCEEDED) &&
           icmp.length >= ICMP_HEADER + M6_IPV4_HEADER + 8 &&
           icmp.bytes[ICMP_HEADER] == plain_header;
}

bool m6_border_may_arrive(const struct m6_ip_parts *packet)
{
    struct m6_span upper = packet->upper;

    if (packet->is_ipv4 && packet->first_header != IPPROTO_UDP)
        return packet->first_header == IPPROTO_ICMP && !packet->is_fragment &&
               is_safe_icmpv4(upper);
    if (packet->first_header == IPPROTO_UDP)
        return !packet->is_fragment && upper.length >= M6_UDP_HEADER &&
               m6_u16_at(upper.bytes + 4) == upper.length;
    if (packet->first_header == IPPROTO_ICMPV6)
        return is_echo(upper) || is_error(upper);
    return is_echo_fragment(packet);
}

bool m6_border_has_own_header(const struct m6_ip_parts *packet, const struct m6_protocol *protocol)
{
    /* ns-3 reassembles IPv4 fragments before the core sees them. */
    return !(packet->is_ipv4 && packet->is_fragment) &&
           m6_protocol_owns_header(protocol, packet->first_header, packet->payload.bytes,
                                   packet->payload.length);
}

bool m6_border_skip_header(const struct m6_ip_parts *packet, struct m6_ip_parts *inner)
{
    if ((packet->first_header != IPPROTO_ROUTING && packet->first_header != IPPROTO_DSTOPTS) ||
        packet->upper.bytes == packet->payload.bytes)
        return false;

    /* RFC 8200, 4.4 and 4.6. The dissector has checked this length. */
    size_t length = 8 + 8 * (size_t)packet->payload.bytes[1];

    *inner = *packet;
    inner->first_header = packet->payload.bytes[0];
    inner->payload =
        (struct m6_span){packet->payload.bytes + length, packet->payload.length - length};
    return true;
}

static bool has_right_length(uint8_t kind, size_t length)
{
    switch (kind) {
    case TCPOPT_MAXSEG:
        return length == TCPOLEN_MAXSEG;
    case TCPOPT_WINDOW:
        return length == TCPOLEN_WINDOW;
    case TCPOPT_SACK_PERMITTED:
        return length == TCPOLEN_SACK_PERMITTED;
    case TCPOPT_SACK:
        return length > 2 && length % 8 == 2;
    case TCPOPT_TIMESTAMP:
        return length == TCPOLEN_TIMESTAMP;
    default:
        return length >= 2;
    }
}

bool m6_border_is_safe_tcp(struct m6_span segment)
{
    size_t header = segment.length >= TCP_HEADER ? 4 * (size_t)(segment.bytes[12] >> 4) : 0;

    if (header < TCP_HEADER || header > segment.length)
        return false;
    for (size_t at = TCP_HEADER; at < header && segment.bytes[at] != TCPOPT_EOL;) {
        uint8_t kind = segment.bytes[at];
        size_t length = kind == TCPOPT_NOP ? 1 : at + 1 < header ? segment.bytes[at + 1] : 0;

        if (kind != TCPOPT_NOP && (!has_right_length(kind, length) || at + length > header))
            return false;
        at += length;
    }
    return true;
}
