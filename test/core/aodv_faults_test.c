/* Faults that other implementations of AODV have had. Each test runs with both presets. */
#include "suites.h"

static void the_old_next_hop_of_an_invalid_route_can_request_that_route(void **state)
{
    net_start_chain(3, preset_of(state));
    assert_path(net_probe(A, C), "ABC");
    net_run(8 * M6_SECOND);
    assert_false(route_of(A, C).valid);
    assert_int_equal(route_of(A, C).next.link.bytes[0], B);

    net_cut("BC");
    net_run(3 * M6_SECOND);
    net_link("AC");
    assert_path(net_probe(B, C), "BAC");
}

static void a_reply_that_updates_no_route_is_still_forwarded(void **state)
{
    net_start(5, preset_of(state));
    net_link("AC BC CD DE");
    net_set(AODV_DESTINATION_ONLY, true);
    net_set(AODV_TTL_START, 5);
    assert_path(net_probe(A, E), "ACDE");

    uint32_t seqno = route_of(C, E).seqno;

    assert_path(net_probe(B, E), "BCDE");
    assert_int_equal(route_of(C, E).seqno, seqno);
    assert_int_equal(parsed(net_last_sent(B, "rreq")).rreq.id, 1);
}

/* Only failed retransmissions reach the core. The ns-3 module's tests cover the device's queue. */
static void a_queue_overflow_or_timeout_is_not_a_broken_link(void **state)
{
    net_start_chain(4, preset_of(state));
    net_cut("CD");
    net_set(M6_MAX_QUEUE_LEN, 4);
    net_set(M6_MAX_QUEUE_TIME, M6_SECOND);
    assert_path(net_probe(A, C), "ABC");

    size_t first = net.fate_count;

    for (int i = 0; i < 10; i++)
        net_send(A, D);
    assert_int_equal(net_stream(A, C, 2 * M6_SECOND), 0);
    assert_dropped(net_fate(first), A, M6_DROP_QUEUE);
    assert_dropped(net_fate(first + 9), A, M6_DROP_NO_ROUTE);
    assert_int_equal(counted(A, M6_EVENT_LINK_LOST), 0);
    assert_int_equal(net_count_sent(EVERYONE, "rerr"), 0);
}

static void a_one_way_link_is_blacklisted_and_the_longer_path_found(void **state)
{
    net_start(4, preset_of(state));
    net_set(M6_LINK_TEST_INTERVAL, 0);
    net_link("AB BC CD");
    net.hears[A][D] = true;

    assert_path(net_probe(A, D), "ABCD");
    assert_true(counted(D, M6_EVENT_BLACKLISTED) > 0);
    assert_int_equal(net_stream(A, D, 20 * M6_SECOND), 0);
}

static void requests_of_two_originators_may_share_an_id(void **state)
{
    struct aodv_message from_a = request(A, 7, D);
    struct aodv_message from_b = request(B, 7, D);

    net_start(4, preset_of(state));
    net_inject(A, C, &from_a, 5);
    net_inject(B, C, &from_b, 5);
    net_inject(A, C, &from_a, 5);
    net_run(100 * M6_MS);
    net_inject(B, C, &from_b, 5);
    net_run(100 * M6_MS);
    assert_int_equal(net_count_sent(C, "rreq"), 2);
}

static void only_the_destination_answers_under_the_d_flag(void **state)
{
    net_start_chain(4, preset_of(state));
    assert_path(net_probe(B, D), "BCD");

    int replies = net_count_sent(D, "rrep");

    net_set_node(A, AODV_DESTINATION_ONLY, true);
    assert_path(net_probe(A, D), "ABCD");
    assert_true(parsed(net_last_sent(C, "rreq")).rreq.dest_only);
    assert_int_equal(net_count_sent(D, "rrep"), replies + 1);
}

static void many_packets_share_one_discovery_which_backs_off_and_ends(void **state)
{
    net_start(2, preset_of(state));
    net_set(AODV_TTL_START, 35);
    for (int i = 0; i < 50; i++)
        net_send(A, B);
    net_run(60 * M6_SECOND);

    assert_int_equal(net_count_sent(A, "rreq"), 3);
    assert_in_range(net_nth_sent(A, "rreq", 1)->at - net_nth_sent(A, "rreq", 0)->at, 2800 * M6_MS,
                    2810 * M6_MS);
    assert_in_range(net_nth_sent(A, "rreq", 2)->at - net_nth_sent(A, "rreq", 1)->at, 5600 * M6_MS,
                    5610 * M6_MS);
    assert_int_equal(net_fate(49).ended - net_nth_sent(A, "rreq", 2)->at, 11200 * M6_MS);
    assert_dropped(net_fate(49), A, M6_DROP_NO_ROUTE);
}

