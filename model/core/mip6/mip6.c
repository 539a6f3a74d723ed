/*
 * Mobile IPv6 (RFC 6275), for a routing protocol whose addresses change as nodes move. A node stays
 * reachable at its fixed home address. The address that the protocol gives it is its care-of
 * address. "Ours" marks what we have added; doc/mobile-ipv6.md lists what is left out.
 *
 * Data model. `struct mip6` in state.h has this node's two addresses, the state of its registration
 * with its home agent, the other agents that it watches (deputy.h), and two tables:
 *
 *   bindings        the Binding Cache (section 9.1): for each home address of another node, its
 *                   care-of address. A home agent has one for each node that it serves
 *   correspondents  the Binding Update List (section 11.1): the nodes that send to this node, and
 *                   that it tells its care-of address
 *
 * `max_bindings` limits each table. A full table takes no new entry.
 *
 * The routing protocol passes a packet to m6_mip6_handle() where the packet starts, and where it
 * reaches its destination address or a home agent. Relays only read its inner addresses.
 *
 *   to a home address    the home agent tunnels it to the care-of address (section 10.4.2)
 *   from a home address  the node tunnels it to its home agent (section 11.3.1)
 *   with a binding       ours: the sender tunnels it straight to the care-of address
 *   undeliverable        ours: m6_mip6_return() sends it to the home agent, where it waits
 *
 * Messages are routed like data. A Binding Update changes `bindings` at its receiver. A Binding
 * Acknowledgement ends the retransmissions. A Binding Error makes the node register again.
 *
 * Files: this one handles packets, binding.c receives updates, mobile.c sends them, wire.c parses
 * and writes messages, and state.c has helpers. deputy.c acts for an agent that has stopped.
 * inspect.c analyses captures.
 */
#include "mip6.h"

#include "../tunnel.h"
#include "binding.h"
#include "deputy.h"
#include "mobile.h"

void m6_mip6_start(struct mip6 *self, struct m6_router *router, const struct mip6_routing *routing)
{
    self->router = router;
    self->routing = routing;
    self->bindings = M6_TABLE(router, struct mip6_binding, home);
    self->correspondents = M6_TABLE(router, struct mip6_correspondent, addr);
    self->peers = M6_TABLE(router, struct mip6_peer, prefix);
    self->sequence = (uint16_t)m6_random(router);
}

void m6_mip6_stop(struct mip6 *self)
{
    m6_table_clear(&self->bindings);
    m6_table_clear(&self->correspondents);
    m6_table_clear(&self->peers);
    m6_cancel(self->router, &self->update_timer);
    m6_cancel(self->router, &self->retry_timer);
}

void m6_mip6_set_addresses(struct mip6 *self, const struct m6_addr *home,
                           const struct m6_addr *care_of, bool is_agent, bool must_register)
{
    static const struct m6_addr none = {{0}};

    home = home ? home : &none;
    care_of = care_of ? care_of : &none;
    if (!must_register && is_agent == self->is_agent && m6_addr_equal(home, &self->home) &&
        m6_addr_equal(care_of, &self->care_of))
        return;
    if (self->is_agent && !is_agent) {
        m6_table_clear(&self->bindings);
        m6_table_clear(&self->peers);
    }
    self->home = *home;
    self->care_of = *care_of;
    self->is_agent = is_agent;
    m6_mip6_mobile_announce(self);
}

/* Programs may have tunnels of their own. Ours have an agent at one end, or stay in the /48. */
static bool is_our_tunnel(const struct m6_router *router, const struct m6_packet *packet,
                          struct m6_inner *inner)
{
    return m6_tunnel_look(router, packet, inner) &&
           (mip6_is_agent_address(&packet->source) || mip6_is_agent_address(&packet->dest) ||
            m6_addr_shares_prefix(&inner->dest, &packet->dest, MIP6_SITE_BITS));
}

bool m6_mip6_is_between_homes(const struct mip6 *self, const struct m6_packet *packet,
                              struct m6_addr *home)
{
    struct m6_inner inner;

