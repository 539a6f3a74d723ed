/*
 * YieldToData. How full the air is around this node: the share of time in which frames wait in its
 * devices, or in a neighbour's. And by how much this node is sent more than it can pass on.
 */
#ifndef M6_LINK_LOAD_H
#define M6_LINK_LOAD_H

#include "../router.h"

struct m6_load {
    int busy_share; /* in parts of M6_ONE, at `sampled_at` */
    m6_time sampled_at;
    int heard_percent; /* the highest that a neighbour has told lately */
    m6_time heard_until;

    /* The unicasts of the present period: given to the device, and reported or taken back. */
    int given;
    int accounted;
    bool has_lossy_link; /* that holds the queue up, and sending less would not help */
    m6_time period_start;
    int excess_percent;
};

/* Call it before giving a unicast to the device, and the next when one has ended. */
void m6_load_note_given(struct m6_router *router, uint8_t iface);
void m6_load_note_accounted(struct m6_router *router);

/* A neighbour's own load, which counts until `until`. */
void m6_load_hear(struct m6_router *router, int percent, m6_time until);

/* A percentage, of this node alone. */
int m6_load_excess(const struct m6_router *router);

#endif
