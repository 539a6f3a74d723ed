/* RFC 3561 6.3, 6.4 and 6.12: this router's route discoveries, at most one for each destination. */
#ifndef M6_AODV_DISCOVERY_H
#define M6_AODV_DISCOVERY_H

#include "guided.h"

enum aodv_purpose {
    AODV_FIND,    /* expanding ring search, then network-wide RREQs with backoff */
    AODV_REPAIR,  /* local repair: one RREQ before any RERR is sent */
    AODV_SHORTEN, /* ours: one RREQ for a shorter route than the valid route; no packet waits */
};

struct aodv_discovery {
    struct m6_entry entry;
    struct m6_addr dest;
    struct m6_addr source; /* of the packet that started the discovery */
    enum aodv_purpose purpose;
    uint8_t ttl;      /* the hop limit of the present RREQ */
    uint8_t retries;  /* of the network-wide RREQ */
    uint8_t old_hops; /* the length of the route that is being repaired or shortened */
    struct aodv_guidance guidance;
    m6_time answer_due_at; /* of the present RREQ; PersistentSearch repeats it until then */
    m6_time held_at;       /* when the last packet came */
    m6_time requested_at;  /* when the last RREQ was sent */
};

/* Holds the packet, and starts a discovery for its destination unless one is running. */
void m6_aodv_discovery_hold(struct aodv *self, struct m6_packet *packet);

bool m6_aodv_discovery_is_repairing(const struct aodv *self, const struct m6_addr *dest);

/* Returns NULL if a discovery is running. The caller may still set `source` and `guidance`. */
struct aodv_discovery *
m6_aodv_discovery_start_shortening(struct aodv *self, const struct aodv_route *route, int64_t ttl);

/* A unicast RREQ of this node has not arrived, so there is no need to wait for its answer. */
void m6_aodv_discovery_note_lost_request(struct aodv *self, const struct aodv_rreq *rreq);

/* Call after a message. If there is a route now, ends the discovery and sends the held packets. */
void m6_aodv_discovery_end_if_found(struct aodv *self, const struct m6_addr *dest);

#endif
