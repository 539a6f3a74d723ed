#include "mapping.h"

#include "../forward.h"
#include "address_change.h"
#include "strong.h"

static void tunnel(struct autoconf *self, struct m6_packet *packet, struct m6_addr dest)
{
    struct m6_router *router = self->aodv.router;
    size_t room = m6_room_anywhere(router);
    uint8_t hop_limit = packet->hop_limit;

    if (!m6_tunnel_enter(router, packet, autoconf_address(self), &dest))
        return;
    /* The tunnel is the packet's whole path. */
    packet->hop_limit = hop_limit;
    if (packet->length > room)
        packet = m6_fragment_packet(router, packet, false, room);
    while (packet)
        m6_aodv_forward_route_packet(router, m6_packets_pop(&packet), NULL);
}

static bool is_local(const struct autoconf *self, const struct m6_addr *address)
{
    return m6_addr_is_routable(address) && (m6_addr_equal(address, autoconf_address(self)) ||
                                            m6_autoconf_is_former_address(self, address));
}

/*
 * Ours: if the host receives a TCP segment that was meant for the other owner of its address, it
 * answers with a reset, which would end that owner's connection. Such a reset is a sign of a
 * duplicate, so we test our address, and drop these resets until the conflict is resolved.
 */
static bool is_stray_reset(struct autoconf *self, const struct m6_packet *packet)
{
    struct m6_tcp_header segment;

    if (!m6_peek_tcp(self->aodv.router, packet, &segment) ||
        (segment.flags & (M6_TCP_RST | M6_TCP_ACK)) != M6_TCP_RST ||
        m6_autoconf_connection_is_known(self, packet, true))
        return false;
    if (m6_autoconf_is_former_address(self, &packet->source))
        return true;
    m6_autoconf_strong_verify(self, 0);
    return self->phase != AUTOCONF_CONFIGURED || autoconf_now(self) < self->drop_resets_until;
}

/* A peer that has not acknowledged may not support tunnels, so it gets ordinary packets. */
void m6_autoconf_mapping_admit(struct m6_router *router, struct m6_packet *packet)
{
    struct autoconf *self = autoconf_of(router);

    if (is_local(self, &packet->source)) {
        if (is_stray_reset(self, packet)) {
            m6_note(router, M6_EVENT_ADDRESS_CONFLICT, &packet->source);
            m6_discard(router, packet);
            return;
        }

        struct autoconf_connection *connection = m6_autoconf_connection_refresh(self, packet, true);
        const struct autoconf_peer *peer =
            m6_autoconf_peer_refresh(self, &(struct autoconf_ends){packet->source, packet->dest});
        bool peer_renumbered =
            connection && !m6_addr_is_unspecified(&connection->mapping.new_address);

        if (connection)
            connection->has_sent = true;
        if (peer)
            m6_autoconf_change_announce(self, peer);
        if (peer_renumbered || (peer && peer->has_acked)) {
            tunnel(self, packet, peer_renumbered ? connection->mapping.new_address : packet->dest);
            return;
        }
    }
    m6_aodv_forward_route_packet(router, packet, NULL);
}

static bool is_untunnelled_to(const struct m6_router *router, const struct m6_packet *packet,
                              const void *dest)
{
    uint8_t inner = packet->next_header;

    if (inner == M6_NEXT_FRAGMENT)
        m6_peek(router, packet, &inner, 1);
    return packet->own && m6_addr_equal(&packet->dest, dest) && inner != M6_NEXT_IPV6 &&
           is_local(autoconf_of(router), &packet->source);
}

void m6_autoconf_mapping_retry(struct autoconf *self, const struct m6_addr *dest)
{
    struct m6_router *router = self->aodv.router;

    for (struct m6_packet *packets = m6_held_take_if(router, is_untunnelled_to, dest); packets;)
        m6_autoconf_mapping_admit(router, m6_packets_pop(&packets));
}

/*
 * The draft, 7.1: a packet that a peer sent to our former address before it learnt of the change is
 * still for this node. But a packet to that address may also be passing through to the other owner.
 */
