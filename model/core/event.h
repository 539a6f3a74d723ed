/* What a router counts and tells its host about. */
#ifndef M6_EVENT_H
#define M6_EVENT_H

enum m6_event {
    M6_EVENT_ROUTE_CHANGED, /* the next hop to the subject came, went or moved */
    M6_EVENT_DISCOVERY_STARTED,
    M6_EVENT_DISCOVERY_SUCCEEDED,
    M6_EVENT_DISCOVERY_FAILED,
    M6_EVENT_REPAIR_STARTED,
    M6_EVENT_REPAIR_SUCCEEDED,
    M6_EVENT_REPAIR_FAILED,
    M6_EVENT_SHORTENING_STARTED,
    M6_EVENT_SHORTENING_SUCCEEDED,
    M6_EVENT_LINK_LOST,
    M6_EVENT_BLACKLISTED,
    M6_EVENT_PACKET_REROUTED,
    M6_EVENT_REQUEST_SUPPRESSED,
    M6_EVENT_RATE_LIMITED,
    M6_EVENT_MALFORMED,
    M6_EVENT_TABLE_FULL,
    M6_EVENT_ROUTE_RECORDED, /* a source route to the subject is new, or has changed */
    M6_EVENT_BAD_SOURCE_ROUTE,
    M6_EVENT_PACKET_SPLIT,
    M6_EVENT_HANDOVER,        /* the subject is now served through another gateway */
    M6_EVENT_ADDRESS_CHANGED, /* the subject is the new one, or all zeros */
    M6_EVENT_JOIN_FAILED,
    M6_EVENT_STALE,
    M6_EVENT_DETOUR, /* a packet has come no nearer to its destination */
    M6_EVENT_MULTICAST_REPEATED,
    M6_EVENT_DUPLICATE_SUPPRESSED,
    M6_EVENT_BINDING_CHANGED,
    M6_EVENT_PACKET_RETURNED,
    M6_EVENT_WEAK_LINK_IGNORED, /* a remedy for grey zones has kept a message from the protocol */
    M6_EVENT_WEAK_LINK_USED,
    M6_EVENT_ADDRESS_TAKEN,    /* the subject, which this node asked for, is another's */
    M6_EVENT_ADDRESS_CONFLICT, /* a message shows that two nodes may have the subject */
    M6_EVENT_AUTOCONF_FAILED,
    M6_EVENT_RENUMBERED,       /* the subject is the address that it has given up */
    M6_EVENT_PEER_RENUMBERED,  /* the same, of a node that this one talks to */
    M6_EVENT_FEEDBACK_DOUBTED, /* the subject's device has left unicasts unreported */
    M6_EVENT_COUNT
};

enum m6_drop_cause {
    M6_DROP_NO_ROUTE,
    M6_DROP_LINK_BREAK,
    M6_DROP_QUEUE,
    M6_DROP_HOP_LIMIT,
    M6_DROP_NODE_DOWN,
    M6_DROP_MALFORMED,
    M6_DROP_INCOMPLETE, /* a piece whose fellows never came */
    M6_DROP_TOO_BIG,
    M6_DROP_CAUSE_COUNT
};

const char *m6_event_name(enum m6_event event);
const char *m6_drop_cause_name(enum m6_drop_cause cause);

#endif
