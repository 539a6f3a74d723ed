#include "state.h"
#include "wire.h"

#define QUIET_AFTER_OFFER (400 * M6_MS)
#define QUIET_AFTER_SHORT_CUT (800 * M6_MS)
#define ANSWER_JITTER (10 * M6_MS)
/* How long a neighbour's word on its load, and on the queues beyond it, counts. */
#define LOAD_VALID_FOR (3 * M6_SECOND)

static bool is_same_neighbor(const struct guide_witness *a, const struct guide_witness *b)
{
    return m6_link_equal(&a->hop.link, &b->hop.link);
}

static struct m6_way way_via_nearest(const struct m6_router *router, const struct guide *guide)
{
    return (struct m6_way){&guide->nearest.hop, guide_distance_via(router, &guide->nearest), false};
}

static void offer(struct m6_router *router, struct guide *guide, m6_time longest_wait)
{
    guide->is_offer_due = true;
    guide->quiet_until = router->now + m6_back_off(router, QUIET_AFTER_OFFER);
    m6_guides_send_within(router, longest_wait);
}

/* The cheaper a node's way, the sooner it answers, and the others then stay silent. */
static void answer(struct m6_router *router, struct guide *guide, const struct guide_witness *asker)
{
    if (is_same_neighbor(&guide->nearest, asker))
        guide->nearest.valid_until = 0;

    struct m6_way way = m6_guide_way(router, &guide->dest, &asker->hop.link);
    int slack = asker->distance - guide_link_cost(router, asker) - way.distance;

    if ((way.hop && slack >= M6_GOOD_LINK / 2) || guide_ends_here(router, &guide->dest))
        offer(
            router, guide,
            m6_back_off(router, slack >= 3 * M6_GOOD_LINK / 2 ? ANSWER_JITTER : 3 * ANSWER_JITTER));
}

static void withdraw_if_no_better(struct m6_router *router, struct guide *guide, int offered)
{
    if (guide_ends_here(router, &guide->dest) || guide_is_used(router, guide) ||
        !guide_is_valid(router, &guide->nearest) ||
        guide_is_clearly_less(guide_distance_via(router, &guide->nearest), offered))
        return;
    guide->is_offer_due = false;
    guide->quiet_until = router->now + m6_back_off(router, QUIET_AFTER_OFFER);
}

static void update_nearest(const struct m6_router *router, struct guide *guide,
                           const struct guide_witness *heard)
{
    struct guide_witness *nearest = &guide->nearest;
    bool may_lead_back = router->now < guide->least_told_until &&
                         heard->distance >= guide->least_told + M6_GOOD_LINK;

    if (is_same_neighbor(nearest, heard))
        nearest->valid_until = 0;
    if (!may_lead_back &&
        (!guide_is_valid(router, nearest) ||
         guide_distance_via(router, heard) <= guide_distance_via(router, nearest)))
        *nearest = *heard;
}

static void update_farthest(const struct m6_router *router, struct guide *guide,
                            const struct guide_witness *heard)
{
    struct guide_witness *farthest = &guide->farthest;

    if (!guide_is_valid(router, farthest) || is_same_neighbor(farthest, heard) ||
        heard->distance - guide_link_cost(router, heard) >=
            farthest->distance - guide_link_cost(router, farthest))
        *farthest = *heard;
}

/* A node on the path takes a short cut itself. One beside the path offers it. */
static void look_for_short_cut(struct m6_router *router, struct guide *guide)
{
    bool is_end = guide_ends_here(router, &guide->dest);

    if (router->now < guide->quiet_until || !(is_end || guide_has_way(router, &guide->nearest)))
        return;

    int distance = is_end ? 0 : guide_distance_via(router, &guide->nearest);

    if (!guide_is_used(router, guide)) {
        if (guide_is_valid(router, &guide->farthest) &&
            guide_is_clearly_less(distance + guide_link_cost(router, &guide->farthest),
                                  guide->farthest.distance))
            offer(router, guide, GUIDE_JITTER);
    } else if (!is_end &&
               guide_is_clearly_less(distance, guide_distance_via(router, &guide->next))) {
        guide->quiet_until = router->now + m6_back_off(router, QUIET_AFTER_SHORT_CUT);
        links_of(router)->guides.on_way(router, &guide->dest, way_via_nearest(router, guide));
    }
}

static bool is_answered(const struct m6_router *router, const struct guide *guide)
{
    return router->now < guide->asked_until && !guide_is_used(router, guide) &&
           guide_has_way(router, &guide->nearest) &&
           guide->nearest.distance <= guide_distance_via(router, &guide->next) + M6_GOOD_LINK / 2;
}

static void take(struct m6_router *router, const struct grey_guide *told,
                 const struct guide_witness *heard)
{
    struct guide *guide = m6_guides_obtain(router, &told->dest);

    if (!guide)
        return;
    if (told->is_question) {
        answer(router, guide, heard);
        return;
    }

    bool is_next = guide_is_used(router, guide) && is_same_neighbor(&guide->next, heard);

    if (told->is_offer)
        withdraw_if_no_better(router, guide, told->distance);
    else
        update_farthest(router, guide, heard);
    if (!is_next) {
        update_nearest(router, guide, heard);
    } else if (!told->is_offer || told->distance == 0) {
        guide->next.distance = heard->distance;
        guide->is_next_told = true;
        guide->excess = told->excess;
        guide->excess_until = router->now + LOAD_VALID_FOR;
    }
    if (is_answered(router, guide))
        links_of(router)->guides.on_way(router, &guide->dest, way_via_nearest(router, guide));
    else
        look_for_short_cut(router, guide);
}

void m6_guides_hear(struct m6_router *router, const struct grey_message *guides,
                    const struct m6_hop *sender)
{
    const struct m6_guides *self = &links_of(router)->guides;
    m6_time interval =
        m6_min(guides->interval_ms * M6_MS, self->shortest_interval << GUIDE_MOST_DOUBLINGS);
    struct guide_witness heard = {*sender, .valid_until = router->now + interval * 5 / 4};

    m6_load_hear(router, guides->load, router->now + LOAD_VALID_FOR);
    if (m6_table_find(&self->table, &sender->addr))
        take(router, &(struct grey_guide){.dest = sender->addr}, &heard);
    for (uint8_t i = 0; i < guides->count; i++) {
        struct grey_guide told = m6_grey_wire_guide_at(guides, i);

        heard.distance = told.distance;
        if (m6_addr_is_routable(&told.dest) &&
            m6_addr_is_ipv4(&told.dest) == router->protocol->is_ipv4)
            take(router, &told, &heard);
    }
}
