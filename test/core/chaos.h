/* What the seeded random tests share: a faulty medium, and links that come and go. */
#ifndef TEST_CHAOS_H
#define TEST_CHAOS_H

#include "net.h"

/* The number of seeds: MANET6_RANDOM_RUNS, if it is set. */
long chaos_runs(long otherwise);

/* Draws the links, and the rates of loss, duplication, delay and failed allocation. */
void chaos_begin(void);
/* Ends the faults, and links the nodes in a chain. */
void chaos_end(void);

int any_node(void);
int another_node(int node);
void change_a_link(void);

/* Changes a few bytes, and may cut the rest off. */
void damage(uint8_t *bytes, size_t *length);
/* Gives the router random values for these flags, and its device feedback or none. */
void mix_router(int node, struct m6_config config, const int *flags, size_t count);

#endif
