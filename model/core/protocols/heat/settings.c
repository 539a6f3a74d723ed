#include "settings.h"

#include "wire.h"

_Static_assert(HEAT_PARAM_END <= M6_MAX_PARAMS, "a config must hold every parameter");

/*
 * From the thesis: the hello and announce timers (section 4.5.2), NeighborTimeout (6.2.2), Kappa
 * and PoisonReverse (2.1), and MaxContributors (4.3.1). It gives no value for Kappa. All the other
 * parameters are ours.
 */
const struct m6_param m6_heat_params[HEAT_PARAM_END] = {
    [M6_MAX_QUEUE_LEN] =
        M6_COUNT("MaxQueueLen", 256, 256, 1, 100000,
                 "Most packets that wait for a route, and fragments that wait for reassembly."),
    [M6_MAX_QUEUE_TIME] = M6_TIME("MaxQueueTime", 2 * M6_SECOND, 2 * M6_SECOND, M6_MS, M6_HOUR,
                                  "Longest time that a packet or a fragment waits."),
    [HEAT_KAPPA] = M6_FRACTION(
        "Kappa", M6_ONE / 4, M6_ONE / 4, M6_ONE / 1000, M6_ONE / 1000 * 999,
        "Weight of each neighbour in the field. A lower value favours nodes with many neighbours."),
    [HEAT_HELLO_INTERVAL] =
        M6_TIME("HelloInterval", M6_SECOND, M6_SECOND, M6_MS, M6_HOUR, "Time between hellos."),
    [HEAT_HELLO_JITTER] =
        M6_TIME("HelloJitter", 100 * M6_MS, 100 * M6_MS, 0, M6_HOUR,
                "Range over which the time between hellos varies. At most HelloInterval is used."),
    [HEAT_NEIGHBOR_TIMEOUT] =
        M6_DERIVED("NeighborTimeout", M6_UNIT_TIME, M6_HOUR,
                   "Time without a hello after which a neighbour's field counts as 0.",
                   "max(3 s, 3 * HelloInterval)"),
    [HEAT_CONTRIBUTORS] =
        M6_COUNT("MaxContributors", HEAT_MAX_CONTRIBUTORS, HEAT_MAX_CONTRIBUTORS, 1,
                 HEAT_MAX_CONTRIBUTORS, "Most neighbours that contribute to a node's field."),
    [HEAT_POISON_REVERSE] = M6_FLAG("PoisonReverse", true, true,
                                    "Ignore the field of a neighbour that uses this node's field."),
    [HEAT_ANNOUNCE_INTERVAL] = M6_TIME(
        "AnnounceInterval", 3 * M6_SECOND, 3 * M6_SECOND, 0, M6_HOUR,
        "Time between announces, which give the gateway a route to the node. 0 turns them off."),
    [HEAT_ROUTE_TIMEOUT] =
        M6_DERIVED("RouteTimeout", M6_UNIT_TIME, M6_HOUR, "How long a recorded route is kept.",
                   "max(10 s, 3 * AnnounceInterval + 1 s)"),
    [HEAT_MAX_ROUTES] =
        M6_COUNT("MaxRoutes", 16384, 16384, 1, 1000000,
                 "Most entries in each of these tables: routes, seeks, connections and handovers."),
    [HEAT_PROBE_INTERVAL] = M6_TIME("ProbeInterval", 120 * M6_MS, 0, 0, M6_HOUR,
                                    "Without link feedback: time between probes of a next hop that "
                                    "is in use. 0 turns them off."),
    [HEAT_SEEK_ROUTES] =
        M6_FLAG("SeekRoutes", true, false,
                "Flood a search for a node whose source route is broken or unknown."),
    [HEAT_EARLY_HELLOS] = M6_FLAG("EarlyHellos", true, false,
                                  "Send a hello at once when the field has doubled or halved."),
    [HEAT_LOOP_FREE] =
        M6_FLAG("LoopFree", true, false,
                "Use only next hops that cannot form a loop. This prevents a swing-down."),
    [HEAT_MESH_TRAFFIC] =
        M6_FLAG("MeshTraffic", true, false, "Carry packets from one mesh node to another."),
    [HEAT_GATEWAY_CAPACITY] =
        M6_COUNT("GatewayCapacity", 500, 0, 0, 100000000,
                 "Load in kb/s above which a gateway lowers its field. 0 turns this off."),
    [HEAT_HANDOVER] = M6_FLAG(
        "Handover", true, false,
        "When a node changes its gateway, tunnel its connections to the gateway where they began."),
    [HEAT_CONNECTION_TIMEOUT] =
        M6_TIME("ConnectionTimeout", 600 * M6_SECOND, 600 * M6_SECOND, M6_MS, 24 * M6_HOUR,
                "How long Handover remembers an idle TCP connection."),
    [HEAT_PROBE_ROUTES] =
        M6_FLAG("ProbeRoutes", true, false,
                "Probe the next hop of a source route too, not only the one towards the gateway."),
    [HEAT_STAND_IN_WAIT] = M6_TIME(
        "StandInWait", M6_SECOND, 0, 0, M6_HOUR,
        "Least time for which a node with mesh traffic has no field before it stands in for "
        "the gateway. 0 turns this off."),
    [HEAT_GUIDE_INTERVAL] = M6_TIME(
        "GuideInterval", M6_SECOND, 0, 0, 8 * M6_SECOND,
        "Shortest time between a node's guides, which lead seeks to repairs and short cuts. "
        "0 turns short cuts between mesh nodes off."),
    [HEAT_HOPS] = M6_COUNT("MaxHops", HEAT_MAX_HOPS, HEAT_MAX_FULL_ADDRESSES, 1, HEAT_MAX_HOPS,
                           "Longest path. Beyond 64 hops, its nodes must share a /64."),
};

void m6_heat_settings_derive(struct m6_config *config)
{
    int64_t *value = config->value;

    m6_unless_set(&value[HEAT_NEIGHBOR_TIMEOUT], 3 * m6_max(M6_SECOND, value[HEAT_HELLO_INTERVAL]));
    m6_unless_set(&value[HEAT_ROUTE_TIMEOUT],
                  m6_max(10 * M6_SECOND, 3 * value[HEAT_ANNOUNCE_INTERVAL] + M6_SECOND));
}

void m6_heat_settings_check(const struct m6_check *check)
{
    const int64_t *value = check->value;
    m6_time interval = value[HEAT_HELLO_INTERVAL];

    m6_expect(check, HEAT_NEIGHBOR_TIMEOUT, M6_MORE_THAN,
              interval + m6_min(value[HEAT_HELLO_JITTER], interval) / 2,
              "HelloInterval + HelloJitter / 2", "neighbours are lost between their hellos");
    m6_expect(check, HEAT_ROUTE_TIMEOUT, M6_MORE_THAN, value[HEAT_ANNOUNCE_INTERVAL],
              "AnnounceInterval", "the route to a silent node is lost between its announces");
    /* A user who only shortens HelloInterval gets no warning about the default jitter. */
    if (value[HEAT_HELLO_JITTER] != m6_heat_params[HEAT_HELLO_JITTER].best)
        m6_expect(check, HEAT_HELLO_JITTER, M6_AT_MOST, interval, "HelloInterval",
                  "the part above HelloInterval has no effect");
}
