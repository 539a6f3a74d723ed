/* What GPSR's files share. gpsr.c explains the data model. */
#ifndef GPSR_H
#define GPSR_H

#include "wire.h"

enum gpsr_param {
    BEACON_INTERVAL = M6_FIRST_PARAM,
    NEIGHBOR_TIMEOUT,
    PERIMETER,
    GABRIEL,
    HOP_LIMIT,
    QUERY_TIMEOUT,
    QUERY_RETRIES,
    LOCATION_REFRESH,
    LOCATION_TIMEOUT,
    UPDATE_DISTANCE,
    MAX_LOCATIONS,
    PARAM_END
};

enum gpsr_counter {
    COUNT_GREEDY_HOPS,
    COUNT_PERIMETER_HOPS,
    COUNT_LOCAL_MAXIMA,
    COUNT_FACE_CHANGES,
    COUNT_GREEDY_RETURNS,
    COUNT_FAILED_TOURS,
    COUNT_LOOKUPS,
    COUNT_FAILED_LOOKUPS
};

struct neighbor {
    struct m6_entry entry;
    struct m6_hop hop;
    struct point position;
};

struct location {
    struct m6_entry entry;
    struct m6_addr addr;
    struct point position;
    m6_time learned_at;
    m6_time used_at;
    m6_time quiet_until;   /* this node sends it no update or failure report before then */
    bool failure_reported; /* a packet for this position was lost, and that started a lookup */
};

struct lookup {
    struct m6_entry entry;
    struct m6_addr target;
    int queries_sent;
    bool is_discovery; /* no position is known meanwhile, so packets wait */
};

struct gpsr {
    struct m6_table neighbors;
    struct m6_table lost_neighbors; /* kept for a while, only for their addresses */
    struct m6_timer beacon_timer;
    struct m6_table locations;
    struct m6_table lookups;
    struct m6_rate_limit query_limit;
};

static inline struct gpsr *gpsr_of(const struct m6_router *router)
{
    return router->state;
}

/* Returns false if this node does not know where it is. */
static inline bool own_point(const struct m6_router *router, struct point *point)
{
    struct m6_position position;

    return m6_own_position(router, &position) && point_from_position(&position, point);
}

/* neighbors.c */
void neighbors_reconfigure(struct m6_router *router);
void neighbor_heard(struct m6_router *router, const struct m6_hop *sender, struct point position);
/* The same for a packet, which tells its sender's position but not its sender's address. */
void neighbor_sent_packet(struct m6_router *router, const struct m6_link *link,
                          struct point position);
void neighbor_lost(struct m6_router *router, const struct m6_link *link);
const struct neighbor *find_neighbor(const struct m6_router *router, const struct m6_addr *addr);

/* next_hop.c */
bool is_planar_edge(const struct m6_router *router, struct point here, struct point there);
/*
 * Updates the header for the link that it chooses, and returns NULL if the packet must be dropped.
 * `here` is this node's position.
 */
const struct neighbor *choose_next_hop(struct m6_router *router, struct point here,
                                       const struct m6_addr *dest, struct header *header);

/* forward.c */
/* Sends a packet that starts here to a position. */
void send_to_position(struct m6_router *router, struct m6_packet *packet, enum content content,
                      struct point dest);
void admit_packet(struct m6_router *router, struct m6_packet *packet);
void route_packet(struct m6_router *router, struct m6_packet *packet, const struct m6_link *from);
void unwrap_packet(struct m6_router *router, struct m6_packet *packet, const struct m6_link *from);
void restore_packet(struct m6_router *router, struct m6_packet *packet);

/* location.c */
/* Sends a data packet that starts here, or holds it until its destination's position is known. */
void locate_and_send(struct m6_router *router, struct m6_packet *packet);
/* Sends nothing before it returns. Returns NULL if the position was not stored. */
struct location *learn_location(struct m6_router *router, const struct m6_addr *addr,
                                struct point position);
void location_hear_flood(struct m6_router *router, struct message *message, uint8_t hop_limit);
/* These two only read the packet, which no longer has the header. */
void location_packet_arrived(struct m6_router *router, const struct m6_packet *packet,
                             const struct header *header);
void location_packet_failed(struct m6_router *router, const struct m6_packet *packet,
                            const struct header *header);

#endif
