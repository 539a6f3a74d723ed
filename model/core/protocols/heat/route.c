#include "route.h"

#include "handover.h"

/* A route that no packet has taken for this long may have broken unnoticed. */
#define IN_USE_FOR (2 * M6_SECOND)

static void forget(struct heat *self, struct heat_route *route)
{
    m6_release(self->router, route->rests);
    m6_table_remove(&self->routes, route);
}

static void on_aged(struct m6_router *router, struct m6_timer *timer)
{
    struct heat_route *route = m6_entry_of_timer(timer);
    m6_time expires = m6_heat_route_expiry(heat_of(router), route);

    if (expires > router->now)
        m6_arm(router, timer, expires, on_aged);
    else
        forget(heat_of(router), route);
}

struct heat_route *m6_heat_route_find(const struct heat *self, const struct m6_addr *dest)
{
    return m6_table_find(&self->routes, dest);
}

struct m6_addr m6_heat_route_hop(const struct heat_route *route, uint8_t index)
{
    struct m6_addr hop = route->dest;
    size_t rest = sizeof hop - route->shared;

    memcpy(hop.bytes + route->shared, route->rests + index * rest, rest);
    return hop;
}

static bool is_kept_by_use(const struct heat *self, const struct heat_route *route)
{
    return route->is_from_seek && heat_setting(self, HEAT_GUIDE_INTERVAL) > 0;
}

m6_time m6_heat_route_expiry(const struct heat *self, const struct heat_route *route)
{
    return (is_kept_by_use(self, route) ? route->used_at : route->recorded_at) +
           heat_setting(self, HEAT_ROUTE_TIMEOUT);
}

bool m6_heat_route_is_sought(const struct heat *self, const struct heat_route *route)
{
    return route && is_kept_by_use(self, route) && heat_now(self) < route->used_at + IN_USE_FOR;
}

void m6_heat_route_record(struct heat *self, const struct m6_addr *dest,
                          const struct heat_list *senders, bool is_from_seek)
{
    uint8_t shared = m6_heat_list_shared(senders, dest);
    size_t rest = sizeof *dest - shared;
    struct heat_route *route =
        senders->count * rest <= HEAT_MAX_FULL_ADDRESSES * sizeof *dest
            ? m6_table_obtain(&self->routes, dest, heat_setting(self, HEAT_MAX_ROUTES))
            : NULL;

    if (!route)
        return;

    bool changed = route->count != senders->count || route->shared != shared;

    if (changed) {
        m6_release(self->router, route->rests);
        route->rests = m6_allocate(self->router, senders->count * rest);
        route->count = senders->count;
        route->shared = shared;
    }
    if (!route->rests) {
        forget(self, route);
        return;
    }
    for (uint8_t i = 0; i < route->count; i++) {
        const uint8_t *hop = senders->at[route->count - 1 - i].bytes + shared;

        changed |= memcmp(route->rests + i * rest, hop, rest) != 0;
        memcpy(route->rests + i * rest, hop, rest);
    }
    route->recorded_at = route->used_at = heat_now(self);
    route->is_from_seek = is_from_seek;
    m6_arm_by(self->router, &route->entry.timer, heat_after(self, HEAT_ROUTE_TIMEOUT), on_aged);
    if (changed)
        m6_note(self->router, M6_EVENT_ROUTE_RECORDED, dest);
}

void m6_heat_route_learn_reverse(struct heat *self, const struct m6_addr *source,
                                 const struct heat_list *senders)
{
    if ((!heat_is_gateway(self) && !heat_setting(self, HEAT_MESH_TRAFFIC)) ||
        !m6_is_in_mesh(self->router, source) || m6_owns(self->router, source))
        return;
    m6_heat_handover_note_present(self, source);

    const struct heat_route *known = m6_heat_route_find(self, source);

    /* The field's paths lead to a gateway, and are seldom better between two other nodes. */
    if (!m6_heat_route_is_sought(self, known) || !m6_guide_is_followed(self->router, source))
        m6_heat_route_record(self, source, senders, false);
}

void m6_heat_routes_clear(struct heat *self)
{
    for (struct heat_route *route; (route = m6_table_first(&self->routes));)
        forget(self, route);
    m6_table_clear(&self->routes);
}
