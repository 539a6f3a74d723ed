/* HEAT's field, and the next hops that follow from it. */
#include "heat_probe.h"

#include <stdlib.h>

static void assert_field(int node, double expected, double tolerance)
{
    if (field_of(node) < expected * (1 - tolerance) || field_of(node) > expected * (1 + tolerance))
        fail_msg("node %d has %.17g, not %.17g", node, field_of(node), expected);
}

static void the_field_takes_the_hottest_neighbours_and_ignores_colder_ones(void **state)
{
    static const double fields[] = {0.04, 0.5, 0.8, 0.3, 0.6};

    net_start_with(&m6_heat, 6, preset_of(state));
    for (int i = 0; i < 5; i++)
        inject_hello(B + i, A, fields[i], NOBODY);
    assert_field(A, 0.35, 1e-15);
    assert_int_equal(net_next_hop(A, INTERNET), D);
    assert_int_equal(heat_of(net_router(A))->contributor_count, 3);
}

static void the_field_falls_fourfold_per_hop_on_a_chain_and_less_in_a_diamond(void **state)
{
    heat_start(7, preset_of(state), "AB BC CD AE AF EG FG");
    assert_true(field_of(A) == 1 && field_of(B) == 0.25 && field_of(C) == 0.0625);
    assert_true(field_of(D) == 0.015625 && field_of(G) == 0.109375);
}

static void only_fifteen_neighbours_contribute(void **state)
{
    double expected = 0;

    net_start_with(&m6_heat, 21, preset_of(state));
    for (int i = 1; i <= 20; i++)
        inject_hello(i, A, 0.9 + i / 1000.0, NOBODY);
    for (int i = 20; i > 5; i--)
        expected += (0.9 + i / 1000.0 - expected) / 4;
    assert_true(field_of(A) == expected);
}

static void the_field_keeps_its_order_for_64_hops_and_is_0_beyond(void **state)
{
    heat_start(66, preset_of(state), NULL);
    net_set(HEAT_HOPS, 64);
    net_run(10 * M6_SECOND);
    for (int node = 1; node <= 64; node++)
        assert_true(field_of(node) > 0 && field_of(node) == field_of(node - 1) / 4);
    assert_true(field_of(65) == 0);
    assert_true(net_await(net_send_limited(64, INTERNET, 255)).delivered);
    assert_true(probe_from_internet(A, 64).delivered);
}

static void the_best_preset_serves_nodes_beyond_64_hops(void **state)
{
    (void)state;
    heat_start(NET_MAX_NODES, M6_PRESET_BEST, NULL);
    assert_true(net_await(net_send_limited(net.count - 1, INTERNET, 255)).delivered);
    assert_true(net_await(net_post((struct parcel){INTERNET, net.count - 1, .gateway = A,
                                                   .hop_limit = 255}))
                    .delivered);
}

static void poison_reverse_ignores_a_neighbour_that_uses_our_field(void **state)
{
    net_start_with(&m6_heat, 2, preset_of(state));
    inject_hello(B, A, 0.5, A);
    assert_true(field_of(A) == 0);
    net_set(HEAT_POISON_REVERSE, false);
    assert_field(A, 0.125, 0);
}

static void a_tie_keeps_the_next_hop(void **state)
{
    net_start_with(&m6_heat, 3, preset_of(state));
    inject_hello(B, A, 0.25, NOBODY);
    inject_hello(C, A, 0.5, NOBODY);
    inject_hello(B, A, 0.5, NOBODY);
    assert_int_equal(net_next_hop(A, INTERNET), C);
}

static void a_silent_neighbour_counts_for_three_seconds(void **state)
{
    net_start_with(&m6_heat, 2, preset_of(state));
    inject_hello(B, A, 1, NOBODY);
    net_set_feedback(A, false);
    net_run(3 * M6_SECOND - 1);
    assert_int_equal(net_next_hop(A, INTERNET), B);
    net_run(1);
    assert_int_equal(net_next_hop(A, INTERNET), NOBODY);
}

static void hellos_are_a_second_apart_with_jitter(void **state)
{
    m6_time least = M6_NEVER;
    m6_time most = 0;

    heat_start(2, preset_of(state), NULL);
    net_run(100 * M6_SECOND);
    for (int i = 2; i < net_count_sent(B, "hello"); i++) {
        m6_time gap = net_nth_sent(B, "hello", i)->at - net_nth_sent(B, "hello", i - 1)->at;

        least = m6_min(least, gap);
        most = m6_max(most, gap);
    }
    assert_in_range(least, 950 * M6_MS, 960 * M6_MS);
    assert_in_range(most, 1040 * M6_MS, 1050 * M6_MS);
}

