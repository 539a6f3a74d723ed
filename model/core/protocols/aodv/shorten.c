#include "shorten.h"

#include "discovery.h"

/* The longest time between two searches, in units of ShortenInterval. */
#define MAX_BACKOFF 16
#define MOST_LOAD 2
/* After so many searches, a route is expected to stay one hop longer than it was. */
#define SEARCHES_PER_FORMER_HOP 4

struct plan {
    int64_t backoff;
    int64_t ttl;
};

static struct plan plan_for(const struct aodv *self, const struct aodv_route *route)
{
    int64_t ttl = route->hops + route->detours - 1;

    /* A ring's cost grows with its area, so the backoff may grow to the square of its radius. */
    if (aodv_setting(self, AODV_GUIDE_INTERVAL) == 0)
        return (struct plan){m6_min(INT64_C(1) << route->failed_shortenings, ttl * ttl), ttl};
    /* What made the route much longer, such as a relay that is off, may soon be over. */
    if (route->hops > route->former_hops + 1)
        return (struct plan){1, route->former_hops + 1};
    /* Guides find the short cuts beside the path, and floods are cheap only where nodes are few. */
    return (struct plan){
        ttl > 1 ? m6_max(ttl * (int64_t)m6_neighbor_count(self->router) / 2, 2) : MAX_BACKOFF, ttl};
}

void m6_aodv_shorten_if_due(struct aodv *self, struct aodv_route *route,
                            const struct m6_addr *source)
{
    m6_time interval = aodv_setting(self, AODV_SHORTEN_INTERVAL);

    if (route->former_hops == 0 || route->hops < route->former_hops)
        route->former_hops = route->hops;
    if (interval == 0 || aodv_now(self) < route->length_checked_at + interval)
        return;

    struct plan plan = plan_for(self, route);

    if (plan.ttl < 1 || m6_air_load(self->router) > MOST_LOAD ||
        aodv_now(self) < route->length_checked_at + interval * m6_min(plan.backoff, MAX_BACKOFF))
        return;

    struct aodv_discovery *discovery = m6_aodv_discovery_start_shortening(self, route, plan.ttl);

    if (discovery) {
        discovery->source = *source;
        route->length_checked_at = aodv_now(self);
    }
}

void m6_aodv_shorten_note_failure(struct aodv_route *route)
{
    if (route->failed_shortenings < MAX_BACKOFF)
        route->failed_shortenings++;
    if (route->failed_shortenings % SEARCHES_PER_FORMER_HOP == 0 &&
        route->former_hops < route->hops)
        route->former_hops++;
}

void m6_aodv_shorten_along(struct m6_router *router, const struct m6_addr *dest, struct m6_way way)
{
    const struct aodv_route *route = m6_aodv_route_usable(aodv_of(router), dest);
    struct aodv_discovery *discovery =
        route ? m6_aodv_discovery_start_shortening(aodv_of(router), route, 1) : NULL;

    if (discovery)
        discovery->guidance = m6_aodv_guidance_along(way);
}
