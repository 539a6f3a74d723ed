/* Route discovery: RFC 3561 6.3 to 6.8, and our improvements in the default preset. */
#include "suites.h"

static void the_ring_expands_and_then_covers_the_network(void **state)
{
    static const uint8_t hop_limits[] = {1, 3, 5, 7, 35};

    (void)state;
    net_start_chain(12, M6_PRESET_BEST);
    net_set(AODV_PERSISTENT_SEARCH, false);
    net_set(AODV_QUICK_RINGS, false);
    assert_path(net_probe(0, 11), "ABCDEFGHIJKL");
    assert_int_equal(net_count_sent(A, "rreq"), 5);
    for (int i = 0; i < 5; i++) {
        assert_int_equal(net_nth_sent(A, "rreq", i)->hop_limit, hop_limits[i]);
        assert_true(parsed(net_nth_sent(A, "rreq", i)).rreq.unknown_seqno);
    }
    assert_in_range(net_nth_sent(A, "rreq", 2)->at - net_nth_sent(A, "rreq", 1)->at, 400 * M6_MS,
                    410 * M6_MS);
    assert_int_equal(net_count_sent(D, "rreq"), 3);
}

static void a_search_reaches_beyond_the_net_diameter(void **state)
{
    (void)state;
    net_start_chain(60, M6_PRESET_BEST);
    assert_in_range(net_probe(0, 59).ended, 0, 2 * M6_SECOND);
    assert_int_equal(net_fate(0).delivered, 1);
    assert_in_range(net_nth_sent(A, "rreq", 2)->at - net_nth_sent(A, "rreq", 1)->at, 200 * M6_MS,
                    210 * M6_MS);
}

static void a_returning_relay_is_used_within_seconds(void **state)
{
    for (int off_for = 5; off_for < 30; off_for += 4, net_stop()) {
        net_start(3, M6_PRESET_BEST);
        net_link("AB");
        for (int i = 0; i < 4 * off_for; i++, net_run(250 * M6_MS))
            net_send(A, C);
        net_link("BC");
        for (int i = 0; i < 4 * 5; i++, net_run(250 * M6_MS))
            net_send(A, C);
        assert_int_equal(net_next_hop(A, C), B);
    }
    (void)state;
}

static void a_second_discovery_starts_from_the_old_hop_count_and_seqno(void **state)
{
    net_start_chain(5, preset_of(state));
    net_probe(A, E);

    uint32_t seqno = route_of(A, E).seqno;
    int requests = net_count_sent(A, "rreq");

    net_run(10 * M6_SECOND);
    assert_path(net_probe(A, E), "ABCDE");
    assert_int_equal(net_count_sent(A, "rreq"), requests + 1);
    assert_int_equal(net_last_sent(A, "rreq")->hop_limit, 6);
    assert_false(parsed(net_last_sent(A, "rreq")).rreq.unknown_seqno);
    assert_int_equal(parsed(net_last_sent(A, "rreq")).rreq.dest_seqno, seqno + 1);
}

static void an_intermediate_node_answers_and_sends_a_gratuitous_reply(void **state)
{
    net_start_chain(4, preset_of(state));
    net_probe(B, D);

    int replies = net_count_sent(D, "rrep");

    assert_path(net_probe(A, D), "ABCD");
    assert_int_equal(net_count_sent(D, "rrep"), replies);
    assert_int_equal(route_of(A, D).hops, 3);
    assert_int_equal(net_next_hop(D, A), C);
    assert_int_equal(route_of(D, A).hops, 3);
}

static void without_the_g_flag_the_destination_is_not_told(void **state)
{
    net_start_chain(4, preset_of(state));
    net_set(AODV_GRATUITOUS_REPLY, false);
    net_probe(B, D);
    assert_path(net_probe(A, D), "ABCD");
    assert_int_equal(net_next_hop(D, A), NOBODY);
}

