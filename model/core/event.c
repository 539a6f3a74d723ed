#include "event.h"

const char *m6_event_name(enum m6_event event)
{
    static const char *const names[M6_EVENT_COUNT] = {
        [M6_EVENT_ROUTE_CHANGED] = "route_changed",
        [M6_EVENT_DISCOVERY_STARTED] = "discovery_started",
        [M6_EVENT_DISCOVERY_SUCCEEDED] = "discovery_succeeded",
        [M6_EVENT_DISCOVERY_FAILED] = "discovery_failed",
        [M6_EVENT_REPAIR_STARTED] = "repair_started",
        [M6_EVENT_REPAIR_SUCCEEDED] = "repair_succeeded",
        [M6_EVENT_REPAIR_FAILED] = "repair_failed",
        [M6_EVENT_SHORTENING_STARTED] = "shortening_started",
        [M6_EVENT_SHORTENING_SUCCEEDED] = "shortening_succeeded",
        [M6_EVENT_LINK_LOST] = "link_lost",
        [M6_EVENT_BLACKLISTED] = "blacklisted",
        [M6_EVENT_PACKET_REROUTED] = "packet_rerouted",
        [M6_EVENT_REQUEST_SUPPRESSED] = "request_suppressed",
        [M6_EVENT_RATE_LIMITED] = "rate_limited",
        [M6_EVENT_MALFORMED] = "malformed",
        [M6_EVENT_TABLE_FULL] = "table_full",
        [M6_EVENT_ROUTE_RECORDED] = "route_recorded",
        [M6_EVENT_BAD_SOURCE_ROUTE] = "bad_source_route",
        [M6_EVENT_PACKET_SPLIT] = "packet_split",
        [M6_EVENT_HANDOVER] = "handover",
        [M6_EVENT_ADDRESS_CHANGED] = "address_changed",
        [M6_EVENT_JOIN_FAILED] = "join_failed",
        [M6_EVENT_STALE] = "stale",
        [M6_EVENT_DETOUR] = "detour",
        [M6_EVENT_MULTICAST_REPEATED] = "multicast_repeated",
        [M6_EVENT_DUPLICATE_SUPPRESSED] = "duplicate_suppressed",
        [M6_EVENT_BINDING_CHANGED] = "binding_changed",
        [M6_EVENT_PACKET_RETURNED] = "packet_returned",
        [M6_EVENT_WEAK_LINK_IGNORED] = "weak_link_ignored",
        [M6_EVENT_WEAK_LINK_USED] = "weak_link_used",
        [M6_EVENT_ADDRESS_TAKEN] = "address_taken",
        [M6_EVENT_ADDRESS_CONFLICT] = "address_conflict",
        [M6_EVENT_AUTOCONF_FAILED] = "autoconf_failed",
        [M6_EVENT_RENUMBERED] = "renumbered",
        [M6_EVENT_PEER_RENUMBERED] = "peer_renumbered",
        [M6_EVENT_FEEDBACK_DOUBTED] = "feedback_doubted",
        [M6_EVENT_PACKET_SHED] = "packet_shed",
    };

    return names[event];
}

const char *m6_drop_cause_name(enum m6_drop_cause cause)
{
    static const char *const names[M6_DROP_CAUSE_COUNT] = {
        [M6_DROP_NO_ROUTE] = "no_route",     [M6_DROP_LINK_BREAK] = "link_break",
        [M6_DROP_QUEUE] = "queue",           [M6_DROP_HOP_LIMIT] = "hop_limit",
        [M6_DROP_NODE_DOWN] = "node_down",   [M6_DROP_MALFORMED] = "malformed",
        [M6_DROP_INCOMPLETE] = "incomplete", [M6_DROP_TOO_BIG] = "too_big",
    };

    return names[cause];
}
