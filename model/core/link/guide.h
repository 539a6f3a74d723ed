/*
 * The state behind ../guide.h. way.c answers the protocol, guide_send.c sends this node's guides,
 * and guide_hear.c takes the neighbours'.
 */
#ifndef M6_LINK_GUIDE_H
#define M6_LINK_GUIDE_H

#include "../guide.h"
#include "../protocol.h"

#define GUIDE_MOST_DOUBLINGS 3
#define GUIDE_JITTER (200 * M6_MS)
/* A short cut must save at least this much. */
#define GUIDE_LEAST_GAIN (M6_GOOD_LINK * 3 / 4)

struct grey_message;

/* What one neighbour has said of its distance. */
struct guide_witness {
    struct m6_hop hop;
    int distance;
    m6_time valid_until;
};

/* What this node knows of the ways to one destination. */
struct guide {
    struct m6_entry entry;
    struct m6_addr dest;

    struct guide_witness next; /* on the path in use */
    bool is_next_told;         /* otherwise its distance is the protocol's guess */
    bool is_steady;            /* more than one packet has taken the path */
    m6_time used_until;
    uint8_t excess; /* the percentage of packets that the queues further on would drop */
    m6_time excess_until;
    m6_time asked_until; /* 0 unless the path has broken, and the neighbours have been asked */

    struct guide_witness nearest;  /* the best other way */
    struct guide_witness farthest; /* the one that would gain most by a way through this node */
    bool is_offer_due;
    m6_time quiet_until; /* no offer and no short cut until then */

    int told_distance; /* in this node's last guide; -1 if that was for another path */
    int least_told;    /* lately. A neighbour that tells more may have its way from this node */
    m6_time least_told_until;
};

struct m6_guides {
    struct m6_table table;
    m6_way_fn *on_way;
    m6_time shortest_interval;
    uint8_t doublings;
    m6_time sent_at;
    struct m6_timer timer;
};

static inline int guide_link_cost(const struct m6_router *router,
                                  const struct guide_witness *witness)
{
    return m6_link_cost(router, &witness->hop.link);
}

static inline int guide_distance_via(const struct m6_router *router,
                                     const struct guide_witness *witness)
{
    return witness->distance + guide_link_cost(router, witness);
}

static inline bool guide_is_valid(const struct m6_router *router,
                                  const struct guide_witness *witness)
{
    return router->now < witness->valid_until &&
           m6_interface_is_active(router, witness->hop.link.iface);
}

static inline bool guide_knows_distance(const struct guide_witness *witness)
{
    return witness->distance < M6_UNKNOWN_HOPS * M6_GOOD_LINK / 2;
}

static inline bool guide_has_way(const struct m6_router *router,
                                 const struct guide_witness *witness)
{
    return guide_is_valid(router, witness) && guide_knows_distance(witness);
}

static inline bool guide_is_used(const struct m6_router *router, const struct guide *guide)
{
    return router->now < guide->used_until && guide_is_valid(router, &guide->next);
}

static inline bool guide_ends_here(const struct m6_router *router, const struct m6_addr *dest)
{
    return m6_owns(router, dest) || m6_leaves_here(router, dest);
}

/* A distance that is no whole number of hops has estimates in it, and so has an error. */
static inline bool guide_is_clearly_less(int distance, int other)
{
    return distance + GUIDE_LEAST_GAIN + (other % M6_GOOD_LINK ? other / 12 : 0) <= other;
}

void m6_guides_start(struct m6_router *router);
void m6_guides_stop(struct m6_router *router);
/* NULL if guides are off, or the table is full. */
struct guide *m6_guides_obtain(struct m6_router *router, const struct m6_addr *dest);
void m6_guides_lose(struct m6_router *router, const struct m6_link *link);
/* The percentage of its own packets for `dest` that this node should not send. */
int m6_guides_excess(const struct m6_router *router, const struct m6_addr *dest);

/* A path in use has changed, so the next guide is due after the shortest interval. */
void m6_guides_note_change(struct m6_router *router);
void m6_guides_send_within(struct m6_router *router, m6_time longest_wait);
void m6_guides_send_question(struct m6_router *router, const struct m6_addr *dest, int distance);

void m6_guides_hear(struct m6_router *router, const struct grey_message *guides,
                    const struct m6_hop *sender);

#endif
