/*
 * Source routes to other nodes: the paths that their packets recorded, reversed (thesis, sections
 * 3.3.2 and 4.3.4).
 */
#ifndef M6_HEAT_ROUTE_H
#define M6_HEAT_ROUTE_H

#include "state.h"

struct heat_route {
    struct m6_entry entry;
    struct m6_addr dest;
    m6_time recorded_at;
    m6_time used_at; /* a route from a seek stays as long as it is used */
    bool is_from_seek;
    uint8_t count;
    uint8_t shared; /* the leading bytes that all hops have in common with `dest` */
    uint8_t *rests; /* the other bytes of each hop, from the next hop to the destination */
};

struct heat_route *m6_heat_route_find(const struct heat *self, const struct m6_addr *dest);
struct m6_addr m6_heat_route_hop(const struct heat_route *route, uint8_t index);
m6_time m6_heat_route_expiry(const struct heat *self, const struct heat_route *route);

/* True for a route from a seek that is new, or that packets have kept taking since. */
bool m6_heat_route_is_sought(const struct heat *self, const struct heat_route *route);

/* `senders` starts with `dest`, and ends with the neighbour of this node. */
void m6_heat_route_record(struct heat *self, const struct m6_addr *dest,
                          const struct heat_list *senders, bool is_from_seek);

/*
 * Records the path of a packet or an announce from `source`. In the thesis only gateways do this.
 * Ours: with MeshTraffic every node does.
 */
void m6_heat_route_learn_reverse(struct heat *self, const struct m6_addr *source,
                                 const struct heat_list *senders);

void m6_heat_routes_clear(struct heat *self);

#endif
