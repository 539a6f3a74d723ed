/*
 * Parameters, each declared once. ns-3 attributes, scenario keys and the manual's table are made
 * from these declarations. Those shared by all protocols come first, then a protocol's own.
 */
#ifndef M6_PARAMS_H
#define M6_PARAMS_H

#include "addr.h"
#include "clock.h"

#include <stdbool.h>
#include <stddef.h>

#define M6_MAX_PARAMS 64
#define M6_ONE 1000000
#define M6_MAX_PREFIX_LENGTH 126

enum m6_unit {
    M6_UNIT_FLAG,
    M6_UNIT_COUNT,
    M6_UNIT_TIME,
    M6_UNIT_FRACTION /* in parts of M6_ONE */
};

enum m6_preset {
    M6_PRESET_BEST,
    M6_PRESET_CLASSIC
};

struct m6_param {
    const char *name;
    enum m6_unit unit;
    int64_t best;
    int64_t classic;
    int64_t min;
    int64_t max;
    const char *help;
    const char *formula; /* what the value 0 stands for, or NULL if it stands for itself */
};

struct m6_config {
    int64_t value[M6_MAX_PARAMS];

    /* Only `m6_aodv6_auto` reads these. One shorter than 64 bits stands for its first /64. */
    struct m6_addr prefix;
    uint8_t prefix_length;
    struct m6_addr first_address; /* to try before any random one; all zeros for none */
};

struct m6_protocol;

size_t m6_param_count(const struct m6_protocol *protocol);
const struct m6_param *m6_param_at(const struct m6_protocol *protocol, size_t index);

/* The index, in a config, of the parameter with this name; or -1. */
int m6_param_find(const struct m6_protocol *protocol, const char *name);

static inline int64_t m6_param_default(const struct m6_param *param, enum m6_preset preset)
{
    return preset == M6_PRESET_CLASSIC ? param->classic : param->best;
}

struct m6_config m6_config_preset(const struct m6_protocol *protocol, enum m6_preset preset);

/* True if every value is within its range, and the addresses can be routed. */
bool m6_config_is_valid(const struct m6_protocol *protocol, const struct m6_config *config);

#endif
