/* How the tree forms and is repaired: the paper's section 2.1, and the cases that it leaves out. */
#include "heat_probe.h"
#include "tree_probe.h"

static void the_logical_address_is_the_interface_identifier(void **state)
{
    static const struct m6_addr expected[] = {{{0xfe, 0xc0, 0x12, 0x34, [8] = 0x12, 0x10}},
                                              {{0xfe, 0x80, [8] = 0x12, 0x10}}};

    tree_start(4, preset_of(state));
    tree_grow("AB AC CD");
    assert_logical(A, "1");
    assert_logical(B, "1.1");
    assert_logical(D, "1.2.1");
    assert_memory_equal(net.nodes[D].assigned, expected, sizeof expected);
}

static void a_node_joins_the_neighbour_nearest_the_root(void **state)
{
    tree_start(5, preset_of(state));
    tree_grow("AB BC CD");
    net_link("ED EC EB");
    net_run(5 * M6_SECOND);
    assert_logical(E, "1.1.2");
}

static void a_classic_join_is_join_offer_accept_and_ack(void **state)
{
    (void)state;
    tree_start(2, M6_PRESET_CLASSIC);
    net_link("AB");
    net_run(300 * M6_MS);
    assert_int_equal(net_nth_sent(B, "join", 0)->to, EVERYONE);
    assert_true(net_nth_sent(B, "join", 0)->at < net_nth_sent(A, "offer", 0)->at);
    assert_true(net_nth_sent(A, "offer", 0)->at < net_nth_sent(B, "accept", 0)->at);
    assert_true(net_nth_sent(B, "accept", 0)->at < net_nth_sent(A, "ack", 0)->at);
    assert_logical(B, "1.1");
}

static void a_released_digit_is_the_smallest_free_one(void **state)
{
    tree_start(6, preset_of(state));
    tree_grow("AB AC AD");
    net_cut("AC");
    net_run(M6_SECOND);
    net_link("AE");
    net_run(9 * M6_SECOND);
    assert_logical(C, "");
    assert_logical(E, "1.4");
    tree_grow("AF");
    assert_logical(F, "1.2");
}

static void link_all(void)
{
    for (int a = 0; a < net.count; a++) {
        for (int b = 0; b < net.count; b++)
            net.hears[a][b] = a != b;
    }
}

static void simultaneous_joins_fill_a_parent_and_go_on_below(void **state)
{
    int children = 0;

    tree_start(60, preset_of(state));
    link_all();
    net_run(15 * M6_SECOND);
    assert_one_valid_tree();
    for (int node = B; node < net.count; node++)
        children += parent_of(node) == A;
    assert_int_equal(children, preset_of(state) == M6_PRESET_BEST ? 56 : 15);
}

static int joins_and_offers_in_a_dense_network(bool is_calm)
{
    tree_start(60, M6_PRESET_BEST);
    net_set(TREE_CALM_JOINS, is_calm);
    link_all();
    net_run(15 * M6_SECOND);
    assert_one_valid_tree();
    return net_count_sent(EVERYONE, "join") + net_count_sent(EVERYONE, "offer");
}

static void calm_joins_save_messages_in_a_dense_network(void **state)
{
    int plain = joins_and_offers_in_a_dense_network(false);

    (void)state;
    net_stop();
    assert_true(joins_and_offers_in_a_dense_network(true) * 4 < plain);
}

static void a_node_beside_a_full_parent_says_why_and_keeps_trying(void **state)
{
    tree_start(17, preset_of(state));
    net_set(TREE_ELASTIC_ADDRESSES, false);
    tree_grow("AB AC AD AE AF AG AH AI AJ AK AL AM AN AO AP AQ");
    net_run(20 * M6_SECOND);
    assert_logical(15, "1.15");
    assert_logical(16, "");
    assert_string_equal(problem_of(16), "its neighbours have 15 children");
    net_cut("AD");
    net_run(20 * M6_SECOND);
    assert_logical(16, "1.3");
    assert_null(problem_of(16));
    assert_string_equal(problem_of(D), "no neighbour in a tree is heard");
}