static void only_the_destination_answers_a_request_for_a_newer_seqno(void **state)
{
    struct aodv_message message = request(A, 50, D);

    net_start_chain(4, preset_of(state));
    net_probe(B, D);
    message.rreq.unknown_seqno = false;
    message.rreq.dest_seqno = 900;
    net_inject(A, B, &message, 10);
    net_run(100 * M6_MS);
    assert_int_equal(parsed(net_last_sent(D, "rrep")).rrep.dest_seqno, 900);
    assert_int_equal(route_of(A, D).seqno, 900);
}

static void the_seqno_in_a_request_with_the_u_flag_is_ignored(void **state)
{
    struct aodv_message message = request(A, 50, B);

    net_start(2, preset_of(state));
    message.rreq.dest_seqno = 900;
    net_inject(A, B, &message, 10);
    assert_int_equal(parsed(net_last_sent(B, "rrep")).rrep.dest_seqno, 1);
}

static void replies_are_acknowledged_only_without_link_feedback(void **state)
{
    net_start_chain(3, preset_of(state));
    net_probe(A, C);
    net_run(M6_SECOND);
    assert_int_equal(net_count_sent(EVERYONE, "rrep_ack"),
                     preset_of(state) == M6_PRESET_BEST ? 0 : net_count_sent(EVERYONE, "rrep"));
    assert_int_equal(counted(B, M6_EVENT_BLACKLISTED), 0);
}

static void a_neighbour_leaves_the_blacklist_after_the_timeout(void **state)
{
    net_start(2, preset_of(state));
    net_set(M6_LINK_TEST_INTERVAL, 0);
    net.hears[A][B] = true;
    net_send(A, B);
    net_run(M6_SECOND);
    assert_int_equal(counted(B, M6_EVENT_BLACKLISTED), 1);

    net_link("AB");
    net_run(25 * M6_SECOND);
    assert_path(net_probe(A, B), "AB");
}

static void a_neighbour_stays_blacklisted_until_the_last_request(void **state)
{
    net_start(3, preset_of(state));
    net.hears[A][C] = true;
    net_send(A, C);
    net_run(6 * M6_SECOND);
    net_link("AB BC");
    net_run(6 * M6_SECOND);
    assert_path(net_fate(0), "ABC");
}

static void a_full_queue_drops_packets_of_the_busiest_destination(void **state)
{
    net_start_chain(3, preset_of(state));

    size_t wanted = net_send(A, C);

    for (int i = 0; i < 1000; i++)
        net_send(A, G);
    net_run(2 * M6_SECOND);
    assert_path(net_fate(wanted), "ABC");
    assert_dropped(net_fate(wanted + 1), A, M6_DROP_QUEUE);
}

static void a_packet_newer_than_the_last_request_starts_a_new_discovery(void **state)
{
    net_start(3, preset_of(state));
    net_set(AODV_PERSISTENT_SEARCH, false);
    net_link("AB");
    net_send(A, C);
    net_run(15 * M6_SECOND);
    net_link("BC");
    net_send(A, C);
    net_run(15 * M6_SECOND);
    assert_dropped(net_fate(0), A, M6_DROP_NO_ROUTE);
    assert_int_equal(net_fate(1).delivered, preset_of(state) == M6_PRESET_BEST);
}

static void a_later_copy_of_a_request_with_fewer_hops_is_used(void **state)
{
    struct aodv_message message = request(A, 1, D);

    net_start(4, preset_of(state));
    message.rreq.hops = 4;
    net_inject(B, D, &message, 5);
    message.rreq.hops = 1;
    net_inject(C, D, &message, 5);
    assert_int_equal(net_next_hop(D, A), preset_of(state) == M6_PRESET_BEST ? C : B);
}

#define DENSE_NODES 16