static bool was_sent_before_change(const struct autoconf *self, const struct m6_packet *packet)
{
    const struct autoconf_peer *peer =
        m6_table_find(&self->peers, &(struct autoconf_ends){packet->dest, packet->source});

    if (!peer ||
        (peer->has_acked &&
         autoconf_now(self) >= peer->announced_at + autoconf_setting(self, AUTOCONF_AREQ_WAIT)))
        return false;
    return m6_autoconf_connection_is_known(self, packet, false) ||
           (packet->next_header != M6_NEXT_TCP &&
            !m6_aodv_route_usable(&self->aodv, &packet->dest));
}

void m6_autoconf_mapping_route_packet(struct m6_router *router, struct m6_packet *packet,
                                      const struct m6_link *from)
{
    struct autoconf *self = autoconf_of(router);

    if (from && m6_autoconf_is_former_address(self, &packet->dest) &&
        was_sent_before_change(self, packet)) {
        /* The router has reduced the hop limit for forwarding, but the packet stays here. */
        packet->hop_limit++;
        m6_autoconf_peer_refresh(self, &(struct autoconf_ends){packet->dest, packet->source});
        m6_deliver(router, packet);
    } else {
        m6_aodv_forward_route_packet(router, packet, from);
    }
}

/* Returns false and changes nothing if the packet is not in a tunnel of ours. */
static bool leave_tunnel(struct autoconf *self, struct m6_packet *packet)
{
    struct m6_addr sender = packet->source;
    struct m6_inner inner;

    if (!m6_tunnel_look(self->aodv.router, packet, &inner))
        return false;

    struct autoconf_ends ends = {inner.dest, inner.source};

    if (!is_local(self, &ends.local) || !m6_table_find(&self->peers, &ends))
        return false;
    m6_tunnel_leave(self->aodv.router, packet, &inner);
    m6_autoconf_peer_refresh(self, &ends);

    /* The outer source address shows which of the two owners this connection belongs to. */
    struct autoconf_connection *connection =
        m6_addr_equal(&sender, &inner.source) ? NULL
                                              : m6_autoconf_connection_refresh(self, packet, false);

    if (connection) {
        connection->mapping.new_address = sender;
        connection->is_confirmed = true;
    }
    return true;
}

void m6_autoconf_mapping_unwrap(struct m6_router *router, struct m6_packet *packet,
                                const struct m6_link *from)
{
    uint8_t first_byte = 0;

    m6_aodv_forward_data_heard(router, &packet->source, from);
    m6_peek(router, packet, &first_byte, 1);
    if (m6_fragment_is_valid(router, packet) && first_byte == M6_NEXT_IPV6 &&
        !(packet = m6_reassemble(router, packet)))
        return;
    if (!leave_tunnel(autoconf_of(router), packet))
        m6_autoconf_mapping_data_arrived(router, &packet->source);
    m6_deliver(router, packet);
}

/*
 * Untunnelled packets still come from the old address, so the other owner is our peer too. Without
 * keys we could not tell the two owners apart, and mapped the connections of both. This undoes each
 * mapping that no tunnelled packet has confirmed.
 */
static void unmap_unconfirmed(struct autoconf *self, struct autoconf_peer *peer)
{
    peer->mapped_at = 0;
    for (struct autoconf_connection *at = m6_table_first(&self->connections); at;
         at = m6_table_next(at)) {
        if (autoconf_connection_is_with(at, peer) && !at->is_confirmed &&
            !aodv_key_is_known(&at->mapping.key))
            at->mapping.new_address = (struct m6_addr){{0}};
    }
}

void m6_autoconf_mapping_data_arrived(struct m6_router *router, const struct m6_addr *source)
{
    struct autoconf *self = autoconf_of(router);

    if (!m6_addr_is_routable(autoconf_address(self)) || !m6_addr_is_routable(source))
        return;

    struct autoconf_peer *peer =
        m6_autoconf_peer_refresh(self, &(struct autoconf_ends){*autoconf_address(self), *source});

    if (peer && peer->mapped_at != 0 && router->now > peer->mapped_at + autoconf_dad_period(self))
        unmap_unconfirmed(self, peer);
}
