/* Entries found by a key, which is their first bytes, and listed in the order that they came. */
#ifndef M6_ROLL_H
#define M6_ROLL_H

#include <stddef.h>

struct roll {
    size_t key_size;
    size_t entry_size;
    void *index;
    struct roll_item *first;
    struct roll_item *last;
};

#define ROLL_OF(type, key) ((struct roll){sizeof((type *)0)->key, sizeof(type), NULL, NULL, NULL})

/* A new entry is all zeros behind its key. It ends the program if memory runs out. */
void *roll_obtain(struct roll *roll, const void *key);

/* Both return NULL at the end. */
const void *roll_first(const struct roll *roll);
const void *roll_next(const void *entry);

void roll_clear(struct roll *roll);

#endif