static void the_tree_ends_at_depth_16(void **state)
{
    tree_start(17, preset_of(state));
    net_set(TREE_ELASTIC_ADDRESSES, false);
    net_link_chain();
    net_run(40 * M6_SECOND);
    assert_logical(15, "1.1.1.1.1.1.1.1.1.1.1.1.1.1.1.1");
    assert_logical(16, "");
    assert_string_equal(problem_of(16), "its neighbours are at depth 16");
    assert_path(probe_current(A, 15), "ABCDEFGHIJKLMNOP");
    assert_path(net_probe(15, INTERNET), "PONMLKJIHGFEDCBA");
}

static void a_one_way_neighbour_is_no_parent(void **state)
{
    tree_start(3, preset_of(state));
    tree_grow("AB");
    net.hears[A][C] = true;
    net_run(20 * M6_SECOND);
    assert_logical(C, "");
    tree_grow("BC");
    net_run(10 * M6_SECOND);
    assert_logical(C, "1.1.1");
}

static bool is_early_answer(const struct sent *message)
{
    return message->from == A && message->at < 5 * M6_SECOND &&
           (message->at < 2 * M6_SECOND || strcmp(message->name, "ack") == 0);
}

static void lost_offers_and_acks_waste_no_digit(void **state)
{
    tree_start(2, preset_of(state));
    net.is_lost = is_early_answer;
    net_link("AB");
    net_run(4 * M6_SECOND);
    assert_logical(B, "");
    net_run(12 * M6_SECOND);
    assert_logical(B, "1.1");
}

static void a_subtree_follows_its_ancestor(void **state)
{
    tree_start(6, preset_of(state));
    tree_grow("AB AC BD DE EF");
    net_cut("BD");
    net_link("CD");
    net_run(8 * M6_SECOND);
    assert_logical(F, "1.2.1.1.1");
    assert_one_valid_tree();
}

static void a_subtree_that_would_be_too_deep_loses_its_deepest_node(void **state)
{
    tree_start(17, preset_of(state));
    net_set(TREE_ELASTIC_ADDRESSES, false);
    tree_grow("AQ AB BC CD DE EF FG GH HI IJ JK KL LM MN NO OP");
    net_cut("AB");
    net_link("QB");
    net_run(40 * M6_SECOND);
    assert_logical(14, "1.1.1.1.1.1.1.1.1.1.1.1.1.1.1.1");
    assert_logical(15, "");
}

static void a_node_never_joins_its_own_descendant(void **state)
{
    tree_start(4, preset_of(state));
    net_set(TREE_STAND_IN_WAIT, 0);
    tree_grow("AB BC CD DB");
    net.after_event = assert_no_parent_cycle;
    net_cut("AB");
    net_run(20 * M6_SECOND);
    for (int node = B; node <= D; node++)
        assert_logical(node, "");
    net_link("AD");
    net_run(20 * M6_SECOND);
    assert_one_valid_tree();
}

static void a_restarted_root_gives_no_address_twice(void **state)
{
    tree_start(5, preset_of(state));
    tree_grow("AB AC BD");
    m6_router_reboot(net_router(A), net.now);
    net_link("AE");
    net_run(10 * M6_SECOND);
    assert_one_valid_tree();
    assert_path(net_probe(E, D), "EABD");
}

static void a_node_takes_the_prefix_of_the_nearer_access_router(void **state)
{
    tree_start(5, preset_of(state));
    add_access_router(E);
    tree_grow("AB BC ED");
    assert_logical(D, "1.1");
    assert_logical(B, "1.1");
    assert_int_equal(net.nodes[D].assigned[0].bytes[7], E);
    assert_path(probe_current(D, C), "DE-ABC");
}

static void only_the_best_preset_moves_nearer_the_root(void **state)
{
    tree_start(5, preset_of(state));
    tree_grow("AB BC CD DE AD");
    net_run(3 * M6_SECOND);
    assert_logical(E, preset_of(state) == M6_PRESET_BEST ? "1.2.1" : "1.1.1.1.1");
}

