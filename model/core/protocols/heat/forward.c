#include "forward.h"

#include "connection.h"
#include "handover.h"
#include "load.h"
#include "neighbor.h"
#include "probe.h"
#include "route.h"
#include "seek.h"
#include "source_route.h"
#include "stand_in.h"
#include "wrap.h"

static void drop_bad_route(struct m6_router *router, struct m6_packet *packet,
                           enum m6_drop_cause cause)
{
    m6_note(router, M6_EVENT_BAD_SOURCE_ROUTE, &packet->source);
    m6_drop(router, packet, cause);
}

/* Sends the packet through the uplink: to the Internet, or in a tunnel to the gateway `peer`. */
static void send_to_uplink(struct heat *self, struct m6_packet *packet,
                           const struct heat_header *header, const struct m6_addr *peer)
{
    struct m6_packet *whole = m6_heat_reassemble(self->router, packet, header);

    if (!whole)
        return;
    if (!m6_is_in_mesh(self->router, &whole->dest))
        heat_load_add(self, whole);
    m6_hand_out(self->router, whole, peer);
}

/* Adds this node to the recorded path, and sends to the next hop (thesis, section 3.3.1). */
static bool send_to_next_hop(struct heat *self, struct m6_packet *packet,
                             struct heat_header *header)
{
    bool has_way = self->next_hop && (!heat_leads_to_stand_in(self, &self->current) ||
                                      m6_is_in_mesh(self->router, &packet->dest));

    if (!has_way && heat_setting(self, M6_SALVAGE))
        return false;
    if (!has_way) {
        m6_drop(self->router, packet, M6_DROP_NO_ROUTE);
    } else if (!m6_heat_path_add(self, &header->path, &packet->source,
                                 heat_address_on(self, &self->next_hop->hop.link))) {
        m6_drop(self->router, packet, M6_DROP_HOP_LIMIT);
    } else {
        m6_heat_probe_watch(self, self->next_hop);
        m6_heat_transmit(self->router, packet, header, &self->next_hop->hop);
    }
    return true;
}

/*
 * The thesis has no traffic between mesh nodes (section 5.1). Ours: a relay's ICMP error must still
 * reach the packet's source.
 */
static bool gateway_may_send_into_mesh(const struct heat *self, const struct m6_packet *packet)
{
    return heat_setting(self, HEAT_MESH_TRAFFIC) || m6_owns(self->router, &packet->source) ||
           !m6_is_in_mesh(self->router, &packet->source) || m6_is_icmp_error(self->router, packet);
}

/* A gateway sends a packet into the mesh along a recorded route (thesis, section 3.3.2). */
static bool send_from_gateway(struct heat *self, struct m6_packet *packet,
                              struct heat_header *header)
{
    const struct m6_addr *peer = m6_heat_handover_serving_gateway(self, &packet->dest);
    bool was_tunnelled = m6_addr_is_routable(&header->anchor) &&
                         !m6_addr_equal(&header->anchor, &self->router->uplink_address);

    if (gateway_may_send_into_mesh(self, packet)) {
        if (peer && !was_tunnelled) {
            send_to_uplink(self, packet, header, peer);
            return true;
        }
        if (m6_heat_source_route_begin(self, packet, header))
            return true;
        if (heat_setting(self, HEAT_SEEK_ROUTES)) {
            m6_heat_seek_start(self, &packet->dest);
            return false;
        }
    }
    m6_drop(self->router, packet, M6_DROP_NO_ROUTE);
    return true;
}

