/*
 * The states of single routers, by number. The same state and event always give the same result,
 * so the core runs once for each such pair, however many states of the network contain it.
 */
#ifndef SEARCH_NODE_H
#define SEARCH_NODE_H

#include "host.h"

/* What the search needs to know of a router without loading it. */
struct view {
    m6_time deadline;
    int8_t next_hop[INTERNET + 1]; /* by destination */
};

/* Both return the router's new state, and fill `sent`. */
uint32_t node_create(int node, m6_time now, struct sent *sent);
uint32_t node_pass(int node, uint32_t state, struct event event, struct sent *sent);

/* The pointer is valid until a router runs again. */
const struct view *node_view(uint32_t state);
/* Ends the life of all states and frames. */
void node_forget(void);

#endif