    if (!is_our_tunnel(self->router, packet, &inner) || inner.next_header == M6_NEXT_OPTIONS ||
        inner.next_header == M6_NEXT_ROUTING || inner.next_header == M6_NEXT_MOBILITY ||
        !m6_addr_shares_prefix(&inner.source, &inner.dest, MIP6_SITE_BITS) ||
        self->routing->reaches(self->router, &inner.dest))
        return false;
    *home = inner.dest;
    return true;
}

void m6_mip6_restore(struct m6_router *router, struct m6_packet *packet)
{
    struct m6_inner inner;

    if (is_our_tunnel(router, packet, &inner))
        m6_tunnel_leave(router, packet, &inner);
}

/*
 * Ours: with `counts_every_hop`, the outer header carries the hops that the packet has left. An
 * agent does not own its anycast address, and spends a hop on arrival. That hop is added here.
 */
static void limit_outer_hops(const struct mip6 *self, struct m6_packet *packet, int hops_left)
{
    packet->hop_limit =
        self->settings.counts_every_hop
            ? (uint8_t)m6_min(hops_left + mip6_is_agent_address(&packet->dest), UINT8_MAX)
            : M6_HOP_LIMIT;
}

bool m6_mip6_is_out_of_hops(const struct mip6 *self, const struct m6_packet *packet)
{
    return self->settings.counts_every_hop && packet->hop_limit <= 1 &&
           mip6_is_agent_address(&packet->dest);
}

static void leave_tunnel(const struct mip6 *self, struct m6_packet *packet, struct m6_inner inner)
{
    if (self->settings.counts_every_hop)
        inner.hop_limit = (uint8_t)m6_min(inner.hop_limit, packet->hop_limit);
    m6_tunnel_leave(self->router, packet, &inner);
}

void m6_mip6_end_tunnel_here(struct mip6 *self, struct m6_packet *packet)
{
    struct m6_inner inner;

    if (!m6_addr_is_routable(&self->care_of) && m6_tunnel_look(self->router, packet, &inner)) {
        leave_tunnel(self, packet, inner);
        return;
    }
    /* A source of the agent's makes this node tell the sender where it is. */
    if (!m6_addr_equal(&packet->dest, &self->care_of))
        packet->source = mip6_agent_of(&self->home);
    packet->dest = self->care_of;
}

/* Ours. The new source address tells the agent which care-of address has failed. */
bool m6_mip6_return(struct mip6 *self, struct m6_packet *packet)
{
    struct m6_inner inner;

    if (!self->settings.return_to_agent || mip6_is_agent_address(&packet->dest) ||
        !is_our_tunnel(self->router, packet, &inner))
        return false;
    /* The packet has reached the right node, which now has another care-of address. */
    if (m6_owns(self->router, &inner.dest) && m6_addr_is_routable(&self->care_of)) {
        packet->dest = self->care_of;
        return true;
    }
    m6_note(self->router, M6_EVENT_PACKET_RETURNED, &inner.dest);
    packet->source = packet->dest;
    packet->dest = mip6_agent_of(&inner.dest);
    /* The router has spent no hop on a packet that came to this node's own address. */
    limit_outer_hops(self, packet, packet->hop_limit - m6_owns(self->router, &packet->source));
    return true;
}

static enum mip6_action drop_no_route(struct mip6 *self, struct m6_packet *packet)
{
    packet->own = true;
    m6_drop(self->router, packet, M6_DROP_NO_ROUTE);
    return MIP6_TAKEN; /* nothing: it has been delivered, dropped or consumed */
}

static bool is_signalling(const struct mip6 *self, const struct m6_packet *packet)
{
    uint8_t first;

    return mip6_is_signalling(packet->next_header, &first,
                              m6_peek(self->router, packet, &first, 1));
}

static bool read_message(const struct mip6 *self, const struct m6_packet *packet,
                         struct mip6_message *message)
{
    uint8_t bytes[MIP6_MAX_SIZE];

    *message = (struct mip6_message){.source = packet->source, .dest = packet->dest};
    return m6_mip6_wire_parse(packet->next_header, bytes,
                              m6_peek(self->router, packet, bytes, sizeof bytes), message);
}

static enum mip6_action hear(struct mip6 *self, struct m6_packet *packet)
{
    struct mip6_message message;
    bool is_valid = read_message(self, packet, &message);

