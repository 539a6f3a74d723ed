/* The states in which runs begin. */
#ifndef SEARCH_START_H
#define SEARCH_START_H

#include "world.h"

/* Each set of links, with up to two histories for each set of senders, and a cold one. */
#define MAX_STARTS (64 * (2 * MAX_NODES + 1))

enum history {
    COLD,    /* the routers have just started */
    SETTLED, /* the senders have been sending to A for some seconds */
    ORPHANED /* the same, but A has then lost its uplink, and they have gone on */
};

struct start {
    uint8_t links;
    uint8_t senders; /* a bit for each node */
    enum history history;
};

/* Lists the starts on all connected networks, up to the names of nodes. Returns their number. */
size_t start_list(struct start starts[MAX_STARTS]);
/* It stops early at a loop. */
void start_build(struct start start, struct world *world);

#endif
