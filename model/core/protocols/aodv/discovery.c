#include "discovery.h"

#include "error.h"
#include "forward.h"
#include "seqno.h"
#include "shorten.h"

/* From this load on, the RREPs of many intermediate nodes, and tests of links, cost too much. */
#define BUSY_LOAD 10

static void on_request_due(struct m6_router *router, struct m6_timer *timer);
static void on_no_reply(struct m6_router *router, struct m6_timer *timer);

/* Ours: the jitter keeps the RREQs of sources that lost the same link from colliding each time. */
static void schedule_request(struct aodv *self, struct aodv_discovery *discovery, int64_t ttl)
{
    m6_time delay = m6_jitter(self->router, aodv_setting(self, AODV_MAX_JITTER));

    discovery->answer_due_at = 0;
    discovery->ttl = (uint8_t)m6_min(ttl, aodv_setting(self, AODV_NET_DIAMETER));
    m6_arm(self->router, &discovery->entry.timer, aodv_now(self) + delay, on_request_due);
}

static bool is_network_wide(const struct aodv *self, const struct aodv_discovery *discovery)
{
    return discovery->ttl >= aodv_setting(self, AODV_NET_DIAMETER);
}

/* Binary exponential backoff (RFC 3561 6.3), or RING_TRAVERSAL_TIME for a ring (6.4 and 10). */
static m6_time reply_wait(const struct aodv *self, const struct aodv_discovery *discovery)
{
    if (is_network_wide(self, discovery))
        return aodv_setting(self, AODV_NET_TRAVERSAL_TIME) << discovery->retries;

    m6_time ring = 2 * aodv_setting(self, AODV_NODE_TRAVERSAL_TIME) *
                   (discovery->ttl + aodv_setting(self, AODV_TIMEOUT_BUFFER));

    return aodv_setting(self, AODV_QUICK_RINGS) ? m6_back_off(self->router, ring / 2) : ring;
}

/* RFC 3561 6.3. Returns how long to wait for the answer. */
static m6_time send_request(struct aodv *self, const struct aodv_discovery *discovery,
                            const struct m6_addr *orig)
{
    const struct aodv_route *route = m6_aodv_route_find(self, &discovery->dest);
    struct aodv_message message = {.type = AODV_RREQ};
    bool is_busy = m6_air_load(self->router) >= BUSY_LOAD;

    self->seqno = aodv_seqno_after(self->seqno);
    message.rreq = (struct aodv_rreq){
        .gratuitous = aodv_setting(self, AODV_GRATUITOUS_REPLY),
        .dest_only = aodv_setting(self, AODV_DESTINATION_ONLY),
        .unknown_seqno = !route || route->seqno_state == AODV_SEQNO_UNKNOWN,
        .id = ++self->request_id,
        .dest_seqno = route ? route->seqno : 0,
        .orig_seqno = self->seqno,
        .dest = discovery->dest,
        .orig = *orig,
        .key = self->key,
    };
    if (discovery->guidance.within)
        return m6_aodv_guided_send(self, &discovery->guidance, &message);
    message.rreq.dest_only |= is_busy;
    message.rreq.tests_links =
        aodv_setting(self, AODV_PERSISTENT_SEARCH) && discovery->retries > 0 && !is_busy;
    /* Intermediate nodes are sure to replace the route in use only for a newer number. */
    if (discovery->purpose == AODV_SHORTEN) {
        message.rreq.dest_only = true;
        message.rreq.dest_seqno = aodv_seqno_after(message.rreq.dest_seqno);
    }
    m6_aodv_broadcast(self, &message, AODV_ALL_INTERFACES,
                      is_network_wide(self, discovery) && discovery->purpose == AODV_FIND
                          ? (uint8_t)aodv_widest_ttl(self)
                          : discovery->ttl);
    return reply_wait(self, discovery);
}

/*
 * The reverse route must lead to the source address of our packets, which the destination answers.
 */
static const struct m6_addr *originator_for(const struct aodv *self,
                                            const struct aodv_discovery *discovery)
{
    if (m6_owns(self->router, &discovery->source))
        return &discovery->source;
    for (uint8_t iface = 0; iface < self->router->interface_end; iface++) {
        if (m6_interface_is_active(self->router, iface))
            return m6_aodv_own_address(self, iface);
    }
    return NULL;
}

static void on_pause_over(struct m6_router *router, struct m6_timer *timer);

/* Ours (PersistentSearch): a long backoff is divided, so that a new path is found in seconds. */
static void await_reply(struct aodv *self, struct aodv_discovery *discovery)
{
    m6_time pause = m6_back_off(self->router, aodv_setting(self, AODV_NET_TRAVERSAL_TIME));

    if (aodv_setting(self, AODV_PERSISTENT_SEARCH) && is_network_wide(self, discovery) &&
        aodv_now(self) + pause * 3 / 2 <= discovery->answer_due_at)
        m6_arm(self->router, &discovery->entry.timer, aodv_now(self) + pause, on_pause_over);
    else
        m6_arm(self->router, &discovery->entry.timer, discovery->answer_due_at, on_no_reply);
}

