/* Candidates for a parent: the few neighbours nearest to a root that have room for a child. */
#ifndef M6_TREE_CANDIDATE_H
#define M6_TREE_CANDIDATE_H

#include "state.h"

/* What a weak link adds to a candidate's cost. */
#define TREE_WEAK_LINK_COST (2 * M6_GOOD_LINK)
/* A node leaves a parent whose link costs this much without the usual wait. */
#define TREE_POOR_LINK_COST (4 * M6_GOOD_LINK)

/* Takes an offer or a heartbeat. Returns whether the sender is now a candidate. */
bool m6_tree_candidate_hear(struct tree *self, const struct tree_message *message,
                            const struct m6_hop *from);

/* The candidate has refused or has not answered. It is not chosen for half a JoinInterval. */
void m6_tree_candidate_block(struct tree *self, const struct m6_link *link);

/*
 * The candidate nearest to a root (paper, section 2.1.1), chosen at random among equals; or NULL. A
 * candidate that has sent no offer counts if it was overheard at least `times` times. With 0, only
 * offers count.
 */
const struct tree_candidate *m6_tree_candidate_best(struct tree *self, uint8_t times);

/* The cost of the path to the root through it. */
int m6_tree_candidate_cost(const struct tree *self, const struct tree_candidate *candidate);

/* False if its signal is near the weakest that can carry data. */
bool m6_tree_candidate_has_strong_link(const struct tree *self,
                                       const struct tree_candidate *candidate);

#endif
