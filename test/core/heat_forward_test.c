/* HEAT's data packets: recording the path, following a source route, and repairs. */
#include "heat_probe.h"

static void a_packet_records_the_path_that_its_reply_takes(void **state)
{
    net_start_with(&m6_heat, 5, preset_of(state));
    net_link_chain();
    net_set(HEAT_ANNOUNCE_INTERVAL, 0);
    net_set(HEAT_SEEK_ROUTES, false);
    net_set_uplink(A, true);
    net_run(10 * M6_SECOND);
    assert_dropped(probe_from_internet(A, E), A, M6_DROP_NO_ROUTE);
    assert_path(net_probe(E, INTERNET), "EDCBA");
    assert_path(probe_from_internet(A, E), "ABCDE");
    net_run(10 * M6_SECOND);
    assert_dropped(probe_from_internet(A, E), A, M6_DROP_NO_ROUTE);
}

static void announces_keep_a_silent_node_reachable(void **state)
{
    heat_start(4, preset_of(state), NULL);
    net_run(60 * M6_SECOND);
    assert_path(probe_from_internet(A, D), "ABCD");
    assert_in_range(net_count_sent(D, "announce"), 22, 26);
    assert_int_equal(net_count_sent(EVERYONE, "seek"), 0);
}

static void a_gateway_and_its_nodes_reach_each_other(void **state)
{
    heat_start(3, preset_of(state), NULL);
    assert_path(net_probe(C, A), "CBA");
    assert_path(net_probe(A, C), "ABC");
}

static void packets_of_every_size_cross_thirty_hops(void **state)
{
    static const size_t sizes[] = {1, 1408, 1441, 1452, 1460, 9000, 65000};

    heat_start(31, preset_of(state), NULL);
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        assert_int_equal(
            net_await(net_post((struct parcel){30, INTERNET, .length = sizes[i]})).delivered, 1);
        assert_int_equal(
            net_await(net_post((struct parcel){INTERNET, 30, A, .length = sizes[i]})).delivered, 1);
    }
    assert_null(m6_router_held(net_router(A)));
}

static void reassembly_times_out_if_a_fragment_is_missing(void **state)
{
    heat_start(2, preset_of(state), NULL);
    net_set_feedback(B, false);

    size_t packet = net_post((struct parcel){B, INTERNET, .length = 2000});
    struct m6_link link = net_link_to(B, A);
    struct m6_packet *fragments = m6_internal(net_router(B))->host.recall(&net.nodes[B], &link);

    m6_discard(net_router(B), m6_packets_pop(&fragments));
    m6_forward(net_router(B), fragments, &(struct m6_hop){link, net_addr(A)});
    assert_dropped(net_await(packet), A, M6_DROP_INCOMPLETE);
}

static void mesh_nodes_talk_only_with_mesh_traffic(void **state)
{
    heat_start(6, preset_of(state), "AB BC CD BE EF");
    if (preset_of(state) == M6_PRESET_CLASSIC) {
        assert_dropped(net_probe(D, F), A, M6_DROP_NO_ROUTE);
        return;
    }
    assert_path(net_probe(D, F), "DCBEF");
    assert_path(net_probe(B, D), "BCD");
}

static void a_seek_finds_a_node_under_another_gateway(void **state)
{
    (void)state;
    heat_start(7, M6_PRESET_BEST, NULL);
    net_set_uplink(G, true);
    net_run(15 * M6_SECOND);
    assert_path(net_probe(B, F), "BABCDEF");
    assert_path(probe_from_internet(G, B), "GFEDCB");
}

static void assert_seeks(int node, uint64_t started, uint64_t succeeded, uint64_t failed)
{
    assert_int_equal(net_counter(node, "discovery_started"), started);
    assert_int_equal(net_counter(node, "discovery_succeeded"), succeeded);
    assert_int_equal(net_counter(node, "discovery_failed"), failed);
}

