/* Decides which node owns a key. */
#ifndef M6_DHT_SPLIT_H
#define M6_DHT_SPLIT_H

#include "state.h"

/*
 * The digit of the child that gets the key, or 0 if the node keeps it. Each gets a share of the
 * keys in proportion to its weight. When one weight changes, no key moves between the others.
 */
uint8_t m6_dht_split_choose(const struct dht_split *split, uint64_t key);

#define DHT_ELSEWHERE (-1)

/* The digit of the child that the place is at or below; 0 for the node itself, or DHT_ELSEWHERE. */
int m6_dht_split_digit_towards(const struct dht_split *split, tree_logical place);

/* Whether the place is at or below a child that has left, even if another has its digit now. */
bool m6_dht_split_disconnects(const struct dht_split *split, tree_logical place);

/* Whether the node at `owner` may have lost the key through this split. */
bool m6_dht_split_moves(const struct dht_split *split, uint64_t key, tree_logical owner);

bool m6_dht_split_weights_equal(const struct dht_split *a, const struct dht_split *b);

/* Updates this node's split from its children. Returns true if it has changed. */
bool m6_dht_split_update(struct dht *self);

#endif