static m6_time time_to_repair(bool is_quick)
{
    tree_start(4, M6_PRESET_CLASSIC);
    net_set(TREE_QUICK_REPAIR, is_quick);
    tree_grow("AB AC BD CD");
    net_cut("BD");

    m6_time cut_at = net.now;

    while (parent_of(D) != C && net.now < cut_at + 10 * M6_SECOND)
        net_run(10 * M6_MS);
    assert_int_equal(parent_of(D), C);
    return net.now - cut_at;
}

static void quick_repair_does_not_wait_for_three_heartbeats(void **state)
{
    (void)state;
    assert_true(time_to_repair(false) > 2 * M6_SECOND);
    net_stop();
    assert_true(time_to_repair(true) < 2 * M6_SECOND);
}

static void a_stale_message_is_counted_and_ignored(void **state)
{
    tree_start(4, preset_of(state));
    tree_grow("AB AC BD");

    const struct sent *old = net_last_sent(B, "ack");

    net_cut("BD");
    tree_grow("CD");
    net_inject_bytes(B, D, old->bytes, old->length);
    assert_true(counted(D, M6_EVENT_STALE) > 0);
    assert_logical(D, "1.2.1");
    net_inject_bytes(C, D, old->bytes, old->length - 1);
    assert_int_equal(counted(D, M6_EVENT_MALFORMED), 1);
}

static const char *name_of_mobility(enum mip6_type type)
{
    struct tree_header header = {0};
    uint8_t bytes[TREE_HEADER_SIZE + MIP6_MAX_SIZE];
    size_t length = m6_mip6_wire_write(&(struct mip6_message){.type = type}, &header.next_header,
                                       bytes + TREE_HEADER_SIZE);

    m6_tree_header_write(&header, bytes);
    return m6_tree.name_packet(M6_NEXT_ROUTING, bytes, TREE_HEADER_SIZE + length);
}

static void the_trees_table_lists_exactly_its_messages(void **state)
{
    struct tree_message message = {
        .digit = 1, .path = TREE_ROOT, .place = {UINT64_C(0xfd) << 56, TREE_ROOT, 0}};
    uint8_t bytes[TREE_MAX_SIZE];
    const char *names[16];
    size_t count = 0;

    (void)state;
    for (message.type = TREE_JOIN; message.type <= TREE_VERDICT; message.type++)
        names[count++] = m6_tree.name_message(bytes, m6_tree_wire_write(&message, bytes), false);
    message = (struct tree_message){.type = TREE_ACK};
    names[count++] = m6_tree.name_message(bytes, m6_tree_wire_write(&message, bytes), false);
    for (enum mip6_type type = MIP6_UPDATE; type <= MIP6_ERROR; type++)
        names[count++] = name_of_mobility(type);
    assert_messages_are(&m6_tree, names, count);
}

static const struct CMUnitTest tests[] = {
    cmocka_unit_test(the_trees_table_lists_exactly_its_messages),
    BOTH(the_logical_address_is_the_interface_identifier),
    BOTH(a_node_joins_the_neighbour_nearest_the_root),
    NET_TEST(a_classic_join_is_join_offer_accept_and_ack),
    BOTH(a_released_digit_is_the_smallest_free_one),
    BOTH(simultaneous_joins_fill_a_parent_and_go_on_below),
    NET_TEST(calm_joins_save_messages_in_a_dense_network),
    BOTH(a_node_beside_a_full_parent_says_why_and_keeps_trying),
    BOTH(the_tree_ends_at_depth_16),
    BOTH(a_one_way_neighbour_is_no_parent),
    BOTH(lost_offers_and_acks_waste_no_digit),
    BOTH(a_subtree_follows_its_ancestor),
    BOTH(a_subtree_that_would_be_too_deep_loses_its_deepest_node),
    BOTH(a_node_never_joins_its_own_descendant),
    BOTH(a_restarted_root_gives_no_address_twice),
    BOTH(a_node_takes_the_prefix_of_the_nearer_access_router),
    BOTH(only_the_best_preset_moves_nearer_the_root),
    NET_TEST(quick_repair_does_not_wait_for_three_heartbeats),
    BOTH(a_stale_message_is_counted_and_ignored),
};

SUITE(tree_join_suite, tests);
