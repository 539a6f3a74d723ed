/*
 * Which address each child gets. A child has a slot, which it keeps while its parent moves. In the
 * paper the slot is the child's last digit. Ours (ElasticAddresses) lifts the two limits of that:
 *
 *   width  A full node gives digit 15 to itself, and numbers further children below it: 1.2.15.1,
 *          1.2.15.2 and so on.
 *   depth  Deep in the tree, a child also gets the three digits after its own, its span. It gives
 *          them to its first children, so 1.2.5 is the parent of 1.2.6, and one digit serves two
 *          hops.
 *
 * A router that knows neither still forwards correctly, by prefix.
 */
#ifndef M6_TREE_SLOT_H
#define M6_TREE_SLOT_H

#include "state.h"

/* From m6_tree_slot_towards(): the address belongs to this node's range, but no slot has it. */
#define TREE_NO_SLOT (TREE_MAX_SLOTS + 1)

struct tree_range {
    tree_logical base;
    uint8_t digit; /* after `base`; 0 if the slot has no address at this depth */
    uint8_t span;
};

struct tree_range m6_tree_slot_range(const struct tree *self, uint8_t slot);

/* The address of the child in that slot, which must have one. */
tree_logical m6_tree_slot_address(const struct tree *self, uint8_t slot);

/* Hops along the tree. Unlike tree_distance(), it does not count a full node's own digit 15. */
uint8_t m6_tree_slot_hops(const struct tree *self, tree_logical a, tree_logical b);

/* The slot whose range has the target; 0 if the target is this node, or is not below it. */
uint8_t m6_tree_slot_towards(const struct tree *self, tree_logical target);

/* The slot whose address is this node's with that digit added, or 0. */
uint8_t m6_tree_slot_of_digit(const struct tree *self, uint8_t digit);

/* Whether this node gives spans to its children. */
bool m6_tree_slots_are_compact(const struct tree *self);

/* Below a node that gives spans: the digit of the child whose range has that digit. */
uint8_t m6_tree_slot_owner_of_digit(uint8_t digit);

/* How many slots this node offers to anyone. The others are for nodes with no other parent. */
uint8_t m6_tree_slots_offered(const struct tree *self);

/* Whether a node at `logical` could have sent an ack with this base. */
bool m6_tree_slot_is_base_of(tree_logical base, tree_logical logical);

#endif
