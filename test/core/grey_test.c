/*
 * The remedies for grey zones, with each protocol. In a grey zone broadcasts arrive, but data
 * packets do not.
 */
#include "chaos.h"
#include "heat_probe.h"
#include "link/level.h"
#include "link/link.h"
#include "link/wire.h"
#include "tree_probe.h"

enum {
    STRONG = -60,
    FAIR = -84,
    LEAST = -88,
    GREY = -95
};

static const struct m6_protocol *protocols[] = {&m6_aodv6, &m6_heat, &m6_tree};

static void set_signal(const char *pairs, int8_t signal)
{
    net_link(pairs);
    for (size_t at = 0; at + 1 < strlen(pairs); at += 3) {
        net.signals[pairs[at] - 'A'][pairs[at + 1] - 'A'] = signal;
        net.signals[pairs[at + 1] - 'A'][pairs[at] - 'A'] = signal;
    }
}

/* A chain from the gateway A to D, in which every node hears every node's broadcasts. */
static void start_chain(void **state, enum m6_preset preset)
{
    net_start_with(*(const struct m6_protocol **)*state, 4, preset);
    net_set_uplink(A, true);
    net.least_signal = LEAST;
    set_signal("AB CD", STRONG);
    set_signal("BC", FAIR);
    set_signal("AC AD BD", GREY);
}

static int lost_in_stream(void)
{
    net_stream(D, INTERNET, 20 * M6_SECOND);
    return net_stream(D, INTERNET, 10 * M6_SECOND);
}

static void learning_avoids_grey_links(void **state)
{
    start_chain(state, M6_PRESET_BEST);
    assert_int_equal(lost_in_stream(), 0);

    uint64_t breaks = counted(D, M6_EVENT_LINK_LOST);
    int probes = net_count_sent(D, "link_probe");

    assert_int_equal(net_stream(D, INTERNET, 60 * M6_SECOND), 0);
    assert_path(net_probe(D, INTERNET), "DCBA");
    assert_int_equal(counted(D, M6_EVENT_LINK_LOST), breaks);
    assert_in_range(net_count_sent(D, "link_probe") - probes, 0, 4);
}

static void a_weak_link_is_used_if_it_is_the_only_one(void **state)
{
    /* D learns that B's signal is too weak. Then that link starts to work, and the others break. */
    start_chain(state, M6_PRESET_BEST);
    set_signal("BD", LEAST - 1);
    set_signal("CD", LEAST);
    lost_in_stream();
    net_cut("CD AD");
    net.least_signal = LEAST - 1;
    assert_int_equal(lost_in_stream(), 0);
    assert_path(net_probe(D, INTERNET), "DBA");
}

static void a_link_in_use_stays_proven_between_slow_announces(void **state)
{
    (void)state;
    start_chain((void *[]){&protocols[1]}, M6_PRESET_BEST);
    net_set(HEAT_ANNOUNCE_INTERVAL, 30 * M6_SECOND);
    lost_in_stream();

    struct m6_link upward = net_link_to(D, C);

    for (int i = 0; i < 70; i++, net_run(M6_SECOND))
        assert_true(grey_link_find(net_router(D), &upward)->proven_until > net.now);
}

static bool is_broadcast(const struct sent *message)
{
    return message->to == EVERYONE;
}

/*
 * D learns that B's signal is too weak. Then the gateway loses its uplink, and broadcasts are lost.
 */
static void start_with_a_weak_link_and_no_gateway(void)
{
    start_chain((void *[]){&protocols[1]}, M6_PRESET_BEST);
    set_signal("BD", LEAST - 1);
    set_signal("CD", LEAST);
    net_set(HEAT_STAND_IN_WAIT, 0);
    lost_in_stream();
    net_set_uplink(A, false);
    net_run(40 * M6_SECOND);
    net.is_lost = is_broadcast;
}

