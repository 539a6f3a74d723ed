#include "dissect.h"

#include "../../model/core/addr.h"

#include <net/ethernet.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <string.h>

enum {
    ETHERTYPE_OUTER_VLAN = 0x88a8,
    ARP_SIZE = 28,
    WIFI_HEADER = 24,
    /* The first byte of the frame control field, then the second. */
    WIFI_VERSION_AND_TYPE = 0x0f,
    WIFI_DATA = 0x08,
    WIFI_QOS = 0x80,
    WIFI_FOUR_ADDRESSES = 0x03,
    WIFI_RETRY = 0x08,
    WIFI_PROTECTED = 0x40,
    WIFI_HT_CONTROL = 0x80,
    /* Fields that are present, then the bits of the flags field. */
    RADIOTAP_TIMESTAMP = 0x01,
    RADIOTAP_FLAGS = 0x02,
    RADIOTAP_PADDED = 0x20,
    RADIOTAP_BAD_FCS = 0x40,
};

static struct m6_span skip(struct m6_span span, size_t count)
{
    return (struct m6_span){span.bytes + count, span.length - count};
}

static bool take_typed(struct m6_span frame, size_t type_at, size_t header,
                       struct m6_link_payload *payload)
{
    if (frame.length < header)
        return false;
    *payload =
        (struct m6_link_payload){skip(frame, header), m6_u16_at(frame.bytes + type_at), false};
    while (payload->packet.length >= 4 &&
           (payload->ethertype == ETHERTYPE_VLAN || payload->ethertype == ETHERTYPE_OUTER_VLAN)) {
        payload->ethertype = m6_u16_at(payload->packet.bytes + 2);
        payload->packet = skip(payload->packet, 4);
    }
    return true;
}

bool m6_dissect_ethernet(struct m6_span frame, struct m6_link_payload *payload)
{
    return take_typed(frame, 12, M6_ETHERNET_HEADER, payload);
}

bool m6_dissect_cooked(struct m6_span frame, struct m6_link_payload *payload)
{
    return take_typed(frame, 14, 16, payload);
}

bool m6_dissect_cooked2(struct m6_span frame, struct m6_link_payload *payload)
{
    return take_typed(frame, 0, 20, payload);
}

static bool take_wifi(struct m6_span frame, bool padded, struct m6_link_payload *payload)
{
    static const uint8_t snap[] = {0xaa, 0xaa, 0x03, 0, 0, 0};

    if (frame.length < WIFI_HEADER || (frame.bytes[0] & WIFI_VERSION_AND_TYPE) != WIFI_DATA ||
        frame.bytes[1] & WIFI_PROTECTED)
        return false;

    size_t header = WIFI_HEADER;

    if ((frame.bytes[1] & WIFI_FOUR_ADDRESSES) == WIFI_FOUR_ADDRESSES)
        header += 6;
    if (frame.bytes[0] & WIFI_QOS)
        header += frame.bytes[1] & WIFI_HT_CONTROL ? 6 : 2;
    if (padded)
        header = (header + 3) / 4 * 4;
    if (!take_typed(frame, header + sizeof snap, header + sizeof snap + 2, payload))
        return false;
    payload->is_retry = frame.bytes[1] & WIFI_RETRY;
    return memcmp(frame.bytes + header, snap, sizeof snap) == 0;
}

bool m6_dissect_wifi(struct m6_span frame, struct m6_link_payload *payload)
{
    return take_wifi(frame, false, payload);
}

bool m6_dissect_radiotap(struct m6_span frame, struct m6_link_payload *payload)
{
    size_t length = frame.length < 8 ? 0 : (size_t)(frame.bytes[2] | frame.bytes[3] << 8);
    size_t at = 8;

    if (length < 8 || length > frame.length)
        return false;
    /* The top bit of each word of presence bits announces another. */
    while (at + 4 <= length && frame.bytes[at - 1] & 0x80)
        at += 4;
    if (frame.bytes[4] & RADIOTAP_TIMESTAMP)
        at = (at + 7) / 8 * 8 + 8;

    uint8_t flags = frame.bytes[4] & RADIOTAP_FLAGS && at < length ? frame.bytes[at] : 0;

    return !(flags & RADIOTAP_BAD_FCS) &&
           take_wifi(skip(frame, length), flags & RADIOTAP_PADDED, payload);
}

