/* Ours: finds a source route by an expanding ring search. The reply records its path. */
#ifndef M6_HEAT_SEEK_H
#define M6_HEAT_SEEK_H

#include "state.h"

/* A seek that this node has started. */
struct heat_search {
    struct m6_entry entry;
    struct m6_addr target;
    uint8_t rings;    /* the index of the next ring */
    bool is_guided;   /* the last seek was a unicast along the guides */
    bool is_optional; /* it looks for a short cut, and no packet waits for it */
    uint8_t packets;  /* of this node's own that have taken the way by the gateway */
    bool is_found;    /* reported as such; the entry stays until its ring is over */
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
    bool is_guided; /* it came as a unicast */
};

/* Repeats the seek as long as packets for `target` are held. */
void m6_heat_seek_start(struct heat *self, const struct m6_addr *target);
/* A held packet for `target` has left, so the seek for it, if there is one, has succeeded. */
void m6_heat_seek_note_found(struct heat *self, const struct m6_addr *target);

/* This node sends a packet. If more follow, they are worth a seek for the direct way. */
void m6_heat_seek_note_flow(struct heat *self, const struct m6_addr *target);
/* Confirms a way that the guides have shown, by a seek along it. */
m6_way_fn m6_heat_seek_take_way;
/* A unicast seek has not arrived, so there is no need to wait for its answer. */
void m6_heat_seek_note_lost(struct heat *self, const struct heat_seek *seek);

void m6_heat_seek_hear(struct heat *self, const struct heat_seek *seek, const struct m6_hop *sender,
                       const struct m6_message *heard);
void m6_heat_seek_hear_found(struct heat *self, struct heat_message *found);

#endif
