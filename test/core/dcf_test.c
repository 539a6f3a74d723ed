/* The fast engine against the times of 802.11b, worked out by hand. 100 bytes take 992 us. */
#include "../../model/dcf/draws.h"
#include "../../model/dcf/error_rates.h"
#include "dcf_cell.h"
#include "suites.h"

#include <math.h>

#define ALL M6_DCF_EVERYONE
#define LATER (2000000 * US)

static void expect(unsigned index, uint32_t from, enum m6_dcf_kind kind, m6_dcf_time start_us)
{
    assert_true(index < cell.sent);
    assert_int_equal(cell.log[index].from, from);
    assert_int_equal(cell.log[index].kind, kind);
    assert_int_equal(cell.log[index].start, start_us * US);
}

static void link_all(uint32_t count)
{
    for (uint32_t a = 0; a < count; a++) {
        for (uint32_t b = 0; b < a; b++)
            cell_link(a, b, STRONG);
    }
}

static void run_and_stop(void)
{
    cell_run_until(LATER);
    cell_stop();
}

static void dcf_an_exchange_has_the_times_and_durations_of_the_standard(void **state)
{
    (void)state;
    cell_reset();
    link_all(2);
    cell.settings.rts_threshold = 99;
    cell.settings.data_rate = M6_DCF_11_MBPS;
    cell.delay = 1 * US;
    cell_start();
    cell_send(1000 * US, 0, 1, 100);
    cell_send(5000 * US, 0, 1, 99);
    run_and_stop();

    /* RTS 352 us, CTS 304, data 192 + 73, ACK 192 + 11; between them the delay and SIFS. */
    expect(0, 0, M6_DCF_RTS, 1050);
    expect(1, 1, M6_DCF_CTS, 1413);
    expect(2, 0, M6_DCF_DATA, 1728);
    expect(3, 1, M6_DCF_ACK, 2004);
    assert_int_equal(cell.log[0].nav_us, 304 + 265 + 203 + 30);
    assert_int_equal(cell.log[1].nav_us, 265 + 203 + 20);
    assert_int_equal(cell.log[2].nav_us, 203 + 10);
    assert_int_equal(cell.log[3].nav_us, 0);
    expect(4, 0, M6_DCF_DATA, 5050);
    assert_int_equal(cell.stations[0].outcomes[M6_DCF_ACKED], 2);
    assert_int_equal(cell.stations[1].received, 2);
}

static void dcf_a_backoff_stops_for_a_frame_and_keeps_its_whole_slots(void **state)
{
    (void)state;
    cell_reset();
    link_all(3);
    cell.stations[1].slots = 3;
    cell.stations[2].slots = 10;
    cell_start();
    cell_send(1000 * US, 0, ALL, 100);
    cell_send(1500 * US, 1, ALL, 100);
    cell_send(1500 * US, 2, ALL, 100);
    run_and_stop();

    expect(1, 1, M6_DCF_DATA, 2042 + 50 + 3 * 20);
    expect(2, 2, M6_DCF_DATA, 3144 + 50 + 7 * 20);
}

static void dcf_backoffs_that_end_in_one_slot_collide(void **state)
{
    (void)state;
    cell_reset();
    link_all(4);
    cell.delay = 1 * US;
    cell.stations[1].slots = cell.stations[2].slots = 5;
    cell_start();
    cell_send(1000 * US, 0, ALL, 100);
    cell_send(1500 * US, 1, ALL, 100);
    cell_send(1500 * US, 2, ALL, 100);
    run_and_stop();

    assert_int_equal(cell.log[1].start, cell.log[2].start);
    assert_int_equal(cell.stations[3].received, 1);
}

static void dcf_a_frame_is_tried_seven_times_with_a_doubling_window(void **state)
{
    static const uint32_t windows[] = {31, 63, 127, 255, 511, 1023, 1023, 31};

    (void)state;
    cell_reset();
    cell.stations[0].slots = 2;
    cell_start();
    cell_send(1000 * US, 0, 1, 100);
    run_and_stop();

    assert_int_equal(cell.sent, 7);
    assert_true(!cell.log[0].is_retry && cell.log[1].is_retry);
    expect(1, 0, M6_DCF_DATA, 2042 + 222 + 50 + 2 * 20);
    assert_memory_equal(cell.stations[0].windows, windows, sizeof windows);
    assert_int_equal(cell.stations[0].outcomes[M6_DCF_FAILED], 1);
}