static void requests_and_errors_obey_their_rate_limits(void **state)
{
    net_start_chain(2, preset_of(state));
    for (int dest = 20; dest < 60; dest++) {
        struct aodv_message false_route = reply(dest, 1, 1, A);

        net_send(B, dest + 100);
        net_inject(B, A, &false_route, 1);
        net_send(A, dest);
        net_run(10 * M6_MS);
    }
    net_run(5 * M6_SECOND);
    assert_int_equal(busiest_second(B, "rerr"), 10);

    int own_requests = 0;

    for (int i = 0; i < net_count_sent(B, "rreq"); i++)
        own_requests += parsed(net_nth_sent(B, "rreq", i)).rreq.hops == 0;
    assert_in_range(own_requests, 40, 54);
}

static void a_destination_that_becomes_a_neighbour_is_reached_directly(void **state)
{
    net_start_chain(4, preset_of(state));
    assert_path(net_probe(A, C), "ABC");
    net_link("AC");
    net_send(C, G);
    net_run(100 * M6_MS);
    assert_int_equal(route_of(A, C).hops, 1);
    assert_path(net_probe(A, C), "AC");
}

static void an_error_from_another_neighbour_leaves_a_direct_route_valid(void **state)
{
    net_start(3, preset_of(state));
    net_link("AB BC AC");
    assert_path(net_probe(A, C), "AC");
    inject_error(B, A, C, route_of(A, C).seqno + 5);
    assert_int_equal(net_next_hop(A, C), C);
}

static void a_one_way_flow_keeps_the_reverse_route_valid(void **state)
{
    net_start_chain(4, preset_of(state));
    net_set(AODV_SHORTEN_INTERVAL, 0);
    assert_path(net_probe(A, D), "ABCD");

    int requests = net_count_sent(EVERYONE, "rreq");

    assert_int_equal(net_stream(A, D, 60 * M6_SECOND), 0);
    assert_path(net_probe(D, A), "DCBA");
    assert_int_equal(net_count_sent(EVERYONE, "rreq"), requests);
}

static void routes_are_found_again_while_sequence_numbers_wrap(void **state)
{
    net_start(4, preset_of(state));
    net_link("AB AC");
    aodv_of(net_router(A))->seqno = UINT32_MAX - 2;
    aodv_of(net_router(A))->request_id = UINT32_MAX - 2;
    aodv_of(net_router(D))->seqno = UINT32_MAX - 2;
    for (int round = 0; round < 8; round++) {
        net_link(round % 2 ? "CD" : "BD");
        net_cut(round % 2 ? "BD" : "CD");
        net_stream(A, D, 4 * M6_SECOND);
        assert_path(net_probe(A, D), round % 2 ? "ACD" : "ABD");
        assert_path(net_probe(D, A), round % 2 ? "DCA" : "DBA");
    }
    assert_in_range(route_of(A, D).seqno, 1, 100);

    struct aodv_message from_before_the_wrap = reply(D, UINT32_MAX, 1, A);

    net_inject(B, A, &from_before_the_wrap, 1);
    assert_int_equal(net_next_hop(A, D), C);
}

static const struct CMUnitTest tests[] = {
    BOTH(the_old_next_hop_of_an_invalid_route_can_request_that_route),
    BOTH(a_reply_that_updates_no_route_is_still_forwarded),
    BOTH(a_queue_overflow_or_timeout_is_not_a_broken_link),
    BOTH(a_one_way_link_is_blacklisted_and_the_longer_path_found),
    BOTH(requests_of_two_originators_may_share_an_id),
    BOTH(only_the_destination_answers_under_the_d_flag),
    BOTH(many_packets_share_one_discovery_which_backs_off_and_ends),
    BOTH(requests_and_errors_obey_their_rate_limits),
    BOTH(a_destination_that_becomes_a_neighbour_is_reached_directly),
    BOTH(an_error_from_another_neighbour_leaves_a_direct_route_valid),
    BOTH(a_one_way_flow_keeps_the_reverse_route_valid),
    BOTH(routes_are_found_again_while_sequence_numbers_wrap),
};

SUITE(aodv_faults_suite, tests);
