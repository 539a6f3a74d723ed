/* A node's place in its tree, and everything that must happen when the place changes. */
#ifndef M6_TREE_PLACE_H
#define M6_TREE_PLACE_H

#include "state.h"

/* Takes the place that an ack gives. `parent` is NULL if the parent stays the same. */
void m6_tree_place_take_from_ack(struct tree *self, const struct tree_message *ack,
                                 const struct m6_hop *parent);

/* The parent is unreachable, or has refused this node. The node is now adrift. */
void m6_tree_place_lose_parent(struct tree *self);

/* Makes this node the root of a tree without an uplink. */
void m6_tree_place_stand_in(struct tree *self, const struct tree_place *place);

/* Tells the children that this node is adrift, so that they search too. */
void m6_tree_place_announce_adrift(struct tree *self);

/* Call it when an interface, an address, the uplink or a parameter may have changed. */
void m6_tree_place_update(struct tree *self);

#endif
