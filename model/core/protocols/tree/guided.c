#include "guided.h"

#include "forward.h"

/* The header's `guidance` has the last guided sender's distance, and counts the setbacks. */
#define DISTANCE_BITS 0x3fff
#define SETBACK 0x4000
#define MOST_SETBACKS 1

bool m6_tree_guided_home(const struct tree *self, const struct m6_packet *packet,
                         const struct tree_header *header, struct m6_addr *home)
{
    return tree_setting(self, TREE_GUIDE_INTERVAL) > 0 && !header->is_fragment &&
           m6_mip6_is_between_homes(&self->mobility, packet, home);
}

/* A guide may be out of date once. If the distance fails to fall again, the guides form a loop. */
static const struct m6_hop *follow(struct tree *self, const struct m6_addr *home,
                                   struct tree_header *header, struct m6_way way)
{
    int setbacks = header->guidance / SETBACK +
                   (header->is_guided && way.distance >= (header->guidance & DISTANCE_BITS));

    if (setbacks <= MOST_SETBACKS) {
        header->guidance = (uint16_t)(setbacks * SETBACK | way.distance);
        return way.hop;
    }
    m6_guide_forget(self->router, home);
    header->guidance = TREE_GUIDANCE_OVER;
    return NULL;
}

const struct m6_hop *m6_tree_guided_next_hop(struct tree *self, const struct m6_addr *home,
                                             struct tree_header *header, const struct m6_link *from)
{
    struct m6_way way = header->guidance == TREE_GUIDANCE_OVER
                            ? (struct m6_way){0}
                            : m6_guide_choose(self->router, home, from);

    /* A packet that has failed or waited here still has this node's own distance. */
    header->is_guided &= from != NULL;

    const struct m6_hop *hop = way.hop ? follow(self, home, header, way) : NULL;

    header->is_guided = hop;
    return hop;
}

void m6_tree_guided_leave(struct tree_header *header)
{
    header->is_guided = false;
    header->guidance = header->guidance ? TREE_GUIDANCE_OVER : 0;
}

static void on_wait_over(struct m6_router *router, struct m6_timer *timer)
{
    (void)timer;
    m6_tree_forward_retry(router);
}

bool m6_tree_guided_awaits_way(struct tree *self, const struct m6_addr *home,
                               const struct tree_header *header)
{
    m6_time until = tree_setting(self, M6_SALVAGE) && header->guidance != TREE_GUIDANCE_OVER
                        ? m6_guide_ask(self->router, home)
                        : 0;

    if (until > 0)
        m6_arm_by(self->router, &self->guide_timer, until, on_wait_over);
    return until > 0;
}

void m6_tree_guided_take_way(struct m6_router *router, const struct m6_addr *dest,
                             struct m6_way way)
{
    (void)dest;
    (void)way;
    m6_tree_forward_retry(router);
}