static unsigned count_sent(enum m6_dcf_kind kind)
{
    unsigned count = 0;

    for (unsigned i = 0; i < cell.sent; i++)
        count += cell.log[i].kind == kind;
    return count;
}

static void dcf_an_rts_is_tried_seven_times_and_its_data_four(void **state)
{
    (void)state;
    cell_reset();
    cell.settings.rts_threshold = 0;
    cell_start();
    cell_send(0, 0, 1, 100);
    cell_run_until(LATER / 2);
    assert_int_equal(count_sent(M6_DCF_RTS), 7);

    /* The link fades for each data frame. */
    cell.sent = 0;
    cell_send(LATER / 2, 0, 1, 100);
    while (cell.now < LATER / 2 + 20000 * US) {
        cell_link(0, 1, cell.sent > 0 && cell.log[cell.sent - 1].kind == M6_DCF_CTS ? 0 : STRONG);
        cell_run_until(cell.now + 5 * US);
    }
    assert_int_equal(count_sent(M6_DCF_RTS), 4);
    assert_int_equal(count_sent(M6_DCF_DATA), 4);
    assert_int_equal(cell.stations[0].outcomes[M6_DCF_FAILED], 2);
    cell_stop();
}

static void dcf_a_frame_whose_acks_are_lost_is_passed_up_once(void **state)
{
    (void)state;
    cell_reset();
    cell.watts[0][1] = STRONG;
    cell.stations[0].slots = 5;
    cell_start();
    cell_send(0, 0, 1, 100);
    cell_send(0, 0, 1, 100);
    run_and_stop();

    assert_int_equal(count_sent(M6_DCF_ACK), 14);
    assert_int_equal(cell.stations[1].received, 2);
}

static void dcf_a_cts_holds_a_hidden_station_back(void **state)
{
    (void)state;
    for (int has_rts = 0; has_rts < 2; has_rts++) {
        cell_reset();
        cell_link(0, 1, STRONG);
        cell_link(1, 2, STRONG);
        cell.settings.rts_threshold = has_rts ? 0 : UINT32_MAX;
        cell_start();
        cell_send(1000 * US, 0, 1, 100);
        cell_send(1800 * US, 2, ALL, 100);
        cell_run_until(3000 * US);
        assert_int_equal(cell.stations[1].received, has_rts);
        run_and_stop();
        /* The ACK ends at 1050 + 352 + 304 + 992 + 304 + 3 SIFS. */
        expect(has_rts ? 4 : 1, 2, M6_DCF_DATA, has_rts ? 3032 + 50 : 1850);
    }
}

static void dcf_the_nav_of_an_unanswered_rts_is_reset(void **state)
{
    (void)state;
    cell_reset();
    cell_link(0, 2, STRONG);
    cell.settings.rts_threshold = 0;
    cell.settings.short_retry_limit = 1;
    cell_start();
    cell_send(1000 * US, 0, 1, 1000);
    cell_send(1500 * US, 2, ALL, 100);
    run_and_stop();

    expect(1, 2, M6_DCF_DATA, 1402 + 2 * 10 + 304 + 192 + 2 * 20 + 50);
}

static void dcf_a_station_with_a_nav_answers_no_rts(void **state)
{
    (void)state;
    cell_reset();
    for (uint32_t id = 0; id < 3; id++)
        cell_link(id, id + 1, STRONG);
    cell.settings.rts_threshold = 0;
    cell_start();
    cell_send(1000 * US, 0, 1, 1000);
    cell_send(2000 * US, 3, 2, 100);
    cell_run_until(5000 * US);

    assert_true(count_sent(M6_DCF_RTS) > 2);
    assert_int_equal(count_sent(M6_DCF_CTS), 1);
    run_and_stop();
}

/* Station 0's broadcast is on the air at station 1 from 1050 to 2042 us. */
static void prepare_reception(double watts)
{
    cell_reset();
    cell.watts[0][1] = watts;
}

