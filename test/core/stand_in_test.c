/* Traffic inside the mesh goes on when a gateway, a root or a home agent fails. */
#include "heat_probe.h"
#include "tree_probe.h"

static const struct m6_protocol *protocols[] = {&m6_aodv6, &m6_heat, &m6_tree};

static void the_mesh_works_without_its_last_gateway_and_merges_when_it_returns(void **state)
{
    net_start_with(*(const struct m6_protocol **)*state, 7, M6_PRESET_BEST);
    net_set_uplink(A, true);
    net_link_chain();
    net_run(15 * M6_SECOND);
    assert_true(net_probe(C, G).delivered);
    net_cut("AB");
    net_stream(G, B, 15 * M6_SECOND);
    assert_int_equal(net_stream(G, B, 10 * M6_SECOND), 0);
    assert_true(net_probe(C, F).delivered);
    assert_false(net_probe(D, INTERNET).delivered);

    net_link("AB");
    net_run(15 * M6_SECOND);
    assert_path(net_probe(G, INTERNET), "GFEDCBA");
    assert_true(net_await(net_post((struct parcel){INTERNET, F, .gateway = A})).delivered);
}

static int count_roots(void)
{
    int roots = 0;

    for (int node = A; node < net.count; node++)
        roots += strcmp(logical_of(node), "1") == 0;
    return roots;
}

static void orphans_elect_one_root_and_form_no_cycle(void **state)
{
    (void)state;
    tree_start(6, M6_PRESET_BEST);
    tree_grow("AB BC CD DB DE EF");
    net.after_event = assert_no_parent_cycle;
    net_cut("AB");
    net_stream(F, B, 20 * M6_SECOND);
    assert_int_equal(count_roots(), 2);
    net_link("AD");
    net_run(20 * M6_SECOND);
    assert_one_valid_tree();
}

static void a_visitor_stays_reachable_when_its_home_agent_stops(void **state)
{
    (void)state;
    tree_start(5, M6_PRESET_BEST);
    add_access_router(B);
    tree_grow("BC BD BE");
    net_run(5 * M6_SECOND);
    assert_true(net_probe(C, D).delivered);
    switch_off(A);
    net_stream(E, C, 10 * M6_SECOND);
    assert_int_equal(net_stream(E, C, 5 * M6_SECOND), 0);
    assert_true(net_probe(D, E).delivered);
}

static const struct CMUnitTest tests[] = {
    UNDER_EACH(the_mesh_works_without_its_last_gateway_and_merges_when_it_returns),
    NET_TEST(orphans_elect_one_root_and_form_no_cycle),
    NET_TEST(a_visitor_stays_reachable_when_its_home_agent_stops),
};

SUITE(stand_in_suite, tests);
