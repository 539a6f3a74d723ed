/*
 * Ours: stops a node from joining one of its own descendants. Addresses cannot show this, because
 * they may be out of date.
 *
 * Before a parent accepts a node that may have descendants, it sends a check up to the root or to
 * a shared ancestor, and a verdict comes back. The check fails at any node that is changing its own
 * parent. Suppose that several changes together would form a loop. Then the check of the last one
 * to begin meets a node that is changing its parent, perhaps the joining node itself, and fails.
 */
#ifndef M6_TREE_CHECK_H
#define M6_TREE_CHECK_H

#include "state.h"

void m6_tree_check_begin(struct tree *self, uint8_t slot, const struct tree_message *accept);

/* Both return false if the message is stale. */
bool m6_tree_check_hear(struct tree *self, const struct tree_message *check,
                        const struct m6_hop *from);
bool m6_tree_check_hear_verdict(struct tree *self, const struct tree_message *verdict,
                                const struct m6_link *from);

#endif
