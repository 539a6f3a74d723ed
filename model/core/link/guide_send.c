#include "learn.h"
#include "wire.h"

#define NOTHING_TO_TELL (-1)
/* For this long, the neighbours' distances may derive from one that this node has told. */
#define ECHO_TIME (3 * M6_SECOND)

struct pending_guides {
    uint8_t count;
    struct grey_guide all[GREY_MAX_GUIDES];
};

/* Under fading the neighbours need more guides, to know the signal. */
static m6_time interval_of(const struct m6_router *router)
{
    const struct m6_guides *self = &links_of(router)->guides;

    return self->shortest_interval
           << (m6_grey_learn_sees_fading(router) ? m6_min(self->doublings, 1) : self->doublings);
}

static void broadcast(struct m6_router *router, const struct grey_guide *all, uint8_t count)
{
    struct grey_message header = {.count = count,
                                  .interval_ms =
                                      (uint16_t)m6_min(interval_of(router) / M6_MS, UINT16_MAX),
                                  .load = (uint8_t)m6_own_load(router)};
    uint8_t bytes[GREY_MAX_SIZE];

    for (struct m6_hop everyone = {0}; everyone.link.iface < router->interface_end;
         everyone.link.iface++) {
        header.threshold = m6_grey_learn_own_threshold(router, everyone.link.iface);
        m6_send_on_link(router, &everyone, GREY_PORT, 1, bytes,
                        m6_grey_wire_write_guides(&header, all, bytes));
    }
}

/* A message's source address stands for a distance of 0, but it may be a link-local one. */
static const struct m6_addr *address_to_add(const struct m6_router *router)
{
    return router->protocol->assigns_addresses ? m6_main_address(router) : NULL;
}

static int distance_to_tell(const struct m6_router *router, const struct guide *guide)
{
    const struct m6_addr *added = address_to_add(router);

    if (guide_is_used(router, guide))
        return guide_distance_via(router, &guide->next);
    if (guide_ends_here(router, &guide->dest))
        return guide->is_offer_due && !(added && m6_addr_equal(added, &guide->dest))
                   ? 0
                   : NOTHING_TO_TELL;
    if (!guide_has_way(router, &guide->nearest))
        return NOTHING_TO_TELL;

    int distance = guide_distance_via(router, &guide->nearest);
    /* A way that is as good as the path costs nothing to mention, and may lead to a better one. */
    bool is_alternative =
        guide_is_valid(router, &guide->farthest) && distance < guide->farthest.distance;

    return guide->is_offer_due || is_alternative ? distance : NOTHING_TO_TELL;
}

static void add(struct m6_router *router, struct pending_guides *pending, struct guide *guide)
{
    int distance = distance_to_tell(router, guide);

    if (distance == NOTHING_TO_TELL || pending->count == GREY_MAX_GUIDES)
        return;

    bool is_used = guide_is_used(router, guide);
    int passing = (100 - m6_guides_excess(router, &guide->dest)) * (100 - m6_load_excess(router));

    pending->all[pending->count++] =
        (struct grey_guide){.dest = guide->dest,
                            .distance = distance,
                            .excess = (uint8_t)(is_used ? 100 - passing / 100 : 0),
                            .is_offer = !is_used};
    guide->told_distance = distance;
    if (router->now >= guide->least_told_until || distance <= guide->least_told) {
        guide->least_told = distance;
        guide->least_told_until = router->now + ECHO_TIME;
    }
}

/* If not all fit, the paths in use go first. */
static void send_all(struct m6_router *router)
{
    struct m6_guides *self = &links_of(router)->guides;
    struct pending_guides pending;

    pending.count = 0;
    if (address_to_add(router))
        pending.all[pending.count++] =
            (struct grey_guide){.dest = *address_to_add(router), .is_offer = true};
    for (int wants_used = 1; wants_used >= 0; wants_used--) {
        for (struct guide *at = m6_table_first(&self->table); at; at = m6_table_next(at)) {
            if (guide_is_used(router, at) == wants_used) {
                add(router, &pending, at);
                at->is_offer_due = false;
            }
        }
    }
    broadcast(router, pending.all, pending.count);
    self->sent_at = router->now;
}

/* As in Trickle (RFC 6206), the interval doubles while nothing changes. */
static void on_due(struct m6_router *router, struct m6_timer *timer)
{
    struct m6_guides *self = &links_of(router)->guides;
    bool is_on_a_path = false;
    bool is_offer_due = false;

    for (const struct guide *at = m6_table_first(&self->table); at; at = m6_table_next(at)) {
        is_on_a_path |= guide_is_used(router, at) && at->is_steady;
        is_offer_due |= at->is_offer_due;
    }
    if (is_offer_due || is_on_a_path)
        send_all(router);
    if (!is_on_a_path)
        return;
    m6_arm(router, timer,
           router->now + interval_of(router) - m6_jitter(router, interval_of(router) / 4), on_due);
    self->doublings = (uint8_t)m6_min(self->doublings + 1, GUIDE_MOST_DOUBLINGS);
}

void m6_guides_note_change(struct m6_router *router)
{
    struct m6_guides *self = &links_of(router)->guides;
    m6_time earliest = m6_max(router->now, self->sent_at + self->shortest_interval);

    self->doublings = 0;
    if (!m6_timer_is_armed(&self->timer) || self->timer.due > earliest + GUIDE_JITTER)
        m6_arm(router, &self->timer, earliest + m6_jitter(router, GUIDE_JITTER), on_due);
}

void m6_guides_send_within(struct m6_router *router, m6_time longest_wait)
{
    m6_arm_by(router, &links_of(router)->guides.timer,
              router->now + m6_jitter(router, longest_wait), on_due);
}

void m6_guides_send_question(struct m6_router *router, const struct m6_addr *dest, int distance)
{
    broadcast(router, &(struct grey_guide){*dest, distance, .is_question = true}, 1);
}
