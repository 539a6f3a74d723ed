#include "table.h"

#include "internal.h"

#define FIRST_BUCKET_COUNT 8

static const void *key_of(const struct m6_table *table, const struct m6_entry *entry)
{
    return (const char *)entry + table->key_offset;
}

/* Keys are short, so a call of memcmp would cost more than the comparison. */
static bool are_equal(const uint8_t *a, const uint8_t *b, size_t size)
{
    uint64_t x;
    uint64_t y;

    if (size < sizeof x)
        return memcmp(a, b, size) == 0;
    /* From the end, where addresses differ. The last word may overlap the one before. */
    for (size_t end = size;; end -= sizeof x) {
        size_t at = end > sizeof x ? end - sizeof x : 0;

        memcpy(&x, a + at, sizeof x);
        memcpy(&y, b + at, sizeof y);
        if (x != y || at == 0)
            return x == y;
    }
}

static uint64_t mix(uint64_t bits)
{
    bits *= UINT64_C(0x9e3779b97f4a7c15);
    return bits ^ bits >> 32;
}

static struct m6_entry **bucket_of(const struct m6_table *table, const void *key)
{
    const uint8_t *bytes = key;
    uint64_t hash = 0;
    uint64_t word = 0;

    if (table->key_size < sizeof word) {
        memcpy(&word, bytes, table->key_size);
        hash = mix(word);
    }
    for (size_t at = 0; table->key_size >= sizeof word && at < table->key_size; at += sizeof word) {
        size_t last = table->key_size - sizeof word;

        memcpy(&word, bytes + (at < last ? at : last), sizeof word);
        hash = mix(hash ^ word);
    }
    return &table->buckets[mix(hash) & (table->bucket_count - 1)];
}

static void add_to_bucket(struct m6_table *table, struct m6_entry *entry)
{
    struct m6_entry **bucket = bucket_of(table, key_of(table, entry));

    entry->same_bucket = *bucket;
    *bucket = entry;
}

/* If memory is short, the old buckets stay, and lookups only get slower. */
static void grow(struct m6_table *table)
{
    size_t count = table->bucket_count ? 2 * table->bucket_count : FIRST_BUCKET_COUNT;
    struct m6_entry **buckets = m6_allocate(table->router, count * sizeof(struct m6_entry *));

    if (!buckets)
        return;
    m6_release(table->router, table->buckets);
    table->buckets = buckets;
    table->bucket_count = count;
    for (struct m6_entry *entry = table->oldest; entry; entry = entry->newer)
        add_to_bucket(table, entry);
}

void *m6_table_find(const struct m6_table *table, const void *key)
{
    if (table->count == 0)
        return NULL;
    for (struct m6_entry *entry = *bucket_of(table, key); entry; entry = entry->same_bucket) {
        if (are_equal(key_of(table, entry), key, table->key_size))
            return entry;
    }
    return NULL;
}

void *m6_table_obtain(struct m6_table *table, const void *key, int64_t limit)
{
    struct m6_entry *entry = m6_table_find(table, key);

    if (entry)
        return entry;
    if ((int64_t)table->count < limit) {
        if (table->count >= table->bucket_count)
            grow(table);
        if (table->buckets)
            entry = m6_allocate(table->router, table->entry_size);
    }
    if (!entry) {
        m6_note(table->router, M6_EVENT_TABLE_FULL, NULL);
        return NULL;
    }

    memcpy((char *)entry + table->key_offset, key, table->key_size);
    add_to_bucket(table, entry);
    entry->older = table->newest;
    *(table->newest ? &table->newest->newer : &table->oldest) = entry;
    table->newest = entry;
    table->count++;
    return entry;
}

void m6_table_remove(struct m6_table *table, void *entry)
{
    struct m6_entry *gone = entry;
    struct m6_entry **slot = bucket_of(table, key_of(table, gone));

    while (*slot != gone)
        slot = &(*slot)->same_bucket;
    *slot = gone->same_bucket;
    *(gone->older ? &gone->older->newer : &table->oldest) = gone->newer;
    *(gone->newer ? &gone->newer->older : &table->newest) = gone->older;
    table->count--;
    m6_cancel(table->router, &gone->timer);
    m6_release(table->router, gone);
}

void m6_table_clear(struct m6_table *table)
{
    while (table->oldest)
        m6_table_remove(table, table->oldest);
    m6_release(table->router, table->buckets);
    table->buckets = NULL;
    table->bucket_count = 0;
}
