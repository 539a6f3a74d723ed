/*
 * Logical addresses (paper, section 2.1.2). A logical address has up to sixteen digits of four
 * bits, starting with the root's. A digit 0 ends it. It is the interface identifier of the node's
 * IPv6 addresses. The value 0 means no address.
 */
#ifndef M6_TREE_LOGICAL_H
#define M6_TREE_LOGICAL_H

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t tree_logical;

#define TREE_MAX_DEPTH 16
#define TREE_MAX_CHILDREN 15
#define TREE_ROOT (UINT64_C(1) << 60)
#define TREE_TEXT_SIZE (3 * TREE_MAX_DEPTH)

/* `level` is below TREE_MAX_DEPTH, and 0 for the root's own digit. */
static inline uint8_t tree_digit(tree_logical logical, int level)
{
    return logical >> (60 - 4 * level) & 0x0f;
}

/* The depth of the deepest common ancestor: the length of the common prefix, in digits. */
static inline uint8_t tree_common_depth(tree_logical a, tree_logical b)
{
    const uint64_t ones = UINT64_MAX / 0x0f;
    uint64_t zero_digits = ~(a | a >> 1 | a >> 2 | a >> 3) & ones;
    uint64_t ends = (a ^ b) | zero_digits;
    uint8_t depth = ends ? 0 : 1;

    for (uint8_t digits = TREE_MAX_DEPTH / 2; digits > 0; digits /= 2) {
        if (ends >> (64 - 4 * digits) == 0) {
            depth += digits;
            ends <<= 4 * digits;
        }
    }
    return depth;
}

/* The number of digits: 1 for the root. */
static inline uint8_t tree_depth(tree_logical logical)
{
    return tree_common_depth(logical, logical);
}

/* The parent's depth must be below TREE_MAX_DEPTH. */
static inline tree_logical tree_child(tree_logical parent, uint8_t digit)
{
    return parent | (tree_logical)digit << (60 - 4 * tree_depth(parent));
}

/* The depth must be above 1. */
static inline tree_logical tree_parent_of(tree_logical logical)
{
    return logical & ~(UINT64_C(0x0f) << (64 - 4 * tree_depth(logical)));
}

static inline uint8_t tree_last_digit(tree_logical logical)
{
    return tree_digit(logical, tree_depth(logical) - 1);
}

/* True for `top` itself and for its descendants. */
static inline bool tree_is_under(tree_logical logical, tree_logical top)
{
    return tree_common_depth(logical, top) == tree_depth(top);
}

/* Both addresses must start with the root's digit. */
static inline tree_logical tree_common_ancestor(tree_logical a, tree_logical b)
{
    return a & UINT64_MAX << (64 - 4 * tree_common_depth(a, b));
}

/* The number of hops between two nodes along the tree. */
static inline uint8_t tree_distance(tree_logical a, tree_logical b)
{
    return (uint8_t)(tree_depth(a) + tree_depth(b) - 2 * tree_common_depth(a, b));
}

static inline bool tree_is_logical(uint64_t identifier)
{
    uint8_t depth = tree_depth(identifier);

    return tree_digit(identifier, 0) == 1 &&
           (depth == TREE_MAX_DEPTH || identifier << 4 * depth == 0);
}

/* Writes the address as in "1.12.3". */
static inline void tree_logical_text(tree_logical logical, char text[TREE_TEXT_SIZE])
{
    for (int level = 0; level < tree_depth(logical); level++) {
        if (level > 0)
            *text++ = '.';
        if (tree_digit(logical, level) >= 10)
            *text++ = '1';
        *text++ = (char)('0' + tree_digit(logical, level) % 10);
    }
    *text = '\0';
}

#endif
