/*
 * Events that affect a whole router: reboots, interface changes, full tables, new parameters, and
 * devices whose link feedback is wrong.
 */
#include "suites.h"

static void a_first_start_needs_no_wait(void **state)
{
    net_start_chain(3, preset_of(state));
    assert_true(net_probe(A, C).ended < M6_SECOND);
}

static void a_rebooted_router_sends_only_errors_until_its_wait_is_over(void **state)
{
    net_start_chain(3, preset_of(state));
    net_set(AODV_RELAY_SEARCH, false);
    net_probe(A, C);
    m6_router_reboot(net_router(B), net.now);

    size_t before = net.log_length;
    m6_time rebooted = net.now;

    assert_dropped(net_probe(A, C), B, M6_DROP_NO_ROUTE);
    net_stream(A, C, 14 * M6_SECOND);
    for (size_t i = before; i < net.log_length; i++)
        assert_true(net.log[i]->from != B || net.log[i]->port != AODV_PORT ||
                    parsed(net.log[i]).type == AODV_RERR);
    assert_int_equal(net_next_hop(A, C), NOBODY);

    net_stream(A, C, 12 * M6_SECOND);
    assert_path(net_probe(A, C), "ABC");
    assert_true(net.now > rebooted + 15 * M6_SECOND);
}

static void a_rebooted_relay_holds_packets_until_its_wait_is_over(void **state)
{
    (void)state;
    net_start_chain(3, M6_PRESET_BEST);
    net_probe(A, C);
    m6_router_reboot(net_router(B), net.now);
    assert_in_range(net_probe(A, C).ended, 15 * M6_SECOND, 17 * M6_SECOND);
    assert_path(net_fate(1), "ABC");
}

static void a_reboot_drops_held_packets_and_delays_new_packets(void **state)
{
    net_start_chain(3, preset_of(state));
    net_send(A, C);
    m6_router_reboot(net_router(A), net.now);
    assert_dropped(net_fate(0), A, M6_DROP_NODE_DOWN);
    assert_in_range(net_probe(A, C).ended, 15 * M6_SECOND, 16 * M6_SECOND);
    assert_path(net_fate(1), "ABC");
}

/* Other nodes remember a higher sequence number than the rebooted node starts with. */
static void a_rebooted_node_is_reached_and_answered_again(void **state)
{
    net_start_chain(4, preset_of(state));
    aodv_of(net_router(A))->seqno = 500;
    net_probe(A, D);
    m6_router_reboot(net_router(A), net.now);
    net_run(15 * M6_SECOND);
    assert_path(net_probe(A, D), "ABCD");
    assert_path(net_probe(D, A), "DCBA");
}

static void give_b_a_second_interface(void)
{
    struct m6_interface *interfaces = net.nodes[B].interfaces;

    interfaces[1] = interfaces[0];
    interfaces[1].addresses[0] = net_addr(G);
    net.facing[B][C] = 1;
    net_apply_interfaces(B);
}

static void routes_cross_from_one_interface_to_another(void **state)
{
    net_start_chain(4, preset_of(state));
    give_b_a_second_interface();
    assert_path(net_probe(A, D), "ABCD");
    assert_path(net_probe(D, A), "DCBA");
    assert_path(net_probe(A, G), "AB");
    assert_path(net_probe(D, B), "DCB");
}

static void routes_become_invalid_when_their_interface_goes_down(void **state)
{
    net_start_chain(3, preset_of(state));
    give_b_a_second_interface();
    net_probe(A, C);
    net.nodes[B].interfaces[1].routing = false;
    net_apply_interfaces(B);
    assert_int_equal(net_next_hop(B, C), NOBODY);
    assert_int_equal(net_next_hop(B, A), A);

    net.nodes[B].interfaces[1].routing = true;
    net_apply_interfaces(B);
    net_run(M6_SECOND);
    assert_path(net_probe(A, C), "ABC");
}

static void a_full_route_table_keeps_its_entries(void **state)
{
    net_start_chain(3, preset_of(state));
    net_set(AODV_MAX_ROUTES, 4);
    net_probe(A, C);
    for (int orig = 20; orig < 30; orig++) {
        struct aodv_message message = request(orig, 1, G);

        net_inject(A, B, &message, 1);
    }
    assert_int_equal(counted(B, M6_EVENT_TABLE_FULL), 8);
    assert_path(net_probe(A, C), "ABC");
}

