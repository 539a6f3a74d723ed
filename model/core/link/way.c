#include "state.h"

#define IN_USE_FOR (2 * M6_SECOND)
#define ANSWER_WAIT (100 * M6_MS)
/* After a break, a way may be up to this much longer than the path was. */
#define ACCEPTED_DETOUR (2 * M6_GOOD_LINK)

static struct guide *find(const struct m6_router *router, const struct m6_addr *dest)
{
    return m6_table_find(&links_of(router)->guides.table, dest);
}

static void on_idle(struct m6_router *router, struct m6_timer *timer)
{
    struct guide *guide = m6_entry_of_timer(timer);
    m6_time due =
        m6_max(guide->used_until, m6_max(guide->nearest.valid_until, guide->farthest.valid_until));

    if (due > router->now)
        m6_arm(router, timer, due, on_idle);
    else
        m6_table_remove(&links_of(router)->guides.table, guide);
}

struct guide *m6_guides_obtain(struct m6_router *router, const struct m6_addr *dest)
{
    struct m6_guides *self = &links_of(router)->guides;
    struct guide *guide =
        self->shortest_interval > 0
            ? m6_table_obtain(&self->table, dest, m6_setting(router, M6_MAX_NEIGHBORS))
            : NULL;

    if (guide && !m6_timer_is_armed(&guide->entry.timer))
        m6_arm(router, &guide->entry.timer, router->now + IN_USE_FOR, on_idle);
    return guide;
}

static bool is_news(const struct m6_router *router, const struct guide *guide)
{
    int distance = guide_distance_via(router, &guide->next);
    int told = guide->told_distance;

    return told < 0 || m6_max(distance - told, told - distance) >=
                           GUIDE_LEAST_GAIN + m6_min(distance, told) / 8;
}

/* A single packet is not worth a guide, so the first is sent only when a second has come. */
static void use(struct m6_router *router, struct guide *guide, const struct m6_hop *next,
                int distance, bool is_told)
{
    if (!guide_is_used(router, guide) || !m6_link_equal(&guide->next.hop.link, &next->link) ||
        (!guide->is_next_told && guide->next.distance != distance)) {
        guide->next = (struct guide_witness){*next, distance, M6_NEVER};
        guide->is_next_told = is_told;
        guide->asked_until = 0;
        guide->told_distance = -1;
    }
    guide->is_steady = router->now < guide->used_until;
    guide->used_until = router->now + IN_USE_FOR;
    if (guide->is_steady && is_news(router, guide))
        m6_guides_note_change(router);
}

void m6_guide_note_use(struct m6_router *router, const struct m6_addr *dest,
                       const struct m6_hop *next, int hops)
{
    struct guide *guide = m6_guides_obtain(router, dest);

    if (!guide)
        return;
    if (hops > 1 && guide_has_way(router, &guide->nearest) &&
        m6_link_equal(&guide->nearest.hop.link, &next->link))
        use(router, guide, next, guide->nearest.distance, true);
    else
        use(router, guide, next, (hops - 1) * M6_GOOD_LINK, hops == 1);
}

static bool starts_with(const struct guide_witness *witness, const struct m6_link *link)
{
    return link && m6_link_equal(&witness->hop.link, link);
}

struct m6_way m6_guide_way(const struct m6_router *router, const struct m6_addr *dest,
                           const struct m6_link *avoid)
{
    const struct guide *guide = find(router, dest);

    if (!guide)
        return (struct m6_way){0};

    bool is_used = guide_is_used(router, guide);
    const struct guide_witness *witness = is_used ? &guide->next : &guide->nearest;

    if (!guide_has_way(router, witness) || starts_with(witness, avoid))
        return (struct m6_way){0};
    return (struct m6_way){&witness->hop, guide_distance_via(router, witness), is_used};
}

int m6_guide_used_distance(const struct m6_router *router, const struct m6_addr *dest)
{
    const struct guide *guide = find(router, dest);

    return guide && router->now < guide->used_until ? guide_distance_via(router, &guide->next) : 0;
}

m6_time m6_guide_ask(struct m6_router *router, const struct m6_addr *dest)
{
    struct guide *guide = find(router, dest);

    if (!guide || guide_is_used(router, guide))
        return 0;
    if (guide->asked_until == 0 && router->now < guide->used_until && guide->is_steady &&
        guide_knows_distance(&guide->next)) {
        guide->asked_until = router->now + ANSWER_WAIT + m6_queueing_time(router);
        m6_guides_send_question(router, dest,
                                guide_distance_via(router, &guide->next) + ACCEPTED_DETOUR);
    }
    return router->now < guide->asked_until ? guide->asked_until : 0;
}

static bool prefers_nearest(const struct m6_router *router, const struct guide *guide,
                            bool has_path)
{
    int distance = guide_distance_via(router, &guide->next);

    if (has_path)
        return guide_is_clearly_less(guide_distance_via(router, &guide->nearest), distance);
    return router->now >= guide->used_until ||
           guide->nearest.distance < distance + (guide->asked_until > 0 ? M6_GOOD_LINK : 0);
}

struct m6_way m6_guide_choose(struct m6_router *router, const struct m6_addr *dest,
                              const struct m6_link *avoid)
{
    struct guide *guide = find(router, dest);

    if (!guide)
        return (struct m6_way){0};

    bool has_path = m6_guide_is_followed(router, dest) && !starts_with(&guide->next, avoid);

    if (guide_has_way(router, &guide->nearest) && !starts_with(&guide->nearest, avoid) &&
        prefers_nearest(router, guide, has_path))
        use(router, guide, &guide->nearest.hop, guide->nearest.distance, true);
    else if (has_path)
        use(router, guide, &guide->next.hop, guide->next.distance, true);
    else
        return (struct m6_way){0};
    return (struct m6_way){&guide->next.hop, guide_distance_via(router, &guide->next), true};
}

bool m6_guide_is_followed(const struct m6_router *router, const struct m6_addr *dest)
{
    return m6_guide_way(router, dest, NULL).is_used;
}

void m6_guide_forget(struct m6_router *router, const struct m6_addr *dest)
{
    struct guide *guide = find(router, dest);

    if (guide)
        guide->next.valid_until = guide->nearest.valid_until = 0;
}

int m6_guides_excess(const struct m6_router *router, const struct m6_addr *dest)
{
    const struct guide *guide = find(router, dest);

    return guide && guide_is_used(router, guide) && router->now < guide->excess_until
               ? guide->excess
               : 0;
}

void m6_guides_lose(struct m6_router *router, const struct m6_link *link)
{
    for (struct guide *at = m6_table_first(&links_of(router)->guides.table); at;
         at = m6_table_next(at)) {
        struct guide_witness *witnesses[] = {&at->next, &at->nearest, &at->farthest};

        for (size_t i = 0; i < sizeof witnesses / sizeof witnesses[0]; i++) {
            if (starts_with(witnesses[i], link))
                witnesses[i]->valid_until = 0;
        }
    }
}

void m6_guide_configure(struct m6_router *router, m6_time interval, m6_way_fn *on_way)
{
    if (interval == 0)
        m6_guides_stop(router);
    links_of(router)->guides.shortest_interval = interval;
    links_of(router)->guides.on_way = on_way;
}

void m6_guides_start(struct m6_router *router)
{
    links_of(router)->guides = (struct m6_guides){.table = M6_TABLE(router, struct guide, dest)};
}

void m6_guides_stop(struct m6_router *router)
{
    m6_table_clear(&links_of(router)->guides.table);
    m6_cancel(router, &links_of(router)->guides.timer);
}