static void on_pause_over(struct m6_router *router, struct m6_timer *timer)
{
    struct aodv_discovery *discovery = m6_entry_of_timer(timer);

    if (discovery->held_at > discovery->requested_at)
        on_request_due(router, timer);
    else
        await_reply(aodv_of(router), discovery);
}

static void on_request_due(struct m6_router *router, struct m6_timer *timer)
{
    struct aodv *self = aodv_of(router);
    struct aodv_discovery *discovery = m6_entry_of_timer(timer);
    const struct m6_addr *orig = originator_for(self, discovery);

    if (!orig || (discovery->purpose == AODV_FIND && !m6_held_has(router, &discovery->dest))) {
        m6_note(router, M6_EVENT_DISCOVERY_FAILED, &discovery->dest);
        m6_table_remove(&self->discoveries, discovery);
    } else if (!m6_rate_limit_take(&self->request_rate, aodv_setting(self, AODV_RREQ_RATE_LIMIT),
                                   router->now)) {
        m6_note(router, M6_EVENT_RATE_LIMITED, &discovery->dest);
        m6_arm(router, timer, router->now + M6_RATE_SLOT + m6_jitter(router, M6_RATE_SLOT),
               on_request_due);
    } else {
        m6_time wait = send_request(self, discovery, orig);

        discovery->requested_at = router->now;
        if (discovery->answer_due_at == 0)
            discovery->answer_due_at = router->now + wait;
        await_reply(self, discovery);
    }
}

static void start_ring_search(struct aodv *self, struct aodv_discovery *discovery, int64_t ttl)
{
    discovery->purpose = AODV_FIND;
    discovery->retries = 0;
    m6_note(self->router, M6_EVENT_DISCOVERY_STARTED, &discovery->dest);
    schedule_request(self, discovery, ttl);
}

/* RFC 3561 6.4: start from the last known hop count, if there is one. */
static int64_t first_ttl(const struct aodv *self, const struct m6_addr *dest)
{
    const struct aodv_route *old = m6_aodv_route_find(self, dest);

    return old ? old->hops + aodv_setting(self, AODV_TTL_INCREMENT)
               : aodv_setting(self, AODV_TTL_START);
}

static int64_t next_ttl(const struct aodv *self, const struct aodv_discovery *discovery)
{
    int64_t ttl = discovery->ttl + aodv_setting(self, AODV_TTL_INCREMENT);

    return ttl > aodv_setting(self, AODV_TTL_THRESHOLD) ? aodv_setting(self, AODV_NET_DIAMETER)
                                                        : ttl;
}

/* Ours: whether a held packet starts another discovery after this discovery has failed. */
static bool is_kept_after_failure(const struct aodv *self, const struct aodv_discovery *discovery,
                                  const struct m6_packet *packet)
{
    if (discovery->purpose == AODV_REPAIR)
        return packet->own || aodv_setting(self, AODV_RELAY_SEARCH);
    /* The packet arrived after the last RREQ, and a path may have formed since that RREQ. */
    return aodv_setting(self, AODV_KEEP_NEWER_PACKETS) && packet->held_at > discovery->requested_at;
}

/* RFC 3561 6.3: when a discovery fails, its packets are dropped. */
static void give_up(struct aodv *self, struct aodv_discovery *discovery)
{
    struct m6_packet *packets = m6_held_take(self->router, &discovery->dest);
    struct m6_packet *kept = NULL;
    struct m6_packet **end = &kept;

    for (struct m6_packet *packet; (packet = m6_packets_pop(&packets));) {
        if (is_kept_after_failure(self, discovery, packet)) {
            *end = packet;
            end = &packet->next;
        } else {
            m6_drop(self->router, packet, M6_DROP_NO_ROUTE);
        }
    }
    if (!kept) {
        m6_table_remove(&self->discoveries, discovery);
        return;
    }
    m6_held_restore(self->router, kept);
    start_ring_search(self, discovery,
                      discovery->purpose == AODV_REPAIR ? next_ttl(self, discovery)
                                                        : first_ttl(self, &discovery->dest));
}

/* Guided RREQs repair a route of any length, but MaxRepairTtl limits a repair's flood. */
static bool may_flood(const struct aodv *self, const struct aodv_discovery *discovery)
{
    return discovery->purpose != AODV_REPAIR ||
           discovery->old_hops <= aodv_setting(self, AODV_MAX_REPAIR_TTL);
}

static void on_no_reply(struct m6_router *router, struct m6_timer *timer)
{
    struct aodv *self = aodv_of(router);
    struct aodv_discovery *discovery = m6_entry_of_timer(timer);
    struct aodv_route *route = m6_aodv_route_find(self, &discovery->dest);
    bool was_guided = discovery->guidance.within;

    if (was_guided)
        m6_aodv_guidance_advance(self, &discovery->guidance);
    if (discovery->purpose == AODV_SHORTEN) {
        if (route && !was_guided)
            m6_aodv_shorten_note_failure(route);
        m6_table_remove(&self->discoveries, discovery);
    } else if (was_guided && (discovery->guidance.within || may_flood(self, discovery))) {
        schedule_request(self, discovery, discovery->ttl);
    } else if (discovery->purpose == AODV_REPAIR) {
        m6_note(router, M6_EVENT_REPAIR_FAILED, &discovery->dest);
        if (route)
            m6_aodv_error_report_repair(self, route);
        give_up(self, discovery);
    } else if (!is_network_wide(self, discovery)) {
        schedule_request(self, discovery, next_ttl(self, discovery));
    } else if (discovery->retries < aodv_setting(self, AODV_RREQ_RETRIES)) {
        discovery->retries++;
        schedule_request(self, discovery, discovery->ttl);
    } else {
        m6_note(router, M6_EVENT_DISCOVERY_FAILED, &discovery->dest);
        give_up(self, discovery);
    }
}

