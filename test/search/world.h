/* One state of the whole network, and the steps that lead from it to others. */
#ifndef SEARCH_WORLD_H
#define SEARCH_WORLD_H

#include "node.h"

#define MAX_FRAMES 200
/* Four for each frame, and those of the nodes and the links. */
#define MAX_STEPS (4 * MAX_FRAMES + 64)

/* It has no padding, because its first world_size() bytes are a key. */
struct world {
    m6_time now;
    uint32_t nodes[MAX_NODES];
    uint8_t links;   /* a set of link_bit() */
    uint8_t uplinks; /* a bit for each gateway */
    uint8_t used[BUDGETS];
    uint8_t frame_count;
    uint32_t frames[MAX_FRAMES]; /* in flight; sorted, so that their history does not matter */
};

enum step_kind {
    DELIVER,       /* frame `a` arrives */
    FAIL,          /* frame `a` is lost; link feedback reports it, if it is a unicast */
    VANISH,        /* unicast `a` is lost, and nothing reports it */
    LOSE_ACK,      /* unicast `a` arrives, but is reported as failed */
    FIRE,          /* the clock moves to the deadline of node `a`, whose due timers fire */
    ORIGINATE,     /* node `a` sends a data packet to `b` */
    TOGGLE_LINK,   /* between `a` and `b` */
    TOGGLE_UPLINK, /* of node `a` */
    RESTART,       /* node `a` reboots */
    WAIT           /* world_run() for a second */
};

struct step {
    uint8_t kind;
    uint8_t a;
    uint8_t b;
};

static inline uint8_t link_bit(int a, int b)
{
    return (uint8_t)(1U << (a < b ? b * (b - 1) / 2 + a : a * (a - 1) / 2 + b));
}

static inline size_t world_size(const struct world *world)
{
    return offsetof(struct world, frames) + world->frame_count * sizeof world->frames[0];
}

/* New routers with these links, and no gateway. */
void world_create(struct world *world, uint8_t links);
/* Lists every step that is possible within the budgets. Returns their number. */
size_t world_steps(const struct world *world, struct step steps[MAX_STEPS]);
void world_take(struct world *world, struct step step);
/* Runs in one fixed order, without delay or loss on working links. It stops early at a loop. */
void world_run(struct world *world, m6_time duration);

/* Where a packet for `dest` would go from `node`, or NOBODY. */
int world_next_hop(const struct world *world, int node, int dest);

struct loop {
    int dest; /* NOBODY if there is no loop */
    int node; /* one that is on the cycle */
};

/* The invariant. With gateways it covers the way to INTERNET, and otherwise that to each node. */
struct loop world_find_loop(const struct world *world);

static inline bool world_has_loop(const struct world *world)
{
    return world_find_loop(world).dest != NOBODY;
}

#endif