/* Takes a packet without its routing header. Returns false, and leaves it, if it must wait. */
static bool route(struct heat *self, struct m6_packet *packet, struct heat_header *header)
{
    bool is_for_mesh = m6_is_in_mesh(self->router, &packet->dest);

    if (is_for_mesh)
        m6_heat_stand_in_note_traffic(self);
    if (header->type == HEAT_FORWARD)
        return m6_heat_source_route_continue(self, packet, header);
    if (m6_leaves_here(self->router, &packet->dest)) {
        send_to_uplink(self, packet, header,
                       m6_heat_handover_exit_gateway(self, &packet->source, header));
        return true;
    }
    if (heat_is_source(self) && is_for_mesh)
        return send_from_gateway(self, packet, header);
    if (!is_for_mesh || heat_field_leads_to(self, &packet->dest) ||
        !heat_setting(self, HEAT_MESH_TRAFFIC))
        return send_to_next_hop(self, packet, header);
    if (m6_heat_source_route_begin(self, packet, header))
        return true;
    /* A path in use is mended where it broke. A way round by the gateway would be far longer. */
    if (heat_setting(self, HEAT_SEEK_ROUTES) && heat_setting(self, HEAT_GUIDE_INTERVAL) > 0 &&
        heat_setting(self, M6_SALVAGE) &&
        (!self->next_hop || m6_guide_used_distance(self->router, &packet->dest) > 0)) {
        m6_heat_seek_start(self, &packet->dest);
        return false;
    }
    return send_to_next_hop(self, packet, header);
}

/* A packet that must wait gets its header back, so it looks like one that failed on a link. */
static bool route_or_wrap(struct heat *self, struct m6_packet *packet, struct heat_header *header)
{
    if (route(self, packet, header))
        return true;
    if (header->type == HEAT_RECORD)
        m6_heat_path_add(self, &header->path, &packet->source, m6_main_address(self->router));
    m6_heat_wrap(self->router, packet, header);
    return false;
}

static void route_or_hold(struct heat *self, struct m6_packet *packet, struct heat_header *header)
{
    if (!route_or_wrap(self, packet, header))
        m6_held_add(self->router, packet);
}

/* For a held or failed packet, whose header this node wrote. Returns false if it must wait. */
static bool try_again(struct m6_router *router, struct m6_packet *packet)
{
    struct heat_header header;

    if (!m6_heat_is_wrapped(router, packet) || !m6_heat_unwrap(router, packet, &header)) {
        m6_drop(router, packet, M6_DROP_LINK_BREAK);
        return true;
    }
    if (header.type == HEAT_RECORD)
        m6_heat_path_cut_loop(heat_of(router), &header.path);
    return route_or_wrap(heat_of(router), packet, &header);
}

static bool try_held(struct m6_router *router, struct m6_packet *packet)
{
    struct m6_addr dest = packet->dest;
    bool has_left = try_again(router, packet);

    if (has_left)
        m6_heat_seek_note_found(heat_of(router), &dest);
    return has_left;
}

void m6_heat_forward_retry(struct heat *self)
{
    if (m6_held_count(self->router) > 0)
        m6_held_retry(self->router, try_held);
}

static void enter_mesh(struct heat *self, struct m6_packet *packet, const struct m6_addr *anchor)
{
    struct heat_header header = {.type = HEAT_RECORD};

    if (anchor && heat_setting(self, HEAT_HANDOVER))
        header.anchor = *anchor;
    else if (!heat_is_gateway(self) && !m6_is_in_mesh(self->router, &packet->dest))
        m6_heat_connection_send(self, packet, &header);
    if (m6_owns(self->router, &packet->source) && m6_is_in_mesh(self->router, &packet->dest))
        m6_heat_seek_note_flow(self, &packet->dest);
    route_or_hold(self, packet, &header);
}

void m6_heat_forward_admit(struct m6_router *router, struct m6_packet *packet)
{
    struct heat *self = heat_of(router);
    bool is_inbound = heat_is_gateway(self) && !m6_is_in_mesh(router, &packet->source);

    /* A source route is accepted only from a neighbour, never from the uplink or a program. */
    if (m6_heat_is_wrapped(router, packet)) {
        drop_bad_route(router, packet, M6_DROP_MALFORMED);
        return;
    }
    if (is_inbound)
        heat_load_add(self, packet);
    enter_mesh(self, packet, is_inbound ? &router->uplink_address : NULL);
}

