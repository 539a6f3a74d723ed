#include "forward.h"

#include "cache.h"
#include "children.h"
#include "flood.h"
#include "guided.h"
#include "heartbeat.h"
#include "stand_in.h"
#include "wrap.h"

/* The next thing to do with a packet. In every step the packet is without its routing header. */
enum step {
    DISPATCH, /* pass it to Mobile IPv6: it starts here, or has reached the end of its route */
    ROUTE,    /* choose its next hop and send it */
    HOLD_UNWRAPPED,
    HOLD_WRAPPED,
    DONE
};

/* A packet, and the routing header that it will get. */
struct transit {
    struct m6_packet *packet;
    struct tree_header header;
    const struct m6_link *from; /* NULL unless it has just come from a neighbour */
};

static tree_logical target_of(const struct tree *self, const struct m6_addr *dest)
{
    return m6_tree_contains(self->router, dest) ? m6_addr_half(dest, 1) : TREE_ROOT;
}

static uint8_t distance_to(const struct tree *self, const struct m6_addr *dest)
{
    return tree_distance(self->place.logical, target_of(self, dest));
}

/* The slot of the child whose subtree contains the address, or 0. */
static uint8_t slot_towards(const struct tree *self, const struct m6_addr *dest)
{
    return m6_tree_slot_towards(self, target_of(self, dest));
}

/* With ElasticAddresses, a hop along the tree need not shorten the distance between addresses. */
bool m6_tree_forward_is_nearer(const struct tree *self, tree_logical target, uint8_t distance,
                               const struct m6_link *from)
{
    if (tree_distance(self->place.logical, target) < distance)
        return true;

    uint8_t onward = m6_tree_slot_towards(self, target);
    uint8_t sender = m6_tree_children_slot_of(self, from);

    if (tree_is_parent(self, from))
        return onward > 0 && onward <= self->span;
    return m6_tree_children_at(self, sender) && onward != sender &&
           m6_tree_slot_range(self, sender).base != self->place.logical;
}

/* The parent or a child, unless a cached neighbour is nearer (paper, section 2.2.1). */
const struct m6_hop *m6_tree_forward_next_hop(const struct tree *self, const struct m6_addr *dest,
                                              bool may_use_cache)
{
    tree_logical target = target_of(self, dest);

    if (!self->place.logical || target == self->place.logical)
        return NULL;

    uint8_t slot = slot_towards(self, dest);
    const struct tree_child *child = m6_tree_children_at(self, slot);
    const struct m6_hop *tree_hop = child                            ? &child->hop
                                    : !slot && tree_has_parent(self) ? &self->parent.hop
                                                                     : NULL;
    uint8_t limit =
        (uint8_t)(m6_tree_slot_hops(self, self->place.logical, target) - (tree_hop ? 1 : 0));

    if (child)
        limit = (uint8_t)m6_min(limit,
                                m6_tree_slot_hops(self, m6_tree_slot_address(self, slot), target));

    const struct tree_cached *short_cut =
        may_use_cache ? m6_tree_cache_nearest(self, target, limit) : NULL;

    return short_cut ? &short_cut->hop : tree_hop;
}

static enum step drop(struct tree *self, struct m6_packet *packet, enum m6_drop_cause cause)
{
    m6_drop(self->router, packet, cause);
    return DONE;
}

/*
 * The uplink's MTU is not known. So a tunnel packet is fragmented (RFC 2473, section 7.1) to fit
 * IPv6's minimum MTU (RFC 8200, section 5).
 */
static enum step send_to_uplink(struct tree *self, struct m6_packet *packet)
{
    struct m6_router *router = self->router;
    size_t room = M6_MIN_MTU - M6_IPV6_HEADER_SIZE;
    struct m6_packet *all = packet;

    if (!router->has_uplink || m6_addr_half(&packet->dest, 0) == self->place.prefix) {
        packet->own = true;
        return drop(self, packet, M6_DROP_NO_ROUTE);
    }
    m6_mip6_note_outbound(&self->mobility, packet);
    if (packet->next_header == M6_NEXT_IPV6 && packet->length > room)
        all = m6_fragment_packet(router, packet, false, room);
    while ((packet = m6_packets_pop(&all)))
        m6_hand_out(router, packet, NULL);
    return DONE;
}

