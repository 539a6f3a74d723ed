/* Offers: the answers to a neighbour's join (paper, section 2.1.1). */
#ifndef M6_TREE_OFFER_H
#define M6_TREE_OFFER_H

#include "state.h"

void m6_tree_offer_hear_join(struct tree *self, const struct tree_message *join,
                             const struct m6_hop *from);

/* Ours: counts another node's offer, which may make this node's offer unnecessary. */
void m6_tree_offer_hear_other(struct tree *self, const struct tree_message *offer);

#endif
