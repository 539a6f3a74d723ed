#include "set.h"

#include "options.h"

#include <stdlib.h>

/* An entry is the key's size, the value and the key. A slot is a hash and a number plus one. */
#define HASH_BITS 0xffffffff00000000

static size_t in_words(size_t bytes)
{
    return (bytes + sizeof(uint64_t) - 1) / sizeof(uint64_t);
}

static uint64_t mix(uint64_t bits)
{
    bits *= UINT64_C(0x9e3779b97f4a7c15);
    return bits ^ bits >> 29;
}

static uint64_t hash_of(const uint8_t *bytes, size_t size)
{
    uint64_t hash = size;
    uint64_t word;

    for (; size >= sizeof word; size -= sizeof word, bytes += sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = mix(hash ^ word);
    }
    for (word = 0; size > 0; size--)
        word = word << 8 | *bytes++;
    return mix(mix(hash ^ word)) & HASH_BITS;
}

static void grow_slots(struct set *set)
{
    size_t count = set->slot_count ? 2 * set->slot_count : 1024;
    uint64_t *slots = calloc(count, sizeof *slots);

    if (!slots)
        give_up("out of memory");
    for (size_t i = 0; i < set->slot_count; i++) {
        size_t at = set->slots[i] >> 32;

        if (!set->slots[i])
            continue;
        while (slots[at & (count - 1)])
            at++;
        slots[at & (count - 1)] = set->slots[i];
    }
    free(set->slots);
    set->slots = slots;
    set->slot_count = count;
}

static uint32_t append(struct set *set, const void *key, size_t size)
{
    size_t id = set->end;
    size_t key_at = id + 1 + in_words(set->value_size);

    set->end = key_at + in_words(size);
    if (set->end >= UINT32_MAX)
        give_up("too many states");
    if (set->end > set->capacity) {
        uint64_t *words = realloc(set->words, 2 * set->end * sizeof *words);

        if (!words)
            give_up("out of memory");
        set->words = words;
        set->capacity = 2 * set->end;
    }
    set->words[id] = size;
    memcpy(&set->words[key_at], key, size);
    set->count++;
    return (uint32_t)id;
}

uint32_t set_add(struct set *set, const void *key, size_t size, bool *is_new)
{
    uint64_t hash = hash_of(key, size);

    if (2 * set->count >= set->slot_count)
        grow_slots(set);
    for (size_t at = hash >> 32;; at++) {
        uint64_t *slot = &set->slots[at & (set->slot_count - 1)];
        uint32_t id = (uint32_t)*slot - 1;

        *is_new = *slot == 0;
        if (*is_new) {
            id = append(set, key, size);
            *slot = hash | (id + 1);
            return id;
        }
        if ((*slot & HASH_BITS) == hash && set_key_size(set, id) == size &&
            memcmp(set_key(set, id), key, size) == 0)
            return id;
    }
}

const void *set_key(const struct set *set, uint32_t id)
{
    return &set->words[id + 1 + in_words(set->value_size)];
}

size_t set_key_size(const struct set *set, uint32_t id)
{
    return set->words[id];
}

void *set_value(const struct set *set, uint32_t id)
{
    return &set->words[id + 1];
}

uint32_t set_next(const struct set *set, uint32_t id)
{
    return (uint32_t)(id + 1 + in_words(set->value_size) + in_words(set_key_size(set, id)));
}

void set_clear(struct set *set)
{
    free(set->words);
    free(set->slots);
    *set = (struct set){.value_size = set->value_size};
}