/* RFC 3561 6.12: the hop limit is max(MIN_REPAIR_TTL, 0.5 * hops to the source) + LOCAL_ADD_TTL. */
static void start_repair(struct aodv *self, struct aodv_discovery *discovery,
                         struct aodv_route *route)
{
    const struct aodv_route *reverse = m6_aodv_route_find(self, &discovery->source);

    discovery->purpose = AODV_REPAIR;
    discovery->old_hops = route->hops;
    route->repairable_until = 0;
    m6_note(self->router, M6_EVENT_REPAIR_STARTED, &discovery->dest);
    schedule_request(self, discovery,
                     m6_max(route->hops, reverse ? reverse->hops / 2 : 0) +
                         aodv_setting(self, AODV_LOCAL_ADD_TTL));
}

static struct aodv_discovery *obtain(struct aodv *self, const struct m6_addr *dest)
{
    return m6_table_obtain(&self->discoveries, dest, aodv_setting(self, AODV_MAX_REQUESTS));
}

void m6_aodv_discovery_hold(struct aodv *self, struct m6_packet *packet)
{
    struct aodv_discovery *discovery = obtain(self, &packet->dest);
    struct aodv_route *route = m6_aodv_route_find(self, &packet->dest);

    if (!discovery) {
        m6_drop(self->router, packet, M6_DROP_QUEUE);
        return;
    }
    if (!m6_timer_is_armed(&discovery->entry.timer) || discovery->purpose == AODV_SHORTEN) {
        discovery->source = packet->source;
        discovery->guidance = m6_aodv_guidance_for(self, &packet->dest);
        if (route && route->repairable_until > aodv_now(self))
            start_repair(self, discovery, route);
        else
            start_ring_search(self, discovery, first_ttl(self, &packet->dest));
    }
    discovery->held_at = aodv_now(self);
    m6_held_add(self->router, packet);
}

bool m6_aodv_discovery_is_repairing(const struct aodv *self, const struct m6_addr *dest)
{
    const struct aodv_discovery *discovery = m6_table_find(&self->discoveries, dest);

    return discovery && discovery->purpose == AODV_REPAIR;
}

struct aodv_discovery *
m6_aodv_discovery_start_shortening(struct aodv *self, const struct aodv_route *route, int64_t ttl)
{
    struct aodv_discovery *discovery =
        m6_table_find(&self->discoveries, &route->dest) ? NULL : obtain(self, &route->dest);

    if (!discovery)
        return NULL;
    discovery->purpose = AODV_SHORTEN;
    discovery->old_hops = (uint8_t)m6_min(route->hops + route->detours, UINT8_MAX);
    m6_note(self->router, M6_EVENT_SHORTENING_STARTED, &route->dest);
    schedule_request(self, discovery, ttl);
    return discovery;
}

void m6_aodv_discovery_note_lost_request(struct aodv *self, const struct aodv_rreq *rreq)
{
    struct aodv_discovery *discovery = m6_table_find(&self->discoveries, &rreq->dest);

    if (discovery && discovery->guidance.within == AODV_ANY_WAY &&
        discovery->entry.timer.fire == on_no_reply)
        m6_arm(self->router, &discovery->entry.timer, aodv_now(self), on_no_reply);
}

void m6_aodv_discovery_end_if_found(struct aodv *self, const struct m6_addr *dest)
{
    struct aodv_discovery *discovery = m6_table_find(&self->discoveries, dest);
    struct aodv_route *route = discovery ? m6_aodv_route_usable(self, dest) : NULL;

    if (!route)
        return;
    if (discovery->purpose == AODV_FIND) {
        m6_note(self->router, M6_EVENT_DISCOVERY_SUCCEEDED, dest);
    } else if (discovery->purpose == AODV_REPAIR) {
        m6_note(self->router, M6_EVENT_REPAIR_SUCCEEDED, dest);
        if (route->hops > discovery->old_hops)
            m6_aodv_error_report_repair(self, route);
    } else if (discovery->guidance.within ? aodv_route_is_via(route, &discovery->guidance.via.link)
                                          : route->hops + route->detours < discovery->old_hops) {
        m6_note(self->router, M6_EVENT_SHORTENING_SUCCEEDED, dest);
    } else {
        return;
    }
    m6_table_remove(&self->discoveries, discovery);
    for (struct m6_packet *packets = m6_held_take(self->router, &route->dest); packets;)
        m6_aodv_forward_along(self, route, m6_packets_pop(&packets));
}
