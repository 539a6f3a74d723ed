#include "seek.h"

#include "announce.h"
#include "neighbor.h"
#include "route.h"

#define SEEKS_PER_SECOND 10
#define REMEMBERED_FOR (3 * M6_SECOND)
/* A node that has heard this many copies of a small ring does not repeat it: few would gain. */
#define ENOUGH_COPIES 4
#define LOAD_PER_COPY 15
/* A flow is worth a flood when it has had this many packets, none more than FLOW_PAUSE apart. */
#define FLOW_PACKETS 2
#define FLOW_PAUSE (2 * M6_SECOND)
#define GUIDED_WAIT_PER_HOP (20 * M6_MS)
#define SHORT_CUT_WAIT (500 * M6_MS)
#define GUIDED_SPARE_HOPS 3

static const struct {
    uint8_t radius;
    m6_time wait;
} rings[] = {{2, 100 * M6_MS}, {5, 250 * M6_MS}, {HEAT_MAX_HOPS, M6_SECOND}};

#define LAST_RING (sizeof rings / sizeof rings[0] - 1)

static void flood(struct heat *self, const struct heat_seek *seek, int64_t hop_limit)
{
    struct heat_message message;

    message.type = HEAT_SEEK;
    message.seek = *seek;
    m6_heat_broadcast(self, &message, (uint8_t)m6_min(hop_limit, heat_setting(self, HEAT_HOPS)));
}

/* A router that knows no guides floods it from there, so the hop limit is only as high as needed.
 */
static void send_along(struct heat *self, const struct heat_seek *seek, struct m6_way way)
{
    struct heat_message message;
    uint8_t bytes[HEAT_MAX_SIZE];

    message.type = HEAT_SEEK;
    message.seek = *seek;
    m6_unicast(self->router, way.hop,
               (uint8_t)m6_min(way.distance / M6_GOOD_LINK + GUIDED_SPARE_HOPS, HEAT_MAX_HOPS),
               bytes, m6_heat_wire_write(&message, heat_address_on(self, &way.hop->link), bytes));
}

static void note_started(struct heat *self, struct heat_search *search)
{
    search->is_found = search->is_optional = false;
    m6_note(self->router, M6_EVENT_DISCOVERY_STARTED, &search->target);
}

static void on_ring_due(struct m6_router *router, struct m6_timer *timer);

static void await_guided(struct heat *self, struct heat_search *search, struct m6_way way)
{
    m6_arm(self->router, &search->entry.timer,
           heat_now(self) +
               GUIDED_WAIT_PER_HOP * (way.distance / M6_GOOD_LINK + GUIDED_SPARE_HOPS) +
               m6_queueing_time(self->router),
           on_ring_due);
}

/* A way that the guides know is tried first, unless it is longer than the path that broke. */
static bool seeks_along(struct heat *self, struct heat_search *search, const struct heat_seek *seek)
{
    struct m6_way way = m6_guide_way(self->router, &search->target, NULL);
    int longest = m6_guide_used_distance(self->router, &search->target) + M6_GOOD_LINK;

    search->is_guided = search->rings == 0 && !search->is_guided && way.hop && !way.is_used &&
                        (search->is_optional || way.distance < longest);
    if (search->is_guided) {
        await_guided(self, search, way);
        send_along(self, seek, way);
    }
    return search->is_guided;
}

static bool asks_neighbors(struct heat *self, struct heat_search *search)
{
    m6_time until = search->rings == 0 && !search->is_optional
                        ? m6_guide_ask(self->router, &search->target)
                        : 0;

    if (until > 0)
        m6_arm(self->router, &search->entry.timer, until, on_ring_due);
    return until > 0;
}

static void send_next_seek(struct heat *self, struct heat_search *search, const struct m6_addr *own)
{
    struct heat_seek seek = {++self->seek_id, *own, search->target};

    if (seeks_along(self, search, &seek) || asks_neighbors(self, search))
        return;
    flood(self, &seek, rings[search->rings].radius);
    m6_arm(self->router, &search->entry.timer,
           heat_now(self) + rings[search->rings].wait + m6_queueing_time(self->router),
           on_ring_due);
    search->rings = (uint8_t)m6_min(search->rings + 1, (int64_t)LAST_RING + search->is_optional);
}

static void on_forgotten(struct m6_router *router, struct m6_timer *timer)
{
    m6_table_remove(&heat_of(router)->seeks, m6_entry_of_timer(timer));
}

