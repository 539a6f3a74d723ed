#include "settings.h"

_Static_assert(TREE_PARAM_END <= M6_MAX_PARAMS, "a config must hold every parameter");

/* The paper gives CacheSize (section 4.1) but no timers. All the other values are ours. */
const struct m6_param m6_tree_params[TREE_PARAM_END] = {
    [M6_MAX_QUEUE_LEN] = M6_COUNT(
        "MaxQueueLen", 256, 256, 1, 100000,
        "Most packets that wait for a parent, a binding, reassembly or a multicast's jitter."),
    [M6_MAX_QUEUE_TIME] = M6_TIME("MaxQueueTime", 3 * M6_SECOND, 3 * M6_SECOND, M6_MS, M6_HOUR,
                                  "Longest time that a packet waits."),
    [TREE_IS_ROOT] =
        M6_FLAG("Root", false, false, "Be a root even without an uplink. Set it on one node only."),
    [TREE_JOIN_INTERVAL] = M6_DERIVED("JoinInterval", M6_UNIT_TIME, M6_HOUR,
                                      "Time between the joins of a node that has no parent.",
                                      "max(1 s, 2 * OfferWait)"),
    [TREE_OFFER_WAIT] = M6_TIME("OfferWait", 100 * M6_MS, 100 * M6_MS, M6_MS, M6_HOUR,
                                "How long a node collects offers before it chooses a parent."),
    [TREE_HEARTBEAT_INTERVAL] =
        M6_TIME("HeartbeatInterval", M6_SECOND, M6_SECOND, M6_MS, M6_HOUR,
                "Longest time between heartbeats. YieldToData may double it."),
    [TREE_ACK_TIMEOUT] = M6_TIME("AckTimeout", 100 * M6_MS, 100 * M6_MS, M6_MS, M6_HOUR,
                                 "First wait for an acknowledgement. It doubles after each miss."),
    [TREE_ALLOWED_MISSES] =
        M6_COUNT("AllowedMisses", 2, 2, 0, 10,
                 "Acknowledgements that a node may miss in a row and still keep its parent."),
    [TREE_ORPHAN_TIME] =
        M6_TIME("OrphanTime", 2 * M6_SECOND, 2 * M6_SECOND, 0, M6_HOUR,
                "How long a node with no route to the root keeps its address and its children."),
    [TREE_CHILD_TIMEOUT] =
        M6_DERIVED("ChildTimeout", M6_UNIT_TIME, M6_HOUR,
                   "Time without a heartbeat after which a child's digit can be reused.",
                   "max((AllowedMisses + 2) * HeartbeatInterval, HeartbeatInterval + "
                   "2^(AllowedMisses + 1) * AckTimeout) + OrphanTime"),
    [TREE_CACHE_SIZE] =
        M6_COUNT("CacheSize", 16, 16, 0, 1024,
                 "Most overheard neighbours that are kept as short cuts. 0 turns the cache off."),
    [TREE_CACHE_TIMEOUT] =
        M6_DERIVED("CacheTimeout", M6_UNIT_TIME, M6_HOUR,
                   "How long an overheard neighbour is kept.", "3 * HeartbeatInterval"),
    [TREE_MULTICAST_JITTER] = M6_TIME("MulticastJitter", 20 * M6_MS, 20 * M6_MS, 0, M6_SECOND,
                                      "Longest random delay before a multicast is repeated."),
    [TREE_MAX_MULTICASTS] = M6_COUNT("MaxMulticasts", 16384, 16384, 1, 32768,
                                     "Most multicasts that are remembered to detect duplicates. "
                                     "Each is kept for max(5 s, 32 * MulticastJitter)."),
    [TREE_BINDING_LIFETIME] =
        M6_TIME("BindingLifetime", 60 * M6_SECOND, 60 * M6_SECOND, 4 * M6_SECOND, 24 * M6_HOUR,
                "Lifetime of a binding that a node requests, and the most that it grants. Rounded "
                "down to a multiple of 4 s."),
    [TREE_BINDING_RETRY] =
        M6_TIME("BindingRetry", 250 * M6_MS, M6_SECOND, M6_MS, 32 * M6_SECOND,
                "How long a node with traffic first waits for its home agent's acknowledgement."),
    [TREE_MAX_BINDINGS] = M6_COUNT("MaxBindings", 16384, 16384, 1, 1000000,
                                   "Most bindings, and most correspondents, that a node keeps."),
    [TREE_LEAST_DISTANCE] = M6_FLAG("LeastDistance", true, false,
                                    "Forward by least tree distance, not by longest prefix."),
    [TREE_USEFUL_CACHE] =
        M6_FLAG("UsefulCache", true, false,
                "Cache the neighbours that save most hops, not those heard last."),
    [TREE_QUICK_REPAIR] = M6_FLAG("QuickRepair", true, false,
                                  "Repeat an unacknowledged heartbeat at once, and replace a lost "
                                  "parent without sending a join."),
    [TREE_MOVE_NEARER] =
        M6_FLAG("MoveNearer", true, false, "Change to a parent that is nearer to a root."),
    [TREE_CALM_JOINS] = M6_FLAG("CalmJoins", true, false,
                                "Treat heartbeats as offers, and send no join or offer if enough "
                                "neighbours have sent one."),
    [TREE_DIRECT_ROUTES] =
        M6_FLAG("DirectRoutes", true, false,
                "Send binding updates to correspondents, so that packets bypass the home agent."),
    [TREE_RETURN_TO_AGENT] = M6_FLAG(
        "ReturnToAgent", true, false,
        "Return an undeliverable packet to the home agent, where it waits for a binding update."),
    [TREE_COUNT_EVERY_HOP] = M6_FLAG(
        "CountEveryHop", false, false,
        "Reduce a packet's hop limit also at each hop inside a tunnel, and of a multicast."),
    [TREE_ELASTIC_ADDRESSES] = M6_FLAG(
        "ElasticAddresses", true, false,
        "Number the nodes so that one can have 70 children, and the tree can be 26 nodes deep."),
    [TREE_STAND_IN_WAIT] = M6_TIME("StandInWait", 500 * M6_MS, 0, 0, M6_HOUR,
                                   "Least time for which a node finds no parent before it stands "
                                   "in for the root. 0 turns this off."),
    [TREE_AGENT_POLL_INTERVAL] =
        M6_TIME("AgentPollInterval", 500 * M6_MS, 0, 0, M6_HOUR,
                "Time between a root's polls of its visitors' home agents, so that it can replace "
                "one that fails. 0 turns this off."),
    [TREE_GUIDE_INTERVAL] =
        M6_TIME("GuideInterval", M6_SECOND, 0, 0, 8 * M6_SECOND,
                "Shortest time between a node's guides, which steady flows between home addresses "
                "follow. 0 keeps all packets on the tree and its cache."),
    [TREE_CACHE_FOR_TRAFFIC] = M6_FLAG(
        "CacheForTraffic", true, false,
        "Give up to half of the cache to the neighbours that are nearest to recent destinations."),
};

