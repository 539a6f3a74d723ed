/* Ours: finds a source route by an expanding ring search. The reply records its path. */
#ifndef M6_HEAT_SEEK_H
#define M6_HEAT_SEEK_H

#include "state.h"

/* A seek that this node has started. */
struct heat_search {
    struct m6_entry entry;
    struct m6_addr target;
    uint8_t rings; /* the index of the next ring */
    bool is_found; /* reported as such; the entry stays until its ring is over */
};

struct heat_flood_key {
    struct m6_addr seeker;
    uint32_t id;
};

/* Another node's seek that this node has heard. */
struct heat_flood {
    struct m6_entry entry;
    struct heat_flood_key key;
    struct m6_addr target;
    struct m6_hop from; /* the reply goes back to this neighbour */
    uint8_t hop_limit;
    uint8_t copies;
    bool is_answered;
};

/* Repeats the seek as long as packets for `target` are held. */
void m6_heat_seek_start(struct heat *self, const struct m6_addr *target);
/* A held packet for `target` has left, so the seek for it, if there is one, has succeeded. */
void m6_heat_seek_note_found(struct heat *self, const struct m6_addr *target);

void m6_heat_seek_hear(struct heat *self, const struct heat_seek *seek, const struct m6_hop *sender,
                       uint8_t hop_limit);
void m6_heat_seek_hear_found(struct heat *self, struct heat_message *found);

#endif