static void on_ring_due(struct m6_router *router, struct m6_timer *timer)
{
    struct heat *self = heat_of(router);
    struct heat_search *search = m6_entry_of_timer(timer);
    const struct m6_addr *own = m6_main_address(router);

    if (search->rings > LAST_RING) {
        /* A target that the widest seek has missed is not worth another for a while. */
        m6_arm(router, timer, heat_after(self, HEAT_ROUTE_TIMEOUT), on_forgotten);
        return;
    }
    if (!own || (!search->is_optional && !m6_held_has(router, &search->target))) {
        if (!search->is_found && !search->is_optional)
            m6_note(router, M6_EVENT_DISCOVERY_FAILED, &search->target);
        m6_table_remove(&self->seeks, search);
        return;
    }
    /* A packet that was repaired before may still wait for a fresh route. */
    if (search->is_found)
        note_started(self, search);
    if (m6_rate_limit_take(&self->seek_rate, SEEKS_PER_SECOND, router->now)) {
        send_next_seek(self, search, own);
    } else {
        m6_note(router, M6_EVENT_RATE_LIMITED, &search->target);
        m6_arm(router, timer, router->now + M6_RATE_SLOT, on_ring_due);
    }
}

static struct heat_search *obtain(struct heat *self, const struct m6_addr *target)
{
    return m6_table_obtain(&self->seeks, target, heat_setting(self, HEAT_MAX_ROUTES));
}

static bool is_running(const struct heat_search *search)
{
    return search->entry.timer.fire == on_ring_due;
}

static void begin(struct heat *self, struct heat_search *search)
{
    search->rings = 0;
    search->is_guided = false;
    m6_arm(self->router, &search->entry.timer,
           heat_now(self) + m6_jitter(self->router, HEAT_EVENT_JITTER), on_ring_due);
}

void m6_heat_seek_start(struct heat *self, const struct m6_addr *target)
{
    struct heat_search *search = obtain(self, target);

    if (!search)
        return;
    if (!is_running(search) || search->is_found || search->is_optional)
        note_started(self, search);
    search->rings = (uint8_t)m6_min(search->rings, LAST_RING);
    if (!is_running(search))
        begin(self, search);
}

void m6_heat_seek_note_flow(struct heat *self, const struct m6_addr *target)
{
    const struct heat_route *route = m6_heat_route_find(self, target);

    if (heat_setting(self, HEAT_GUIDE_INTERVAL) == 0 || !heat_setting(self, HEAT_SEEK_ROUTES) ||
        !heat_setting(self, HEAT_MESH_TRAFFIC) || heat_is_source(self) ||
        heat_field_leads_to(self, target) || (route && route->is_from_seek) ||
        m6_heat_neighbor_is_present(self, m6_heat_neighbor_find(self, target)))
        return;

    struct heat_search *search = obtain(self, target);

    if (!search || is_running(search) || search->rings > LAST_RING)
        return;
    search->is_optional = true;
    if (++search->packets < FLOW_PACKETS) {
        m6_arm(self->router, &search->entry.timer, heat_now(self) + FLOW_PAUSE, on_forgotten);
    } else {
        m6_note(self->router, M6_EVENT_SHORTENING_STARTED, target);
        begin(self, search);
    }
}

void m6_heat_seek_take_way(struct m6_router *router, const struct m6_addr *dest, struct m6_way way)
{
    struct heat *self = heat_of(router);
    struct heat_search *search = m6_table_find(&self->seeks, dest);

    if (search && is_running(search) && !search->is_guided && !search->is_optional &&
        !search->is_found) {
        search->is_guided = true;
        await_guided(self, search, way);
    } else if (!search && (search = obtain(self, dest))) {
        search->is_optional = true;
        m6_arm(router, &search->entry.timer, router->now + m6_back_off(router, SHORT_CUT_WAIT),
               on_forgotten);
        m6_note(router, M6_EVENT_SHORTENING_STARTED, dest);
    } else {
        return;
    }
    send_along(self,
               &(struct heat_seek){++self->seek_id, *heat_address_on(self, &way.hop->link), *dest},
               way);
}

void m6_heat_seek_note_lost(struct heat *self, const struct heat_seek *seek)
{
    struct heat_search *search = m6_table_find(&self->seeks, &seek->target);

    if (search && search->is_guided && is_running(search) && m6_owns(self->router, &seek->seeker))
        m6_arm(self->router, &search->entry.timer, heat_now(self), on_ring_due);
}

void m6_heat_seek_note_found(struct heat *self, const struct m6_addr *target)
{
    struct heat_search *search = m6_table_find(&self->seeks, target);

    if (search && !search->is_found && !search->is_optional) {
        search->is_found = true;
        m6_note(self->router, M6_EVENT_DISCOVERY_SUCCEEDED, target);
    }
}

static void on_flood_expired(struct m6_router *router, struct m6_timer *timer)
{
    m6_table_remove(&heat_of(router)->floods, m6_entry_of_timer(timer));
}

/* The way on for a seek that follows guides: a unicast, or a ring that has met the path in use. */
static struct m6_way way_for(const struct heat *self, const struct heat_flood *heard, bool is_ring)
{
    const struct heat_neighbor *target = m6_heat_neighbor_find(self, &heard->target);
    struct m6_way way = m6_guide_way(self->router, &heard->target, &heard->from.link);

