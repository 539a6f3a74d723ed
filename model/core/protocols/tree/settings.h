/* The indices of the tree's parameters in a `struct m6_config`. */
#ifndef M6_TREE_SETTINGS_H
#define M6_TREE_SETTINGS_H

#include "../../protocol.h"

enum tree_param {
    TREE_IS_ROOT = M6_FIRST_PARAM,
    TREE_JOIN_INTERVAL,
    TREE_OFFER_WAIT,
    TREE_HEARTBEAT_INTERVAL,
    TREE_ACK_TIMEOUT,
    TREE_ALLOWED_MISSES,
    TREE_ORPHAN_TIME,
    TREE_CHILD_TIMEOUT,
    TREE_CACHE_SIZE,
    TREE_CACHE_TIMEOUT,
    TREE_MULTICAST_JITTER,
    TREE_MAX_MULTICASTS,
    TREE_BINDING_LIFETIME,
    TREE_BINDING_RETRY,
    TREE_MAX_BINDINGS,
    TREE_LEAST_DISTANCE,
    TREE_USEFUL_CACHE,
    TREE_QUICK_REPAIR,
    TREE_MOVE_NEARER,
    TREE_CALM_JOINS,
    TREE_DIRECT_ROUTES,
    TREE_RETURN_TO_AGENT,
    TREE_COUNT_EVERY_HOP,
    TREE_ELASTIC_ADDRESSES,
    TREE_STAND_IN_WAIT,
    TREE_AGENT_POLL_INTERVAL,
    TREE_GUIDE_INTERVAL,
    TREE_CACHE_FOR_TRAFFIC,
    TREE_PARAM_END
};

extern const struct m6_param m6_tree_params[TREE_PARAM_END];

void m6_tree_settings_derive(struct m6_config *config);
void m6_tree_settings_check(const struct m6_check *check);

#endif
