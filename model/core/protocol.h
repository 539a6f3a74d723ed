/**
 * @file
 * The one header that a routing protocol needs: the table that describes the protocol, and,
 * through the headers below, everything that the router offers to it.
 *
 * A protocol is plain C with no I/O, clock, mutable globals or randomness of its own. It keeps its
 * data in `router->state`, reads the time from `router->now`, and draws with m6_random(). The same
 * code then runs in simulation, on real interfaces and on the in-memory test network.
 */
#ifndef M6_PROTOCOL_H
#define M6_PROTOCOL_H

#ifdef __cplusplus
extern "C" {
#endif

#include "bytes.h"
#include "core.h"
#include "flood.h"
#include "fragment.h"
#include "held.h"
#include "neighbor.h"
#include "packet.h"
#include "rate_limit.h"
#include "serial.h"
#include "services.h"
#include "settings.h"
#include "table.h"
#include "tunnel.h"

/** The version of this interface. It changes only if a protocol's source would have to change. */
#define M6_PROTOCOL_VERSION 1

/** The most characters in the name of a protocol, message or counter. */
#define M6_MAX_PROTOCOL_NAME 32
/** The most counters that a protocol can have of its own. */
#define M6_MAX_COUNTERS 16

/** What a protocol needs from its network or its node. Results list these. */
enum m6_need {
    /** It routes only by way of a gateway. */
    M6_NEEDS_GATEWAY = 1 << 0,
    /** A gateway is a root. Without one, a node must have the flag parameter "Root" set. */
    M6_NEEDS_ROOT = 1 << 1,
    /** Each gateway has a /64 of its own, from which the nodes that it serves get addresses. */
    M6_NEEDS_PREFIX_PER_GATEWAY = 1 << 2,
    /** It calls m6_own_position(). */
    M6_NEEDS_POSITION = 1 << 3,
    /** It calls m6_queue_length(). */
    M6_NEEDS_QUEUE_LENGTH = 1 << 4,
    /** It calls m6_own_battery(). */
    M6_NEEDS_BATTERY = 1 << 5
};

/** One kind of routing message. Results and `inspect` count messages by these names. */
struct m6_message_kind {
    const char *name; /**< Lower case, such as "hello". */
    uint8_t type;     /**< Its first byte. Not read if the protocol has `name_message`. */
    const char *help; /**< One sentence on what it does. */
};

struct m6_inspector;
struct m6_link_layer;
struct m6_sharing;

/** Internal: the shared code for neighbours and link quality. */
extern const struct m6_link_layer m6_link_layer;

/** The first entry of every protocol's table. */
#define M6_PROTOCOL .version = M6_PROTOCOL_VERSION, .links = &m6_link_layer

/** Names the table that a plugin offers. Write it once in the plugin, outside any function. */
#define M6_PLUGIN(table)                                                                           \
    __attribute__((visibility("default"))) const struct m6_protocol *const m6_plugin = &(table)

/**
 * A protocol's description of itself. Attributes, scenario keys, `status`, `inspect` and reports
 * are made from it. Start it with M6_PROTOCOL, and fill it in by field name.
 *
 * Only `name` and `route_packet` are always required. A protocol with a `port` also needs `hear`
 * and `messages`, and one with `headers` needs `unwrap`. Leave out whatever else you do not use.
 */
struct m6_protocol {
    uint32_t version;                  /**< Set by M6_PROTOCOL. */
    const struct m6_link_layer *links; /**< Set by M6_PROTOCOL. */

    /** @name Description */
    /** @{ */
    /** In scenarios: a lower-case letter, then such letters, digits, "-" and "_". */
    const char *name;
    /** One sentence for help texts. */
    const char *summary;
    /** Its ns-3 TypeId without "ns3::". By default "my-name" gives "MyName". */
    const char *type_name;
    /**
     * Scenarios can also run "NAME-classic", which has each parameter's `classic` value. For the
     * shared parameters, that turns LinkFeedback, Salvage and LearnLinks off.
     */
    bool has_classic_preset;
    /** A set of `enum m6_need`. */
    unsigned needs;
    /** Its parameters, indexed from M6_FIRST_PARAM. An entry before that replaces a shared one. */
    const struct m6_param *params;
    /** The length of `params`. */
    size_t param_end;
    /** Names for m6_count(), in lower case. NULL ends the list. */
    const char *counters[M6_MAX_COUNTERS];
    /** The UDP port of its messages; 0 if it sends none. */
    uint16_t port;
    /**
     * Its kinds of message. An entry without a name ends the list. Put the names that only
     * `name_packet` returns last.
     */
    const struct m6_message_kind *messages;
    /**
     * The types of header that it puts on data packets, as IP protocol numbers. 0 ends the list.
     * Lay each out as an IPv6 extension header: byte 0 is the next header's type, and byte 1 is the
     * length in units of 8 bytes, not counting the first 8. TCP, UDP and ICMP are not allowed. If a
     * header makes a packet too big for the link, fragment the packet; see fragment.h.
     */
    uint8_t headers[4];
    /** The size of `router->state` in bytes. */
    size_t state_size;
    /** Its packets and messages are IPv4. Addresses are then IPv4-mapped. */
    bool is_ipv4;
    /** @} */

    /** @name Life cycle */
    /** @{ */
    /**
     * Is called once at the start and after each reboot, with a state that is all zeros. At the
     * start the router has no interfaces yet, so begin periodic messages in `reconfigure`.
     * `rebooted` means that neighbours may remember the old state.
     */
    void (*start)(struct m6_router *router, bool rebooted);
    /** Must clear all its tables and free its memory. Cancel a timer before freeing it. */
    void (*stop)(struct m6_router *router);
    /** An interface, the uplink, an address or a parameter has changed. */
    void (*reconfigure)(struct m6_router *router);
    /** @} */

    /** @name Data packets */
    /** @{ */
    /**
     * Takes a packet for another node, and must forward, hold or drop it. `from` is the neighbour
     * that sent it, and the router has then already reduced the hop limit.
     *
     * `from` is NULL for a packet that starts here, and for one that this node forwarded but the
     * device could not deliver. Such a packet still has the header that this node gave it. It can
     * come back before `link_lost`, because one failure need not break a link.
     */
    void (*route_packet)(struct m6_router *router, struct m6_packet *packet,
                         const struct m6_link *from);
    /** Replaces `route_packet` for a packet that enters the mesh here, as to add a header. */
    void (*admit)(struct m6_router *router, struct m6_packet *packet);
    /**
     * Takes every packet for this node whose first header has a type in `headers`, and must deliver
     * or drop it. If the header is not the protocol's own, deliver the packet unchanged.
     */
    void (*unwrap)(struct m6_router *router, struct m6_packet *packet, const struct m6_link *from);
    /**
     * Removes its headers from a packet that is being dropped, so that an ICMP error can quote the
     * packet. It is called for every drop, so it must check for the header. It must do nothing
     * else.
     */
    void (*restore)(struct m6_router *router, struct m6_packet *packet);
    /** A faster way for a packet that starts here: true if it can go to `hop` now, unchanged. */
    bool (*use_route)(struct m6_router *router, const struct m6_addr *source,
                      const struct m6_addr *dest, struct m6_hop *hop);
    /** The source address for packets to `dest`, or NULL to let the host choose. */
    const struct m6_addr *(*choose_source)(const struct m6_router *router,
                                           const struct m6_addr *dest);
    /** Takes a packet that another gateway has tunnelled here through the uplink. */
    void (*take_from_peer)(struct m6_router *router, struct m6_packet *packet,
                           const struct m6_addr *peer);
    /** A neighbour has passed on a packet from `source`, for this node or for another. */
    void (*data_heard)(struct m6_router *router, const struct m6_addr *source,
                       const struct m6_link *from);
    /** A packet from `source` has arrived for this node. */
    void (*data_arrived)(struct m6_router *router, const struct m6_addr *source);
    /** @} */

    /** @name Messages and links */
    /** @{ */
    /** Takes any bytes from a neighbour. If they are malformed, change nothing and return false. */
    bool (*hear)(struct m6_router *router, const struct m6_message *message);
    /**
     * The link to a neighbour has broken. Its unsent packets then come to `route_packet`. This is
     * not called when an interface goes down: check m6_interface_is_active() in `reconfigure`.
     */
    void (*link_lost)(struct m6_router *router, const struct m6_link *link);
    /** A unicast message was not delivered. `link_lost` follows. */
    void (*message_failed)(struct m6_router *router, const struct m6_message *message);
    /**
     * A broadcast came with a signal that may be too weak for data. If this returns true, as it
     * does by default, the router probes the link, and passes the message on if the probe arrives.
     */
    bool (*accepts_weak_link)(const struct m6_router *router, const struct m6_message *message);
    /**
     * Whether a broadcast shows that its sender answers link probes, as every router on this core
     * does. If so, the link is tested before use on a device without link feedback.
     */
    bool (*answers_probes)(const struct m6_router *router, const struct m6_message *message);
    /** @} */

    /** @name Parameters that depend on each other */
    /** @{ */
    /** Replaces each 0 that stands for a formula; see M6_DERIVED. */
    void (*derive)(struct m6_config *config);
    /** Calls m6_expect() for each rule between parameters. A broken rule gives a warning. */
    void (*check)(const struct m6_check *check);
    /** Returns false to refuse a configuration whose values are all in range. */
    bool (*accepts)(const struct m6_config *config);
    /** @} */

    /** @name Reporting. None of these may change anything. */
    /** @{ */
    /** Where a packet for `dest` would go now. The loop check follows this from node to node. */
    bool (*next_hop)(const struct m6_router *router, const struct m6_addr *dest,
                     struct m6_hop *hop);
    /** Lists the routes, for `status` and for ns-3's PrintRoutingTable. */
    void (*each_route)(const struct m6_router *router, m6_route_fn *visit, void *context);
    /**
     * Lists other values for `status` and for each node's results. Reports draw a map of a number,
     * and give these names a meaning: "next_hop" and "parent" are a neighbour's address, "logical"
     * is the node's place in a hierarchy, as in "1.2.1", and "problem" says why the node has no
     * address.
     */
    void (*each_fact)(const struct m6_router *router, m6_fact_fn *visit, void *context);
    /** For `status`: how it notices a broken link without link feedback, such as "hellos". */
    const char *(*name_link_detection)(const struct m6_config *config);
    /** The name in `messages`, or NULL if malformed. By default the first byte decides. */
    const char *(*name_message)(const uint8_t *bytes, size_t length, bool broadcast);
    /** The same for signalling that is routed like data, from its first bytes. NULL for data. */
    const char *(*name_packet)(uint8_t next_header, const uint8_t *bytes, size_t length);
    /** Whether a header of one of its types is its own. By default every such header is. */
    bool (*is_own_header)(const uint8_t *bytes, size_t length);
    /** @} */

    /** @name Rarely needed */
    /** @{ */
    /**
     * The protocol that this is a variant of. That protocol's section of a scenario applies here
     * too, and it fills the entries that `params` leaves empty.
     */
    const struct m6_protocol *base;
    /** It calls m6_assign(), needs no address to start, and sends from link-local addresses. */
    bool assigns_addresses;
    /** It is not chosen by name: it replaces `base` on nodes whose address is "auto". */
    bool autoconfigures;
    /** At a gateway: whether to take a packet from the uplink for another gateway's prefix. */
    bool (*takes_over)(struct m6_router *router, const struct m6_addr *dest);
    /** It takes packets for multicast groups wider than a link, and keeps their hop limit. */
    bool carries_multicast;
    /** With M6_NEEDS_ROOT: the last 64 bits of a root's address. */
    uint64_t root_identifier;
    /** Internal: file sharing that runs beside it. */
    const struct m6_sharing *sharing;
    /** Internal: a closer analysis of captures than counting `messages`. */
    const struct m6_inspector *inspector;
    /** @} */
};

#ifdef __cplusplus
}
#endif

#endif