static int descending(const void *a, const void *b)
{
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

static double algorithm_1(int node)
{
    double fields[NET_MAX_NODES];
    size_t count = 0;
    double field = 0;

    for (int other = 0; other < net.count; other++) {
        if (net.hears[other][node])
            fields[count++] = field_of(other);
    }
    qsort(fields, count, sizeof *fields, descending);
    for (size_t i = 0; i < count && i < 15 && field < fields[i]; i++)
        field += (fields[i] - field) / 4;
    return field;
}

/* A and B are gateways, and each later node is near an earlier one, so all are connected. */
static void start_scattered(int seed, enum m6_preset preset)
{
    int x[NET_MAX_NODES] = {0, 300};
    int y[NET_MAX_NODES] = {0};

    net_start_with(&m6_heat, 20 + seed * 7 % 50, preset);
    net.random_state = (uint64_t)seed;
    for (int node = 2; node < net.count; node++) {
        int near = node - 1 - (int)net_random((uint32_t)(seed % 2 ? node : 2));

        x[node] = x[near] - 70 + (int)net_random(141);
        y[node] = y[near] - 70 + (int)net_random(141);
        for (int other = 0; other < node; other++) {
            int dx = x[node] - x[other];
            int dy = y[node] - y[other];

            net.hears[node][other] = net.hears[other][node] = dx * dx + dy * dy <= 100 * 100;
        }
    }
    net_set_uplink(A, true);
    net_set_uplink(B, true);
    net_run(60 * M6_SECOND);
}

static void assert_fixed_point(void)
{
    for (int node = 0; node < net.count; node++) {
        if (net.nodes[node].has_uplink)
            continue;

        double expected = algorithm_1(node);

        assert_field(node, expected, 1e-9);
        if (expected > 0)
            assert_true(field_of(net_next_hop(node, INTERNET)) > field_of(node));
    }
}

static void a_static_field_is_the_fixed_point_and_has_no_local_maximum(void **state)
{
    for (int seed = 1; seed <= 8; seed++) {
        start_scattered(seed, preset_of(state));
        for (int node = 0; node < net.count; node++)
            assert_true(field_of(node) > 0);
        assert_fixed_point();
        switch_off(A);
        net_run(100 * M6_SECOND);
        assert_fixed_point();
        net_stop();
    }
}

static void a_lost_gateway_leaves_no_loop(void **state)
{
    (void)state;
    for (int seed = 1; seed <= 8; seed++) {
        start_scattered(seed, M6_PRESET_BEST);
        net.after_event = assert_no_cycle;
        switch_off(A);
        net_run(6 * M6_SECOND);
        switch_off(B);
        net_run(4 * M6_SECOND);
        for (int node = 0; node < net.count; node++)
            assert_true(field_of(node) == 0);
        net_stop();
    }
}

static void hellos_that_wait_in_full_queues_cause_no_loop(void **state)
{
    (void)state;
    for (int seed = 1; seed <= 4; seed++) {
        heat_start(6, M6_PRESET_BEST, "AB BC CD DE EF FB");
        net.random_state = (uint64_t)seed;
        net.after_event = assert_no_cycle;
        net.extra_delay = 9 * M6_SECOND;
        net_run(20 * M6_SECOND);
        switch_off(A);
        net_run(60 * M6_SECOND);
        net_stop();
    }
}

static void without_poison_reverse_the_classic_field_swings_down(void **state)
{
    (void)state;
    heat_start(6, M6_PRESET_CLASSIC, "AB BC CD DE EF FB");
    net_set(HEAT_POISON_REVERSE, false);
    switch_off(A);
    net_run(10 * M6_SECOND);
    assert_true(field_of(B) > 0 && field_of(B) < 0.01);
    assert_int_equal(net_probe(D, INTERNET).cause, M6_DROP_HOP_LIMIT);
}

static void a_mesh_without_a_gateway_stops_sending_hellos(void **state)
{
    start_scattered(3, preset_of(state));
    net_set_uplink(A, false);
    net_set_uplink(B, false);
    net_run(80 * M6_SECOND);

    size_t messages = net.log_length;

    assert_dropped(net_probe(G, INTERNET), G, M6_DROP_NO_ROUTE);
    net_run(60 * M6_SECOND);
    assert_int_equal(net.log_length, messages);
    for (int node = 0; node < net.count; node++)
        assert_true(field_of(node) == 0);
}

static void early_hellos_spread_the_field_along_a_chain_at_once(void **state)
{
    (void)state;
    for (int early = 0; early < 2; early++) {
        net_start_with(&m6_heat, 20, M6_PRESET_BEST);
        net_link_chain();
        net_set(HEAT_EARLY_HELLOS, early);
        net_set_uplink(A, true);
        net_run(M6_SECOND);
        assert_int_equal(field_of(19) > 0, early);
        net_stop();
    }
}

static void a_busy_gateway_lowers_its_field_and_nodes_change_to_another(void **state)
{
    heat_start(6, preset_of(state), NULL);
    net_set_uplink(F, true);
    net_run(5 * M6_SECOND);
    assert_int_equal(net_next_hop(C, INTERNET), B);
    /* 4,000 kb/s, eight times the capacity. */
    for (int i = 0; i < 15000; i++, net_run(2 * M6_MS))
        net_post((struct parcel){B, INTERNET, .length = 960});
    if (preset_of(state) == M6_PRESET_CLASSIC) {
        assert_true(field_of(A) == 1);
        return;
    }
    assert_field(A, 0.125, 0.05);
    assert_int_equal(net_next_hop(C, INTERNET), D);
    net_run(30 * M6_SECOND);
    assert_true(field_of(A) == 1);
    assert_int_equal(net_next_hop(C, INTERNET), B);
}

static void a_hello_with_an_impossible_field_is_malformed(void **state)
{
    static const double fields[] = {-0.5, 1.5, __builtin_nan(""), __builtin_inf()};

    net_start_with(&m6_heat, 2, preset_of(state));
    for (size_t i = 0; i < 4; i++)
        inject_hello(B, A, fields[i], NOBODY);
    assert_int_equal(counted(A, M6_EVENT_MALFORMED), 4);
    assert_true(field_of(A) == 0);
}

static void heats_table_lists_exactly_its_messages(void **state)
{
    struct m6_addr addr = {{0xfd, [15] = 1}};
    const struct heat_message messages[] = {
        {HEAT_HELLO, .hello = {0}},
        {HEAT_ANNOUNCE, .announce = {.node = addr}, .list = {1, {addr}}},
        {HEAT_REQUEST, .requested_epoch = 1},
        {HEAT_SEEK, .seek = {1, addr, addr}},
        {HEAT_FOUND, .seek = {1, addr, addr}, .list = {1, {addr}}},
        {HEAT_CLAIM, .claim = {addr, 1}},
        {HEAT_CLAIM_ACK, .claim = {addr, 1}}};
    uint8_t bytes[HEAT_MAX_SIZE];
    const char *names[16];
    size_t count = 0;

    (void)state;
    for (; count < sizeof messages / sizeof messages[0]; count++)
        names[count] =
            m6_heat.name_message(bytes, m6_heat_wire_write(&messages[count], &addr, bytes), true);
    names[count++] = m6_heat.name_message(bytes, m6_heat_wire_write(messages, &addr, bytes), false);
    assert_messages_are(&m6_heat, names, count);
}

static const struct CMUnitTest tests[] = {
    cmocka_unit_test(heats_table_lists_exactly_its_messages),
    BOTH(the_field_takes_the_hottest_neighbours_and_ignores_colder_ones),
    BOTH(the_field_falls_fourfold_per_hop_on_a_chain_and_less_in_a_diamond),
    BOTH(only_fifteen_neighbours_contribute),
    BOTH(the_field_keeps_its_order_for_64_hops_and_is_0_beyond),
    NET_TEST(the_best_preset_serves_nodes_beyond_64_hops),
    BOTH(poison_reverse_ignores_a_neighbour_that_uses_our_field),
    BOTH(a_tie_keeps_the_next_hop),
    BOTH(a_silent_neighbour_counts_for_three_seconds),
    BOTH(hellos_are_a_second_apart_with_jitter),
    BOTH(a_static_field_is_the_fixed_point_and_has_no_local_maximum),
    NET_TEST(a_lost_gateway_leaves_no_loop),
    NET_TEST(hellos_that_wait_in_full_queues_cause_no_loop),
    NET_TEST(without_poison_reverse_the_classic_field_swings_down),
    BOTH(a_mesh_without_a_gateway_stops_sending_hellos),
    NET_TEST(early_hellos_spread_the_field_along_a_chain_at_once),
    BOTH(a_busy_gateway_lowers_its_field_and_nodes_change_to_another),
    BOTH(a_hello_with_an_impossible_field_is_malformed),
};

SUITE(heat_field_suite, tests);
