/* HEAT's state, and helpers that all its files use. The main file explains the data model. */
#ifndef M6_HEAT_STATE_H
#define M6_HEAT_STATE_H

#include "../../guide.h"
#include "../../protocol.h"
#include "settings.h"
#include "wire.h"

/* A message caused by an event waits a random time up to this, so neighbours do not collide. */
#define HEAT_EVENT_JITTER (20 * M6_MS)

struct heat_neighbor;

/* The best hello that this node has sent. A newer epoch is better, and then a higher field. */
struct heat_label {
    uint32_t epoch;
    double peak;          /* the highest field that was sent in that epoch */
    m6_time in_use_until; /* by neighbours that received the last hello without delay */
};

struct heat {
    struct m6_router *router;
    struct m6_table neighbors;
    struct m6_table routes;
    struct m6_table seeks;
    struct m6_table floods;
    struct m6_table connections;
    struct m6_table clients;
    struct m6_table visits;

    struct heat_hello current; /* what a hello would say now */
    struct heat_neighbor *next_hop;
    uint8_t contributor_count;
    struct heat_neighbor *contributors[HEAT_MAX_CONTRIBUTORS]; /* hottest first */

    struct m6_timer hello_timer;
    struct m6_timer early_timer;
    m6_time hello_sent_at;
    double field_sent;
    /*
     * The last hello lists a contributor that has lost its field. Poison reverse stops that
     * neighbour from using ours until the next hello.
     */
    bool lists_cold_contributor;

    struct heat_label label;
    m6_time may_route_from; /* after a reboot: when the forgotten label has expired */
    struct m6_timer request_timer;
    uint8_t requests;    /* sent since the node lost its next hop */
    bool has_requesters; /* some neighbour has `awaits_epoch` set */
    uint32_t relayed_epoch;
    m6_time relayed_at;

    bool is_stand_in;
    struct m6_timer stand_in_timer;

    struct m6_timer announce_timer;
    uint32_t seek_id;
    struct m6_rate_limit seek_rate;
    uint64_t key; /* random; proves to an anchor that a claim is really for this node */

    uint64_t load_bytes; /* since `load_at` */
    m6_time load_at;
    double load; /* in kb/s, averaged */
};

static inline struct heat *heat_of(const struct m6_router *router)
{
    return router->state;
}

static inline int64_t heat_setting(const struct heat *self, int param)
{
    return m6_setting(self->router, param);
}

static inline m6_time heat_now(const struct heat *self)
{
    return self->router->now;
}

/* The current time plus the value of a parameter. */
static inline m6_time heat_after(const struct heat *self, int duration)
{
    return heat_now(self) + heat_setting(self, duration);
}

static inline bool heat_is_gateway(const struct heat *self)
{
    return self->router->has_uplink;
}

/* The field starts here. */
static inline bool heat_is_source(const struct heat *self)
{
    return heat_is_gateway(self) || self->is_stand_in;
}

/* Packets for the gateway itself follow the field, which mends faster than a source route. */
static inline bool heat_field_leads_to(const struct heat *self, const struct m6_addr *dest)
{
    return self->next_hop && m6_addr_equal(dest, &self->current.source);
}

/* The address by which the neighbour at `link` knows this node. */
static inline const struct m6_addr *heat_address_on(const struct heat *self,
                                                    const struct m6_link *link)
{
    return &self->router->interfaces[link->iface].addresses[0];
}

/* If the path contains this node, cuts the path off before it and returns true. */
bool m6_heat_path_cut_loop(const struct heat *self, struct heat_list *path);

/* Returns false if the path is full. On the wire it will be compressed against `base`. */
bool m6_heat_path_add(const struct heat *self, struct heat_list *path, const struct m6_addr *base,
                      const struct m6_addr *addr);

void m6_heat_unicast(struct heat *self, const struct heat_message *message,
                     const struct m6_hop *to);
void m6_heat_broadcast(struct heat *self, const struct heat_message *message, uint8_t hop_limit);

#endif
