#include "params.h"

#include "internal.h"
#include "text.h"

static const struct m6_param shared[M6_SHARED_PARAM_COUNT] = {
    [M6_LINK_FEEDBACK] = M6_FLAG("LinkFeedback", true, false,
                                 "Detect broken links from the device's reports of failed frames."),
    [M6_LINK_FAILURE_LIMIT] =
        M6_COUNT("LinkFailureLimit", 2, 1, 1, 100,
                 "A link is broken after this many frames in a row have failed all their retries. "
                 "LinkCosts allows a lossy link more."),
    [M6_SALVAGE] = M6_FLAG(
        "Salvage", true, false,
        "Find another route for packets that failed on a broken link or were queued for it."),
    [M6_MAX_REROUTES] =
        M6_COUNT("MaxReroutes", 8, 8, 1, 255, "How often one router may salvage the same packet."),
    [M6_MAX_NEIGHBORS] =
        M6_COUNT("MaxNeighbors", 1024, 1024, 1, 1000000, "Size of the neighbour table."),
    [M6_MAX_QUEUE_LEN] =
        M6_COUNT("MaxQueueLen", 256, 64, 1, 100000, "The most packets that can wait for a route."),
    [M6_MAX_QUEUE_TIME] = M6_TIME("MaxQueueTime", 30 * M6_SECOND, 30 * M6_SECOND, M6_MS, M6_HOUR,
                                  "How long a packet may wait for a route."),
    [M6_LEARN_LINKS] =
        M6_FLAG("LearnLinks", true, false,
                "Learn the weakest signal that still carries data, and avoid weaker links."),
    [M6_LINK_PROBE_SIZE] =
        M6_COUNT("LinkProbeSize", 512, 512, 1, M6_MAX_LINK_MESSAGE,
                 "Size of a link probe in bytes. Set it to the size of your data packets."),
    [M6_SIGNAL_THRESHOLD] =
        M6_COUNT("SignalThreshold", 0, 0, -127, 0,
                 "Stop using a link whose signal falls below this many dBm. 0 turns this off."),
    [M6_SIGNAL_HYSTERESIS] =
        M6_COUNT("SignalHysteresis", 2, 2, 0, 60,
                 "Start using a link only when its signal is this many dB above SignalThreshold."),
    [M6_CONSECUTIVE_HELLOS] =
        M6_COUNT("ConsecutiveHellos", 0, 0, 0, 255,
                 "Start using a link only after this many link hellos in a row. 0 turns this off."),
    [M6_NEIGHBOR_SETS] = M6_FLAG("NeighborSets", false, false,
                                 "Use only neighbours whose link hellos list this node."),
    [M6_LINK_HELLO_INTERVAL] =
        M6_TIME("LinkHelloInterval", M6_SECOND, M6_SECOND, M6_MS, 60 * M6_SECOND,
                "Time between link hellos. Only ConsecutiveHellos and NeighborSets send them."),
    [M6_BROADCAST_POWER_CUT] =
        M6_FRACTION("BroadcastPowerCut", 0, 0, 0, 60 * M6_ONE,
                    "Reduce the transmit power of routing broadcasts by this many dB."),
    [M6_BROADCAST_RATE] =
        M6_FRACTION("BroadcastRate", 0, 0, 0, 54 * M6_ONE,
                    "Data rate of broadcasts in Mb/s. 0 keeps the device's rate."),
    [M6_LINK_COSTS] = M6_FLAG("LinkCosts", true, false,
                              "Estimate the transmissions that each link needs. Prefer routes that "
                              "need few, and allow a lossy link more failures in a row."),
    [M6_LINK_TEST_INTERVAL] = M6_TIME(
        "LinkTestInterval", 500 * M6_MS, 0, 0, M6_HOUR,
        "Without link feedback: shortest time between tests of a link in use. 0 also turns off the "
        "tests of new and broken links."),
    [M6_YIELD_TO_DATA] =
        M6_FLAG("YieldToData", true, false,
                "While frames wait in the device, search, repair and probe less often."),
    [M6_SHED_EXCESS] = M6_FLAG("ShedExcess", true, false,
                               "A source drops the share of its packets that a full queue further "
                               "on would drop. This needs guides and YieldToData, and spares TCP."),
};

size_t m6_param_count(const struct m6_protocol *protocol)
{
    return (protocol->params ? protocol->param_end : M6_SHARED_PARAM_COUNT) +
           (protocol->sharing ? protocol->sharing->param_count : 0);
}

const struct m6_param *m6_param_at(const struct m6_protocol *protocol, size_t index)
{
    if (protocol->sharing && index >= protocol->param_end)
        return &protocol->sharing->params[index - protocol->param_end];
    for (; protocol; protocol = protocol->base) {
        if (protocol->params && index < protocol->param_end && protocol->params[index].name)
            return &protocol->params[index];
    }
    return index < M6_SHARED_PARAM_COUNT ? &shared[index] : NULL;
}

struct m6_config m6_config_preset(const struct m6_protocol *protocol, enum m6_preset preset)
{
    struct m6_config config = {.prefix = {{0xfd}}, .prefix_length = 64};

    for (size_t i = 0; i < m6_param_count(protocol); i++)
        config.value[i] = m6_param_default(m6_param_at(protocol, i), preset);
    return config;
}

bool m6_config_is_valid(const struct m6_protocol *protocol, const struct m6_config *config)
{
    for (size_t i = 0; i < m6_param_count(protocol); i++) {
        const struct m6_param *param = m6_param_at(protocol, i);

        if (config->value[i] < param->min || config->value[i] > param->max)
            return false;
    }
    return !protocol->accepts || protocol->accepts(config);
}

void m6_expect(const struct m6_check *check, int param, enum m6_relation relation, int64_t limit,
               const char *formula, const char *harm)
{
    int64_t value = check->value[param];
    const struct {
        bool holds;
        const char *name;
    } relations[] = {[M6_LESS_THAN] = {value < limit, "less than"},
                     [M6_AT_MOST] = {value <= limit, "at most"},
                     [M6_AT_LEAST] = {value >= limit, "at least"},
                     [M6_MORE_THAN] = {value > limit, "more than"}};

    if (!relations[relation].holds)
        check->visit(check->context, &(struct m6_conflict){
                                         m6_param_at(check->protocol, check->first + (size_t)param),
                                         value, relations[relation].name, formula, limit, harm});
}

void m6_config_each_conflict(const struct m6_protocol *protocol, const struct m6_config *config,
                             m6_conflict_fn *visit, void *context)
{
    struct m6_config derived = *config;
    struct m6_check check = {derived.value, protocol, 0, visit, context};

    if (protocol->derive)
        protocol->derive(&derived);
    if (check.value[M6_SIGNAL_THRESHOLD] != 0)
        m6_expect(&check, M6_SIGNAL_HYSTERESIS, M6_LESS_THAN, -check.value[M6_SIGNAL_THRESHOLD],
                  "-SignalThreshold", "no signal is strong enough to take a link up");
    if (protocol->check)
        protocol->check(&check);
    if (protocol->sharing) {
        check.first = protocol->param_end;
        check.value += check.first;
        protocol->sharing->check(&check);
    }
}

int m6_param_find(const struct m6_protocol *protocol, const char *name)
{
    for (size_t index = 0; index < m6_param_count(protocol); index++) {
        if (m6_text_equal(m6_param_at(protocol, index)->name, name))
            return (int)index;
    }
    return -1;
}