void m6_heat_forward_take_from_peer(struct m6_router *router, struct m6_packet *packet,
                                    const struct m6_addr *peer)
{
    struct heat *self = heat_of(router);

    if (m6_heat_is_wrapped(router, packet))
        drop_bad_route(router, packet, M6_DROP_MALFORMED);
    else if (!m6_heat_handover_allows_tunnel(self, packet, peer))
        m6_drop(router, packet, M6_DROP_NO_ROUTE);
    else if (m6_leaves_here(router, &packet->dest))
        m6_hand_out(router, packet, NULL);
    else
        enter_mesh(self, packet, peer);
}

static void learn_from_record(struct heat *self, const struct m6_packet *packet,
                              struct heat_list *path, const struct m6_link *from)
{
    const struct m6_addr *sender = &path->at[path->count - 1];

    if (!m6_owns(self->router, sender))
        m6_heat_neighbor_heard(self, &(struct m6_hop){*from, *sender});
    if (!m6_heat_path_cut_loop(self, path))
        m6_heat_route_learn_reverse(self, &packet->source, path);
    if (m6_held_has(self->router, &packet->source))
        m6_heat_forward_retry(self);
}

/* Removes and checks the header, and learns from it. Returns false if the packet was dropped. */
static bool receive(struct heat *self, struct m6_packet *packet, struct heat_header *header,
                    const struct m6_link *from)
{
    struct m6_router *router = self->router;
    struct heat_list *path = &header->path;

    if (!m6_interface_is_active(router, from->iface) || !m6_heat_unwrap(router, packet, header) ||
        (header->type == HEAT_FORWARD &&
         (!m6_owns(router, &path->at[path->count - 1 - header->segments_left]) ||
          m6_owns(router, &packet->dest) != (header->segments_left == 0)))) {
        drop_bad_route(router, packet, M6_DROP_MALFORMED);
        return false;
    }
    m6_heat_probe_heard(self, from);
    if (header->type == HEAT_RECORD)
        learn_from_record(self, packet, path, from);
    return true;
}

/*
 * The thesis drops a packet whose next hop is unknown. But a route in use stays at its source, long
 * after this node has forgotten the hop, so ours (GuideInterval) repairs it as after a break.
 */
static bool mends_unknown_hops(const struct heat *self)
{
    return heat_setting(self, HEAT_GUIDE_INTERVAL) > 0 && heat_setting(self, HEAT_SEEK_ROUTES) &&
           heat_setting(self, M6_SALVAGE);
}

static void relay(struct heat *self, struct m6_packet *packet, const struct m6_link *from)
{
    struct heat_header header;

    if (!receive(self, packet, &header, from))
        return;
    if (header.type == HEAT_FORWARD &&
        !m6_heat_neighbor_find(self, &header.path.at[header.path.count - header.segments_left--]) &&
        !mends_unknown_hops(self))
        drop_bad_route(self->router, packet, M6_DROP_LINK_BREAK);
    else
        route_or_hold(self, packet, &header);
}

void m6_heat_forward_route_packet(struct m6_router *router, struct m6_packet *packet,
                                  const struct m6_link *from)
{
    if (from && !m6_heat_is_wrapped(router, packet))
        m6_drop(router, packet, M6_DROP_NO_ROUTE);
    else if (from)
        relay(heat_of(router), packet, from);
    else if (!try_again(router, packet))
        m6_held_add(router, packet);
}

void m6_heat_forward_unwrap(struct m6_router *router, struct m6_packet *packet,
                            const struct m6_link *from)
{
    struct heat *self = heat_of(router);
    struct heat_header header;

    if (!m6_heat_is_wrapped(router, packet)) {
        m6_deliver(router, packet);
        return;
    }
    if (!receive(self, packet, &header, from) ||
        !(packet = m6_heat_reassemble(router, packet, &header)))
        return;
    if (header.type == HEAT_FORWARD && m6_addr_is_routable(&header.anchor))
        m6_heat_connection_receive(self, packet, &header.anchor);
    m6_deliver(router, packet);
}

void m6_heat_forward_restore(struct m6_router *router, struct m6_packet *packet)
{
    struct heat_header header;

    if (m6_heat_is_wrapped(router, packet))
        m6_heat_unwrap(router, packet, &header);
}