void m6_tree_settings_derive(struct m6_config *config)
{
    int64_t *value = config->value;
    m6_time heartbeat = value[TREE_HEARTBEAT_INTERVAL];
    int64_t tries = value[TREE_ALLOWED_MISSES] + 1;

    m6_unless_set(&value[TREE_JOIN_INTERVAL],
                  m6_min(m6_max(M6_SECOND, 2 * value[TREE_OFFER_WAIT]), M6_HOUR));
    /* A child must give up its address before the parent gives it to another node. */
    m6_unless_set(&value[TREE_CHILD_TIMEOUT],
                  heartbeat + m6_max(tries * heartbeat, value[TREE_ACK_TIMEOUT] << tries) +
                      value[TREE_ORPHAN_TIME]);
    m6_unless_set(&value[TREE_CACHE_TIMEOUT], 3 * heartbeat);
}

void m6_tree_settings_check(const struct m6_check *check)
{
    const int64_t *value = check->value;
    m6_time heartbeat = value[TREE_HEARTBEAT_INTERVAL];

    m6_expect(check, TREE_JOIN_INTERVAL, M6_MORE_THAN, value[TREE_OFFER_WAIT], "OfferWait",
              "offers expire before one is chosen");
    m6_expect(check, TREE_CHILD_TIMEOUT, M6_MORE_THAN,
              (value[TREE_ALLOWED_MISSES] + 1) * heartbeat + value[TREE_ORPHAN_TIME],
              "(AllowedMisses + 1) * HeartbeatInterval + OrphanTime",
              "an address is given out again while a child still has it");
    m6_expect(check, TREE_CACHE_TIMEOUT, M6_MORE_THAN, heartbeat, "HeartbeatInterval",
              "neighbours are forgotten between their heartbeats");
    if (value[TREE_ORPHAN_TIME] > 0)
        m6_expect(check, TREE_ORPHAN_TIME, M6_MORE_THAN, value[TREE_OFFER_WAIT], "OfferWait",
                  "a node without a parent loses its address while it collects offers");
    m6_expect(check, M6_MAX_QUEUE_TIME, M6_MORE_THAN, value[TREE_MULTICAST_JITTER],
              "MulticastJitter", "multicasts are dropped before they are repeated");
    m6_expect(check, TREE_BINDING_RETRY, M6_LESS_THAN, value[TREE_BINDING_LIFETIME] / 2,
              "BindingLifetime / 2", "a binding ends before a lost renewal is repeated");
}
