/* The indices of HEAT's parameters in a `struct m6_config`. */
#ifndef M6_HEAT_SETTINGS_H
#define M6_HEAT_SETTINGS_H

#include "../../protocol.h"

enum heat_param {
    HEAT_KAPPA = M6_FIRST_PARAM,
    HEAT_HELLO_INTERVAL,
    HEAT_HELLO_JITTER,
    HEAT_NEIGHBOR_TIMEOUT,
    HEAT_CONTRIBUTORS,
    HEAT_POISON_REVERSE,
    HEAT_ANNOUNCE_INTERVAL,
    HEAT_ROUTE_TIMEOUT,
    HEAT_MAX_ROUTES,
    HEAT_PROBE_INTERVAL,
    HEAT_SEEK_ROUTES,
    HEAT_EARLY_HELLOS,
    HEAT_LOOP_FREE,
    HEAT_MESH_TRAFFIC,
    HEAT_GATEWAY_CAPACITY,
    HEAT_HANDOVER,
    HEAT_CONNECTION_TIMEOUT,
    HEAT_PROBE_ROUTES,
    HEAT_STAND_IN_WAIT,
    HEAT_GUIDE_INTERVAL,
    HEAT_HOPS,
    HEAT_PARAM_END
};

extern const struct m6_param m6_heat_params[HEAT_PARAM_END];

void m6_heat_settings_derive(struct m6_config *config);
void m6_heat_settings_check(const struct m6_check *check);

#endif