    m6_discard(self->router, packet);
    if (!is_valid)
        m6_note(self->router, M6_EVENT_MALFORMED, &message.source);
    else if (m6_mip6_deputy_hear(self, &message))
        return MIP6_TAKEN;
    else if (message.type == MIP6_UPDATE)
        m6_mip6_binding_hear_update(self, &message);
    else
        m6_mip6_mobile_hear(self, &message);
    return MIP6_TAKEN;
}

void m6_mip6_note_outbound(struct mip6 *self, const struct m6_packet *packet)
{
    struct mip6_message message;

    if (mip6_is_agent_address(&packet->dest) && is_signalling(self, packet) &&
        read_message(self, packet, &message) && message.type == MIP6_UPDATE &&
        message.is_home_registration)
        m6_mip6_deputy_note_visitor(self, &message);
}

static enum mip6_action consume_or_deliver(struct mip6 *self, struct m6_packet *packet)
{
    if (is_signalling(self, packet))
        return hear(self, packet);
    m6_deliver(self->router, packet);
    return MIP6_TAKEN;
}

/* IPv6 encapsulation (RFC 2473, section 3.1). */
static enum mip6_action tunnel(struct mip6 *self, struct m6_packet *packet,
                               const struct m6_addr *source, const struct m6_addr *dest)
{
    uint8_t hops_left = packet->hop_limit;

    if (!m6_tunnel_enter(self->router, packet, source, dest))
        return MIP6_TAKEN;
    limit_outer_hops(self, packet, hops_left);
    return MIP6_ROUTE;
}

enum mip6_action m6_mip6_send_without_care_of(struct mip6 *self, struct m6_packet *packet)
{
    const struct mip6_binding *binding = m6_mip6_binding_find(self, &packet->dest);
    struct m6_addr agent = mip6_agent_of(&self->home);

    return m6_addr_equal(&packet->source, &self->home)
               ? tunnel(self, packet, &self->home, binding ? &binding->care_of : &agent)
               : MIP6_WAIT;
}

/* A binding to our own address is stale: it is from the node that had the address before. */
static const struct mip6_binding *usable_binding(struct mip6 *self, const struct m6_addr *dest)
{
    const struct mip6_binding *binding = m6_mip6_binding_find(self, dest);

    return binding && !m6_owns(self->router, &binding->care_of) &&
                   !mip6_is_agent_address(&binding->care_of) &&
                   !m6_mip6_binding_is_suspended(self, binding)
               ? binding
               : NULL;
}

/* A home agent tunnels a packet to the care-of address (RFC 6275, sections 10.4.1, 10.4.2). */
static enum mip6_action intercept(struct mip6 *self, struct m6_packet *packet)
{
    const struct mip6_binding *binding = usable_binding(self, &packet->dest);
    struct m6_addr agent = mip6_agent_of(&packet->dest);

    if (!binding)
        return self->settings.return_to_agent ? MIP6_WAIT : drop_no_route(self, packet);
    /* The agent's own packets take no detour. Its anycast address as source would say they did. */
    return tunnel(self, packet, m6_owns(self->router, &packet->source) ? &self->care_of : &agent,
                  &binding->care_of);
}

/* Ours: an update for a correspondent goes to where its packets come from, not by the agent. */
static const struct m6_addr *care_of_of_correspondent(const struct mip6 *self,
                                                      const struct m6_addr *home)
{
    const struct mip6_correspondent *known = m6_table_find(&self->correspondents, home);

    return known && self->routing->reaches(self->router, &known->care_of) &&
                   !m6_owns(self->router, &known->care_of)
               ? &known->care_of
               : NULL;
}

/*
 * A packet from the home address goes through a reverse tunnel to the agent (RFC 6275, section
 * 11.3.1). Ours: with a binding for the destination, the tunnel leads straight to that node.
 */
static enum mip6_action choose_tunnel(struct mip6 *self, struct m6_packet *packet)
{
    if (m6_mip6_serves(self, &packet->dest))
        return intercept(self, packet);
    if (!m6_owns(self->router, &packet->source) ||
        self->routing->reaches(self->router, &packet->dest))
        return MIP6_ROUTE;

    const struct mip6_binding *binding = usable_binding(self, &packet->dest);

    /* A visitor may have left, and only its agent would know. */
    if (binding && binding->is_registration)
        binding = NULL;

