#include "seek.h"

#include "announce.h"
#include "route.h"

#define SEEKS_PER_SECOND 10
#define REMEMBERED_FOR (3 * M6_SECOND)
/* A node that has heard this many copies of a small ring does not repeat it: few would gain. */
#define ENOUGH_COPIES 4

static const struct {
    uint8_t radius;
    m6_time wait;
} rings[] = {{2, 100 * M6_MS}, {5, 250 * M6_MS}, {HEAT_MAX_HOPS, M6_SECOND}};

#define LAST_RING (sizeof rings / sizeof rings[0] - 1)

static void flood(struct heat *self, const struct heat_seek *seek, uint8_t hop_limit)
{
    struct heat_message message;

    message.type = HEAT_SEEK;
    message.seek = *seek;
    m6_heat_broadcast(self, &message, hop_limit);
}

static void note_started(struct heat *self, struct heat_search *search)
{
    search->is_found = false;
    m6_note(self->router, M6_EVENT_DISCOVERY_STARTED, &search->target);
}

static void on_ring_due(struct m6_router *router, struct m6_timer *timer)
{
    struct heat *self = heat_of(router);
    struct heat_search *search = m6_entry_of_timer(timer);
    const struct m6_addr *own = m6_main_address(router);

    if (!own || !m6_held_has(router, &search->target)) {
        if (!search->is_found)
            m6_note(router, M6_EVENT_DISCOVERY_FAILED, &search->target);
        m6_table_remove(&self->seeks, search);
        return;
    }
    /* A packet that was repaired before may still wait for a fresh route. */
    if (search->is_found)
        note_started(self, search);
    if (!m6_rate_limit_take(&self->seek_rate, SEEKS_PER_SECOND, router->now)) {
        m6_note(router, M6_EVENT_RATE_LIMITED, &search->target);
        m6_arm(router, timer, router->now + M6_RATE_SLOT, on_ring_due);
    } else {
        flood(self, &(struct heat_seek){++self->seek_id, *own, search->target},
              rings[search->rings].radius);
        m6_arm(router, timer, router->now + rings[search->rings].wait, on_ring_due);
        if (search->rings < LAST_RING)
            search->rings++;
    }
}

void m6_heat_seek_start(struct heat *self, const struct m6_addr *target)
{
    struct heat_search *search =
        m6_table_obtain(&self->seeks, target, heat_setting(self, HEAT_MAX_ROUTES));

    if (!search)
        return;

    bool is_running = m6_timer_is_armed(&search->entry.timer);

    if (!is_running || search->is_found)
        note_started(self, search);
    if (!is_running)
        m6_arm(self->router, &search->entry.timer,
               heat_now(self) + m6_jitter(self->router, HEAT_EVENT_JITTER), on_ring_due);
}

void m6_heat_seek_note_found(struct heat *self, const struct m6_addr *target)
{
    struct heat_search *search = m6_table_find(&self->seeks, target);

    if (search && !search->is_found) {
        search->is_found = true;
        m6_note(self->router, M6_EVENT_DISCOVERY_SUCCEEDED, target);
    }
}

static void on_flood_expired(struct m6_router *router, struct m6_timer *timer)
{
    m6_table_remove(&heat_of(router)->floods, m6_entry_of_timer(timer));
}

static void on_repeat_due(struct m6_router *router, struct m6_timer *timer)
{
    struct heat_flood *heard = m6_entry_of_timer(timer);
    bool is_ring = heard->hop_limit <= rings[LAST_RING - 1].radius;

    if (heard->hop_limit > 1 && !(is_ring && heard->copies >= ENOUGH_COPIES))
        flood(heat_of(router), &(struct heat_seek){heard->key.id, heard->key.seeker, heard->target},
              (uint8_t)(heard->hop_limit - 1));
    m6_arm(router, timer, router->now + REMEMBERED_FOR, on_flood_expired);
}

static void send_found_back(struct heat *self, struct heat_flood *heard, struct heat_message *found)
{
    heard->is_answered = true;
    if (m6_heat_path_add(&found->list, heat_address_on(self, &heard->from.link)))
        m6_heat_unicast(self, found, &heard->from);
}

void m6_heat_seek_hear(struct heat *self, const struct heat_seek *seek, const struct m6_hop *sender,
                       uint8_t hop_limit)
{
    struct heat_flood_key key = {seek->seeker, seek->id};
    struct heat_flood *heard =
        m6_owns(self->router, &seek->seeker)
            ? NULL
            : m6_table_obtain(&self->floods, &key, heat_setting(self, HEAT_MAX_ROUTES));

    if (!heard)
        return;
    heard->copies = (uint8_t)m6_min(heard->copies + 1, UINT8_MAX);
    if (heard->copies > 1)
        return;
    heard->target = seek->target;
    heard->from = *sender;
    m6_arm(self->router, &heard->entry.timer,
           heat_now(self) + m6_jitter(self->router, HEAT_EVENT_JITTER), on_repeat_due);
    if (!m6_owns(self->router, &seek->target)) {
        heard->hop_limit = (uint8_t)m6_min(hop_limit, HEAT_MAX_HOPS);
        return;
    }

    struct heat_message found;

    found.type = HEAT_FOUND;
    found.seek = *seek;
    found.list.count = 0;
    send_found_back(self, heard, &found);
    /* The seeker had no valid route to this node, so the gateway may have none either. */
    m6_heat_announce_soon(self);
}

void m6_heat_seek_hear_found(struct heat *self, struct heat_message *found)
{
    struct heat_flood_key key = {found->seek.seeker, found->seek.id};
    struct heat_flood *heard = m6_table_find(&self->floods, &key);

    if (m6_heat_path_cut_loop(self, &found->list))
        return;
    if (m6_owns(self->router, &key.seeker) && m6_table_find(&self->seeks, &found->seek.target))
        m6_heat_route_record(self, &found->seek.target, &found->list, true);
    else if (heard && !heard->is_answered)
        send_found_back(self, heard, found);
}
