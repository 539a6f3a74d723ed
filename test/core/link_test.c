/* What all best presets share: link costs, tests of links, and guides. */
#include "heat_probe.h"
#include "link/state.h"
#include "link/wire.h"
#include "tree_probe.h"

#include <stdlib.h>

static const struct m6_protocol *protocols[] = {&m6_aodv6, &m6_heat, &m6_tree};

static void start(void **state, int count, const char *links)
{
    net_start_with(*(const struct m6_protocol **)*state, count, M6_PRESET_BEST);
    net_set_uplink(A, true);
    net_link(links);
}

static int cost_of(int node, int neighbor)
{
    struct m6_link link = net_link_to(node, neighbor);

    return m6_link_quality(net_router(node), &link).cost;
}

/* Only broadcasts cross the links, and no device tells a signal or a failure. */
static bool is_unicast_over_two_hops(const struct sent *message)
{
    return message->to != EVERYONE && abs(message->to - message->from) > 1;
}

static void without_feedback_or_signal_grey_links_are_found_by_tests(void **state)
{
    start(state, 4, "AB BC CD AC AD BD");
    net_set(M6_LINK_FEEDBACK, false);
    net.is_lost = is_unicast_over_two_hops;
    net_run(10 * M6_SECOND);
    assert_int_equal(net_stream(D, INTERNET, 30 * M6_SECOND), 0);
    assert_path(net_probe(D, INTERNET), "DCBA");
    assert_true(net_count_sent(C, "link_answer") > 0);
}

static void without_feedback_a_cut_link_in_use_is_left_within_seconds(void **state)
{
    start(state, 5, "AB BD AC CE ED");
    net_set(M6_LINK_FEEDBACK, false);
    net_run(10 * M6_SECOND);
    net_stream(D, INTERNET, 10 * M6_SECOND);
    assert_path(net_probe(D, INTERNET), "DBA");
    net_cut("BD");
    net_stream(D, INTERNET, 5 * M6_SECOND);
    assert_int_equal(net_stream(D, INTERNET, 5 * M6_SECOND), 0);
    assert_path(net_probe(D, INTERNET), "DECA");
}

static void a_one_way_link_never_replaces_a_working_route(void **state)
{
    for (int has_feedback = 0; has_feedback <= 1; has_feedback++, net_stop()) {
        start(state, 4, "AB BC CD");
        net_set(M6_LINK_FEEDBACK, has_feedback);
        net_run(10 * M6_SECOND);
        net_stream(D, INTERNET, 5 * M6_SECOND);
        net.hears[A][D] = true;
        assert_int_equal(net_stream(D, INTERNET, 60 * M6_SECOND), 0);
        assert_path(net_probe(D, INTERNET), "DCBA");
    }
}

static void ten_one_way_neighbours_do_not_starve_a_source(void **state)
{
    start(state, 15, "AB BC CD DE");
    for (int deaf = F; deaf < net.count; deaf++)
        net.hears[E][deaf] = net.hears[deaf][A] = net.hears[A][deaf] = true;
    net_run(10 * M6_SECOND);
    assert_int_equal(net_stream(E, A, 20 * M6_SECOND), 0);
    assert_path(net_probe(E, A), "EDCBA");
}

static void a_links_cost_follows_its_failures(void **state)
{
    start(state, 2, "AB");
    net_run(5 * M6_SECOND);
    net_stream(B, A, 10 * M6_SECOND);
    assert_int_equal(cost_of(B, A), M6_GOOD_LINK);

    struct m6_link link = net_link_to(B, A);

    for (int i = 0; i < 20; i++, net_run(250 * M6_MS)) {
        m6_grey_note_outcome(net_router(B), &link, false);
        m6_grey_note_outcome(net_router(B), &link, true);
    }
    assert_true(cost_of(B, A) > 2 * M6_GOOD_LINK);
    net_stream(B, A, 60 * M6_SECOND);
    assert_in_range(cost_of(B, A), M6_GOOD_LINK, M6_GOOD_LINK * 5 / 4);
}

static void traffic_takes_a_new_short_cut_within_seconds(void **state)
{
    start(state, 7, "AB BC CD AE EF FG");
    net_run(15 * M6_SECOND);
    net_stream(D, G, 10 * M6_SECOND);
    assert_path(net_probe(D, G), "DCBAEFG");
    net_link("CF");
    assert_int_equal(net_stream(D, G, 8 * M6_SECOND), 0);
    assert_path(net_probe(D, G), "DCFG");
}

static void a_network_without_traffic_sends_no_guides(void **state)
{
    start(state, 4, "AB BC CD");
    net_run(10 * M6_SECOND);
    net_stream(D, B, 5 * M6_SECOND);
    net_run(10 * M6_SECOND);

    int guides = net_count_sent(EVERYONE, "link_guide");

    assert_true(guides > 0);
    net_run(60 * M6_SECOND);
    assert_int_equal(net_count_sent(EVERYONE, "link_guide"), guides);
}

static void guides_survive_the_wire_and_any_other_length_is_malformed(void **state)
{
    const struct grey_guide guides[] = {{net_addr(A), 48, .excess = 30},
                                        {net_addr(G), 16, .is_offer = true},
                                        {net_addr(C), 5, .is_question = true}};
    uint8_t bytes[GREY_MAX_SIZE] = {0};
    size_t length = m6_grey_wire_write_guides(
        &(struct grey_message){.interval_ms = 500, .load = 12, .threshold = -88, .count = 3},
        guides, bytes);
    struct grey_message read;

    (void)state;
    for (size_t tried = 2; tried < length + 20; tried++)
        assert_int_equal(m6_grey_wire_parse(bytes, tried, &read), tried == length);
    assert_true(m6_grey_wire_parse(bytes, length, &read));
    assert_true(read.interval_ms == 500 && read.load == 12 && read.threshold == -88);
    for (uint8_t i = 0; i < 3; i++) {
        struct grey_guide guide = m6_grey_wire_guide_at(&read, i);

        assert_true(m6_addr_equal(&guide.dest, &guides[i].dest));
        assert_true(guide.distance == guides[i].distance && guide.excess == guides[i].excess);
        assert_true(guide.is_offer == guides[i].is_offer &&
                    guide.is_question == guides[i].is_question);
    }
}

static const struct CMUnitTest tests[] = {
    UNDER_EACH(without_feedback_or_signal_grey_links_are_found_by_tests),
    UNDER_EACH(without_feedback_a_cut_link_in_use_is_left_within_seconds),
    UNDER_EACH(a_one_way_link_never_replaces_a_working_route),
    UNDER_EACH(ten_one_way_neighbours_do_not_starve_a_source),
    UNDER_EACH(a_links_cost_follows_its_failures),
    UNDER_EACH(traffic_takes_a_new_short_cut_within_seconds),
    UNDER_EACH(a_network_without_traffic_sends_no_guides),
    cmocka_unit_test(guides_survive_the_wire_and_any_other_length_is_malformed),
};

SUITE(link_suite, tests);