/* D hears one hello with a positive field from B, and then other frames from B for `duration`. */
static void hear_a_last_hello(m6_time duration)
{
    struct heat_message hello = {.type = HEAT_HELLO, .hello = {.field = 0.25}};
    uint8_t bytes[HEAT_MAX_SIZE];
    struct m6_message heard = {
        .link = net_link_to(D, B), .broadcast = true, .source = net_addr(B), .bytes = bytes};

    heard.length = m6_heat_wire_write(&hello, &heard.source, bytes);
    m6_router_signal(net_router(D), &heard.link, LEAST - 1, net.now);
    m6_router_hear(net_router(D), &heard, net.now);
    for (m6_time end = net.now + duration; net.now < end; net_run(100 * M6_MS))
        m6_router_signal(net_router(D), &heard.link, LEAST - 1, net.now);
}

static void a_hello_that_waits_for_a_probe_counts_from_when_it_was_heard(void **state)
{
    (void)state;
    start_with_a_weak_link_and_no_gateway();
    net.least_signal = LEAST - 1;
    hear_a_last_hello(M6_SECOND);
    assert_int_equal(net_next_hop(D, INTERNET), B);
    net_run(2 * M6_SECOND + M6_MS);
    assert_int_equal(net_next_hop(D, INTERNET), NOBODY);
}

static void a_hello_that_has_waited_too_long_is_not_used(void **state)
{
    (void)state;
    start_with_a_weak_link_and_no_gateway();

    uint64_t uses = counted(D, M6_EVENT_WEAK_LINK_USED);

    hear_a_last_hello(4 * M6_SECOND);
    net.least_signal = LEAST - 1;
    net_run(M6_SECOND);
    assert_int_equal(counted(D, M6_EVENT_WEAK_LINK_USED), uses);
}

static void no_probe_is_sent_if_all_signals_are_equal(void **state)
{
    start_chain(state, M6_PRESET_BEST);
    set_signal("AB BC CD BD", STRONG);
    net_cut("AC AD");
    lost_in_stream();
    net_cut("BD");
    assert_int_equal(lost_in_stream(), 0);
    assert_int_equal(net_count_sent(EVERYONE, "link_probe"), 0);
    assert_int_equal(counted(D, M6_EVENT_WEAK_LINK_IGNORED), 0);
}

static void a_threshold_has_hysteresis(void **state)
{
    start_chain(state, M6_PRESET_CLASSIC);
    net_set(M6_SIGNAL_THRESHOLD, FAIR - 2);
    assert_int_equal(lost_in_stream(), 0);
    set_signal("BC", FAIR - 2);
    assert_int_equal(lost_in_stream(), 0);
    set_signal("BC", FAIR - 3);
    net_run(2 * M6_SECOND);
    assert_true(counted(C, M6_EVENT_LINK_LOST) > 0);
    set_signal("BC", FAIR - 1);
    assert_int_equal(lost_in_stream(), 40);
    set_signal("BC", FAIR);
    assert_int_equal(lost_in_stream(), 0);
}

static bool is_every_third_hello_of_a(const struct sent *sent)
{
    return sent->from == A && sent->port == GREY_PORT && sent->bytes[3] % 3 == 0;
}

static void a_link_needs_consecutive_hellos(void **state)
{
    start_chain(state, M6_PRESET_CLASSIC);
    net_cut("AC AD BD");
    net_set(M6_CONSECUTIVE_HELLOS, 3);
    net.is_lost = is_every_third_hello_of_a;
    assert_int_equal(lost_in_stream(), 40);
    net.is_lost = NULL;
    assert_int_equal(lost_in_stream(), 0);
    /* A link that is already in use may miss one hello. */
    net.is_lost = is_every_third_hello_of_a;
    assert_int_equal(lost_in_stream(), 0);
}

static void neighbor_sets_exclude_one_way_links(void **state)
{
    start_chain(state, M6_PRESET_CLASSIC);
    net.least_signal = GREY;
    net_cut("AC BD");
    net.hears[D][A] = false;
    net_set(M6_NEIGHBOR_SETS, true);
    assert_int_equal(lost_in_stream(), 0);
    assert_path(net_probe(D, INTERNET), "DCBA");
    assert_true(counted(D, M6_EVENT_WEAK_LINK_IGNORED) > 0);
}

