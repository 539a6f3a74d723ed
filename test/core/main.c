/* manet6-core-tests [PATTERN] runs the tests whose names match, or all. */
#include "suites.h"

#include <stdlib.h>

enum m6_preset presets[2] = {M6_PRESET_BEST, M6_PRESET_CLASSIC};

int main(int argc, char **argv)
{
    const struct suite *suites[] = {&parts_suite,
                                    &aodv_wire_suite,
                                    &dissect_suite,
                                    &aodv_report_suite,
                                    &aodv_faults_suite,
                                    &aodv_discovery_suite,
                                    &aodv_maintenance_suite,
                                    &router_suite,
                                    &aodv_random_suite,
                                    &aodv_gateway_suite,
                                    &heat_field_suite,
                                    &heat_forward_suite,
                                    &heat_handover_suite,
                                    &heat_random_suite,
                                    &tree_join_suite,
                                    &tree_forward_suite,
                                    &mip6_suite,
                                    &tree_random_suite,
                                    &tree_slot_suite,
                                    &stand_in_suite,
                                    &link_suite,
                                    &grey_suite,
                                    &memory_suite,
                                    &ipv4_suite,
                                    &autoconf_suite,
                                    &renumbering_suite,
                                    &share_suite,
                                    &dht_suite,
                                    &settings_suite,
                                    &protocol_suite,
                                    &dcf_suite,
                                    NULL};
    struct CMUnitTest *tests = NULL;
    size_t count = 0;

    for (const struct suite **suite = suites; *suite; count += (*suite++)->count) {
        tests = realloc(tests, (count + (*suite)->count) * sizeof *tests);
        memcpy(tests + count, (*suite)->tests, (*suite)->count * sizeof *tests);
    }
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);

    int failures = _cmocka_run_group_tests("core", tests, count, NULL, NULL);

    free(tests);
    return failures > 0;
}
