/* Each test file defines one suite, which main.c runs. */
#ifndef TEST_SUITES_H
#define TEST_SUITES_H

#include "probe.h"

struct suite {
    const struct CMUnitTest *tests;
    size_t count;
};

#define SUITE(name, tests) const struct suite name = {tests, sizeof(tests) / sizeof((tests)[0])}

/* A test listed with BOTH runs once for each preset. */
extern enum m6_preset presets[2];

#define WITH_PRESET(name, function, preset)                                                        \
    {                                                                                              \
        name, function, NULL, net_teardown, &presets[preset]                                       \
    }
#define BOTH(function)                                                                             \
    WITH_PRESET(#function "_best", function, M6_PRESET_BEST),                                      \
        WITH_PRESET(#function "_classic", function, M6_PRESET_CLASSIC)

/* A test listed with UNDER_EACH runs once for each of its file's three `protocols`. */
#define UNDER(function, name, index)                                                               \
    {                                                                                              \
#function "_" name, function, NULL, net_teardown, &protocols[index]                        \
    }
#define UNDER_EACH(function)                                                                       \
    UNDER(function, "aodv", 0), UNDER(function, "heat", 1), UNDER(function, "tree", 2)

static inline enum m6_preset preset_of(void **state)
{
    return *(enum m6_preset *)*state;
}

extern const struct suite parts_suite;
extern const struct suite aodv_wire_suite;
extern const struct suite dissect_suite;
extern const struct suite aodv_report_suite;
extern const struct suite aodv_faults_suite;
extern const struct suite aodv_discovery_suite;
extern const struct suite aodv_maintenance_suite;
extern const struct suite router_suite;
extern const struct suite aodv_random_suite;
extern const struct suite aodv_gateway_suite;
extern const struct suite heat_field_suite;
extern const struct suite heat_forward_suite;
extern const struct suite heat_handover_suite;
extern const struct suite heat_random_suite;
extern const struct suite tree_join_suite;
extern const struct suite tree_forward_suite;
extern const struct suite mip6_suite;
extern const struct suite tree_random_suite;
extern const struct suite tree_slot_suite;
extern const struct suite stand_in_suite;
extern const struct suite link_suite;
extern const struct suite grey_suite;
extern const struct suite memory_suite;
extern const struct suite ipv4_suite;
extern const struct suite autoconf_suite;
extern const struct suite renumbering_suite;
extern const struct suite share_suite;
extern const struct suite dht_suite;
extern const struct suite settings_suite;
extern const struct suite protocol_suite;
extern const struct suite dcf_suite;

#endif
