/* A set of byte strings. Each gets a number, so equal strings have equal numbers. */
#ifndef SEARCH_SET_H
#define SEARCH_SET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zeros is an empty set. Pointers into it are valid until the next set_add(). */
struct set {
    size_t value_size; /* the room beside each key, for its user */
    uint64_t *words;   /* the entries, oldest first; an entry's number is its index here */
    size_t end;        /* the number that the next entry gets */
    size_t capacity;
    uint64_t *slots;
    size_t slot_count;
    size_t count;
};

/* Returns the key's number. Whole keys are compared, so a collision of hashes hides no state. */
uint32_t set_add(struct set *set, const void *key, size_t size, bool *is_new);
const void *set_key(const struct set *set, uint32_t id);
size_t set_key_size(const struct set *set, uint32_t id);
void *set_value(const struct set *set, uint32_t id);
/* The entry that was added after this one, or `end`. */
uint32_t set_next(const struct set *set, uint32_t id);
void set_clear(struct set *set);

#endif
