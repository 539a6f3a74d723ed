#include "packet.h"

#include "bytes.h"
#include "internal.h"

#define TCP_FLAGS_AT 13
#define FIRST_ICMP_QUERY 128
/* Unreachable, source quench, redirect, time exceeded and parameter problem. */
#define ICMPV4_ERRORS (1U << 3 | 1U << 4 | 1U << 5 | 1U << 11 | 1U << 12)

void m6_forward(struct m6_router *router, struct m6_packet *packet, const struct m6_hop *hop)
{
    if (hop->link.length > 0)
        router->protocol->links->note_unicast(router, &hop->link, true);
    m6_host_of(router)->forward(m6_host_of(router)->context, packet, hop);
}

void m6_deliver(struct m6_router *router, struct m6_packet *packet)
{
    m6_host_of(router)->deliver(m6_host_of(router)->context, packet);
}

void m6_hand_out(struct m6_router *router, struct m6_packet *packet, const struct m6_addr *peer)
{
    m6_host_of(router)->hand_out(m6_host_of(router)->context, packet, peer);
}

void m6_drop(struct m6_router *router, struct m6_packet *packet, enum m6_drop_cause cause)
{
    if (packet->awaits_rest && cause == M6_DROP_NO_ROUTE)
        cause = M6_DROP_INCOMPLETE;
    if (router->protocol->restore)
        router->protocol->restore(router, packet);
    m6_host_of(router)->drop(m6_host_of(router)->context, packet, cause);
}

void m6_discard(struct m6_router *router, struct m6_packet *packet)
{
    m6_host_of(router)->discard(m6_host_of(router)->context, packet);
}

struct m6_packet *m6_packet_create(struct m6_router *router)
{
    return m6_host_of(router)->create(m6_host_of(router)->context);
}

struct m6_packet *m6_packet_copy(struct m6_router *router, const struct m6_packet *packet)
{
    return m6_host_of(router)->copy(m6_host_of(router)->context, packet);
}

bool m6_spend_hop(struct m6_router *router, struct m6_packet *packet)
{
    if (packet->hop_limit <= 1) {
        m6_drop(router, packet, M6_DROP_HOP_LIMIT);
        return false;
    }
    packet->hop_limit--;
    return true;
}

size_t m6_room_on(const struct m6_router *router, uint8_t iface)
{
    return (size_t)m6_max(router->interfaces[iface].mtu, M6_MIN_MTU) -
           (router->protocol->is_ipv4 ? M6_IPV4_HEADER_SIZE : M6_IPV6_HEADER_SIZE);
}

size_t m6_room_anywhere(const struct m6_router *router)
{
    size_t room = SIZE_MAX;

    for (uint8_t iface = 0; iface < router->interface_end; iface++) {
        if (m6_interface_is_active(router, iface) && m6_room_on(router, iface) < room)
            room = m6_room_on(router, iface);
    }
    return room;
}

size_t m6_peek(const struct m6_router *router, const struct m6_packet *packet, uint8_t *bytes,
               size_t count)
{
    size_t available = count < packet->length ? count : packet->length;

    m6_host_of(router)->peek(m6_host_of(router)->context, packet, bytes, available);
    return available;
}

void m6_push_header(struct m6_router *router, struct m6_packet *packet, uint8_t type,
                    const uint8_t *bytes, size_t length)
{
    m6_host_of(router)->edit(m6_host_of(router)->context, packet, 0, 0, bytes, length);
    packet->next_header = type;
}

void m6_pull_header(struct m6_router *router, struct m6_packet *packet, size_t length, uint8_t next)
{
    m6_host_of(router)->edit(m6_host_of(router)->context, packet, length, 0, NULL, 0);
    packet->next_header = next;
}

bool m6_peek_tcp(const struct m6_router *router, const struct m6_packet *packet,
                 struct m6_tcp_header *segment)
{
    uint8_t bytes[TCP_FLAGS_AT + 1];
    struct m6_reader in = {.at = bytes, .left = sizeof bytes};

    if (packet->next_header != M6_NEXT_TCP ||
        m6_peek(router, packet, bytes, sizeof bytes) != sizeof bytes)
        return false;
    segment->source_port = m6_read_u16(&in);
    segment->dest_port = m6_read_u16(&in);
    segment->flags = bytes[TCP_FLAGS_AT];
    return true;
}

bool m6_is_icmp_error(const struct m6_router *router, const struct m6_packet *packet)
{
    uint8_t type;

    if (m6_peek(router, packet, &type, 1) != 1)
        return false;
    if (router->protocol->is_ipv4)
        return packet->next_header == M6_NEXT_ICMPV4 && type < 32 && (ICMPV4_ERRORS >> type & 1);
    return packet->next_header == M6_NEXT_ICMP && type < FIRST_ICMP_QUERY;
}
