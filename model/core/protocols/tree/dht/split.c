#include "split.h"

#include "../children.h"

#define FRACTION_BITS 16
/* A weight is updated only when its subtree's size differs by more than this part of it. */
#define SLACK_DIVISOR 3

/* The output function of SplitMix64. */
static uint64_t mix(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* -log2(hash / 2^32), in fixed point so that all machines get the same result. */
static uint64_t negative_log(uint32_t hash)
{
    uint64_t value = hash | 1;
    uint64_t score = 1;

    for (; value >> 31 == 0; value <<= 1)
        score++;
    for (int i = 0; i < FRACTION_BITS; i++) {
        value = value * value >> 31;
        score = 2 * score - (value >> 32);
        value >>= value >> 32;
    }
    return score;
}

/* Weighted rendezvous hashing: the digit with the smallest -log2(hash) / weight wins. */
uint8_t m6_dht_split_choose(const struct dht_split *split, uint64_t key)
{
    uint64_t seed = key ^ mix(split->place);
    uint64_t best_score = 0;
    uint64_t best_weight = 0;
    uint8_t winner = 0;

    for (uint8_t digit = 0; digit <= TREE_MAX_CHILDREN; digit++) {
        uint64_t weight = digit ? split->weights[digit - 1] : 1;
        uint64_t score = weight ? negative_log((uint32_t)(mix(seed + digit) >> 32)) : 0;

        if (digit == 0 || score * best_weight < best_score * weight) {
            best_score = score;
            best_weight = weight;
            winner = digit;
        }
    }
    return winner;
}

static bool is_vacated(const struct dht_split *split, int digit)
{
    return split->vacated >> (digit - 1) & 1;
}

int m6_dht_split_digit_towards(const struct dht_split *split, tree_logical place)
{
    if (place == split->place)
        return 0;
    if (tree_is_under(place, split->place)) {
        uint8_t digit = tree_digit(place, tree_depth(split->place));

        return split->is_compact ? m6_tree_slot_owner_of_digit(digit) : digit;
    }
    for (uint8_t digit = 2; dht_split_digit_is_in_span(split, digit); digit++) {
        tree_logical child = dht_split_child(split, digit);

        if (child && tree_is_under(place, child) &&
            (split->weights[digit - 1] > 0 || is_vacated(split, digit)))
            return digit;
    }
    return DHT_ELSEWHERE;
}

/* A full node keeps its last digit for further children, which have no weight. */
bool m6_dht_split_disconnects(const struct dht_split *split, tree_logical place)
{
    int digit = m6_dht_split_digit_towards(split, place);

    return digit > 0 && ((split->weights[digit - 1] == 0 && digit != TREE_MAX_CHILDREN) ||
                         is_vacated(split, digit));
}

bool m6_dht_split_moves(const struct dht_split *split, uint64_t key, tree_logical owner)
{
    int digit = m6_dht_split_digit_towards(split, owner);

    return digit != DHT_ELSEWHERE &&
           (m6_dht_split_disconnects(split, owner) || m6_dht_split_choose(split, key) != digit);
}

bool m6_dht_split_weights_equal(const struct dht_split *a, const struct dht_split *b)
{
    return memcmp(a->weights, b->weights, sizeof a->weights) == 0;
}

static const struct tree_child *child_at(const struct dht *self, uint8_t digit)
{
    const struct tree *tree = tree_of(self->share.router);

    if (!dht_split_digit_is_in_span(&self->split, digit))
        return m6_tree_children_at(tree, m6_tree_slot_of_digit(tree, digit));
    return digit - 1 <= tree->span ? m6_tree_children_at(tree, digit - 1) : NULL;
}

bool m6_dht_split_update(struct dht *self)
{
    bool has_changed = false;

    self->split.is_compact = m6_tree_slots_are_compact(tree_of(self->share.router));
    for (uint8_t i = 0; i < TREE_MAX_CHILDREN; i++) {
        const struct tree_child *child = child_at(self, i + 1);
        int64_t size = child ? m6_max(child->size, 1) : 0;
        int64_t weight = self->split.weights[i];
        bool has_left = weight > 0 && (!child || child->ticket != self->tickets[i]);

        if (!has_left && m6_max(size - weight, weight - size) <= weight / SLACK_DIVISOR)
            continue;
        self->split.weights[i] = (uint16_t)size;
        self->split.vacated |= (uint16_t)(has_left << i);
        self->tickets[i] = child ? child->ticket : 0;
        has_changed = true;
    }
    self->split.version = (uint8_t)(self->split.version + has_changed);
    return has_changed;
}
