/**
 * @file
 * The events that a router counts, and the causes for which it drops packets.
 */
#ifndef M6_EVENT_H
#define M6_EVENT_H

/** The "subject" of an event is the address that comes with it; see m6_note(). */
enum m6_event {
    M6_EVENT_ROUTE_CHANGED,        /**< The next hop to the subject has changed. */
    M6_EVENT_DISCOVERY_STARTED,    /**< A search for a route has begun. */
    M6_EVENT_DISCOVERY_SUCCEEDED,  /**< It has found a route. */
    M6_EVENT_DISCOVERY_FAILED,     /**< It has given up. */
    M6_EVENT_REPAIR_STARTED,       /**< A local repair of a route has begun. */
    M6_EVENT_REPAIR_SUCCEEDED,     /**< It has found a route. */
    M6_EVENT_REPAIR_FAILED,        /**< It has given up. */
    M6_EVENT_SHORTENING_STARTED,   /**< A search for a shorter route has begun. */
    M6_EVENT_SHORTENING_SUCCEEDED, /**< It has found one. */
    M6_EVENT_LINK_LOST,            /**< The link to the subject has broken. */
    M6_EVENT_BLACKLISTED,          /**< The link to the subject seems to be one-way. */
    M6_EVENT_PACKET_REROUTED,      /**< A packet from a broken link was routed again. */
    M6_EVENT_REQUEST_SUPPRESSED,   /**< A request was not relayed, to save airtime. */
    M6_EVENT_RATE_LIMITED,         /**< A rate limit held a message back. */
    M6_EVENT_MALFORMED,            /**< A message could not be parsed. */
    M6_EVENT_TABLE_FULL,           /**< A table or the memory was full. */
    M6_EVENT_ROUTE_RECORDED,       /**< A source route to the subject is new or has changed. */
    M6_EVENT_BAD_SOURCE_ROUTE,     /**< A source route could not be followed. */
    M6_EVENT_PACKET_SPLIT,         /**< A packet was fragmented. */
    M6_EVENT_HANDOVER,             /**< Another gateway now serves the subject. */
    M6_EVENT_ADDRESS_CHANGED,      /**< The subject is the new address, or all zeros. */
    M6_EVENT_JOIN_FAILED,          /**< An attempt to join a parent has failed. */
    M6_EVENT_STALE,                /**< An out-of-date message or packet has come. */
    M6_EVENT_DETOUR,               /**< A packet has come no nearer to its destination. */
    M6_EVENT_MULTICAST_REPEATED,   /**< A multicast was sent once more. */
    M6_EVENT_DUPLICATE_SUPPRESSED, /**< A copy of a flood was ignored. */
    M6_EVENT_BINDING_CHANGED,      /**< A Mobile IPv6 binding has changed. */
    M6_EVENT_PACKET_RETURNED,      /**< An undeliverable packet was sent back. */
    M6_EVENT_WEAK_LINK_IGNORED,    /**< A message from a weak link was ignored. */
    M6_EVENT_WEAK_LINK_USED,       /**< A weak link passed its probe, and was used. */
    M6_EVENT_ADDRESS_TAKEN,        /**< Another node has the address asked for. */
    M6_EVENT_ADDRESS_CONFLICT,     /**< Two nodes may have the subject. */
    M6_EVENT_AUTOCONF_FAILED,      /**< The node has found no free address. */
    M6_EVENT_RENUMBERED,           /**< This node has given up the subject. */
    M6_EVENT_PEER_RENUMBERED,      /**< A node that this one talks to has done so. */
    M6_EVENT_FEEDBACK_DOUBTED,     /**< The subject's device leaves unicasts unreported. */
    M6_EVENT_PACKET_SHED, /**< A source has dropped a packet for the subject, whose path is full. */
    M6_EVENT_COUNT
};

/** Why a data packet was dropped. */
enum m6_drop_cause {
    M6_DROP_NO_ROUTE,   /**< There was no route, or none came in time. */
    M6_DROP_LINK_BREAK, /**< The link failed, and the packet was not salvaged. */
    M6_DROP_QUEUE,      /**< A queue or the memory was full. */
    M6_DROP_HOP_LIMIT,  /**< Its hop limit ran out. */
    M6_DROP_NODE_DOWN,  /**< The router or its interfaces went down. */
    M6_DROP_MALFORMED,  /**< A header or address made no sense. */
    M6_DROP_INCOMPLETE, /**< Reassembly timed out. */
    M6_DROP_TOO_BIG,    /**< It did not fit the link. */
    M6_DROP_CAUSE_COUNT
};

/** The name in results, such as "route_changed". */
const char *m6_event_name(enum m6_event event);
/** The name in results, such as "no_route". */
const char *m6_drop_cause_name(enum m6_drop_cause cause);

#endif
