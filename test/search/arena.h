/*
 * The memory of the one router that is running. The core has no mutable globals, so these bytes are
 * the router's whole state. They are always at the same address, so a copy keeps its pointers.
 */
#ifndef SEARCH_ARENA_H
#define SEARCH_ARENA_H

#include <stddef.h>
#include <stdint.h>

#define ARENA_PAGES 256

/* A copy of the arena. Snapshots share the pages that are equal, and most are. */
struct snapshot {
    uint32_t count;
    uint32_t pages[ARENA_PAGES];
};

/* The memory is all zeros. */
void *arena_allocate(size_t size);
void arena_release(void *memory);
/* The block that was allocated first. */
void *arena_first_block(void);

/* Returns how many bytes of `snapshot` are in use. */
size_t arena_save(struct snapshot *snapshot);
void arena_load(const struct snapshot *snapshot);
/* Empties the arena, and ends the life of all snapshots. */
void arena_forget(void);

#endif
