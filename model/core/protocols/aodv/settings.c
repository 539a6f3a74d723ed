#include "settings.h"

_Static_assert(AODV_PARAM_END <= M6_MAX_PARAMS, "a config must hold every parameter");

/*
 * Names and defaults are those of RFC 3561 10 where it has them. The classic preset relies on
 * hellos, and so has the TtlStart of 2 that the RFC recommends for that case. Where a parameter has
 * two defaults, the second is the classic preset's.
 */
const struct m6_param m6_aodv_params[AODV_PARAM_END] = {
    [AODV_ACTIVE_ROUTE_TIMEOUT] = M6_DERIVED("ActiveRouteTimeout", M6_UNIT_TIME, M6_HOUR,
                                             "How long a route stays valid after its last use.",
                                             "max(3 s, (AllowedHelloLoss + 1) * HelloInterval)"),
    [AODV_MY_ROUTE_TIMEOUT] = M6_DERIVED("MyRouteTimeout", M6_UNIT_TIME, M6_HOUR,
                                         "The route lifetime that a destination puts in its RREP.",
                                         "2 * ActiveRouteTimeout"),
    [AODV_DELETE_PERIOD] = M6_DERIVED("DeletePeriod", M6_UNIT_TIME, M6_HOUR,
                                      "How long an invalid route and its sequence number are kept.",
                                      "5 * max(ActiveRouteTimeout, HelloInterval)"),
    [AODV_ENABLE_HELLO] =
        M6_FLAG("EnableHello", true, true, "Send hellos on interfaces without link feedback."),
    [AODV_HELLO_INTERVAL] =
        M6_TIME("HelloInterval", M6_SECOND, M6_SECOND, M6_MS, M6_HOUR,
                "A node sends a hello if it has broadcast nothing for this long."),
    [AODV_ALLOWED_HELLO_LOSS] =
        M6_COUNT("AllowedHelloLoss", 2, 2, 1, 255,
                 "A link is broken after this many hello intervals without a frame."),
    [AODV_NET_DIAMETER] =
        M6_COUNT("NetDiameter", AODV_USUAL_DIAMETER, AODV_USUAL_DIAMETER, 1, 255,
                 "The longest possible route, in hops. PersistentSearch reaches further."),
    [AODV_NODE_TRAVERSAL_TIME] =
        M6_TIME("NodeTraversalTime", 40 * M6_MS, 40 * M6_MS, M6_MS, 10 * M6_SECOND,
                "A high estimate of the delay of one hop."),
    [AODV_NET_TRAVERSAL_TIME] =
        M6_DERIVED("NetTraversalTime", M6_UNIT_TIME, M6_HOUR,
                   "How long a source waits for a RREP after its first network-wide RREQ.",
                   "2 * NodeTraversalTime * NetDiameter"),
    [AODV_PATH_DISCOVERY_TIME] =
        M6_DERIVED("PathDiscoveryTime", M6_UNIT_TIME, M6_HOUR,
                   "How long a RREQ is remembered, so that its copies are recognised.",
                   "2 * NetTraversalTime"),
    [AODV_TTL_START] = M6_COUNT("TtlStart", 1, 2, 1, 255,
                                "Hop limit of the first RREQ of an expanding ring search."),
    [AODV_TTL_INCREMENT] = M6_COUNT("TtlIncrement", 2, 2, 1, 255,
                                    "How much the hop limit grows from one ring to the next."),
    [AODV_TTL_THRESHOLD] =
        M6_COUNT("TtlThreshold", 7, 7, 1, 255,
                 "The largest hop limit of a ring. After it, the RREQ is network-wide."),
    [AODV_TIMEOUT_BUFFER] =
        M6_COUNT("TimeoutBuffer", 2, 2, 0, 255,
                 "Hops that are added to a ring's hop limit to compute the wait for a RREP."),
    [AODV_RREQ_RETRIES] =
        M6_COUNT("RreqRetries", 2, 2, 0, 16,
                 "How often a network-wide RREQ is repeated. Each repeat doubles the wait."),
    [AODV_RREQ_RATE_LIMIT] = M6_COUNT("RreqRateLimit", 10, 10, 1, 100000,
                                      "The most RREQs that a node originates per second."),
    [AODV_RERR_RATE_LIMIT] = M6_COUNT("RerrRateLimit", 10, 10, 1, 100000,
                                      "The most RERRs that a node sends per second."),
    [AODV_MAX_JITTER] = M6_TIME("MaxJitter", 10 * M6_MS, 10 * M6_MS, 0, M6_SECOND,
                                "The longest random delay before a RREQ is broadcast."),
    [AODV_GRATUITOUS_REPLY] = M6_FLAG("GratuitousReply", true, true,
                                      "Set the G flag: an intermediate node that answers a RREQ "
                                      "also sends a RREP to the destination."),
    [AODV_DESTINATION_ONLY] = M6_FLAG("DestinationOnly", false, false,
                                      "Set the D flag: only the destination may answer a RREQ."),
    [AODV_REPLY_ACK] =
        M6_FLAG("ReplyAck", true, true,
                "Set the A flag, which asks for a RREP-ACK, on interfaces without link feedback."),
    [AODV_NEXT_HOP_WAIT] =
        M6_DERIVED("NextHopWait", M6_UNIT_TIME, M6_HOUR, "How long a node waits for a RREP-ACK.",
                   "NodeTraversalTime + 10 ms"),
    [AODV_BLACKLIST_TIMEOUT] =
        M6_DERIVED("BlackListTimeout", M6_UNIT_TIME, M6_HOUR,
                   "How long a node ignores RREQs from a neighbour that did not get its RREP.",
                   "(rings + RreqRetries) * NetTraversalTime"),
    [AODV_REBOOT_WAIT] = M6_DERIVED(
        "RebootWait", M6_UNIT_TIME, M6_HOUR,
        "How long a node does not route after a reboot. Less than DeletePeriod can cause loops.",
        "DeletePeriod"),
    [AODV_LOCAL_REPAIR] =
        M6_FLAG("LocalRepair", true, false,
                "An intermediate node tries to repair a broken route before it sends a RERR."),
    [AODV_MAX_REPAIR_TTL] = M6_DERIVED(
        "MaxRepairTtl", M6_UNIT_COUNT, 255,
        "A repair floods only if the route had at most this many hops.", "0.3 * NetDiameter"),
    [AODV_LOCAL_ADD_TTL] =
        M6_COUNT("LocalAddTtl", 2, 2, 0, 255,
                 "Hops that are added to the old hop count for the RREQ of a local repair."),
    /* The remaining parameters are ours. */
    [AODV_RELAY_SEARCH] = M6_FLAG(
        "RelaySearch", true, false,
        "An intermediate node with no route holds the packet and starts its own discovery."),
    [AODV_KEEP_NEWER_PACKETS] = M6_FLAG(
        "KeepNewerPackets", true, false,
        "When a discovery fails, packets that arrived after its last RREQ start a new discovery."),
    [AODV_SHORTER_COPIES] = M6_FLAG("ShorterCopies", true, false,
                                    "Use a later copy of a RREQ if that copy has fewer hops."),
    [AODV_SHORTEN_INTERVAL] = M6_TIME(
        "ShortenInterval", 4 * M6_SECOND, 0, 0, M6_HOUR,
        "How often a source looks for a route that is shorter than its present route; 0 is never."),
    [AODV_FLOOD_COPIES] = M6_COUNT("FloodCopies", 4, 0, 0, 255,
                                   "Do not rebroadcast a ring's RREQ after receiving this many "
                                   "copies; 0 always rebroadcasts."),
    [AODV_MAX_ROUTES] =
        M6_COUNT("MaxRoutes", 4096, 4096, 1, 1000000, "The most entries in the route table."),
    [AODV_MAX_REQUESTS] =
        M6_COUNT("MaxRequests", 4096, 4096, 1, 1000000,
                 "The most RREQs that are remembered, and the most discoveries at one time."),
    [AODV_GUIDE_INTERVAL] =
        M6_TIME("GuideInterval", M6_SECOND, 0, 0, 8 * M6_SECOND,
                "The shortest time between a node's guides, which lead RREQs to repairs and short "
                "cuts without a flood; 0 sends none."),
    [AODV_PERSISTENT_SEARCH] =
        M6_FLAG("PersistentSearch", true, false,
                "A network-wide RREQ goes beyond 35 hops, is repeated every NetTraversalTime while "
                "packets keep coming, and then tests the links that it takes."),
    [AODV_SINGLE_REPLIES] =
        M6_FLAG("SingleReplies", true, false,
                "Forward a second RREP for one RREQ only if its route is better."),
    [AODV_QUICK_GATEWAY] = M6_FLAG(
        "QuickGateway", true, false,
        "A rebooted gateway serves the outside after NetTraversalTime, not after RebootWait."),
    [AODV_QUICK_RINGS] = M6_FLAG(
        "QuickRings", true, false,
        "Wait half as long for the answer to a ring. YieldToData makes it up to twice as long."),
};

