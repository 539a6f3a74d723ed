/*
 * Ours (StandInWait). Where no root is left, a node becomes one without an uplink, and is the home
 * agent of all. Its tree has the last /64 of the site, and an id that is also its rank. Nodes leave
 * it for any real tree, and for a stand-in of higher rank, until one tree is left.
 */
#ifndef M6_TREE_STAND_IN_H
#define M6_TREE_STAND_IN_H

#include "state.h"

/* The higher, the better the tree. All real trees have the same rank. */
static inline int64_t tree_rank(const struct tree_place *place)
{
    return tree_is_stand_in(place) ? (int64_t)place->tree_id : INT64_MAX;
}

/* Call it when the node has lost its parent, and when a packet waits for the node to join. */
void m6_tree_stand_in_consider(struct tree *self);

#endif