static void a_dense_network_suppresses_rings_but_not_network_wide_requests(void **state)
{
    (void)state;
    net_start(DENSE_NODES, M6_PRESET_BEST);
    for (int a = 0; a < net.count; a++) {
        for (int b = 0; b < net.count; b++)
            net.hears[a][b] = a != b;
    }
    net_set(AODV_TTL_START, 7);
    net_set(AODV_QUICK_RINGS, false);
    net_send(A, 50);
    net_run(500 * M6_MS);

    int in_ring = net_count_sent(EVERYONE, "rreq");

    assert_in_range(in_ring, 4, 10);
    net_run(M6_SECOND);
    assert_int_equal(net_count_sent(EVERYONE, "rreq") - in_ring, DENSE_NODES);
}

static void a_source_finds_a_shorter_route_without_losing_a_packet(void **state)
{
    (void)state;
    net_start_chain(6, M6_PRESET_BEST);
    assert_path(net_probe(A, F), "ABCDEF");
    net_link("BE");
    assert_int_equal(net_stream(A, F, 6 * M6_SECOND), 0);
    assert_path(net_probe(A, F), "ABEF");
}

static void the_search_for_a_shorter_route_backs_off(void **state)
{
    (void)state;
    net_start_chain(6, M6_PRESET_BEST);
    net_set(AODV_GUIDE_INTERVAL, 0);
    net_probe(A, F);
    assert_int_equal(net_stream(A, F, 200 * M6_SECOND), 0);
    assert_in_range(counted(A, M6_EVENT_SHORTENING_STARTED), 4, 7);
}

static void a_request_is_remembered_for_exactly_the_path_discovery_time(void **state)
{
    struct aodv_message first = request(C, 1, D);
    struct aodv_message second = request(C, 2, D);

    net_start(2, preset_of(state));
    net_set(AODV_MAX_JITTER, 0);
    net_set(AODV_MAX_REQUESTS, 1);
    net_inject(A, B, &first, 5);
    net_run(m6_setting(net_router(B), AODV_PATH_DISCOVERY_TIME) - M6_MS);
    net_inject(A, B, &first, 5);
    net_inject(A, B, &second, 5);
    net_run(M6_MS);
    assert_int_equal(net_count_sent(B, "rreq"), 1);
    assert_int_equal(counted(B, M6_EVENT_TABLE_FULL), 1);
    net_inject(A, B, &second, 5);
    net_run(M6_MS);
    assert_int_equal(net_count_sent(B, "rreq"), 2);
}

static const struct CMUnitTest tests[] = {
    NET_TEST(the_ring_expands_and_then_covers_the_network),
    NET_TEST(a_search_reaches_beyond_the_net_diameter),
    NET_TEST(a_returning_relay_is_used_within_seconds),
    BOTH(a_second_discovery_starts_from_the_old_hop_count_and_seqno),
    BOTH(an_intermediate_node_answers_and_sends_a_gratuitous_reply),
    BOTH(without_the_g_flag_the_destination_is_not_told),
    BOTH(only_the_destination_answers_a_request_for_a_newer_seqno),
    BOTH(the_seqno_in_a_request_with_the_u_flag_is_ignored),
    BOTH(replies_are_acknowledged_only_without_link_feedback),
    BOTH(a_neighbour_leaves_the_blacklist_after_the_timeout),
    BOTH(a_neighbour_stays_blacklisted_until_the_last_request),
    BOTH(a_full_queue_drops_packets_of_the_busiest_destination),
    BOTH(a_packet_newer_than_the_last_request_starts_a_new_discovery),
    BOTH(a_later_copy_of_a_request_with_fewer_hops_is_used),
    NET_TEST(a_dense_network_suppresses_rings_but_not_network_wide_requests),
    NET_TEST(a_source_finds_a_shorter_route_without_losing_a_packet),
    NET_TEST(the_search_for_a_shorter_route_backs_off),
    BOTH(a_request_is_remembered_for_exactly_the_path_discovery_time),
};

SUITE(aodv_discovery_suite, tests);
