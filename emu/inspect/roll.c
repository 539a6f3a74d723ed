#include "roll.h"

#include "print.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct roll_item {
    const void *key;
    size_t key_size;
    struct roll_item *next;
    max_align_t entry[];
};

static int compare(const void *a, const void *b)
{
    const struct roll_item *one = a;
    const struct roll_item *other = b;

    return memcmp(one->key, other->key, one->key_size);
}

void *roll_obtain(struct roll *roll, const void *key)
{
    struct roll_item wanted = {key, roll->key_size, NULL};
    struct roll_item **found = tfind(&wanted, &roll->index, compare);

    if (found)
        return (*found)->entry;

    struct roll_item *item = must_have(calloc(1, sizeof *item + roll->entry_size));

    item->key = memcpy(item->entry, key, roll->key_size);
    item->key_size = roll->key_size;
    must_have(tsearch(item, &roll->index, compare));
    *(roll->last ? &roll->last->next : &roll->first) = item;
    roll->last = item;
    return item->entry;
}

const void *roll_first(const struct roll *roll)
{
    return roll->first ? roll->first->entry : NULL;
}

const void *roll_next(const void *entry)
{
    const struct roll_item *item =
        (const void *)((const char *)entry - offsetof(struct roll_item, entry));

    return item->next ? item->next->entry : NULL;
}

void roll_clear(struct roll *roll)
{
    tdestroy(roll->index, free);
    roll->index = roll->first = roll->last = NULL;
}