static bool is_extension(uint8_t header)
{
    return header == IPPROTO_HOPOPTS || header == IPPROTO_ROUTING || header == IPPROTO_DSTOPTS ||
           header == IPPROTO_FRAGMENT;
}

static bool take_ipv6_header(struct m6_span packet, struct m6_ip_parts *parts)
{
    if (packet.length < M6_IPV6_HEADER || packet.bytes[0] >> 4 != 6)
        return false;
    *parts = (struct m6_ip_parts){.promised_length = m6_u16_at(packet.bytes + 4),
                                  .hop_limit = packet.bytes[7],
                                  .first_header = packet.bytes[6],
                                  .upper = skip(packet, M6_IPV6_HEADER)};
    memcpy(parts->source, packet.bytes + 8, sizeof parts->source);
    memcpy(parts->dest, packet.bytes + 24, sizeof parts->dest);
    return true;
}

static bool take_ipv4_header(struct m6_span packet, struct m6_ip_parts *parts)
{
    if (packet.length < M6_IPV4_HEADER || packet.bytes[0] >> 4 != 4)
        return false;

    size_t header = 4 * (size_t)(packet.bytes[0] & 0x0f);
    uint16_t place = m6_u16_at(packet.bytes + 6);

    if (header < M6_IPV4_HEADER || header > packet.length || header > m6_u16_at(packet.bytes + 2))
        return false;
    *parts = (struct m6_ip_parts){.is_ipv4 = true,
                                  .promised_length = m6_u16_at(packet.bytes + 2) - header,
                                  .hop_limit = packet.bytes[8],
                                  .first_header = packet.bytes[9],
                                  .is_fragment = place & (IP_MF | IP_OFFMASK),
                                  .fragment_offset = (uint16_t)(8 * (place & IP_OFFMASK)),
                                  .upper = skip(packet, header)};
    memcpy(parts->source, m6_addr_of_ipv4(packet.bytes + 12).bytes, sizeof parts->source);
    memcpy(parts->dest, m6_addr_of_ipv4(packet.bytes + 16).bytes, sizeof parts->dest);
    return true;
}

bool m6_dissect_ip(struct m6_span packet, struct m6_ip_parts *parts)
{
    if (!take_ipv6_header(packet, parts) && !take_ipv4_header(packet, parts))
        return false;
    parts->protocol = parts->first_header;
    parts->is_cut = parts->upper.length < parts->promised_length;
    if (!parts->is_cut)
        parts->upper.length = parts->promised_length;
    parts->payload = parts->upper;

    while (is_extension(parts->protocol) && parts->fragment_offset == 0) {
        const uint8_t *header = parts->upper.bytes;
        size_t length = 8;

        if (parts->upper.length < length)
            return false;
        if (parts->protocol == IPPROTO_FRAGMENT) {
            parts->is_fragment = true;
            parts->fragment_offset = m6_u16_at(header + 2) & 0xfff8;
        } else {
            length += (size_t)header[1] * 8;
        }
        if (parts->upper.length < length)
            return false;
        parts->protocol = header[0];
        parts->upper = skip(parts->upper, length);
    }
    return true;
}

bool m6_dissect_typed_ip(const struct m6_link_payload *payload, struct m6_ip_parts *parts)
{
    return m6_dissect_ip(payload->packet, parts) &&
           payload->ethertype == (parts->is_ipv4 ? ETHERTYPE_IP : ETHERTYPE_IPV6);
}

bool m6_is_arp_request(const struct m6_link_payload *payload)
{
    /* For an IPv4 address, on Ethernet. */
    static const uint8_t start[] = {0, 1, 8, 0, 6, 4, 0, 1};

    return payload->ethertype == ETHERTYPE_ARP && payload->packet.length >= ARP_SIZE &&
           memcmp(payload->packet.bytes, start, sizeof start) == 0;
}
