/* The parsers and checks that every frame from a real interface passes first. */
#include "suites.h"

#include "../../emu/system/border.h"

#include <stdlib.h>
#include <string.h>

static bool (*const dissectors[])(struct m6_span, struct m6_link_payload *) = {
    m6_dissect_ethernet, m6_dissect_wifi, m6_dissect_radiotap, m6_dissect_cooked,
    m6_dissect_cooked2};

static void assert_within(struct m6_span inner, struct m6_span outer)
{
    assert_true(inner.bytes >= outer.bytes && inner.length <= outer.length &&
                inner.bytes + inner.length <= outer.bytes + outer.length);
}

static void nothing_is_read_outside_a_frame(void **state)
{
    /* Byte values that make the parsers take different branches. */
    static const uint8_t values[] = {0, 0, 0, 0, 1, 3, 8, 17, 43, 44, 58, 60, 0x81, 0x88, 0xff};
    int packets = 0;

    (void)state;
    for (int round = 0; round < 200000; round++) {
        size_t length = 1 + net_random(120);
        uint8_t *bytes = malloc(length);
        struct m6_span frame = {bytes, length};
        struct m6_link_payload payload;
        struct m6_ip_parts parts;
        struct m6_ip_parts inner;

        for (size_t i = 0; i < length; i++)
            bytes[i] = values[net_random(sizeof values)];
        if (dissectors[round % 5](frame, &payload))
            assert_within(payload.packet, frame);
        bytes[0] = 0x60;
        if (m6_dissect_ip(frame, &parts)) {
            assert_within(parts.upper, frame);
            if (m6_border_skip_header(&parts, &inner))
                assert_within(inner.payload, frame);
            assert_true(!m6_border_may_arrive(&parts) || parts.upper.length > 0);
            packets++;
        }
        free(bytes);
    }
    assert_true(packets > 10000);
}

static bool may_arrive(uint8_t first_header, const uint8_t *payload, uint8_t length)
{
    uint8_t bytes[128] = {0x60, [5] = length, [6] = first_header};
    struct m6_ip_parts parts;
    struct m6_ip_parts inner;

    memcpy(bytes + M6_IPV6_HEADER, payload, length);
    if (!m6_dissect_ip((struct m6_span){bytes, sizeof bytes}, &parts) ||
        !m6_border_may_cross(&parts))
        return false;
    if (m6_border_has_own_header(&parts, &m6_heat) && m6_border_skip_header(&parts, &inner))
        return m6_border_may_arrive(&inner);
    return m6_border_may_arrive(&parts);
}

static void only_checked_forms_reach_a_simulated_node(void **state)
{
    (void)state;
    assert_true(may_arrive(58, (uint8_t[8]){128}, 8));
    assert_false(may_arrive(58, (uint8_t[8]){128}, 7));
    assert_false(may_arrive(58, (uint8_t[32]){135}, 32));
    assert_true(may_arrive(58, (uint8_t[56]){2, [6] = 5}, 56));
    assert_false(may_arrive(58, (uint8_t[56]){2, [7] = 5}, 56));
    assert_true(may_arrive(17, (uint8_t[9]){[5] = 9}, 9));
    assert_false(may_arrive(17, (uint8_t[9]){[5] = 99}, 9));
    assert_true(may_arrive(44, (uint8_t[16]){58, [3] = 1, [8] = 128}, 16));
    assert_false(may_arrive(44, (uint8_t[16]){58, [3] = 1, [8] = 135}, 16));
    assert_false(may_arrive(0, (uint8_t[16]){58, [8] = 128}, 16));
    assert_true(may_arrive(43, (uint8_t[16]){58, 0, 253, [8] = 128}, 16));
    assert_false(may_arrive(43, (uint8_t[16]){58, 0, 253, [8] = 135}, 16));
    assert_false(may_arrive(43, (uint8_t[16]){58, 0, 0, [8] = 128}, 16));
    assert_false(may_arrive(6, (uint8_t[20]){0}, 20));
}

static bool is_safe_tcp(uint8_t words, const uint8_t options[12])
{
    uint8_t segment[32] = {[12] = (uint8_t)(words << 4)};

    memcpy(segment + 20, options, 12);
    return m6_border_is_safe_tcp((struct m6_span){segment, sizeof segment});
}

static void a_tcp_segment_needs_whole_options_of_the_right_lengths(void **state)
{
    (void)state;
    assert_true(is_safe_tcp(5, (uint8_t[12]){2, 0}));
    assert_true(is_safe_tcp(8, (uint8_t[12]){1, 1, 8, 10}));
    assert_true(is_safe_tcp(8, (uint8_t[12]){2, 4, 5, 0, 34, 2, 0, 99}));
    assert_false(is_safe_tcp(4, (uint8_t[12]){0}));
    assert_false(is_safe_tcp(9, (uint8_t[12]){0}));
    assert_false(is_safe_tcp(7, (uint8_t[12]){1, 1, 8, 10}));
    assert_false(is_safe_tcp(8, (uint8_t[12]){5, 6}));
    assert_false(is_safe_tcp(8, (uint8_t[12]){34, 0}));
    assert_false(is_safe_tcp(6, (uint8_t[12]){1, 1, 1, 4, 2}));
}

static const struct CMUnitTest tests[] = {
    NET_TEST(nothing_is_read_outside_a_frame),
    cmocka_unit_test(only_checked_forms_reach_a_simulated_node),
    cmocka_unit_test(a_tcp_segment_needs_whole_options_of_the_right_lengths),
};

SUITE(dissect_suite, tests);