void m6_aodv_settings_derive(struct m6_config *config)
{
    int64_t *v = config->value;
    /* RFC 3561 10: a neighbour stays blacklisted for a whole discovery, with all its rings. */
    int64_t rings =
        m6_max(v[AODV_TTL_THRESHOLD] - v[AODV_TTL_START], 0) / v[AODV_TTL_INCREMENT] + 1;

    m6_unless_set(&v[AODV_ACTIVE_ROUTE_TIMEOUT],
                  m6_max(3 * M6_SECOND, (v[AODV_ALLOWED_HELLO_LOSS] + 1) * v[AODV_HELLO_INTERVAL]));
    m6_unless_set(&v[AODV_MY_ROUTE_TIMEOUT], 2 * v[AODV_ACTIVE_ROUTE_TIMEOUT]);
    m6_unless_set(&v[AODV_DELETE_PERIOD],
                  5 * m6_max(v[AODV_ACTIVE_ROUTE_TIMEOUT], v[AODV_HELLO_INTERVAL]));
    m6_unless_set(&v[AODV_NET_TRAVERSAL_TIME],
                  2 * v[AODV_NODE_TRAVERSAL_TIME] * v[AODV_NET_DIAMETER]);
    m6_unless_set(&v[AODV_PATH_DISCOVERY_TIME], 2 * v[AODV_NET_TRAVERSAL_TIME]);
    m6_unless_set(&v[AODV_NEXT_HOP_WAIT], v[AODV_NODE_TRAVERSAL_TIME] + 10 * M6_MS);
    m6_unless_set(&v[AODV_BLACKLIST_TIMEOUT],
                  (rings + v[AODV_RREQ_RETRIES]) * v[AODV_NET_TRAVERSAL_TIME]);
    m6_unless_set(&v[AODV_REBOOT_WAIT], v[AODV_DELETE_PERIOD]);
    m6_unless_set(&v[AODV_MAX_REPAIR_TTL], 3 * v[AODV_NET_DIAMETER] / 10);
}