    if (!heard->is_guided)
        return is_ring && way.is_used ? way : (struct m6_way){0};
    if (m6_heat_neighbor_is_present(self, target)) {
        int direct = m6_link_cost(self->router, &target->hop.link);

        if (!way.hop || direct < way.distance)
            way = (struct m6_way){&target->hop, direct, false};
    }
    return way;
}

static void on_repeat_due(struct m6_router *router, struct m6_timer *timer)
{
    struct heat *self = heat_of(router);
    struct heat_flood *heard = m6_entry_of_timer(timer);
    struct heat_seek seek = {heard->key.id, heard->key.seeker, heard->target};
    int load = m6_air_load(router);
    bool is_ring = heard->hop_limit <= rings[LAST_RING - 1].radius;
    bool is_redundant = (is_ring || load >= LOAD_PER_COPY) &&
                        heard->copies >= m6_max(ENOUGH_COPIES - load / LOAD_PER_COPY, 2);
    struct m6_way way = way_for(self, heard, is_ring);

    if (heard->hop_limit > 0 && way.hop)
        send_along(self, &seek, way);
    else if (heard->hop_limit > 1 && !heard->is_guided && !is_redundant)
        flood(self, &seek, heard->hop_limit - 1);
    m6_arm(router, timer, router->now + REMEMBERED_FOR, on_flood_expired);
}

static void send_found_back(struct heat *self, struct heat_flood *heard, struct heat_message *found)
{
    heard->is_answered = true;
    if (m6_heat_path_add(self, &found->list, &found->seek.target,
                         heat_address_on(self, &heard->from.link)))
        m6_heat_unicast(self, found, &heard->from);
}

/* A copy that has more hops left has come a shorter way. */
static void hear_copy(struct heat *self, struct heat_flood *known, const struct m6_hop *sender,
                      const struct m6_message *heard)
{
    int hops = m6_link_cost(self->router, &sender->link) / M6_GOOD_LINK;

    if (heat_setting(self, HEAT_GUIDE_INTERVAL) > 0 && heard->broadcast && !known->is_guided &&
        known->hop_limit > 0 && heard->hop_limit >= known->hop_limit + hops) {
        known->from = *sender;
        known->hop_limit = heard->hop_limit;
    }
}

static void answer(struct heat *self, struct heat_flood *known, const struct heat_seek *seek)
{
    struct heat_message found;

    found.type = HEAT_FOUND;
    found.seek = *seek;
    found.list.count = 0;
    send_found_back(self, known, &found);
    /* The seeker had no valid route to this node, so the gateway may have none either. */
    if (!known->is_guided)
        m6_heat_announce_soon(self);
}

void m6_heat_seek_hear(struct heat *self, const struct heat_seek *seek, const struct m6_hop *sender,
                       const struct m6_message *heard)
{
    struct heat_flood_key key = {seek->seeker, seek->id};
    struct heat_flood *known =
        m6_owns(self->router, &seek->seeker)
            ? NULL
            : m6_table_obtain(&self->floods, &key, heat_setting(self, HEAT_MAX_ROUTES));

    if (!known)
        return;
    known->copies = (uint8_t)m6_min(known->copies + 1, UINT8_MAX);
    if (known->copies > 1) {
        hear_copy(self, known, sender, heard);
        return;
    }
    known->target = seek->target;
    known->from = *sender;
    known->is_guided = !heard->broadcast && heat_setting(self, HEAT_GUIDE_INTERVAL) > 0;
    m6_arm(self->router, &known->entry.timer,
           heat_now(self) +
               (known->is_guided
                    ? 0
                    : m6_jitter(self->router, m6_back_off(self->router, HEAT_EVENT_JITTER))),
           on_repeat_due);
    if (m6_owns(self->router, &seek->target))
        answer(self, known, seek);
    else
        known->hop_limit = heard->hop_limit;
}

void m6_heat_seek_hear_found(struct heat *self, struct heat_message *found)
{
    const struct m6_addr *target = &found->seek.target;
    struct heat_flood_key key = {found->seek.seeker, found->seek.id};
    struct heat_flood *heard = m6_table_find(&self->floods, &key);
    struct heat_search *search =
        m6_owns(self->router, &key.seeker) ? m6_table_find(&self->seeks, target) : NULL;

    if (m6_heat_path_cut_loop(self, &found->list))
        return;
    /* The relays must not put their older routes in the place of this one. */
    if (search || (heard && !heard->is_answered && heat_setting(self, HEAT_GUIDE_INTERVAL) > 0))
        m6_heat_route_record(self, target, &found->list, true);
    if (search && search->is_optional) {
        m6_note(self->router, M6_EVENT_SHORTENING_SUCCEEDED, target);
        m6_table_remove(&self->seeks, search);
    } else if (heard && !heard->is_answered) {
        send_found_back(self, heard, found);
    }
}
