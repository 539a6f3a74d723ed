/*
 * What the hash table adds to the messages of share/wire.h. A place is a logical address. The
 * paper gives no formats, so these are ours; doc/sharing.md has the layouts.
 */
#ifndef M6_DHT_WIRE_H
#define M6_DHT_WIRE_H

#include "../../../share/wire.h"
#include "../wire.h"

#define DHT_MAX_SPLIT_SIZE (12 + 2 * TREE_MAX_CHILDREN)

/*
 * In a publish and a withdraw, `round` is the number of the last bulletin that the provider has
 * heard. In a bulletin, `id` is its number.
 */
enum dht_type {
    DHT_PUBLISH = SHARE_FIRST_OWN_TYPE, /* body: the provider's id (8 bytes) and one record */
    DHT_WITHDRAW,                       /* body: the provider's id */
    DHT_STORED,                         /* acknowledges a publish or a withdraw */
    DHT_REPORT,                         /* body: the sender's split */
    DHT_BULLETIN                        /* body: any number of splits */
};

enum dht_flag {
    DHT_WITHOUT_MAPS = 0x20, /* it goes to `to`, and from there down by the splits themselves */
    DHT_IS_ACTIVE = SHARE_HAS_MORE, /* bulletin: the root still wants reports */
    DHT_DETOURS = 0x03              /* the number of hops that brought it no nearer */
};

/* How a node divides the keys between itself, with the weight 1, and its children. */
struct dht_split {
    tree_logical place;
    uint8_t version;
    uint16_t vacated; /* a bit for each digit whose child has left since the last bulletin */
    uint16_t weights[TREE_MAX_CHILDREN]; /* at digit - 1; 0 where there is no child */
    /* It gives spans (../slot.h), so digits 2 to 4 are free. They stand for its own span. */
    bool is_compact;
};

static inline bool dht_split_digit_is_in_span(const struct dht_split *split, int digit)
{
    return split->is_compact && digit >= 2 && digit <= 1 + TREE_MAX_SPAN;
}

/* The address of the child with that digit, or 0 if there can be none. */
static inline tree_logical dht_split_child(const struct dht_split *split, uint8_t digit)
{
    int depth = tree_depth(split->place);

    if (!dht_split_digit_is_in_span(split, digit))
        return depth < TREE_MAX_DEPTH ? tree_child(split->place, digit) : 0;

    int sibling = tree_last_digit(split->place) + digit - 1;

    return depth > 1 && sibling <= TREE_MAX_CHILDREN
               ? tree_child(tree_parent_of(split->place), (uint8_t)sibling)
               : 0;
}

extern const struct share_format m6_dht_format;

/* "share_publish" and so on, or NULL if the message is malformed. */
const char *m6_dht_wire_name(const uint8_t *bytes, size_t length);

/* Returns false at the end of the body, or for a malformed split. */
bool m6_dht_split_read(struct m6_reader *body, struct dht_split *split);
/* Returns false, and writes nothing, if the split does not fit. */
bool m6_dht_split_write(struct m6_writer *body, const struct dht_split *split);

#endif
