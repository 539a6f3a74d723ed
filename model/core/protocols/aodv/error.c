#include "error.h"

#include "seqno.h"

#define MOST_LOAD_FOR_HINT 10

/* A RERR that is being built, and the precursors of all its entries. */
struct pending_rerr {
    bool no_delete;
    uint8_t count;
    struct aodv_precursors to;
    uint8_t entries[AODV_RERR_MAX_SENT * AODV_RERR_ENTRY_SIZE];
};

static void send_pending(struct aodv *self, struct pending_rerr *pending)
{
    struct aodv_message message = {
        .type = AODV_RERR, .rerr = {pending->no_delete, pending->count, pending->entries, false}};

    if (pending->count == 0)
        return;
    /* A RERR over the rate limit is dropped. The next packet for the destination causes another. */
    if (!m6_rate_limit_take(&self->error_rate, aodv_setting(self, AODV_RERR_RATE_LIMIT),
                            aodv_now(self)))
        m6_note(self->router, M6_EVENT_RATE_LIMITED, NULL);
    else if (pending->to.several)
        m6_aodv_broadcast(self, &message, pending->to.interfaces, 1);
    else
        m6_aodv_unicast(self, &message, &pending->to.only);
    pending->count = 0;
    pending->to = (struct aodv_precursors){0};
}

static void add_entry(struct aodv *self, struct pending_rerr *pending, const struct aodv_lost *lost,
                      const struct aodv_precursors *to)
{
    if (!to->interfaces)
        return;
    m6_aodv_rerr_write_entry(pending->entries, pending->count++, lost);
    m6_aodv_precursors_merge(&pending->to, to);
    if (pending->count == AODV_RERR_MAX_SENT)
        send_pending(self, pending);
}

static void add_route(struct aodv *self, struct pending_rerr *pending, struct aodv_route *route)
{
    struct aodv_lost lost = {route->seqno, route->dest};

    add_entry(self, pending, &lost, &route->precursors);
    if (!route->valid)
        route->precursors = (struct aodv_precursors){0};
}

/* RFC 3561 6.12: if the route may be repaired, the RERR is sent only after a repair has failed. */
static void break_route(struct aodv *self, struct pending_rerr *pending, struct aodv_route *route)
{
    m6_time expires = route->expires;

    m6_aodv_route_invalidate(self, route, 0);
    if (aodv_setting(self, AODV_LOCAL_REPAIR) && route->precursors.interfaces &&
        (route->hops <= aodv_setting(self, AODV_MAX_REPAIR_TTL) ||
         m6_guide_used_distance(self->router, &route->dest) > 0))
        route->repairable_until = m6_max(expires, aodv_after(self, AODV_ACTIVE_ROUTE_TIMEOUT));
    else
        add_route(self, pending, route);
}

void m6_aodv_error_link_lost(struct aodv *self, const struct m6_link *link)
{
    struct pending_rerr pending = {0};

    for (struct aodv_route *at = m6_table_first(&self->routes); at; at = m6_table_next(at)) {
        if (aodv_route_is_via(at, link))
            break_route(self, &pending, at);
    }
    send_pending(self, &pending);
}

void m6_aodv_error_check_interfaces(struct aodv *self)
{
    struct pending_rerr pending = {0};

    for (struct aodv_route *at = m6_table_first(&self->routes); at; at = m6_table_next(at)) {
        if (at->valid && (!m6_interface_is_active(self->router, at->next.link.iface) ||
                          aodv_route_ends_here(self, &at->dest)))
            break_route(self, &pending, at);
    }
    send_pending(self, &pending);
}

void m6_aodv_error_no_route(struct aodv *self, const struct m6_addr *dest,
                            const struct aodv_precursors *to)
{
    const struct aodv_route *route = m6_aodv_route_find(self, dest);
    /* A number that was learnt during the reboot wait may be older than the neighbours' numbers. */
    struct aodv_lost lost = {route && !aodv_is_in_reboot_wait(self) ? route->seqno : 0, *dest};
    struct pending_rerr pending = {0};

    add_entry(self, &pending, &lost, to);
    send_pending(self, &pending);
}

void m6_aodv_error_report_repair(struct aodv *self, struct aodv_route *route)
{
    struct pending_rerr pending = {.no_delete = route->valid};

    /* Ours: that the route has become longer is not worth a message in full air. */
    if (route->valid && m6_air_load(self->router) > MOST_LOAD_FOR_HINT)
        return;

    add_route(self, &pending, route);
    send_pending(self, &pending);
}

/* Ours: an older number means that the RERR arrived after the RREP that repaired the route. */
static bool is_stale(const struct aodv_lost *lost, const struct aodv_route *route)
{
    return lost->seqno != 0 && route->seqno_state != AODV_SEQNO_UNKNOWN &&
           aodv_seqno_is_newer(route->seqno, lost->seqno);
}

/* A RERR affects only the routes whose next hop is its sender. */
void m6_aodv_error_hear(struct aodv *self, const struct aodv_rerr *rerr,
                        const struct m6_link *sender)
{
    struct pending_rerr pending = {.no_delete = rerr->no_delete};

    for (size_t i = 0; i < rerr->count; i++) {
        struct aodv_lost lost = m6_aodv_rerr_entry(rerr, i);
        struct aodv_route *route = m6_aodv_route_find(self, &lost.dest);

        if (!route || !aodv_route_is_via(route, sender) || is_stale(&lost, route))
            continue;
        /* RFC 3561 6.12: with the N flag the route stays valid, and the RERR is only forwarded. */
        if (rerr->no_delete) {
            route->detours = (uint8_t)m6_min(route->detours + 1, UINT8_MAX);
            route->failed_shortenings = 0;
            add_entry(self, &pending, &lost, &route->precursors);
        } else {
            m6_aodv_route_invalidate(self, route, lost.seqno);
            add_route(self, &pending, route);
        }
    }
    send_pending(self, &pending);
}