static void a_parameter_changes_while_the_router_runs(void **state)
{
    (void)state;
    net_start(1, M6_PRESET_CLASSIC);
    net_run(5 * M6_SECOND);

    int slow = net_count_sent(A, "hello");

    net_set(AODV_HELLO_INTERVAL, 100 * M6_MS);
    net_run(5 * M6_SECOND);

    int all = net_count_sent(A, "hello");

    assert_in_range(all - slow, 49, 56);
    net_set(AODV_ENABLE_HELLO, false);
    net_run(5 * M6_SECOND);
    assert_int_equal(net_count_sent(A, "hello"), all);
}

static void an_idle_router_has_no_timer_left(void **state)
{
    (void)state;
    net_start_chain(4, M6_PRESET_BEST);
    net_probe(A, D);
    net_run(60 * M6_SECOND);
    for (int node = A; node <= D; node++)
        assert_int_equal(m6_router_deadline(net_router(node)), M6_NEVER);
}

/*
 * A's device claims to give link feedback, but omits some reports. D is a second path from A to C.
 */
static void start_with_a_device_that_omits(bool acks, bool failures)
{
    net_start(4, M6_PRESET_BEST);
    net_link("AB BC");
    net.nodes[A].hides_acks = acks;
    net.nodes[A].hides_failures = failures;
    assert_int_equal(net_stream(A, C, 15 * M6_SECOND), 0);
    net_link("AD DC");
}

static uint64_t times_distrusted(int node)
{
    return m6_router_count(net_router(node), M6_EVENT_FEEDBACK_DOUBTED);
}

static void a_device_that_reports_nothing_is_distrusted_before_any_break(void **state)
{
    (void)state;
    start_with_a_device_that_omits(true, true);
    assert_int_equal(times_distrusted(A), 1);
    assert_int_equal(times_distrusted(B), 0);
    assert_int_equal(m6_router_count(net_router(A), M6_EVENT_LINK_LOST), 0);

    net_cut("AB");
    assert_in_range(net_stream(A, C, 10 * M6_SECOND), 1, 9);
    assert_path(net_probe(A, C), "ADC");
}

static void a_device_that_reports_only_acks_is_distrusted_at_the_first_break(void **state)
{
    (void)state;
    start_with_a_device_that_omits(false, true);
    assert_int_equal(times_distrusted(A), 0);

    net_cut("AB");
    assert_in_range(net_stream(A, C, 10 * M6_SECOND), 1, 20);
    assert_path(net_probe(A, C), "ADC");
    assert_false(m6_interface_uses_feedback(net_router(A), 0));
    assert_int_equal(times_distrusted(A), 1);
}

static void a_distrusted_device_is_trusted_again_when_it_reports_a_failure(void **state)
{
    (void)state;
    start_with_a_device_that_omits(true, false);
    assert_false(m6_interface_uses_feedback(net_router(A), 0));

    net.nodes[A].hides_acks = false;
    net_cut("AB");
    assert_int_equal(net_stream(A, C, 10 * M6_SECOND), 0);
    assert_true(m6_interface_uses_feedback(net_router(A), 0));
}

static bool is_always_busy(void *context, uint8_t iface)
{
    (void)context;
    (void)iface;
    return true;
}

static void a_congested_device_stays_trusted(void **state)
{
    (void)state;
    net_start_chain(3, M6_PRESET_BEST);
    m6_internal(net_router(A))->host.is_busy = is_always_busy;
    net.nodes[A].hides_acks = true;
    net_stream(A, C, 15 * M6_SECOND);
    assert_int_equal(times_distrusted(A), 0);
}

static const struct CMUnitTest tests[] = {
    NET_TEST(a_device_that_reports_nothing_is_distrusted_before_any_break),
    NET_TEST(a_device_that_reports_only_acks_is_distrusted_at_the_first_break),
    NET_TEST(a_distrusted_device_is_trusted_again_when_it_reports_a_failure),
    NET_TEST(a_congested_device_stays_trusted),
    BOTH(a_first_start_needs_no_wait),
    BOTH(a_rebooted_router_sends_only_errors_until_its_wait_is_over),
    NET_TEST(a_rebooted_relay_holds_packets_until_its_wait_is_over),
    BOTH(a_reboot_drops_held_packets_and_delays_new_packets),
    BOTH(a_rebooted_node_is_reached_and_answered_again),
    BOTH(routes_cross_from_one_interface_to_another),
    BOTH(routes_become_invalid_when_their_interface_goes_down),
    BOTH(a_full_route_table_keeps_its_entries),
    NET_TEST(a_parameter_changes_while_the_router_runs),
    NET_TEST(an_idle_router_has_no_timer_left),
};

SUITE(router_suite, tests);