static bool is_in_site(const struct tree *self, const struct m6_addr *addr)
{
    const struct m6_addr *own = m6_main_address(self->router);

    return own && m6_addr_shares_prefix(addr, own, MIP6_SITE_BITS);
}

/* No wire leads from a real root to a stand-in's tree. */
static bool leads_to_stand_in(const struct tree *self, const struct m6_packet *packet)
{
    uint64_t prefix = m6_addr_half(&packet->dest, 0);

    return tree_is_real_root(self) && tree_setting(self, TREE_STAND_IN_WAIT) > 0 &&
           prefix != self->place.prefix && prefix == (self->place.prefix | TREE_STAND_IN_SUBNET);
}

/* A node without a place can still send where guides lead. */
static enum mip6_action handle_without_place(struct tree *self, struct m6_packet *packet)
{
    if (m6_guide_choose(self->router, &packet->dest, NULL).hop)
        return m6_mip6_send_without_care_of(&self->mobility, packet);
    if (is_in_site(self, &packet->dest))
        m6_tree_stand_in_consider(self);
    if (tree_setting(self, M6_SALVAGE))
        return MIP6_WAIT;
    m6_drop(self->router, packet, M6_DROP_NO_ROUTE);
    return MIP6_TAKEN;
}

static enum step dispatch(struct tree *self, struct transit *transit)
{
    struct m6_packet *packet = transit->packet;

    if (leads_to_stand_in(self, packet) && !m6_mip6_return(&self->mobility, packet))
        return drop(self, packet, M6_DROP_NO_ROUTE);

    /* The wire does not carry the header, so the packet may have followed guides before. */
    if (self->is_root && !m6_tree_contains(self->router, &packet->source) &&
        !m6_owns(self->router, &packet->source))
        transit->header.guidance = TREE_GUIDANCE_OVER;

    enum mip6_action action = self->place.logical || m6_owns(self->router, &packet->dest)
                                  ? m6_mip6_handle(&self->mobility, packet)
                                  : handle_without_place(self, packet);

    if (action != MIP6_ROUTE)
        return action == MIP6_WAIT ? HOLD_UNWRAPPED : DONE;
    if (leads_to_stand_in(self, packet))
        return DISPATCH;
    transit->header = (struct tree_header){.guidance = transit->header.guidance};
    transit->from = NULL;
    return self->is_root && !m6_tree_contains(self->router, &packet->dest)
               ? send_to_uplink(self, packet)
               : ROUTE;
}

static enum step reassemble(struct tree *self, struct transit *transit)
{
    transit->packet = m6_tree_reassemble(self->router, transit->packet, &transit->header);
    return transit->packet ? DISPATCH : DONE;
}

/* No node has the destination address any more, or the link towards it is broken. */
static enum step handle_unreachable(struct tree *self, struct transit *transit)
{
    uint8_t slot = slot_towards(self, &transit->packet->dest);
    bool is_broken =
        slot && slot < TREE_NO_SLOT && self->children[slot - 1].state == TREE_CHILD_LOST;

    if (tree_setting(self, TREE_RETURN_TO_AGENT) && reassemble(self, transit) == DONE)
        return DONE;
    if (m6_mip6_return(&self->mobility, transit->packet))
        return DISPATCH;
    transit->packet->own = true;
    return drop(self, transit->packet, is_broken ? M6_DROP_LINK_BREAK : M6_DROP_NO_ROUTE);
}

/*
 * True if the sender wrongly believed that this node is in its tree, or is its child on the path to
 * the destination. Any route from here would only lead back to that sender.
 */
static bool was_misrouted(const struct tree *self, const struct transit *transit)
{
    const struct m6_addr *dest = &transit->packet->dest;

    if (!self->place.logical || m6_owns(self->router, dest))
        return false;
    return (transit->header.is_inside && !m6_tree_contains(self->router, dest)) ||
           (transit->header.is_descending && !slot_towards(self, dest));
}

static enum step transmit(struct tree *self, struct transit *transit, const struct m6_hop *hop)
{
    struct m6_router *router = self->router;
    struct m6_packet *packet = transit->packet;
    struct tree_header *header = &transit->header;
    const struct tree_child *child = m6_tree_children_at(self, slot_towards(self, &packet->dest));

