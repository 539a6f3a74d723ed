/* The neighbours and their last hellos: the "FBR Routing Table" of the thesis (section 4.3.3). */
#ifndef M6_HEAT_NEIGHBOR_H
#define M6_HEAT_NEIGHBOR_H

#include "state.h"

/*
 * An entry stays for RouteTimeout after the neighbour has gone. So a source route that names it
 * counts as broken, and not as invalid.
 */
struct heat_neighbor {
    struct m6_entry entry;
    struct m6_hop hop;       /* the address is the key */
    struct heat_hello hello; /* its field is set to 0 when it is too old or the link is lost */
    m6_time hello_at;
    m6_time heard_at;
    m6_time asked_at; /* when this node last asked it for an epoch */
    bool is_lost;
    bool uses_our_field; /* its hello lists this node as a contributor */
    bool awaits_epoch;   /* it has requested `awaited_epoch`, and waits for the answer */
    uint32_t awaited_epoch;
    struct m6_timer probe_timer;
    uint8_t probes; /* sent and not answered */
};

struct heat_neighbor *m6_heat_neighbor_find(const struct heat *self, const struct m6_addr *addr);

/* Notes a message or a packet from the neighbour. Returns NULL if the table is full. */
struct heat_neighbor *m6_heat_neighbor_heard(struct heat *self, const struct m6_hop *hop);

/* Ours (LinkCosts): each further transmission that a link needs halves the field. */
double m6_heat_conductivity(const struct heat *self, const struct m6_link *link);

void m6_heat_neighbor_store_hello(struct heat *self, struct heat_neighbor *neighbor,
                                  const struct heat_message *hello);

/* False for NULL, for a lost link, and after NeighborTimeout of silence. */
bool m6_heat_neighbor_is_present(const struct heat *self, const struct heat_neighbor *neighbor);

void m6_heat_neighbors_clear(struct heat *self);

/* Marks as lost the neighbours at `link`, or with NULL those on inactive interfaces. */
void m6_heat_neighbors_lose(struct heat *self, const struct m6_link *link);

#endif