static void dcf_eifs_follows_a_damaged_payload_but_not_a_damaged_header(void **state)
{
    (void)state;
    for (int hits_header = 0; hits_header < 2; hits_header++) {
        prepare_reception(STRONG);
        cell.watts[2][1] = STRONG;
        cell_start();
        cell_send(1000 * US, 0, ALL, 100);
        cell_send(hits_header ? 1150 * US : 1300 * US, 2, ALL, 10);
        cell_send(1400 * US, 1, ALL, 100);
        run_and_stop();
        assert_int_equal(cell.stations[1].received, 0);
        expect(2, 1, M6_DCF_DATA, 2042 + (hits_header ? 50 : 10 + 304 + 50));
    }
}

static void dcf_interference_is_summed(void **state)
{
    (void)state;
    for (uint32_t interferers = 1; interferers <= 2; interferers++) {
        prepare_reception(60);
        cell.watts[2][1] = cell.watts[3][1] = 9;
        cell_start();
        cell_send(1000 * US, 0, ALL, 100);
        for (uint32_t i = 0; i < interferers; i++)
            cell_send((1400 + 100 * i) * US, 2 + i, ALL, 10);
        run_and_stop();
        assert_int_equal(cell.stations[1].received, interferers == 1);
    }
}

static void dcf_weak_signals_keep_the_medium_busy_only_together(void **state)
{
    (void)state;
    for (uint32_t senders = 1; senders <= 2; senders++) {
        cell_reset();
        cell.settings.least_preamble_watts = STRONG;
        cell.watts[2][1] = cell.watts[3][1] = 0.6 * CARRIER_SENSE;
        cell_start();
        for (uint32_t i = 0; i < senders; i++)
            cell_send((1000 + 100 * i) * US, 2 + i, ALL, 100);
        cell_send(1400 * US, 1, ALL, 100);
        run_and_stop();
        expect(senders, 1, M6_DCF_DATA, senders == 1 ? 1450 : 2042 + 50);
    }
}

static void dcf_a_stronger_frame_captures_the_receiver_only_within_4_us(void **state)
{
    (void)state;
    for (m6_dcf_time later_us = 3; later_us <= 5; later_us += 2) {
        prepare_reception(STRONG);
        cell.watts[2][1] = 100 * STRONG;
        cell_start();
        cell_send(1000 * US, 0, ALL, 100);
        cell_send((1000 + later_us) * US, 2, ALL, 100);
        run_and_stop();
        assert_int_equal(cell.stations[1].received, later_us == 3);
        assert_int_equal(cell.stations[1].received_from, later_us == 3 ? 2 : 0);
    }
}

static void dcf_ns2s_receiver_needs_its_threshold_and_10_db(void **state)
{
    static const struct {
        double first, later;
        unsigned received;
    } cases[] = {{STRONG, 100, 1}, {STRONG, 101, 0}, {499, 0, 0}, {500, 0, 1}};

    (void)state;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        prepare_reception(cases[i].first);
        cell.watts[2][1] = cases[i].later;
        cell.settings.least_payload_watts = 500;
        cell.settings.capture_ratio = 10;
        cell_start();
        cell_send(1000 * US, 0, ALL, 100);
        cell_send(1400 * US, 2, ALL, 10);
        run_and_stop();
        assert_int_equal(cell.stations[1].received, cases[i].received);
    }
}

static void dcf_the_queue_has_a_limit_and_a_lifetime(void **state)
{
    (void)state;
    cell_reset();
    link_all(2);
    cell.settings.queue_limit = 5;
    cell.settings.queue_lifetime = 3000 * US;
    cell_start();
    for (int i = 0; i < 6; i++)
        assert_int_equal(cell_send(1000 * US, 0, 1, 100) != NULL, i < 5);
    run_and_stop();

    /* An exchange takes 1356 us, so the third is under way when the frames are too old. */
    assert_int_equal(cell.stations[0].outcomes[M6_DCF_ACKED], 3);
    assert_int_equal(cell.stations[0].outcomes[M6_DCF_EXPIRED], 2);
}

static void dcf_only_a_frame_that_was_never_sent_can_be_recalled(void **state)
{
    (void)state;
    cell_reset();
    cell_start();

    struct m6_dcf_station *station = cell.stations[0].engine;
    struct m6_dcf_frame *first = cell_send(1000 * US, 0, 1, 100);
    struct m6_dcf_frame *second = cell_send(1000 * US, 0, 1, 100);

    assert_true(m6_dcf_can_recall(station, first));
    cell_run_until(2300 * US);
    assert_false(m6_dcf_can_recall(station, first));
    assert_true(m6_dcf_can_recall(station, second));
    m6_dcf_recall(station, second);
    cell_send(2300 * US, 0, ALL, 100);
    assert_int_equal(m6_dcf_queue_length(station), 2);
    run_and_stop();
    assert_int_equal(cell.sent, 7 + 1);
}

