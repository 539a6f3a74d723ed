/**
 * @file
 * Parameters and their values. Each parameter is declared once; ns-3 attributes, scenario keys and
 * the manual's tables are made from that. The parameters that all protocols share come first in a
 * configuration, then the protocol's own.
 */
#ifndef M6_PARAMS_H
#define M6_PARAMS_H

#include "addr.h"
#include "clock.h"

#include <stdbool.h>
#include <stddef.h>

/** The most parameters of a protocol, with the shared ones. */
#define M6_MAX_PARAMS 80
/** The value 1 of a fraction. */
#define M6_ONE 1000000
/** The longest prefix in which a node can choose an address. */
#define M6_MAX_PREFIX_LENGTH 126

/** What a parameter's value means. */
enum m6_unit {
    M6_UNIT_FLAG,    /**< 0 or 1. */
    M6_UNIT_COUNT,   /**< A whole number. */
    M6_UNIT_TIME,    /**< Nanoseconds. */
    M6_UNIT_FRACTION /**< A real number, multiplied by M6_ONE. */
};

/** A set of default values. */
enum m6_preset {
    M6_PRESET_BEST,   /**< With all improvements. */
    M6_PRESET_CLASSIC /**< As the protocol's paper describes it. */
};

/** The declaration of a parameter. Write it with M6_FLAG, M6_COUNT, M6_TIME or M6_FRACTION. */
struct m6_param {
    const char *name; /**< Such as "HelloInterval". */
    enum m6_unit unit;
    int64_t best;    /**< The default. */
    int64_t classic; /**< The default in the classic preset. */
    int64_t min;
    int64_t max;
    const char *help;    /**< One or two sentences. */
    const char *formula; /**< What the value 0 stands for; NULL if 0 means 0. */
};

/** The values of all parameters. Start from m6_config_preset(). */
struct m6_config {
    int64_t value[M6_MAX_PARAMS];

    /**
     * Only a protocol that `autoconfigures` reads the next three fields. It chooses its address in
     * this prefix. A prefix shorter than 64 bits stands for its first /64.
     */
    struct m6_addr prefix;
    uint8_t prefix_length;
    struct m6_addr first_address; /**< Is tried before any random one; all zeros for none. */
};

struct m6_protocol;

/** How many parameters the protocol has, with the shared ones. */
size_t m6_param_count(const struct m6_protocol *protocol);
/** The declaration of a parameter. `index` is below m6_param_count(). */
const struct m6_param *m6_param_at(const struct m6_protocol *protocol, size_t index);

/** The index of the parameter with this name, or -1. */
int m6_param_find(const struct m6_protocol *protocol, const char *name);

/** The parameter's value in a preset. */
static inline int64_t m6_param_default(const struct m6_param *param, enum m6_preset preset)
{
    return preset == M6_PRESET_CLASSIC ? param->classic : param->best;
}

/** A configuration with the values of a preset. */
struct m6_config m6_config_preset(const struct m6_protocol *protocol, enum m6_preset preset);

/** True if every value is within its range, and the addresses can be routed. */
bool m6_config_is_valid(const struct m6_protocol *protocol, const struct m6_config *config);

#endif