static void start_without_announces(int count)
{
    net_start_with(&m6_heat, count, M6_PRESET_BEST);
    net_link_chain();
    net_set(HEAT_ANNOUNCE_INTERVAL, 0);
    net_set_uplink(A, true);
    net_run(20 * M6_SECOND);
}

static void a_seek_succeeds_at_the_moment_that_its_packet_leaves(void **state)
{
    (void)state;
    start_without_announces(5);

    size_t packet = net_post((struct parcel){INTERNET, E, .gateway = A});
    m6_time limit = net.now + M6_SECOND;

    while (net_counter(A, "discovery_succeeded") == 0 && net.now < limit)
        net_run(M6_MS / 10);

    m6_time found_at = net.now;

    assert_in_range(net_await(packet).ended - found_at, 4 * NET_HOP_DELAY - M6_MS / 10,
                    4 * NET_HOP_DELAY);
    net_run(5 * M6_SECOND);
    assert_seeks(A, 1, 1, 0);
}

static void a_route_that_breaks_within_its_ring_starts_a_new_seek(void **state)
{
    (void)state;
    start_without_announces(3);
    assert_path(probe_from_internet(A, C), "ABC");
    assert_seeks(A, 1, 1, 0);
    net_cut("AB");
    assert_dropped(probe_from_internet(A, C), A, M6_DROP_NO_ROUTE);
    net_run(5 * M6_SECOND);
    assert_seeks(A, 2, 1, 1);
}

static void a_failed_packet_takes_another_path_to_the_gateway(void **state)
{
    heat_start(5, preset_of(state), "AB BD AC CE ED");
    assert_path(net_probe(D, INTERNET), "DBA");
    net_cut("BD");
    if (preset_of(state) == M6_PRESET_BEST)
        assert_path(net_probe(D, INTERNET), "DECA");
    else
        assert_dropped(net_probe(D, INTERNET), D, M6_DROP_LINK_BREAK);
}

static void a_failed_packet_takes_another_path_from_the_gateway(void **state)
{
    heat_start(6, preset_of(state), "AB BC CD");
    net_link("BE EF FD");
    net_cut("CD");
    if (preset_of(state) == M6_PRESET_BEST)
        assert_path(probe_from_internet(A, D), "ABCBEFD");
    else
        assert_dropped(probe_from_internet(A, D), C, M6_DROP_LINK_BREAK);
}

static void a_gap_in_a_source_route_is_skipped(void **state)
{
    (void)state;
    heat_start(4, M6_PRESET_BEST, NULL);
    net_set(HEAT_MESH_TRAFFIC, false);
    net_link("BD");
    inject_hello(D, B, 0, NOBODY);
    net_cut("BC");
    assert_path(probe_from_internet(A, D), "ABD");
    assert_int_equal(net_count_sent(EVERYONE, "seek"), 0);
}

static void without_feedback_probes_find_a_break(void **state)
{
    (void)state;
    heat_start(4, M6_PRESET_BEST, NULL);
    net_set_uplink(D, true);
    for (int node = 0; node < 4; node++)
        net_set_feedback(node, false);
    net_run(5 * M6_SECOND);
    assert_int_equal(net_stream(C, INTERNET, 5 * M6_SECOND), 0);
    switch_off(D);
    assert_in_range(net_stream(C, INTERNET, 5 * M6_SECOND), 1, 2);
}

static void seeks_for_missing_nodes_are_rate_limited(void **state)
{
    (void)state;
    heat_start(3, M6_PRESET_BEST, NULL);
    for (int i = 0; i < 500; i++, net_run(10 * M6_MS))
        net_post((struct parcel){INTERNET, 10 + i % 200, .gateway = A});
    net_run(10 * M6_SECOND);
    assert_in_range(busiest_second(A, "seek"), 1, 10);
    assert_int_equal(heat_of(net_router(A))->seeks.count, 0);
}

/* A packet from the internet to D, as B receives it. Its source route is B, C, D. */
static const uint8_t good_route[] = {17, 1, 253, 2, 3, 0, 3, 15, 2, 3, 4, 0, 0, 0, 0, 0, 42};