static void dcf_frames_of_one_instant_leave_receiver_by_receiver(void **state)
{
    static const uint32_t queued[] = {1, 2, 1, 2, 3};
    static const uint32_t sent[] = {1, 1, 2, 2, 3, 1};

    (void)state;
    cell_reset();
    link_all(4);
    cell_start();
    for (size_t i = 0; i < 5; i++)
        cell_send(1000 * US, 0, queued[i], 100);
    cell_send(2500 * US, 0, 1, 100);
    run_and_stop();
    for (size_t i = 0; i < 6; i++)
        assert_int_equal(cell.log[2 * i].to, sent[i]);
}

static void dcf_no_wake_is_spent_on_a_slot_or_on_a_frame_for_others(void **state)
{
    (void)state;
    cell_reset();
    link_all(3);
    cell.watts[0][3] = 2;
    cell.stations[0].slots = 31;
    cell_start();
    for (int i = 0; i < 10; i++)
        cell_send(0, 0, 1, 100);
    cell_run_until(LATER / 2);
    /* To send, at the ACK's timeout and at its end; to receive, and to answer. */
    assert_int_equal(cell.stations[0].wakes, 30);
    assert_int_equal(cell.stations[1].wakes, 20);
    assert_int_equal(cell.stations[2].wakes, 0);
    cell_send(LATER / 2, 0, ALL, 100);
    run_and_stop();
    assert_int_equal(cell.stations[2].wakes, 1);
    assert_int_equal(cell.stations[3].wakes, 0);
}

static void dcf_a_radio_is_active_from_the_detection_of_a_frame(void **state)
{
    (void)state;
    cell_reset();
    link_all(3);
    cell_start();
    cell_send(1000 * US, 0, 1, 100);
    cell_run_until(1550 * US);
    assert_int_equal(m6_dcf_usage_at(cell.stations[0].engine, cell.now).transmitting.total,
                     500 * US);
    assert_int_equal(m6_dcf_usage_at(cell.stations[2].engine, cell.now).active.total, 496 * US);
    cell_run_until(LATER);
    assert_int_equal(m6_dcf_usage_at(cell.stations[1].engine, LATER).transmitting.total, 304 * US);
    assert_int_equal(m6_dcf_usage_at(cell.stations[1].engine, LATER).active.total,
                     (988 + 304) * US);
    assert_int_equal(m6_dcf_usage_at(cell.stations[2].engine, LATER).active.total,
                     (988 + 300) * US);
    cell_stop();
}

/* Returns a digest of all transmissions. */
static uint64_t run_random_cell(uint32_t seed, bool catches_up)
{
    struct m6_dcf_generator generator = {{seed, 7, 11}, {13, seed, 17}};
    uint64_t digest = 0;
    unsigned queued = 0;

#define DRAW(count) ((uint32_t)(dcf_draw_share(&generator, 0) * (count)))
    cell_reset();
    for (uint32_t from = 0; from < CELL_STATIONS; from++) {
        for (uint32_t to = 0; to < CELL_STATIONS; to++)
            cell.watts[from][to] = from == to || DRAW(4) == 0 ? 0 : 1 << DRAW(12);
        cell.stations[from].slots_step = DRAW(1024);
    }
    cell.delay = DRAW(3) * US;
    cell.settings.rts_threshold = DRAW(2) ? 100 : UINT32_MAX;
    cell.settings.data_rate = (enum m6_dcf_rate)DRAW(M6_DCF_RATES);
    cell.settings.capture_ratio = 10 * DRAW(2);
    cell.settings.queue_limit = 6;
    cell.settings.queue_lifetime = 20000 * US;
    cell_start();
    for (m6_dcf_time at = 0; at < 100000 * US; at += 50 * US) {
        uint32_t id = DRAW(CELL_STATIONS);
        uint32_t to = DRAW(CELL_STATIONS);

        cell_run_until(at);
        if (DRAW(20) == 0)
            queued += cell_send(at, id, to == id ? ALL : to, 40 + DRAW(200)) != NULL;
        if (catches_up)
            m6_dcf_catch_up(cell.stations[to].engine, at);
    }
#undef DRAW
    run_and_stop();
    for (uint32_t id = 0; id < CELL_STATIONS; id++) {
        for (int outcome = 0; outcome <= M6_DCF_EXPIRED; outcome++)
            queued -= cell.stations[id].outcomes[outcome];
    }
    assert_int_equal(queued, 0);
    for (unsigned i = 0; i < cell.sent; i++)
        digest = 31 * digest + (uint64_t)cell.log[i].start + cell.log[i].from;
    return digest;
}

