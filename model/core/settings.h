/* How parameters are declared, and the indices of those that all protocols share. */
#ifndef M6_SETTINGS_H
#define M6_SETTINGS_H

#include "params.h"

#define M6_FLAG(name, best, classic, help)                                                         \
    {                                                                                              \
        name, M6_UNIT_FLAG, best, classic, 0, 1, help, NULL                                        \
    }
#define M6_COUNT(name, best, classic, min, max, help)                                              \
    {                                                                                              \
        name, M6_UNIT_COUNT, best, classic, min, max, help, NULL                                   \
    }
#define M6_TIME(name, best, classic, min, max, help)                                               \
    {                                                                                              \
        name, M6_UNIT_TIME, best, classic, min, max, help, NULL                                    \
    }
#define M6_FRACTION(name, best, classic, min, max, help)                                           \
    {                                                                                              \
        name, M6_UNIT_FRACTION, best, classic, min, max, help, NULL                                \
    }
#define M6_DERIVED(name, unit, max, help, formula)                                                 \
    {                                                                                              \
        name, unit, 0, 0, 0, max, help, formula                                                    \
    }

#define M6_HOUR (3600 * M6_SECOND)

enum m6_shared_param {
    M6_LINK_FEEDBACK,
    M6_LINK_FAILURE_LIMIT,
    M6_SALVAGE,
    M6_MAX_REROUTES,
    M6_MAX_NEIGHBORS,
    M6_MAX_QUEUE_LEN,
    M6_MAX_QUEUE_TIME,
    M6_LEARN_LINKS,
    M6_LINK_PROBE_SIZE,
    M6_SIGNAL_THRESHOLD,
    M6_SIGNAL_HYSTERESIS,
    M6_CONSECUTIVE_HELLOS,
    M6_NEIGHBOR_SETS,
    M6_LINK_HELLO_INTERVAL,
    M6_BROADCAST_POWER_CUT, /* these two are for the host to carry out */
    M6_BROADCAST_RATE,
    M6_SHARED_PARAM_COUNT
};

#endif
