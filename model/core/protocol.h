/* The table of functions that makes a routing protocol. The router calls them; hosts do not. */
#ifndef M6_PROTOCOL_H
#define M6_PROTOCOL_H

#include "router.h"

struct m6_protocol {
    uint16_t port; /* UDP; 0 if it has no messages, and then no functions for them */
    size_t state_size;
    const struct m6_param *params; /* indexed as a config is, so the shared ones are blank */
    size_t param_end;

    /* Replaces each 0 that stands for a formula. May be NULL. */
    void (*derive)(struct m6_config *config);
    /* The state is all zeros. `rebooted` if neighbours may still rely on what it has forgotten. */
    void (*start)(struct m6_router *router, bool rebooted);
    /* Frees all memory and cancels all timers. */
    void (*stop)(struct m6_router *router);
    /* An interface, an address or a parameter changed. */
    void (*reconfigure)(struct m6_router *router);

    /* The hop for a packet about to start here, if it can leave at once and unchanged. */
    bool (*use_route)(struct m6_router *router, const struct m6_addr *source,
                      const struct m6_addr *dest, struct m6_hop *hop);
    /* Takes the packet. `from` is NULL unless a neighbour has just handed it over. */
    void (*route_packet)(struct m6_router *router, struct m6_packet *packet,
                         const struct m6_link *from);
    /* A neighbour handed over a packet from `source`, to relay or to keep. May be NULL. */
    void (*data_heard)(struct m6_router *router, const struct m6_addr *source,
                       const struct m6_link *from);
    void (*link_lost)(struct m6_router *router, const struct m6_link *link);

    /* Returns false, having changed nothing, if the message is malformed. */
    bool (*hear)(struct m6_router *router, const struct m6_message *message);
    /* A unicast message could not be delivered, and its link is about to be lost. */
    void (*message_failed)(struct m6_router *router, const struct m6_message *message);
    /* "rreq", "hello" and so on, or NULL if it is malformed. */
    const char *(*name_message)(const uint8_t *bytes, size_t length, bool broadcast);

    bool (*next_hop)(const struct m6_router *router, const struct m6_addr *dest,
                     struct m6_hop *hop);
    void (*each_route)(const struct m6_router *router, m6_route_fn *visit, void *context);
};

#endif
