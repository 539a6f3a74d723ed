#include "arena.h"

#include "options.h"
#include "set.h"

#define PAGE 256
#define UNIT 128
#define UNITS 504

static struct {
    uint16_t lengths[UNITS]; /* of the block that starts at each unit; 0 if none does */
    _Alignas(max_align_t) uint8_t units[UNITS][UNIT];
    uint8_t rest_of_page[ARENA_PAGES * PAGE - UNITS * (UNIT + sizeof(uint16_t))];
} arena;

static struct set pages;
static struct snapshot loaded;

static uint8_t *page_at(size_t index)
{
    return (uint8_t *)&arena + index * PAGE;
}

void *arena_allocate(size_t size)
{
    size_t length = (size + UNIT - 1) / UNIT;
    size_t start = 0;

    for (size_t at = 0; at < UNITS;) {
        if (arena.lengths[at]) {
            start = at += arena.lengths[at];
        } else if (++at - start >= length) {
            arena.lengths[start] = (uint16_t)(at - start);
            return arena.units[start];
        }
    }
    give_up("a router needs more memory than the arena has");
}

/* Free memory is zeroed, so that what was there does not make equal states differ. */
void arena_release(void *memory)
{
    size_t start = (size_t)((uint8_t *)memory - arena.units[0]) / UNIT;

    memset(memory, 0, arena.lengths[start] * (size_t)UNIT);
    arena.lengths[start] = 0;
}

void *arena_first_block(void)
{
    return arena.units;
}

static uint32_t pages_in_use(void)
{
    size_t last = UNITS - 1;

    while (last > 0 && !arena.lengths[last])
        last--;

    size_t end = (size_t)(arena.units[last] - page_at(0)) + arena.lengths[last] * (size_t)UNIT;

    return (uint32_t)((end + PAGE - 1) / PAGE);
}

size_t arena_save(struct snapshot *snapshot)
{
    uint32_t count = pages_in_use();
    size_t size = (1 + count) * sizeof(uint32_t);
    bool is_new;

    for (uint32_t i = 0; i < count; i++) {
        if (i >= loaded.count || memcmp(page_at(i), set_key(&pages, loaded.pages[i]), PAGE) != 0)
            loaded.pages[i] = set_add(&pages, page_at(i), PAGE, &is_new);
    }
    loaded.count = count;
    memcpy(snapshot, &loaded, size);
    return size;
}

void arena_load(const struct snapshot *snapshot)
{
    for (uint32_t i = 0; i < snapshot->count; i++) {
        if (i >= loaded.count || loaded.pages[i] != snapshot->pages[i])
            memcpy(page_at(i), set_key(&pages, snapshot->pages[i]), PAGE);
        loaded.pages[i] = snapshot->pages[i];
    }
    for (uint32_t i = snapshot->count; i < loaded.count; i++)
        memset(page_at(i), 0, PAGE);
    loaded.count = snapshot->count;
}

void arena_forget(void)
{
    arena_load(&(struct snapshot){0});
    set_clear(&pages);
}