/* The time from the start of a discovery until its first network-wide RREQ. */
static m6_time time_of_rings(const int64_t *v)
{
    m6_time time = v[AODV_MAX_JITTER];
    int64_t widest =
        m6_min(m6_max(v[AODV_TTL_START], v[AODV_TTL_THRESHOLD]), v[AODV_NET_DIAMETER] - 1);

    for (int64_t ttl = v[AODV_TTL_START]; ttl <= widest; ttl += v[AODV_TTL_INCREMENT])
        time += 2 * v[AODV_NODE_TRAVERSAL_TIME] * (ttl + v[AODV_TIMEOUT_BUFFER]);
    return time;
}

/* The first three rules are from RFC 3561 10 and 6.13. The others are ours. */
void m6_aodv_settings_check(const struct m6_check *check)
{
    const int64_t *v = check->value;

    if (v[AODV_ENABLE_HELLO])
        m6_expect(check, AODV_ACTIVE_ROUTE_TIMEOUT, M6_MORE_THAN,
                  v[AODV_ALLOWED_HELLO_LOSS] * v[AODV_HELLO_INTERVAL],
                  "AllowedHelloLoss * HelloInterval",
                  "routes expire before hellos can show that their link is broken");
    m6_expect(check, AODV_DELETE_PERIOD, M6_AT_LEAST, v[AODV_ACTIVE_ROUTE_TIMEOUT],
              "ActiveRouteTimeout",
              "a sequence number is deleted while neighbours use its route, which can cause loops");
    m6_expect(check, AODV_REBOOT_WAIT, M6_AT_LEAST, v[AODV_DELETE_PERIOD], "DeletePeriod",
              "neighbours may still route through a rebooted node, which can cause loops");
    m6_expect(check, AODV_NET_TRAVERSAL_TIME, M6_AT_LEAST, 2 * v[AODV_NODE_TRAVERSAL_TIME],
              "2 * NodeTraversalTime", "a RREQ is repeated before any node can answer it");
    m6_expect(check, AODV_PATH_DISCOVERY_TIME, M6_AT_LEAST, v[AODV_NET_TRAVERSAL_TIME],
              "NetTraversalTime", "a late copy of a RREQ counts as new, and is flooded again");
    m6_expect(check, AODV_BLACKLIST_TIMEOUT, M6_AT_LEAST, v[AODV_NET_TRAVERSAL_TIME],
              "NetTraversalTime", "the next RREQ uses the same unidirectional link");
    m6_expect(check, AODV_MAX_JITTER, M6_LESS_THAN, 2 * v[AODV_NODE_TRAVERSAL_TIME],
              "2 * NodeTraversalTime",
              "a source stops waiting before other nodes have rebroadcast its RREQ");
    m6_expect(check, M6_MAX_QUEUE_TIME, M6_MORE_THAN, time_of_rings(v), "the time of all rings",
              "a packet for a distant node is dropped before the network-wide RREQ is sent");
    if (v[AODV_REPLY_ACK])
        m6_expect(check, AODV_NEXT_HOP_WAIT, M6_AT_LEAST, v[AODV_NODE_TRAVERSAL_TIME],
                  "NodeTraversalTime",
                  "neighbours are blacklisted before their RREP-ACK can arrive");
}
