#include "slot.h"

/* Nodes at this depth and below hand out spans, so the tree can be 6 + 2 * 10 nodes deep. */
#define FIRST_COMPACT_DEPTH 6
/* Every neighbour that a root turns away is a hop further from all other branches. */
#define ROOT_LEVELS 4
#define OWN_DIGIT TREE_MAX_CHILDREN
/* A compact level has slots with a span at digits 1, 5 and 9, and two without at 13 and 14. */
#define SPANS 3
#define SPANNED_DIGITS (SPANS * (TREE_MAX_SPAN + 1))

bool m6_tree_slots_are_compact(const struct tree *self)
{
    return tree_setting(self, TREE_ELASTIC_ADDRESSES) &&
           tree_depth(self->place.logical) >= FIRST_COMPACT_DEPTH;
}

static uint8_t slots_per_level(const struct tree *self)
{
    if (m6_tree_slots_are_compact(self))
        return SPANS + OWN_DIGIT - 1 - SPANNED_DIGITS;
    return self->is_wide ? OWN_DIGIT - 1 : TREE_MAX_CHILDREN;
}

static bool has_more_levels(const struct tree *self)
{
    return self->is_wide || m6_tree_slots_are_compact(self);
}

struct tree_range m6_tree_slot_range(const struct tree *self, uint8_t slot)
{
    tree_logical base = self->place.logical;

    if (slot <= self->span)
        return (struct tree_range){tree_parent_of(base), (uint8_t)(tree_last_digit(base) + slot),
                                   0};
    for (slot = (uint8_t)(slot - self->span); tree_depth(base) < TREE_MAX_DEPTH;
         base = tree_child(base, OWN_DIGIT)) {
        if (slot <= slots_per_level(self) && !m6_tree_slots_are_compact(self))
            return (struct tree_range){base, slot, 0};
        if (slot <= SPANS)
            return (struct tree_range){base, (uint8_t)((slot - 1) * (TREE_MAX_SPAN + 1) + 1),
                                       TREE_MAX_SPAN};
        if (slot <= slots_per_level(self))
            return (struct tree_range){base, (uint8_t)(SPANNED_DIGITS + slot - SPANS), 0};
        if (!has_more_levels(self))
            break;
        slot = (uint8_t)(slot - slots_per_level(self));
    }
    return (struct tree_range){0};
}

tree_logical m6_tree_slot_address(const struct tree *self, uint8_t slot)
{
    struct tree_range range = m6_tree_slot_range(self, slot);

    return tree_child(range.base, range.digit);
}

/* How often OWN_DIGIT stands in the address after `depth` digits, and before its last. */
static int own_digits_after(tree_logical logical, int depth)
{
    const uint64_t ones = UINT64_MAX / 0x0f;
    uint64_t rest = depth < TREE_MAX_DEPTH ? logical << 4 * depth : 0;
    uint64_t is_own = rest & rest >> 1 & rest >> 2 & rest >> 3;
    uint64_t is_digit = rest | rest >> 1 | rest >> 2 | rest >> 3;

    /* The product has the sum of all digits in its first. */
    return (int)((is_own & is_digit << 4 & ones) * ones >> 60);
}

uint8_t m6_tree_slot_hops(const struct tree *self, tree_logical a, tree_logical b)
{
    int common = tree_common_depth(a, b);
    int hops = tree_depth(a) + tree_depth(b) - 2 * common;

    if (tree_setting(self, TREE_ELASTIC_ADDRESSES))
        hops -= own_digits_after(a, common) + own_digits_after(b, common);
    return (uint8_t)hops;
}

static uint8_t slot_in_span(const struct tree *self, tree_logical target)
{
    tree_logical here = self->place.logical;
    int level = tree_depth(here) - 1;
    int slot = tree_digit(target, level) - tree_digit(here, level);

    return tree_common_depth(here, target) == level && slot > 0 && slot <= self->span
               ? (uint8_t)slot
               : 0;
}

uint8_t m6_tree_slot_towards(const struct tree *self, tree_logical target)
{
    tree_logical here = self->place.logical;
    int slot = self->span;

    if (!here || target == here)
        return 0;
    if (!tree_is_under(target, here))
        return slot_in_span(self, target);
    for (int level = tree_depth(here); level < tree_depth(target); level++) {
        int digit = tree_digit(target, level);

        if (digit == OWN_DIGIT && has_more_levels(self)) {
            slot += slots_per_level(self);
            continue;
        }
        if (!m6_tree_slots_are_compact(self))
            slot += digit;
        else if (digit <= SPANNED_DIGITS)
            slot += (digit - 1) / (TREE_MAX_SPAN + 1) + 1;
        else
            slot += SPANS + digit - SPANNED_DIGITS;
        return (uint8_t)m6_min(slot, TREE_NO_SLOT);
    }
    return TREE_NO_SLOT;
}

uint8_t m6_tree_slot_of_digit(const struct tree *self, uint8_t digit)
{
    tree_logical here = self->place.logical;
    uint8_t slot =
        tree_depth(here) < TREE_MAX_DEPTH ? m6_tree_slot_towards(self, tree_child(here, digit)) : 0;

    return slot > 0 && slot < TREE_NO_SLOT && m6_tree_slot_range(self, slot).digit == digit ? slot
                                                                                            : 0;
}

uint8_t m6_tree_slot_owner_of_digit(uint8_t digit)
{
    return (uint8_t)(digit - (digit <= SPANNED_DIGITS ? (digit - 1) % (TREE_MAX_SPAN + 1) : 0));
}

uint8_t m6_tree_slots_offered(const struct tree *self)
{
    if (self->is_root && tree_setting(self, TREE_ELASTIC_ADDRESSES))
        return ROOT_LEVELS * (OWN_DIGIT - 1);
    return (uint8_t)(self->span + slots_per_level(self));
}

bool m6_tree_slot_is_base_of(tree_logical base, tree_logical logical)
{
    if (tree_depth(logical) > FIRST_COMPACT_DEPTH && base == tree_parent_of(logical))
        return true;
    while (tree_depth(base) > tree_depth(logical) && tree_last_digit(base) == OWN_DIGIT)
        base = tree_parent_of(base);
    return base == logical;
}
