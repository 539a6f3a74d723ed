/* The breadth-first search from one state. */
#ifndef SEARCH_SEARCH_H
#define SEARCH_SEARCH_H

#include "world.h"

struct totals {
    uint64_t states; /* distinct ones, from which every step was tried */
    uint64_t steps;  /* after each, the invariant was checked */
};

struct run {
    int length;
    struct step steps[MAX_DEPTH];
};

/* If a run of at most `depth` steps leads to a loop, gives a shortest one and returns true. */
bool search(const struct world *first, int depth, struct totals *totals, struct run *run);

#endif