static void every_combination_of_remedies_recovers_from_random_events(void **state)
{
    for (int seed = 1; seed <= chaos_runs(15); seed++) {
        net_stop();
        net_start_with(*(const struct m6_protocol **)*state, 8, M6_PRESET_BEST);
        net.random_state = (uint64_t)seed;
        net_set_uplink(A, true);
        net_set(M6_NEIGHBOR_SETS, net_random(2));
        net_set(M6_CONSECUTIVE_HELLOS, net_random(3));
        net_set(M6_SIGNAL_THRESHOLD, net_random(2) ? GREY : 0);
        net.least_signal = LEAST;
        net_begin_faults();
        for (int step = 0; step < 400; step++) {
            net.signals[net_any_node()][net_any_node()] = (int8_t)(-1 - (int)net_random(128));
            net_change_a_link();
            net_send(1 + (int)net_random(7), INTERNET);
            if (net_chance(1))
                m6_router_reboot(net_router(net_any_node()), net.now);
            net_run(net_random(100) * M6_MS);
        }
        net_end_faults();
        set_signal("AB BC CD DE EF FG GH", STRONG);
        net_stream(7, INTERNET, 90 * M6_SECOND);
        assert_int_equal(net_stream(7, INTERNET, 5 * M6_SECOND), 0);
    }
}

static void the_threshold_is_found_between_failures_and_successes(void **state)
{
    struct grey_level level;

    (void)state;
    m6_grey_level_start(&level, -100);
    m6_grey_level_hear(&level, -60);
    assert_true(grey_level_deficit(&level, -100) < 0 && grey_level_is_unsure(&level, -80));
    m6_grey_level_weigh(&level, -90, false);
    m6_grey_level_weigh(&level, -85, true);
    assert_int_equal(grey_level_guess(&level), -87);
    assert_true(grey_level_is_unsure(&level, -86) && grey_level_is_unsure(&level, -89));
    m6_grey_level_weigh(&level, -89, false);
    assert_false(grey_level_is_unsure(&level, -95) || grey_level_is_unsure(&level, -85));

    /* A collision on a strong link raises the estimate only until that link works again. */
    m6_grey_level_weigh(&level, -70, false);
    assert_true(grey_level_deficit(&level, -85) > 0);
    m6_grey_level_weigh(&level, -70, true);
    assert_true(grey_level_deficit(&level, -85) < 0 && grey_level_deficit(&level, -89) > 0);
}

static void a_link_hello_of_the_wrong_length_is_malformed(void **state)
{
    uint8_t bytes[GREY_MAX_SIZE] = {0};
    struct m6_addr listed[2] = {net_addr(A), net_addr(B)};
    size_t length = m6_grey_wire_write_hello(&(struct grey_message){.type = GREY_HELLO,
                                                                    .sequence = 7,
                                                                    .interval_ms = 1000,
                                                                    .count = 2,
                                                                    .listed = listed[0].bytes},
                                             bytes);
    struct grey_message hello;

    (void)state;
    assert_memory_equal(bytes, "\1\2\0\7\3\xe8", 6);
    for (size_t tried = 0; tried < length + 20; tried++)
        assert_int_equal(m6_grey_wire_parse(bytes, tried, &hello), tried == length);
}

static const struct CMUnitTest tests[] = {
    UNDER_EACH(learning_avoids_grey_links),
    UNDER_EACH(a_weak_link_is_used_if_it_is_the_only_one),
    NET_TEST(a_link_in_use_stays_proven_between_slow_announces),
    NET_TEST(a_hello_that_waits_for_a_probe_counts_from_when_it_was_heard),
    NET_TEST(a_hello_that_has_waited_too_long_is_not_used),
    UNDER_EACH(no_probe_is_sent_if_all_signals_are_equal),
    UNDER_EACH(a_threshold_has_hysteresis),
    UNDER_EACH(a_link_needs_consecutive_hellos),
    UNDER_EACH(neighbor_sets_exclude_one_way_links),
    UNDER_EACH(every_combination_of_remedies_recovers_from_random_events),
    cmocka_unit_test(the_threshold_is_found_between_failures_and_successes),
    cmocka_unit_test(a_link_hello_of_the_wrong_length_is_malformed),
};

SUITE(grey_suite, tests);
