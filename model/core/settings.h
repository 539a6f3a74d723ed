/**
 * @file
 * How a protocol declares its parameters and the rules between them; and the indices of the
 * parameters that all protocols share.
 */
#ifndef M6_SETTINGS_H
#define M6_SETTINGS_H

#include "params.h"

/** A parameter that is true or false. `best` and `classic` are its defaults in the two presets. */
#define M6_FLAG(name, best, classic, help)                                                         \
    {                                                                                              \
        name, M6_UNIT_FLAG, best, classic, 0, 1, help, NULL                                        \
    }
/** A whole number from `min` to `max`, which must fit in 32 bits. */
#define M6_COUNT(name, best, classic, min, max, help)                                              \
    {                                                                                              \
        name, M6_UNIT_COUNT, best, classic, min, max, help, NULL                                   \
    }
/** A time, such as `2 * M6_SECOND`. */
#define M6_TIME(name, best, classic, min, max, help)                                               \
    {                                                                                              \
        name, M6_UNIT_TIME, best, classic, min, max, help, NULL                                    \
    }
/** A real number, multiplied by M6_ONE: 0.5 is `M6_ONE / 2`. */
#define M6_FRACTION(name, best, classic, min, max, help)                                           \
    {                                                                                              \
        name, M6_UNIT_FRACTION, best, classic, min, max, help, NULL                                \
    }
/** A parameter whose default, 0, stands for `formula`. The protocol's `derive` works it out. */
#define M6_DERIVED(name, unit, max, help, formula)                                                 \
    {                                                                                              \
        name, unit, 0, 0, 0, max, help, formula                                                    \
    }

/** One hour. */
#define M6_HOUR (3600 * M6_SECOND)

/** For m6_setting(). doc/parameters.md describes them. */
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
    M6_BROADCAST_POWER_CUT, /**< The host applies this one. */
    M6_BROADCAST_RATE,      /**< The host applies this one. */
    M6_LINK_COSTS,
    M6_LINK_TEST_INTERVAL,
    M6_YIELD_TO_DATA,
    M6_SHED_EXCESS,
    M6_SHARED_PARAM_COUNT
};

/** The index of a protocol's first parameter of its own. */
#define M6_FIRST_PARAM M6_SHARED_PARAM_COUNT

/** The most bytes in a link probe or link hello. */
#define M6_MAX_LINK_MESSAGE 1200

/** For a protocol's `derive`: replaces the value if it is 0. */
static inline void m6_unless_set(int64_t *value, int64_t derived)
{
    if (*value == 0)
        *value = derived;
}

/** A value that breaks a rule between parameters. The configuration is still valid. */
struct m6_conflict {
    const struct m6_param *param;
    int64_t value;
    const char *relation; /**< Such as "more than". */
    const char *formula;  /**< The limit in words. */
    int64_t limit;
    const char *harm; /**< What happens if the value is kept. */
};

/** Is called for each conflict. */
typedef void m6_conflict_fn(void *context, const struct m6_conflict *conflict);

/** Visits each conflict. The configuration must be valid. */
void m6_config_each_conflict(const struct m6_protocol *protocol, const struct m6_config *config,
                             m6_conflict_fn *visit, void *context);

/** What a protocol's `check` gets. Only `value` is for the protocol to read. */
struct m6_check {
    const int64_t *value; /**< By index, with the formulas worked out. */
    const struct m6_protocol *protocol;
    size_t first; /**< The index of `value[0]` in the configuration. */
    m6_conflict_fn *visit;
    void *context;
};

/** How a parameter's value must compare with a limit. */
enum m6_relation {
    M6_LESS_THAN,
    M6_AT_MOST,
    M6_AT_LEAST,
    M6_MORE_THAN
};

/**
 * Reports a conflict unless the value of `param` has that relation to `limit`. `formula` is the
 * limit in words, and `harm` says what happens otherwise.
 */
void m6_expect(const struct m6_check *check, int param, enum m6_relation relation, int64_t limit,
               const char *formula, const char *harm);

#endif