    header->distance = distance_to(self, &packet->dest);
    header->is_descending = child && hop == &child->hop;
    header->is_inside = !header->is_guided && m6_tree_contains(router, &packet->dest);
    for (struct m6_packet *all =
             m6_tree_fragment(router, packet, header, m6_room_on(router, hop->link.iface));
         (packet = m6_packets_pop(&all));) {
        m6_tree_wrap(router, packet, header);
        m6_forward(router, packet, hop);
    }
    return DONE;
}

static enum step route_by_address(struct tree *self, struct transit *transit,
                                  const struct m6_addr *home)
{
    struct m6_router *router = self->router;
    struct m6_packet *packet = transit->packet;
    struct tree_header *header = &transit->header;
    const struct m6_hop *hop = m6_tree_forward_next_hop(self, &packet->dest, header->detours == 0);

    if (header->detours > 0 && was_misrouted(self, transit))
        return handle_unreachable(self, transit);
    if (m6_owns(router, &packet->dest) ||
        (self->is_root && !m6_tree_contains(router, &packet->dest)))
        return reassemble(self, transit);
    if (m6_mip6_is_out_of_hops(&self->mobility, packet))
        return drop(self, packet, M6_DROP_HOP_LIMIT);
    if (!hop && self->place.logical && slot_towards(self, &packet->dest))
        return handle_unreachable(self, transit);
    if (!hop)
        return tree_setting(self, M6_SALVAGE) ? HOLD_WRAPPED : drop(self, packet, M6_DROP_NO_ROUTE);
    m6_tree_cache_note_target(self, target_of(self, &packet->dest), &hop->link);
    /* The address may be out of date, so it says nothing certain about the distance. */
    if (home && !m6_guide_is_followed(router, home))
        m6_guide_note_use(router, home, hop, M6_UNKNOWN_HOPS + distance_to(self, &packet->dest));
    return transmit(self, transit, hop);
}

static enum step route(struct tree *self, struct transit *transit)
{
    struct tree_header *header = &transit->header;
    struct m6_addr home;

    if (!m6_tree_guided_home(self, transit->packet, header, &home)) {
        m6_tree_guided_leave(header);
        return route_by_address(self, transit, NULL);
    }
    if (m6_owns(self->router, &home)) {
        m6_mip6_end_tunnel_here(&self->mobility, transit->packet);
        return DISPATCH;
    }

    const struct m6_hop *hop = m6_tree_guided_next_hop(self, &home, header, transit->from);

    if (hop && m6_mip6_is_out_of_hops(&self->mobility, transit->packet))
        return drop(self, transit->packet, M6_DROP_HOP_LIMIT);
    if (hop)
        return transmit(self, transit, hop);
    if (m6_tree_guided_awaits_way(self, &home, header))
        return HOLD_WRAPPED;
    m6_tree_guided_leave(header);
    return route_by_address(self, transit, &home);
}

/* Runs the steps. Returns NULL, or the packet that must wait, which may be a reassembled one. */
static struct m6_packet *run_steps(struct tree *self, struct transit transit, enum step step)
{
    while (step == DISPATCH || step == ROUTE)
        step = step == DISPATCH ? dispatch(self, &transit) : route(self, &transit);
    if (step == HOLD_WRAPPED)
        m6_tree_wrap(self->router, transit.packet, &transit.header);
    return step == DONE ? NULL : transit.packet;
}

static void run_steps_or_hold(struct tree *self, struct transit transit, enum step step)
{
    struct m6_packet *waiting = run_steps(self, transit, step);

    if (waiting)
        m6_held_add(self->router, waiting);
}

void m6_tree_forward_send(struct m6_router *router, struct m6_packet *packet)
{
    struct transit transit = {.packet = packet};

    /* Guides may have led it out of this very tree, and the uplinks have brought it back. */
    if (tree_of(router)->is_root && !m6_owns(router, &packet->source))
        transit.header.guidance = TREE_GUIDANCE_OVER;
    run_steps_or_hold(tree_of(router), transit, DISPATCH);
}

