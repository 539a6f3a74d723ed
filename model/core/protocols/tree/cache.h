/* The soft state routing cache (paper, section 2.2.1): overheard neighbours, used as short cuts. */
#ifndef M6_TREE_CACHE_H
#define M6_TREE_CACHE_H

#include "state.h"

struct tree_cached {
    struct m6_entry entry;
    struct m6_hop hop; /* the link is the key */
    struct tree_place place;
    uint16_t size; /* the number of nodes in its subtree */
    m6_time heard_at;
    int64_t value; /* as of then */
};

void m6_tree_cache_hear(struct tree *self, const struct tree_message *heartbeat,
                        const struct m6_hop *from);

/*
 * The cached neighbour nearest to `target`, if it is fewer than `distance` hops from it; or NULL.
 */
const struct tree_cached *m6_tree_cache_nearest(const struct tree *self, tree_logical target,
                                                uint8_t distance);

/* A packet for `target` has gone over the link. */
void m6_tree_cache_note_target(struct tree *self, tree_logical target, const struct m6_link *via);

/* Removes the entry for `link`. With NULL: those on inactive interfaces or beyond CacheSize. */
void m6_tree_cache_forget(struct tree *self, const struct m6_link *link);

#endif
