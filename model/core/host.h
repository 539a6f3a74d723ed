/**
 * @file
 * What the core needs from its host, the program that runs it; and the packets and messages that
 * the two exchange.
 */
#ifndef M6_HOST_H
#define M6_HOST_H

#include "addr.h"
#include "clock.h"
#include "event.h"

#include <stddef.h>

/**
 * A data packet as the core sees it. The host embeds this struct in the object that holds the
 * payload.
 *
 * A packet that is given to the core comes back exactly once, through `forward`, `deliver`,
 * `hand_out`, `drop` or `discard`. The host then takes the fields of the IP header from here,
 * because the core may have changed them. An IPv4 fragment is given in IPv6's form, with a Fragment
 * header.
 */
struct m6_packet {
    struct m6_addr source;
    struct m6_addr dest;
    uint8_t hop_limit;
    uint8_t next_header; /**< The type of the first header in the payload. */
    uint32_t length;     /**< Of the payload. The host keeps it up to date. */
    uint8_t reroutes;    /**< How often this router has salvaged it. The host stores it. */

    bool own;                 /**< Set by the core: the packet entered the mesh at this node. */
    bool awaits_rest;         /**< Set by the core: a fragment that waits for reassembly. */
    m6_time held_at;          /**< Set by the core: when it was put in the queue of held packets. */
    struct m6_packet *next;   /**< Set by the core: the next packet of a chain. */
    const void *awaited_link; /**< Internal: a held packet waits for a probe of this link. */
};

/** In place of an interface: the other end is another gateway, reached through the uplink. */
#define M6_UPLINK UINT8_MAX

/** A routing message: the payload of one UDP datagram to or from a neighbour. */
struct m6_message {
    struct m6_link link; /**< The neighbour. For sending a broadcast, only `iface`. */
    uint16_t port;       /**< One of m6_protocol_ports(). */
    bool broadcast;      /**< It is for all neighbours. */
    struct m6_addr source;
    struct m6_addr dest;
    uint8_t hop_limit;
    const uint8_t *bytes; /**< Valid only during the call that passes the message. */
    size_t length;
};

/** A place in metres, in the coordinates of the scenario. */
struct m6_position {
    double x;
    double y;
    double z;
};

/** The state of a node's battery, in joules. */
struct m6_battery {
    double remaining; /**< From 0 to `capacity`. */
    double capacity;  /**< What it holds when it is full. Above 0. */
};

/** The functions that a host provides. None of them may call a router function that takes `now`. */
struct m6_host {
    void *context; /**< Is passed to each function. */
    /** Returns NULL if memory is short. */
    void *(*allocate)(void *context, size_t size);
    /** Frees what `allocate` returned. */
    void (*release)(void *context, void *memory);
    /** Returns 32 random bits. */
    uint32_t (*random)(void *context);
    /** Sends a UDP datagram. The bytes are valid only during the call. */
    void (*send_message)(void *context, const struct m6_message *message);
    /** Takes the packet, and sends it to a neighbour. */
    void (*forward)(void *context, struct m6_packet *packet, const struct m6_hop *hop);
    /** Takes a packet that is for this node. */
    void (*deliver)(void *context, struct m6_packet *packet);
    /**
     * Takes the packet, and sends it through the uplink. With a `peer`, the whole packet becomes
     * the payload of a datagram to that gateway, on the protocol's port. The receiver tells it from
     * a message by its first four bits, the IP version.
     */
    void (*hand_out)(void *context, struct m6_packet *packet, const struct m6_addr *peer);
    /** Frees a packet that is lost. */
    void (*drop)(void *context, struct m6_packet *packet, enum m6_drop_cause cause);
    /** Frees a packet without counting a drop. */
    void (*discard)(void *context, struct m6_packet *packet);

    /** Copies the first `count` bytes of the payload. The payload has at least that many. */
    void (*peek)(void *context, const struct m6_packet *packet, uint8_t *bytes, size_t count);
    /** Removes `front` and `back` bytes from the ends of the payload, then prepends `bytes`. */
    void (*edit)(void *context, struct m6_packet *packet, size_t front, size_t back,
                 const uint8_t *bytes, size_t count);
    /** Returns a new, empty packet, or NULL. */
    struct m6_packet *(*create)(void *context);
    /** Returns a copy of the packet, or NULL. */
    struct m6_packet *(*copy)(void *context, const struct m6_packet *packet);
    /** Appends the payload of `tail` to the packet's payload. */
    void (*append)(void *context, struct m6_packet *packet, const struct m6_packet *tail);

    /** Takes back the data packets that are queued for `link`: oldest first, chained by `next`. */
    struct m6_packet *(*recall)(void *context, const struct m6_link *link);
    /** Gives the node these addresses, each in a /64. They replace those given before. */
    void (*assign)(void *context, const struct m6_addr *addresses, size_t count);
    /**
     * These former addresses now belong to other nodes. Programs that already send from one may go
     * on, and `deliver` may bring packets for it. The list replaces the one given before.
     */
    void (*retain)(void *context, const struct m6_addr *addresses, size_t count);
    /** Reports an event. `subject` is the destination or neighbour concerned, or NULL. */
    void (*note)(void *context, enum m6_event event, const struct m6_addr *subject);
    /**
     * True while frames wait in the interface's device, which delays its reports. The router
     * measures its load by this. May be NULL.
     */
    bool (*is_busy)(void *context, uint8_t iface);
    /** Gives the position of this node; false if it is unknown. May be NULL. */
    bool (*position)(void *context, struct m6_position *position);
    /** How many packets wait to be sent on the interface; -1 if unknown. May be NULL. */
    int (*queue_length)(void *context, uint8_t iface);
    /** Gives the state of this node's battery; false if it has none. May be NULL. */
    bool (*battery)(void *context, struct m6_battery *battery);
};

#endif
