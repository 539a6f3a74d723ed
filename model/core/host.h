/* What the core needs from whoever runs it, and the things that they pass to each other. */
#ifndef M6_HOST_H
#define M6_HOST_H

#include "addr.h"
#include "clock.h"
#include "event.h"

#include <stddef.h>

/*
 * The core's view of a data packet. The host embeds it in whatever holds the payload. A packet
 * given to the core comes back exactly once, through `forward` or `drop`.
 */
struct m6_packet {
    struct m6_addr source;
    struct m6_addr dest;
    uint8_t hop_limit;
    uint8_t reroutes; /* times that this router took it back from a link; the host keeps it */

    /* Set by the core. */
    bool own; /* it entered the mesh here */
    m6_time held_at;
    struct m6_packet *next;
};

/* A routing message: the payload of one UDP datagram to or from a neighbour. */
struct m6_message {
    struct m6_link link; /* the other end; of a broadcast being sent, only `iface` */
    bool broadcast;
    struct m6_addr source;
    struct m6_addr dest;
    uint8_t hop_limit;
    const uint8_t *bytes;
    size_t length;
};

/* No function here may call a router function that takes the time. */
struct m6_host {
    void *context;
    /* May return NULL. */
    void *(*allocate)(void *context, size_t size);
    void (*release)(void *context, void *memory);
    uint32_t (*random)(void *context);
    void (*send_message)(void *context, const struct m6_message *message);
    void (*forward)(void *context, struct m6_packet *packet, const struct m6_hop *hop);
    void (*drop)(void *context, struct m6_packet *packet, enum m6_drop_cause cause);
    /* Takes back the data packets still queued for `link`: oldest first, chained by `next`. */
    struct m6_packet *(*recall)(void *context, const struct m6_link *link);
    /* `subject` is the destination or neighbour concerned, or NULL. */
    void (*note)(void *context, enum m6_event event, const struct m6_addr *subject);
};

#endif
