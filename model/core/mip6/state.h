/* Mobile IPv6's state. It is part of the state of the routing protocol that uses it. */
#ifndef M6_MIP6_STATE_H
#define M6_MIP6_STATE_H

#include "../protocol.h"
#include "wire.h"

/* RFC 2526 reserves this interface identifier for the anycast address of a prefix's home agents. */
#define MIP6_AGENT_IDENTIFIER UINT64_C(0xfdfffffffffffffe)

/* All access routers of a site have their /64 in one prefix of this length. */
#define MIP6_SITE_BITS 48

/* What Mobile IPv6 needs from the routing protocol. */
struct mip6_routing {
    /* Routes a packet that starts at this node. */
    void (*send)(struct m6_router *router, struct m6_packet *packet);
    /* Passes the packets that got MIP6_WAIT to m6_mip6_handle() again. */
    void (*retry)(struct m6_router *router);
    /*
     * Whether it is a care-of address in this network, which the protocol reaches with no tunnel.
     */
    bool (*reaches)(const struct m6_router *router, const struct m6_addr *addr);
};

struct mip6_settings {
    m6_time lifetime;      /* of a binding: requested, and the most that is granted */
    m6_time first_retry;   /* a busy node's first wait for an acknowledgement */
    m6_time poll_interval; /* of other home agents; 0 for never */
    int64_t max_bindings;
    bool direct_routes;     /* send updates to correspondents, and accept theirs */
    bool return_to_agent;   /* an undeliverable packet goes back to the home agent */
    bool counts_every_hop;  /* the hops inside a tunnel reduce the inner hop limit too */
    bool adapts_to_density; /* idle nodes with many neighbours delay their updates longer */
};

struct mip6 {
    struct m6_router *router;
    const struct mip6_routing *routing;
    struct mip6_settings settings;
    struct m6_table bindings;
    struct m6_table correspondents;
    struct m6_table peers;

    struct m6_addr home;    /* all zeros if there is none */
    struct m6_addr care_of; /* all zeros if there is none */
    bool is_agent;          /* this node is the home agent for the /64 of `care_of` */
    bool is_only_agent;     /* and for all other /64s, because it has no uplink to their agents */

    struct m6_timer update_timer;
    uint16_t sequence;         /* of the last update to any node */
    uint16_t awaited_sequence; /* of the last update to the agent */
    uint8_t tries;             /* of the current registration; 0 while none is under way */
    m6_time registered_until;
    m6_time busy_until;
    m6_time updated_at;
    m6_time idle_since; /* an idle node's first update is due `idle_delay` after this */
    m6_time idle_delay;

    struct m6_timer retry_timer;
};

static inline struct m6_addr mip6_agent_of(const struct m6_addr *home)
{
    return m6_addr_join(m6_addr_half(home, 0), MIP6_AGENT_IDENTIFIER);
}

static inline bool mip6_is_agent_address(const struct m6_addr *addr)
{
    return m6_addr_half(addr, 1) == MIP6_AGENT_IDENTIFIER;
}

/* True for a node that has both addresses, and is not its own agent. */
static inline bool mip6_is_away(const struct mip6 *self)
{
    return !self->is_agent && m6_addr_is_routable(&self->home) &&
           m6_addr_is_routable(&self->care_of);
}

#define MIP6_LONGEST_DIRECT_BINDING (12 * M6_SECOND)

/*
 * In units of 4 s. A correspondent's binding is short, because its update is not acknowledged, and
 * no longer than an agent grants.
 */
static inline uint16_t mip6_direct_lifetime(const struct mip6 *self)
{
    return (uint16_t)(m6_min(MIP6_LONGEST_DIRECT_BINDING, self->settings.lifetime) /
                      MIP6_LIFETIME_UNIT);
}

/* True if this node answers at the agents' anycast address of the address's /64. */
bool m6_mip6_is_agent_in(const struct mip6 *self, const struct m6_addr *addr);

/* True if this node is the home agent for the address. */
bool m6_mip6_serves(const struct mip6 *self, const struct m6_addr *addr);

/* Returns NULL if memory is short. */
struct m6_packet *m6_mip6_packet_of(struct mip6 *self, const struct mip6_message *message);
void m6_mip6_send(struct mip6 *self, const struct mip6_message *message);

#endif
