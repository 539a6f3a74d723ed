/*
 * The route table (RFC 3561 6.1 and 6.2). Three rules keep routes free of loops: a stored sequence
 * number never decreases, it increases when its route becomes invalid, and no route leads to this
 * router itself.
 */
#ifndef M6_AODV_ROUTE_H
#define M6_AODV_ROUTE_H

#include "state.h"

enum aodv_seqno_state {
    AODV_SEQNO_UNKNOWN,
    /*
     * Ours: the number was increased because the route broke, and the destination has not confirmed
     * it. No RREP offers such a number, so a second break need not increase it again. Otherwise a
     * link that keeps breaking would move it far ahead of the destination's own number.
     */
    AODV_SEQNO_UNCONFIRMED,
    AODV_SEQNO_CONFIRMED
};

/*
 * RFC 3561 6.2: the neighbours that get a RERR when a route breaks. With more than one precursor
 * the RERR is broadcast (6.11), so no list is needed.
 */
struct aodv_precursors {
    uint16_t interfaces; /* one bit for each interface with a precursor */
    bool several;
    struct m6_hop only; /* the precursor, if there is exactly one */
};

/* The last RREP that went along a reverse route. */
struct aodv_told {
    uint32_t orig_seqno;
    uint32_t dest_seqno;
    uint64_t dest; /* the last half of the address */
    uint8_t hops;
};

struct aodv_route {
    struct m6_entry entry;
    struct m6_addr dest;
    struct m6_hop next;
    struct aodv_precursors precursors;
    bool valid;
    bool is_from_request;  /* so its next hop has a number that this node never passed on */
    bool owner_renumbered; /* for `struct aodv_hooks`: the node with `key` has a new address */
    uint8_t hops;
    uint8_t former_hops; /* the fewest that it has had lately; 0 for none */
    uint8_t detours;     /* local repairs further on that made the route longer than `hops` */
    uint8_t failed_shortenings; /* searches for a shorter route that have failed in a row */
    enum aodv_seqno_state seqno_state;
    uint32_t seqno;
    m6_time expires; /* when a valid route becomes invalid, or an invalid route is deleted */
    m6_time repairable_until; /* until then a packet starts a local repair; no RERR has been sent */
    m6_time length_checked_at; /* when the route was last updated, or a shorter one searched for */
    struct aodv_told told;
    struct aodv_key key; /* the destination's interface key */
    /*
     * For `struct aodv_hooks`: a second node claims the address, and its messages are ignored until
     * this time. It is 0 without a conflict.
     */
    m6_time conflict_until;
};

/* A route that a RREQ, RREP or hello offers. */
struct aodv_offer {
    struct m6_addr dest;
    uint32_t seqno;
    const struct aodv_key *key;
    uint8_t hops;
    struct m6_hop via;
    m6_time lifetime;
    bool is_request;
};

struct aodv_route *m6_aodv_route_find(const struct aodv *self, const struct m6_addr *dest);

/* Returns the route if packets may use it now, else NULL. */
struct aodv_route *m6_aodv_route_usable(const struct aodv *self, const struct m6_addr *dest);

/* The same for packets that enter the mesh here, which an early gateway sends in its wait too. */
struct aodv_route *m6_aodv_route_for_inbound(const struct aodv *self, const struct m6_addr *dest);

/* Accepts the offer if it is better than the stored route. Returns the valid route, or NULL. */
struct aodv_route *m6_aodv_route_update(struct aodv *self, const struct aodv_offer *offer);

/* Replaces any route to a neighbour with the direct link. Returns the route, or NULL. */
struct aodv_route *m6_aodv_route_to_neighbor(struct aodv *self, const struct m6_hop *neighbor,
                                             m6_time lifetime);

/* RFC 3561 6.1 and 6.11. `reported` is the sequence number from a RERR, or 0. */
void m6_aodv_route_invalidate(struct aodv *self, struct aodv_route *route, uint32_t reported);

/* Extends the lifetime of a valid route (RFC 3561 6.2) or of an invalid route (6.11). */
void m6_aodv_route_refresh(struct aodv *self, struct aodv_route *route);

/* True for this node's addresses and, on a gateway, for addresses outside the mesh. */
static inline bool aodv_route_ends_here(const struct aodv *self, const struct m6_addr *dest)
{
    return m6_owns(self->router, dest) || m6_leaves_here(self->router, dest);
}

static inline bool aodv_route_is_via(const struct aodv_route *route, const struct m6_link *link)
{
    return route->valid && m6_link_equal(&route->next.link, link);
}

void m6_aodv_precursors_add(struct aodv_precursors *precursors, const struct m6_hop *neighbor);
void m6_aodv_precursors_merge(struct aodv_precursors *into, const struct aodv_precursors *from);

#endif
