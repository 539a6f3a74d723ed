#include "forward.h"

#include "discovery.h"
#include "error.h"
#include "hello.h"
#include "shorten.h"

static void refresh_neighbor_route(struct aodv *self, const struct m6_hop *neighbor)
{
    struct aodv_route *route = m6_aodv_route_find(self, &neighbor->addr);

    if (route && aodv_route_is_via(route, &neighbor->link))
        m6_aodv_route_refresh(self, route);
}

/* RFC 3561 6.2: a packet extends the lifetime of its route, and of the route to the next hop. */
static void refresh_used_routes(struct aodv *self, struct aodv_route *route)
{
    m6_aodv_route_refresh(self, route);
    refresh_neighbor_route(self, &route->next);
    m6_guide_note_use(self->router, &route->dest, &route->next, route->hops);
}

void m6_aodv_forward_along(struct aodv *self, struct aodv_route *route, struct m6_packet *packet)
{
    refresh_used_routes(self, route);
    if (packet->own)
        m6_aodv_shorten_if_due(self, route, &packet->source);
    m6_forward(self->router, packet, &route->next);
}

bool m6_aodv_forward_use_route(struct m6_router *router, const struct m6_addr *source,
                               const struct m6_addr *dest, struct m6_hop *hop)
{
    struct aodv *self = aodv_of(router);
    struct aodv_route *route = m6_aodv_route_usable(self, dest);

    if (!route)
        return false;
    refresh_used_routes(self, route);
    m6_aodv_shorten_if_due(self, route, source);
    *hop = route->next;
    return true;
}

static void on_reboot_wait_over(struct m6_router *router, struct m6_timer *timer)
{
    struct aodv *self = aodv_of(router);

    (void)timer;
    for (struct aodv_route *at = m6_table_first(&self->routes); at; at = m6_table_next(at)) {
        if (at->valid)
            m6_note(router, M6_EVENT_ROUTE_CHANGED, &at->dest);
    }
    m6_aodv_hello_schedule(self);
    for (struct m6_packet *packets = m6_held_take(router, NULL); packets;)
        m6_aodv_forward_route_packet(router, m6_packets_pop(&packets), NULL);
}

void m6_aodv_forward_start_reboot_wait(struct aodv *self)
{
    m6_arm(self->router, &self->reboot_wait, aodv_after(self, AODV_REBOOT_WAIT),
           on_reboot_wait_over);
}

/* RFC 3561 6.13: a neighbour still uses a route that we have lost. Send a RERR and wait again. */
static void refuse_after_reboot(struct aodv *self, struct m6_packet *packet,
                                const struct m6_link *from)
{
    const struct aodv_precursors everyone = {.interfaces = AODV_ALL_INTERFACES, .several = true};

    if (from) {
        m6_aodv_error_no_route(self, &packet->dest, &everyone);
        m6_aodv_forward_start_reboot_wait(self);
    }
    if (packet->own || aodv_setting(self, AODV_RELAY_SEARCH))
        m6_held_add(self->router, packet);
    else
        m6_drop(self->router, packet, M6_DROP_NO_ROUTE);
}

static struct m6_hop hop_of(const struct aodv *self, const struct m6_link *link)
{
    const struct m6_neighbor *neighbor = m6_neighbor_find(self->router, link);
    struct m6_hop hop = {.link = *link};

    if (neighbor)
        hop.addr = neighbor->addr;
    return hop;
}

void m6_aodv_forward_route_packet(struct m6_router *router, struct m6_packet *packet,
                                  const struct m6_link *from)
{
    struct aodv *self = aodv_of(router);
    struct aodv_route *route = m6_aodv_route_find(self, &packet->dest);
    struct aodv_precursors sender = {0};

    if (m6_leaves_here(router, &packet->dest)) {
        m6_hand_out(router, packet, NULL);
        return;
    }
    if (aodv_is_in_reboot_wait(self) && (from || !m6_aodv_route_for_inbound(self, &packet->dest))) {
        refuse_after_reboot(self, packet, from);
        return;
    }
    if (from) {
        struct m6_hop hop = hop_of(self, from);

        m6_aodv_precursors_add(&sender, &hop);
    }
    /* Ours: the sender becomes a precursor. RREPs do not show who uses a reverse route. */
    if (route)
        m6_aodv_precursors_merge(&route->precursors, &sender);
    if (route && route->valid) {
        m6_aodv_forward_along(self, route, packet);
        return;
    }

    bool repairing = (route && route->repairable_until > router->now) ||
                     m6_aodv_discovery_is_repairing(self, &packet->dest);

    if (route && from)
        m6_aodv_route_refresh(self, route);
    /* RFC 3561 6.11 (ii). Holding the packet after the RERR is ours (RelaySearch). */
    if (!repairing)
        m6_aodv_error_no_route(self, &packet->dest, &sender);
    if (repairing || packet->own || aodv_setting(self, AODV_RELAY_SEARCH))
        m6_aodv_discovery_hold(self, packet);
    else
        m6_drop(router, packet, M6_DROP_NO_ROUTE);
}

void m6_aodv_forward_data_heard(struct m6_router *router, const struct m6_addr *source,
                                const struct m6_link *from)
{
    struct aodv *self = aodv_of(router);
    struct m6_neighbor *neighbor = m6_aodv_hello_frame_heard(self, from);
    struct aodv_route *reverse = m6_aodv_route_find(self, source);

    if (neighbor) {
        refresh_neighbor_route(self, &(struct m6_hop){*from, neighbor->addr});
        m6_aodv_hello_send_for_upstream(self, neighbor);
    }
    /*
     * RFC 3561 6.2 refreshes the reverse route. Ours: a valid reverse route is refreshed only if
     * the packet came from its next hop, because other packets do not show that this link works.
     */
    if (reverse && (!reverse->valid || aodv_route_is_via(reverse, from)))
        m6_aodv_route_refresh(self, reverse);
}
