#include "route.h"

#include "seqno.h"

static void on_expiry(struct m6_router *router, struct m6_timer *timer)
{
    struct aodv *self = aodv_of(router);
    struct aodv_route *route = m6_entry_of_timer(timer);

    if (route->expires > router->now) {
        m6_arm(router, timer, route->expires, on_expiry);
    } else if (route->valid) {
        route->precursors = (struct aodv_precursors){0};
        m6_aodv_route_invalidate(self, route, 0);
    } else {
        m6_table_remove(&self->routes, route);
    }
}

static void set_expiry(struct aodv *self, struct aodv_route *route, m6_time expires)
{
    route->expires = expires;
    m6_arm_by(self->router, &route->entry.timer, expires, on_expiry);
}

struct aodv_route *m6_aodv_route_find(const struct aodv *self, const struct m6_addr *dest)
{
    return m6_table_find(&self->routes, dest);
}

struct aodv_route *m6_aodv_route_usable(const struct aodv *self, const struct m6_addr *dest)
{
    struct aodv_route *route = m6_aodv_route_find(self, dest);

    return route && route->valid && !aodv_is_in_reboot_wait(self) ? route : NULL;
}

struct aodv_route *m6_aodv_route_for_inbound(const struct aodv *self, const struct m6_addr *dest)
{
    struct aodv_route *route = m6_aodv_route_find(self, dest);

    return route && route->valid && (route->is_from_request || !aodv_is_in_reboot_wait(self))
               ? route
               : NULL;
}

static struct aodv_route *obtain(struct aodv *self, const struct m6_addr *dest)
{
    if (!m6_addr_is_routable(dest) || aodv_route_ends_here(self, dest))
        return NULL;
    return m6_table_obtain(&self->routes, dest, aodv_setting(self, AODV_MAX_ROUTES));
}

static void set_next_hop(struct aodv *self, struct aodv_route *route, const struct m6_hop *via,
                         uint8_t hops, m6_time lifetime)
{
    bool next_hop_changed = !aodv_route_is_via(route, &via->link);
    m6_time expires = aodv_now(self) + lifetime;

    set_expiry(self, route, route->valid ? m6_max(route->expires, expires) : expires);
    if (next_hop_changed || hops != route->hops)
        route->failed_shortenings = 0;
    route->valid = true;
    route->next = *via;
    route->hops = hops;
    route->detours = 0;
    route->repairable_until = 0;
    route->length_checked_at = aodv_now(self);
    if (next_hop_changed)
        m6_note(self->router, M6_EVENT_ROUTE_CHANGED, &route->dest);
}

/* RFC 3561 6.2 and 6.7: a newer sequence number wins, and with equal numbers fewer hops win. */
static bool is_better(const struct aodv_offer *offer, const struct aodv_route *route)
{
    if (route->seqno_state == AODV_SEQNO_UNKNOWN || aodv_seqno_is_newer(offer->seqno, route->seqno))
        return true;
    if (offer->seqno != route->seqno)
        return false;
    /* An offer of the same route again only renews the lifetime. */
    return !route->valid || offer->hops < route->hops ||
           (offer->hops == route->hops && aodv_route_is_via(route, &offer->via.link));
}

struct aodv_route *m6_aodv_route_update(struct aodv *self, const struct aodv_offer *offer)
{
    /* The hop count of a message could not hold one more hop. */
    if (offer->hops == UINT8_MAX)
        return NULL;

    struct aodv_route *route = obtain(self, &offer->dest);

    if (!route)
        return NULL;
    if (is_better(offer, route)) {
        route->seqno = offer->seqno;
        route->key = *offer->key;
        route->is_from_request = offer->is_request && aodv_is_early_gateway(self);
        route->seqno_state = AODV_SEQNO_CONFIRMED;
        set_next_hop(self, route, &offer->via, offer->hops, offer->lifetime);
    } else if (offer->seqno == route->seqno) {
        route->seqno_state = AODV_SEQNO_CONFIRMED;
    }
    return route->valid ? route : NULL;
}

struct aodv_route *m6_aodv_route_to_neighbor(struct aodv *self, const struct m6_hop *neighbor,
                                             m6_time lifetime)
{
    struct aodv_route *route = obtain(self, &neighbor->addr);

    if (route)
        set_next_hop(self, route, neighbor, 1, lifetime);
    return route;
}

void m6_aodv_route_invalidate(struct aodv *self, struct aodv_route *route, uint32_t reported)
{
    if (route->seqno_state == AODV_SEQNO_CONFIRMED) {
        route->seqno = aodv_seqno_after(route->seqno);
        route->seqno_state = AODV_SEQNO_UNCONFIRMED;
    }
    if (reported &&
        (route->seqno_state == AODV_SEQNO_UNKNOWN || aodv_seqno_is_newer(reported, route->seqno))) {
        route->seqno = reported;
        route->seqno_state = AODV_SEQNO_UNCONFIRMED;
    }
    route->valid = false;
    /* Ours: DeletePeriod starts after the lifetime that our RREPs have promised to neighbours. */
    set_expiry(self, route,
               m6_max(route->expires, aodv_now(self)) + aodv_setting(self, AODV_DELETE_PERIOD));
    m6_note(self->router, M6_EVENT_ROUTE_CHANGED, &route->dest);
}

void m6_aodv_route_refresh(struct aodv *self, struct aodv_route *route)
{
    route->expires =
        m6_max(route->expires,
               aodv_after(self, route->valid ? AODV_ACTIVE_ROUTE_TIMEOUT : AODV_DELETE_PERIOD));
}

void m6_aodv_precursors_add(struct aodv_precursors *precursors, const struct m6_hop *neighbor)
{
    struct aodv_precursors one = {.interfaces = (uint16_t)(1U << neighbor->link.iface),
                                  /* A neighbour of unknown address needs a broadcast. */
                                  .several = !m6_addr_is_routable(&neighbor->addr) &&
                                             !m6_addr_is_link_local(&neighbor->addr),
                                  .only = *neighbor};

    m6_aodv_precursors_merge(precursors, &one);
}

void m6_aodv_precursors_merge(struct aodv_precursors *into, const struct aodv_precursors *from)
{
    if (!into->interfaces) {
        *into = *from;
    } else if (from->interfaces) {
        into->interfaces |= from->interfaces;
        into->several |= from->several || !m6_link_equal(&into->only.link, &from->only.link);
    }
}