/* For a packet that this node has held or has sent before. Returns false if it must wait. */
static bool try_again(struct m6_router *router, struct m6_packet *packet)
{
    struct transit transit = {.packet = packet};
    bool is_wrapped = m6_tree_is_wrapped(router, packet);

    if (m6_addr_is_wide_group(&packet->dest))
        return false;
    if (is_wrapped && !m6_tree_unwrap(router, packet, &transit.header)) {
        m6_drop(router, packet, M6_DROP_MALFORMED);
        return true;
    }

    struct m6_packet *waiting = run_steps(tree_of(router), transit, is_wrapped ? ROUTE : DISPATCH);

    if (waiting && waiting != packet)
        m6_held_add(router, waiting);
    return waiting != packet;
}

void m6_tree_forward_retry(struct m6_router *router)
{
    if (m6_held_count(router) > 0)
        m6_held_retry(router, try_again);
}

static bool is_tunnel_fragment(const struct m6_router *router, const struct m6_packet *packet)
{
    uint8_t next_header;

    return m6_fragment_is_valid(router, packet) && m6_peek(router, packet, &next_header, 1) == 1 &&
           next_header == M6_NEXT_IPV6;
}

void m6_tree_forward_admit(struct m6_router *router, struct m6_packet *packet)
{
    struct tree *self = tree_of(router);

    bool is_inbound = m6_mip6_is_agent_in(&self->mobility, &packet->dest);

    if (m6_tree_is_wrapped(router, packet))
        m6_drop(router, packet, M6_DROP_MALFORMED);
    else if (m6_addr_is_wide_group(&packet->dest))
        m6_tree_flood_start(self, packet);
    else if (!is_inbound || !is_tunnel_fragment(router, packet) ||
             (packet = m6_reassemble(router, packet)))
        m6_tree_forward_send(router, packet);
}

/* Counts a detour: the last hop brought the packet no nearer. Returns the packet's next step. */
static enum step note_detour(struct tree *self, struct transit *transit)
{
    m6_note(self->router, M6_EVENT_DETOUR, &transit->packet->dest);
    m6_tree_heartbeat_soon(self);
    if (transit->header.detours == TREE_MAX_DETOURS)
        return handle_unreachable(self, transit);
    transit->header.detours++;
    return ROUTE;
}

static void receive(struct tree *self, struct m6_packet *packet, const struct m6_link *from)
{
    struct transit transit = {.packet = packet, .from = from};

    if (!m6_tree_unwrap(self->router, packet, &transit.header)) {
        m6_note(self->router, M6_EVENT_MALFORMED, &packet->source);
        m6_drop(self->router, packet, M6_DROP_MALFORMED);
    } else if (m6_addr_is_wide_group(&packet->dest)) {
        m6_tree_flood_hear(self, packet, &transit.header);
    } else {
        bool is_nearer = transit.header.is_guided || m6_owns(self->router, &packet->dest) ||
                         (self->place.logical && !was_misrouted(self, &transit) &&
                          m6_tree_forward_is_nearer(self, target_of(self, &packet->dest),
                                                    transit.header.distance, from));
        enum step first = is_nearer ? ROUTE : note_detour(self, &transit);

        run_steps_or_hold(self, transit, first);
    }
}

void m6_tree_forward_route_packet(struct m6_router *router, struct m6_packet *packet,
                                  const struct m6_link *from)
{
    if (from && !m6_tree_is_wrapped(router, packet))
        m6_drop(router, packet, M6_DROP_NO_ROUTE);
    else if (from)
        receive(tree_of(router), packet, from);
    else if (!try_again(router, packet))
        m6_held_add(router, packet);
}

void m6_tree_forward_unwrap(struct m6_router *router, struct m6_packet *packet,
                            const struct m6_link *from)
{
    if (m6_tree_is_wrapped(router, packet))
        receive(tree_of(router), packet, from);
    else
        m6_deliver(router, packet);
}

void m6_tree_forward_restore(struct m6_router *router, struct m6_packet *packet)
{
    struct tree_header header;

    if (m6_tree_is_wrapped(router, packet))
        m6_tree_unwrap(router, packet, &header);
    m6_mip6_restore(router, packet);
}
