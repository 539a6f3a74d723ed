/* ElasticAddresses: more than 15 children, and more than 16 levels. */
#include "protocols/tree/slot.h"
#include "tree_probe.h"

static void assert_all_pairs_deliver(void)
{
    for (int from = A; from < net.count; from++) {
        for (int to = A; to < net.count; to++)
            assert_true(from == to || probe_current(from, to).delivered);
    }
}

static void a_hub_takes_in_forty_leaves(void **state)
{
    (void)state;
    tree_start(42, M6_PRESET_BEST);
    tree_grow("AB");
    for (int leaf = C; leaf < net.count; leaf++)
        net.hears[B][leaf] = net.hears[leaf][B] = true;
    net_run(30 * M6_SECOND);
    assert_one_valid_tree();
    assert_all_pairs_deliver();
    assert_true(net_probe(net.count - 1, C).delivered);
}

static void the_tree_ends_at_depth_26(void **state)
{
    (void)state;
    tree_start(28, M6_PRESET_BEST);
    net_link_chain();
    net_run(60 * M6_SECOND);
    assert_string_not_equal(logical_of(25), "");
    assert_non_null(problem_of(27));
    assert_true(probe_current(A, 25).delivered);
    assert_true(net_probe(25, INTERNET).delivered);
}

static void deep_branches_reach_each_other(void **state)
{
    (void)state;
    tree_start(24, M6_PRESET_BEST);
    tree_grow("AB BC CD DE EF FG GH HI IJ");
    tree_grow("GK GL GM GN GO GP GQ GR HS HT KU UV VW FX");
    assert_one_valid_tree();
    assert_all_pairs_deliver();
}

static void routers_without_elastic_addresses_live_in_the_same_tree(void **state)
{
    (void)state;
    tree_start(14, M6_PRESET_BEST);
    for (int node = B; node < net.count; node += 3)
        net_set_node(node, TREE_ELASTIC_ADDRESSES, false);
    net_link_chain();
    net_run(40 * M6_SECOND);
    assert_all_pairs_deliver();
}

static void a_full_nodes_own_digit_is_no_hop(void **state)
{
    static const struct {
        tree_logical a, b;
        int hops;
    } cases[] = {
        {0x1000000000000000, 0x1ff2000000000000, 1}, {0x1340000000000000, 0x1f27000000000000, 4},
        {0x1f10000000000000, 0x1f20000000000000, 2}, {0x1f10000000000000, 0x1ff1000000000000, 2},
        {0x1100000000000000, 0x1f00000000000000, 2}, {0x111111111111111f, 0x111111111111111f, 0}};

    (void)state;
    tree_start(1, M6_PRESET_BEST);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(m6_tree_slot_hops(tree_of(net_router(A)), cases[i].a, cases[i].b),
                         cases[i].hops);
        assert_int_equal(m6_tree_slot_hops(tree_of(net_router(A)), cases[i].b, cases[i].a),
                         cases[i].hops);
    }
}

static const struct CMUnitTest tests[] = {
    NET_TEST(a_hub_takes_in_forty_leaves),
    NET_TEST(a_full_nodes_own_digit_is_no_hop),
    NET_TEST(the_tree_ends_at_depth_26),
    NET_TEST(deep_branches_reach_each_other),
    NET_TEST(routers_without_elastic_addresses_live_in_the_same_tree),
};

SUITE(tree_slot_suite, tests);
