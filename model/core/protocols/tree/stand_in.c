#include "stand_in.h"

#include "candidate.h"
#include "children.h"
#include "place.h"

/* A node that has never had a place waits longer: the tree may be on its way. */
#define NEWCOMER_FACTOR 3
#define SIZE_SHIFT 26

static int size_class(const struct tree *self)
{
    int bits = 0;

    for (unsigned size = m6_tree_children_size(self); size > 0; size >>= 1)
        bits++;
    return bits;
}

static uint64_t site_prefix(const struct tree *self)
{
    const struct m6_addr *own = m6_main_address(self->router);

    return own                   ? m6_addr_half(own, 0)
           : self->place.logical ? self->place.prefix
                                 : TREE_DEFAULT_PREFIX;
}

static void on_due(struct m6_router *router, struct m6_timer *timer)
{
    struct tree *self = tree_of(router);

    if (tree_is_attached(self) || tree_has_parent(self) || !m6_is_up(router))
        return;
    if (self->attempt.tries > 0 || self->failed_searches == 0 || m6_tree_candidate_best(self, 1)) {
        if (self->place.logical)
            m6_arm(router, timer, tree_after(self, TREE_OFFER_WAIT), on_due);
        return;
    }

    /* The larger tree ranks higher, so that fewer nodes change their address when two merge. */
    uint32_t id = (uint32_t)size_class(self) << SIZE_SHIFT | m6_random(router) >> (32 - SIZE_SHIFT);

    m6_tree_place_stand_in(self, &(struct tree_place){site_prefix(self) | TREE_STAND_IN_SUBNET,
                                                      TREE_ROOT, id | TREE_STAND_IN_ID});
}

void m6_tree_stand_in_consider(struct tree *self)
{
    m6_time wait = tree_setting(self, TREE_STAND_IN_WAIT);

    if (wait == 0 || m6_timer_is_armed(&self->stand_in_timer))
        return;
    if (!self->place.logical)
        wait *= NEWCOMER_FACTOR;
    else if (m6_tree_children_size(self) == 1)
        return;
    m6_arm(self->router, &self->stand_in_timer,
           tree_now(self) + m6_back_off(self->router, wait) +
               (wait + m6_jitter(self->router, wait)) / m6_max(size_class(self), 1),
           on_due);
}
