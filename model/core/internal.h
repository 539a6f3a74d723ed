/*
 * Internal. The part of a router that protocols do not see, and the tables through which the
 * router reaches link/ and share/.
 */
#ifndef M6_INTERNAL_H
#define M6_INTERNAL_H

#include "protocol.h"
#include "timer_heap.h"

/* Neighbours, link feedback and the remedies for grey zones. link/ has the one such table. */
struct m6_link_layer {
    size_t state_size;
    uint16_t port;
    void (*start)(struct m6_router *router);
    void (*stop)(struct m6_router *router);
    void (*reconfigure)(struct m6_router *router);
    void (*forget_interface)(struct m6_router *router, uint8_t iface);
    /* A unicast frame is about to be given to the device. */
    void (*note_unicast)(struct m6_router *router, const struct m6_link *to, bool is_data);
    /* The percentage of its own packets for `dest` that this node should drop. */
    int (*excess)(const struct m6_router *router, const struct m6_addr *dest);
    /* Takes a message on its own port. Returns false if the message is malformed. */
    bool (*hear)(struct m6_router *router, const struct m6_message *message);
    /* Whether the protocol may hear one of its own messages now. */
    bool (*admits)(struct m6_router *router, const struct m6_message *message);
    const char *(*name_message)(const uint8_t *bytes, size_t length);
};

/* A way to share files. It runs beside a protocol, on a port of its own. */
struct m6_sharing {
    size_t state_size;
    uint16_t port;
    const struct m6_param *params; /* in a config they follow the protocol's */
    size_t param_count;
    void (*check)(const struct m6_check *check);
    void (*start)(struct m6_router *router);
    void (*stop)(struct m6_router *router);
    /* Returns false, having changed nothing, if the message is malformed. */
    bool (*hear)(struct m6_router *router, const struct m6_message *message);
    /* One of its messages was not delivered. It decides whether the link is broken. */
    void (*take_back)(struct m6_router *router, const struct m6_message *message);
    const char *(*name_message)(const uint8_t *bytes, size_t length);
};

/* All zeros is an empty queue. */
struct m6_held {
    struct m6_packet *oldest;
    struct m6_packet *newest;
    size_t count;
    struct m6_timer timer;
};

struct m6_floods {
    struct m6_table seen;
    struct m6_table waiting;
    uint32_t last_id; /* 0 before the first flood */
    uint64_t sent;
};

struct m6_router_internal {
    struct m6_router visible;
    struct m6_host host;
    struct m6_share_host share_host;
    struct m6_links *links; /* the state of link/ */
    struct m6_timers timers;
    struct m6_held held;
    struct m6_floods floods;
    uint64_t events[M6_EVENT_COUNT];
    uint64_t counters[M6_MAX_COUNTERS];
    uint32_t fragment_id;
    uint16_t doubted_feedback; /* a bit for each interface whose device leaves frames unreported */
};

static inline struct m6_router_internal *m6_internal(const struct m6_router *router)
{
    return (struct m6_router_internal *)router;
}

static inline const struct m6_host *m6_host_of(const struct m6_router *router)
{
    return &m6_internal(router)->host;
}

static inline bool m6_is_sharing_port(const struct m6_protocol *protocol, uint16_t port)
{
    return protocol->sharing && port == protocol->sharing->port;
}

static inline void m6_tell_reconfigured(struct m6_router *router)
{
    if (router->protocol->reconfigure)
        router->protocol->reconfigure(router);
}

/* The part of m6_protocol_check that is cheap enough to repeat for every router. */
struct m6_protocol_fault m6_protocol_check_functions(const struct m6_protocol *protocol);

/* Drops a packet that no protocol could route, and then returns true. */
bool m6_drop_if_unroutable(struct m6_router *router, struct m6_packet *packet);

/* Sets the timer for the oldest held packet. Call it when MaxQueueTime changes. */
void m6_held_watch_age(struct m6_router *router);

void m6_floods_start(struct m6_router *router);
void m6_floods_stop(struct m6_router *router);

#endif