    bool is_from_home = mip6_is_away(self) && m6_addr_equal(&packet->source, &self->home);
    struct m6_addr agent = mip6_agent_of(&self->home);

    if (is_from_home)
        m6_mip6_mobile_note_sent(self);
    if (binding)
        return tunnel(self, packet, &self->care_of, &binding->care_of);

    const struct m6_addr *direct =
        is_signalling(self, packet) ? care_of_of_correspondent(self, &packet->dest) : NULL;

    if (direct)
        return tunnel(self, packet, &self->care_of, direct);
    return is_from_home ? tunnel(self, packet, &self->care_of, &agent) : MIP6_ROUTE;
}

/*
 * The end of a reverse tunnel (RFC 6275, section 10.4.5). Unlike the RFC, this does not compare the
 * outer source with the binding: the sender may have moved while the packet travelled.
 */
static enum mip6_action receive_as_agent(struct mip6 *self, struct m6_packet *packet)
{
    struct m6_inner inner;
    struct mip6_message error = {.type = MIP6_ERROR,
                                 .source = packet->dest,
                                 .dest = packet->source,
                                 .status = MIP6_UNKNOWN_BINDING};

    if (!m6_tunnel_look(self->router, packet, &inner))
        return is_signalling(self, packet) ? hear(self, packet) : drop_no_route(self, packet);

    struct mip6_binding *target = m6_mip6_binding_find(self, &inner.dest);
    struct m6_addr outer_source = packet->source;
    bool has_come_back = target && m6_addr_equal(&target->care_of, &packet->source);
    bool is_from_served_node = m6_mip6_serves(self, &inner.source);

    leave_tunnel(self, packet, inner);
    if (has_come_back ? !m6_mip6_binding_suspend(self, target)
                      : !is_from_served_node && !m6_mip6_serves(self, &inner.dest))
        return drop_no_route(self, packet);
    /* Ours: a Binding Error makes the node register again after the agent has restarted. */
    error.home = inner.source;
    if (is_from_served_node && !has_come_back && !m6_mip6_binding_find(self, &inner.source))
        m6_mip6_send(self, &error);
    if (m6_owns(self->router, &inner.dest))
        return consume_or_deliver(self, packet);
    if (target && !has_come_back && is_from_served_node && !is_signalling(self, packet))
        m6_mip6_binding_redirect(self, target, &outer_source);
    return m6_spend_hop(self->router, packet) ? choose_tunnel(self, packet) : MIP6_TAKEN;
}

/* A mobile node removes the tunnel's header (RFC 6275, section 11.3.3; RFC 2473, section 3.3). */
static enum mip6_action receive(struct mip6 *self, struct m6_packet *packet)
{
    struct m6_inner inner;
    struct m6_addr outer_source = packet->source;

    if (!m6_addr_equal(&packet->dest, &self->care_of) ||
        !is_our_tunnel(self->router, packet, &inner))
        return consume_or_deliver(self, packet);
    /* The packet is for the node that had this care-of address before. */
    if (!m6_owns(self->router, &inner.dest))
        return m6_mip6_return(self, packet) ? MIP6_ROUTE : drop_no_route(self, packet);
    leave_tunnel(self, packet, inner);
    if (!is_signalling(self, packet))
        m6_mip6_mobile_note_received(self, &inner.source, &outer_source);
    return consume_or_deliver(self, packet);
}

static bool is_for_agent(const struct mip6 *self, const struct m6_packet *packet)
{
    return mip6_is_agent_address(&packet->dest) && m6_mip6_is_agent_in(self, &packet->dest);
}

enum mip6_action m6_mip6_handle(struct mip6 *self, struct m6_packet *packet)
{
    /* A tunnel into the network of an agent that is off has no end. */
    if (m6_mip6_deputy_acts_for(self, &packet->dest) && !m6_owns(self->router, &packet->dest))
        m6_mip6_return(self, packet);
    if (m6_owns(self->router, &packet->dest)) {
        enum mip6_action action = receive(self, packet);

        if (action != MIP6_ROUTE || !is_for_agent(self, packet))
            return action;
    }
    return is_for_agent(self, packet) ? receive_as_agent(self, packet)
                                      : choose_tunnel(self, packet);
}
