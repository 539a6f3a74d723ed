/*
 * The parent's side of joins and heartbeats (paper, sections 2.1.1 and 2.1.3).
 *
 * Ours: an offer reserves nothing. A child gets its slot only after it has accepted. So
 * simultaneous joins never get the same address, and a lost offer wastes none.
 */
#ifndef M6_TREE_CHILDREN_H
#define M6_TREE_CHILDREN_H

#include "slot.h"

/* The smallest free slot (paper, section 2.1.1), or 0 if this node takes no child now. */
uint8_t m6_tree_children_free_slot(const struct tree *self);

/* Ours: whether this node is full, but could make room for a node that has no other parent. */
bool m6_tree_children_could_widen(const struct tree *self);

/* The slot of the child at the link, in any state; or 0. */
uint8_t m6_tree_children_slot_of(const struct tree *self, const struct m6_link *link);

/* NULL unless that child has joined, and is not lost. */
const struct tree_child *m6_tree_children_at(const struct tree *self, uint8_t slot);

/* The number of nodes in the subtree, including this node. It is 1 for a leaf. */
uint16_t m6_tree_children_size(const struct tree *self);

void m6_tree_children_hear_accept(struct tree *self, const struct tree_message *accept,
                                  const struct m6_hop *from);
void m6_tree_children_hear_heartbeat(struct tree *self, const struct tree_message *heartbeat,
                                     const struct m6_hop *from, bool broadcast);

/* Accepts or refuses a child after its check. Returns false if no such check is under way. */
bool m6_tree_children_finish_check(struct tree *self, uint8_t slot, uint32_t ticket, bool is_safe);

/* Sends each child its address. Refuses those for which there is none now. */
void m6_tree_children_send_place(struct tree *self);

/* Marks as lost the child at `link`, or with NULL the children on inactive interfaces. */
void m6_tree_children_lose(struct tree *self, const struct m6_link *link);

#endif
