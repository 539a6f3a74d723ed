/**
 * @file
 * The router as its protocol sees it: time, parameters, timers, memory, addresses, interfaces, and
 * sending messages.
 */
#ifndef M6_SERVICES_H
#define M6_SERVICES_H

#include "router.h"
#include "timer.h"

/** What a protocol may read. It changes only `*state` and `temporary`. */
struct m6_router {
    const struct m6_protocol *protocol;
    void *state;             /**< The protocol's own, of its `state_size`. */
    m6_time now;             /**< The time of the event that is being handled. */
    struct m6_config config; /**< With the formulas worked out; see m6_setting(). */
    bool has_uplink;         /**< The node is a gateway. */
    struct m6_addr uplink_address;
    struct m6_addr assigned;  /**< By m6_assign(); all zeros if there is none. */
    struct m6_addr temporary; /**< An address of which the host knows nothing, or all zeros. */
    uint8_t interface_end;    /**< All interfaces are below this. */
    struct m6_interface interfaces[M6_MAX_INTERFACES];
    struct share *share; /**< Internal: the state of file sharing, or NULL. */
};

/** The value of a parameter, by its index. Times are in nanoseconds. */
static inline int64_t m6_setting(const struct m6_router *router, int param)
{
    return router->config.value[param];
}

/**
 * Calls `fire` once, at the time `due`. This replaces any deadline that the timer had.
 * `due` is a point in time, not a delay: write `router->now + delay`.
 */
void m6_arm(struct m6_router *router, struct m6_timer *timer, m6_time due, m6_timer_fn *fire);
/** The same, but an earlier deadline stays. Use it for lifetimes that each packet extends. */
void m6_arm_by(struct m6_router *router, struct m6_timer *timer, m6_time due, m6_timer_fn *fire);
/** Makes the timer idle. It may be idle already. */
void m6_cancel(struct m6_router *router, struct m6_timer *timer);

/** Returns zeroed memory, or NULL if memory is short. */
void *m6_allocate(struct m6_router *router, size_t size);
/** Frees what m6_allocate() returned. NULL is allowed. */
void m6_release(struct m6_router *router, void *memory);

/** A random time from 0 up to, but not including, `limit`. `limit` is at most a day. */
m6_time m6_jitter(struct m6_router *router, m6_time limit);

/** 32 random bits. In a simulation they depend only on the seed. */
uint32_t m6_random(struct m6_router *router);

/**
 * Counts an event and tells the host. `subject` is the destination or neighbour concerned, or NULL.
 * Note M6_EVENT_ROUTE_CHANGED whenever the result of `next_hop` changes: the loop check of a
 * simulation runs then.
 */
void m6_note(struct m6_router *router, enum m6_event event, const struct m6_addr *subject);

/**
 * Gives the node this address, or with NULL takes it away. Only for a protocol that
 * `assigns_addresses`. If it `carries_multicast`, the node also gets the link-local address with
 * the same interface identifier.
 */
void m6_assign(struct m6_router *router, const struct m6_addr *addr);

/** Lets open connections keep these former addresses. They replace those given before. */
void m6_retain(struct m6_router *router, const struct m6_addr *addresses, size_t count);

/** Adds one to the protocol's own counter with this index in `counters`. */
void m6_count(struct m6_router *router, int counter);

/** Returns false unless the protocol declares M6_NEEDS_POSITION and the host knows where it is. */
bool m6_own_position(const struct m6_router *router, struct m6_position *position);

/**
 * How many packets wait to be sent on an interface. Returns -1 if the protocol does not declare
 * M6_NEEDS_QUEUE_LENGTH, or the host cannot tell.
 */
int m6_queue_length(const struct m6_router *router, uint8_t iface);

/**
 * Returns false unless the protocol declares M6_NEEDS_BATTERY and the node has a battery. A node
 * on mains power has none.
 */
bool m6_own_battery(const struct m6_router *router, struct m6_battery *battery);

/** True if the host has given the address to one of its interfaces. */
bool m6_is_interface_address(const struct m6_router *router, const struct m6_addr *addr);
/** True for any address of this node: an interface's, or one that the protocol has chosen. */
bool m6_owns(const struct m6_router *router, const struct m6_addr *addr);

/** True if the address has the prefix of one of this node's mesh addresses. */
bool m6_is_in_mesh(const struct m6_router *router, const struct m6_addr *addr);

/** True if this node is a gateway and the address is outside the mesh; see m6_hand_out(). */
static inline bool m6_leaves_here(const struct m6_router *router, const struct m6_addr *addr)
{
    return router->has_uplink && !m6_is_in_mesh(router, addr);
}

/** True if the protocol runs on the interface, and has a source address there. */
bool m6_interface_is_active(const struct m6_router *router, uint8_t iface);

/**
 * True if `link_lost` follows when frames fail on the interface. If false, only silence can show a
 * broken link; see m6_neighbor_watch().
 */
bool m6_interface_uses_feedback(const struct m6_router *router, uint8_t iface);

/** True if any interface is active. */
bool m6_is_up(const struct m6_router *router);

/**
 * The first address of the first active interface. It is NULL while there is none: during `start`,
 * and in any timer that fires while the interfaces are down.
 */
const struct m6_addr *m6_main_address(const struct m6_router *router);

/** The source address of routing messages on an active interface. */
const struct m6_addr *m6_control_source_address(const struct m6_router *router, uint8_t iface);

/**
 * Sends a copy of the bytes as a UDP datagram to `port` of a neighbour; or of all neighbours, if
 * `to` has only an interface. Nothing is sent on an interface that is not active.
 */
void m6_send_on_link(struct m6_router *router, const struct m6_hop *to, uint16_t port,
                     uint8_t hop_limit, const uint8_t *bytes, size_t length);
/** Sends a routing message to one neighbour, on the protocol's port. */
void m6_unicast(struct m6_router *router, const struct m6_hop *to, uint8_t hop_limit,
                const uint8_t *bytes, size_t length);
/** Sends a routing message to all neighbours on one interface, on the protocol's port. */
void m6_broadcast(struct m6_router *router, uint8_t iface, uint8_t hop_limit, const uint8_t *bytes,
                  size_t length);

/** Broadcasts on every active interface, with a hop limit of 1. */
void m6_tell_neighbors(struct m6_router *router, uint16_t port, const uint8_t *bytes,
                       size_t length);

/** At a gateway: sends a routing message through the uplink to another gateway. */
void m6_send_to_peer(struct m6_router *router, const struct m6_addr *peer, const uint8_t *bytes,
                     size_t length);

#endif