static void dcf_every_frame_ends_once_however_late_the_stations_catch_up(void **state)
{
    (void)state;
    for (uint32_t seed = 1; seed <= 100; seed++)
        assert_int_equal(run_random_cell(seed, false), run_random_cell(seed, true));
}

static void dcf_the_generator_is_mrg32k3a(void **state)
{
    struct m6_dcf_generator generator = {{12345, 12345, 12345}, {12345, 12345, 12345}};

    (void)state;
    /* The first and the third number from its authors' default seed. */
    assert_true(fabs(dcf_draw_share(&generator, 0) - 0.1270111220) < 1e-9);
    assert_true(fabs(dcf_draw_share(&generator, 1) - 0.3091860156) < 1e-9);
}

static double dbpsk_success(enum m6_dcf_rate rate, double sinr, uint64_t bits)
{
    (void)rate;
    return pow(1 - 0.5 * exp(-22 * sinr), (double)bits);
}

static void dcf_the_table_of_error_rates_keeps_its_bound(void **state)
{
    static const struct m6_dcf_host host = {.bits_success = dbpsk_success};
    static struct dcf_error_rates rates;

    (void)state;
    m6_dcf_error_rates_init(&rates, &host);
    for (int step = 0; step < 5000; step++) {
        double sinr = pow(10, (1 - step / 50.0) / 10);
        double exact = -log(dbpsk_success(M6_DCF_1_MBPS, sinr, 1));

        assert_true(fabs(dcf_bit_hazard(&rates, M6_DCF_1_MBPS, sinr) - exact) <=
                    DCF_HAZARD_ERROR * exact);
    }
}

static const struct CMUnitTest tests[] = {
    cmocka_unit_test(dcf_an_exchange_has_the_times_and_durations_of_the_standard),
    cmocka_unit_test(dcf_a_backoff_stops_for_a_frame_and_keeps_its_whole_slots),
    cmocka_unit_test(dcf_backoffs_that_end_in_one_slot_collide),
    cmocka_unit_test(dcf_a_frame_is_tried_seven_times_with_a_doubling_window),
    cmocka_unit_test(dcf_an_rts_is_tried_seven_times_and_its_data_four),
    cmocka_unit_test(dcf_a_frame_whose_acks_are_lost_is_passed_up_once),
    cmocka_unit_test(dcf_a_cts_holds_a_hidden_station_back),
    cmocka_unit_test(dcf_the_nav_of_an_unanswered_rts_is_reset),
    cmocka_unit_test(dcf_a_station_with_a_nav_answers_no_rts),
    cmocka_unit_test(dcf_eifs_follows_a_damaged_payload_but_not_a_damaged_header),
    cmocka_unit_test(dcf_interference_is_summed),
    cmocka_unit_test(dcf_weak_signals_keep_the_medium_busy_only_together),
    cmocka_unit_test(dcf_a_stronger_frame_captures_the_receiver_only_within_4_us),
    cmocka_unit_test(dcf_ns2s_receiver_needs_its_threshold_and_10_db),
    cmocka_unit_test(dcf_the_queue_has_a_limit_and_a_lifetime),
    cmocka_unit_test(dcf_only_a_frame_that_was_never_sent_can_be_recalled),
    cmocka_unit_test(dcf_frames_of_one_instant_leave_receiver_by_receiver),
    cmocka_unit_test(dcf_no_wake_is_spent_on_a_slot_or_on_a_frame_for_others),
    cmocka_unit_test(dcf_a_radio_is_active_from_the_detection_of_a_frame),
    cmocka_unit_test(dcf_every_frame_ends_once_however_late_the_stations_catch_up),
    cmocka_unit_test(dcf_the_generator_is_mrg32k3a),
    cmocka_unit_test(dcf_the_table_of_error_rates_keeps_its_bound),
};

SUITE(dcf_suite, tests);
