/*
 * A bounded hash table whose entries each carry a timer. An entry's struct starts with
 * `struct m6_entry` and holds its key, which has no padding. Walks go in order of insertion, so
 * no result depends on the hash.
 */
#ifndef M6_TABLE_H
#define M6_TABLE_H

#include "timer.h"

struct m6_entry {
    struct m6_entry *same_bucket;
    struct m6_entry *older;
    struct m6_entry *newer;
    struct m6_timer timer;
};

struct m6_table {
    struct m6_router *router;
    size_t entry_size;
    size_t key_offset;
    size_t key_size;
    size_t count;
    size_t bucket_count;
    struct m6_entry **buckets;
    struct m6_entry *oldest;
    struct m6_entry *newest;
};

#define M6_TABLE(owner, type, key)                                                                 \
    ((struct m6_table){.router = (owner),                                                          \
                       .entry_size = sizeof(type),                                                 \
                       .key_offset = offsetof(type, key),                                          \
                       .key_size = sizeof(((type *)0)->key)})

void *m6_table_find(const struct m6_table *table, const void *key);

/*
 * Returns the entry for `key`, zeroed but for its key if it is new. With `limit` entries present
 * or no memory it counts `table_full` and returns NULL: what is known is never pushed out.
 */
void *m6_table_obtain(struct m6_table *table, const void *key, int64_t limit);

/* Cancels the entry's timer and frees it. */
void m6_table_remove(struct m6_table *table, void *entry);

void m6_table_clear(struct m6_table *table);

static inline void *m6_table_first(const struct m6_table *table)
{
    return table->oldest;
}

static inline void *m6_table_next(const void *entry)
{
    return ((const struct m6_entry *)entry)->newer;
}

static inline void *m6_entry_of_timer(struct m6_timer *timer)
{
    return M6_CONTAINER(timer, struct m6_entry, timer);
}

#endif