static struct parcel routed(const uint8_t *bytes, size_t length)
{
    return (struct parcel){INTERNET, D, A, .next_header = 43, .bytes = bytes, .length = length};
}

static void bad_source_routes_are_dropped_and_counted(void **state)
{
    static const struct {
        size_t at;
        uint8_t value;
    } damages[] = {{1, 2},            /* longer than the packet */
                   {3, 3},            /* points before its first hop */
                   {3, 255},  {3, 0}, /* ends before its destination */
                   {3, 1},            /* is for another node */
                   {4, 9},            /* of no known kind */
                   {5, 0x80},         /* a fragment with no Fragment header */
                   {6, 0},    {6, 9}, /* more hops than it holds */
                   {7, 16}};
    size_t count = sizeof damages / sizeof *damages;

    heat_start(6, preset_of(state), NULL);
    assert_path(net_await(net_inject_parcel(A, B, routed(good_route, sizeof good_route))), "ABCD");
    for (size_t i = 0; i < count + 13; i++) {
        uint8_t bytes[sizeof good_route];

        memcpy(bytes, good_route, sizeof bytes);
        if (i < count)
            bytes[damages[i].at] = damages[i].value;

        struct fate fate = net_fate(
            net_inject_parcel(A, B, routed(bytes, i < count ? sizeof bytes : 3 + i - count)));

        assert_true(fate.dropped && fate.last_node == B);
        assert_int_equal(counted(B, M6_EVENT_BAD_SOURCE_ROUTE), i + 1);
    }
}

static void an_unknown_next_hop_is_dropped_as_in_the_thesis_or_mended(void **state)
{
    uint8_t bytes[sizeof good_route];

    memcpy(bytes, good_route, sizeof bytes);
    bytes[9] = 6;
    heat_start(6, preset_of(state), NULL);

    struct fate fate = net_await(net_inject_parcel(A, B, routed(bytes, sizeof bytes)));

    if (preset_of(state) == M6_PRESET_BEST)
        assert_path(fate, "ABCD");
    else
        assert_dropped(fate, B, M6_DROP_LINK_BREAK);
    assert_int_equal(counted(B, M6_EVENT_BAD_SOURCE_ROUTE), preset_of(state) != M6_PRESET_BEST);
}

static void a_source_route_from_the_uplink_is_dropped(void **state)
{
    heat_start(4, preset_of(state), NULL);
    assert_dropped(net_await(net_post(routed(good_route, sizeof good_route))), A,
                   M6_DROP_MALFORMED);
    assert_int_equal(counted(A, M6_EVENT_BAD_SOURCE_ROUTE), 1);
}

static const struct CMUnitTest tests[] = {
    BOTH(a_packet_records_the_path_that_its_reply_takes),
    BOTH(announces_keep_a_silent_node_reachable),
    BOTH(a_gateway_and_its_nodes_reach_each_other),
    BOTH(packets_of_every_size_cross_thirty_hops),
    BOTH(reassembly_times_out_if_a_fragment_is_missing),
    BOTH(mesh_nodes_talk_only_with_mesh_traffic),
    NET_TEST(a_seek_finds_a_node_under_another_gateway),
    NET_TEST(a_seek_succeeds_at_the_moment_that_its_packet_leaves),
    NET_TEST(a_route_that_breaks_within_its_ring_starts_a_new_seek),
    BOTH(a_failed_packet_takes_another_path_to_the_gateway),
    BOTH(a_failed_packet_takes_another_path_from_the_gateway),
    NET_TEST(a_gap_in_a_source_route_is_skipped),
    NET_TEST(without_feedback_probes_find_a_break),
    NET_TEST(seeks_for_missing_nodes_are_rate_limited),
    BOTH(bad_source_routes_are_dropped_and_counted),
    BOTH(an_unknown_next_hop_is_dropped_as_in_the_thesis_or_mended),
    BOTH(a_source_route_from_the_uplink_is_dropped),
};

SUITE(heat_forward_suite, tests);
