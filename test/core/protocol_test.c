/* A protocol's table, and the services that any protocol can use. */
#include "suites.h"

#include "internal.h"

#define FLOOD 1
#define FLOOD_SIZE 21

static void drop_packet(struct m6_router *router, struct m6_packet *packet,
                        const struct m6_link *from)
{
    (void)from;
    m6_drop(router, packet, M6_DROP_NO_ROUTE);
}

static bool relay_flood(struct m6_router *router, const struct m6_message *message)
{
    struct m6_reader in = {.at = message->bytes, .left = message->length};
    uint8_t type = m6_read_u8(&in);
    struct m6_addr originator = m6_read_addr(&in);
    uint32_t id = m6_read_u32(&in);

    if (in.overrun || type != FLOOD)
        return false;
    m6_neighbor_spoke(router, &(struct m6_hop){message->link, message->source});
    if (m6_flood_is_new(router, &originator, id)) {
        m6_count(router, 0);
        m6_flood_send(router, (uint8_t)(message->hop_limit - 1), message->bytes, message->length);
    }
    return true;
}

static const struct m6_message_kind messages[] = {{"flood", FLOOD, "Reaches every node."}, {0}};

/* It has nothing but what is required. */
static const struct m6_protocol flooder = {
    M6_PROTOCOL,         .name = "flooder",           .counters = {"floods_heard"},
    .port = 7000,        .messages = messages,        .state_size = sizeof(struct m6_timer),
    .hear = relay_flood, .route_packet = drop_packet,
};

static void start_flood(int node, uint8_t hop_limit)
{
    struct m6_router *router = net_router(node);
    uint8_t bytes[FLOOD_SIZE];
    struct m6_writer out = {.start = bytes, .capacity = sizeof bytes};

    m6_router_advance(router, net.now);
    m6_write_u8(&out, FLOOD);
    m6_write_addr(&out, m6_main_address(router));
    m6_write_u32(&out, m6_flood_next_id(router));
    m6_flood_send(router, hop_limit, bytes, out.length);
}

static void assert_refused(struct m6_protocol table, const char *subject)
{
    struct m6_protocol_fault fault = m6_protocol_check(&table);

    assert_non_null(fault.problem);
    assert_string_equal(fault.subject, subject);
}

#define ASSERT_REFUSED_IF(change, subject)                                                         \
    do {                                                                                           \
        struct m6_protocol table = flooder;                                                        \
        change;                                                                                    \
        assert_refused(table, subject);                                                            \
    } while (0)

static void every_builtin_table_is_valid(void **state)
{
    (void)state;
    for (const struct m6_protocol *const *each = m6_builtin_protocols; *each; each++)
        assert_null(m6_protocol_check(*each).problem);
    assert_null(m6_protocol_check(&flooder).problem);
}

static void a_table_is_refused_with_the_name_of_what_it_lacks(void **state)
{
    (void)state;
    ASSERT_REFUSED_IF(table.version = 0, "M6_PROTOCOL");
    ASSERT_REFUSED_IF(table.version++, "M6_PROTOCOL_VERSION");
    ASSERT_REFUSED_IF(table.name = NULL, "name");
    ASSERT_REFUSED_IF(table.route_packet = NULL, "route_packet");
    ASSERT_REFUSED_IF(table.hear = NULL, "hear");
    ASSERT_REFUSED_IF(table.messages = NULL, "messages");
    ASSERT_REFUSED_IF(table.port = 0, "port");
    ASSERT_REFUSED_IF(table.port = m6_link_layer.port, "port");
    ASSERT_REFUSED_IF(table.headers[0] = M6_NEXT_ROUTING, "unwrap");
    ASSERT_REFUSED_IF(table.needs = M6_NEEDS_ROOT, "Root");
    ASSERT_REFUSED_IF(table.autoconfigures = true, "base");
}

static void names_that_would_spoil_a_result_file_are_refused(void **state)
{
    (void)state;
    ASSERT_REFUSED_IF(table.name = "", "");
    ASSERT_REFUSED_IF(table.name = "../up", "../up");
    ASSERT_REFUSED_IF(table.name = "Mine", "Mine");
    ASSERT_REFUSED_IF(table.type_name = "a::b", "a::b");
    ASSERT_REFUSED_IF(table.counters[1] = "a,b", "a,b");
    ASSERT_REFUSED_IF(table.counters[1] = "link_lost", "link_lost");
    ASSERT_REFUSED_IF(table.counters[1] = "floods_heard", "floods_heard");
}

static void assert_parameter_refused(struct m6_param param, const char *subject)
{
    struct m6_param params[M6_FIRST_PARAM + 1] = {[M6_FIRST_PARAM] = param};

    ASSERT_REFUSED_IF((table.params = params, table.param_end = M6_FIRST_PARAM + 1), subject);
}

static void a_faulty_parameter_is_refused_by_name(void **state)
{
    (void)state;
    assert_parameter_refused((struct m6_param){0}, "params");
    assert_parameter_refused((struct m6_param)M6_FLAG("Salvage", 1, 1, "Taken."), "Salvage");
    assert_parameter_refused((struct m6_param)M6_FLAG("Two words", 1, 1, "No."), "Two words");
    assert_parameter_refused((struct m6_param)M6_FLAG("Silent", 1, 1, NULL), "Silent");
    assert_parameter_refused((struct m6_param)M6_COUNT("Low", 0, 1, 1, 9, "Below 1."), "Low");
    assert_parameter_refused((struct m6_param)M6_COUNT("Wide", 1, 1, 1, INT64_MAX, "No."), "Wide");
}

static void no_router_is_made_from_a_table_without_a_required_function(void **state)
{
    struct m6_protocol table = flooder;

    (void)state;
    net_start_with(&flooder, 1, M6_PRESET_BEST);
    table.route_packet = NULL;
    assert_null(m6_router_create(&table, m6_host_of(net_router(A)), &net.config, net.now));
}

static void never_fire(struct m6_router *router, struct m6_timer *timer)
{
    (void)router;
    (void)timer;
    fail();
}

static void every_optional_function_has_a_default(void **state)
{
    (void)state;
    net_start_with(&flooder, 2, M6_PRESET_BEST);
    net_link("AB");
    start_flood(A, 1);
    net_run(M6_SECOND);

    struct m6_link link = net_link_to(B, A);

    assert_int_equal(m6_neighbor_count(net_router(B)), 1);
    m6_neighbor_lose(net_router(B), &link, NULL);
    assert_int_equal(net_counter(B, "link_lost"), 1);
    assert_int_equal(net_next_hop(A, B), NOBODY);
    assert_dropped(net_probe(A, B), A, M6_DROP_NO_ROUTE);
    m6_router_each_route(net_router(A), NULL, NULL);
    m6_router_each_fact(net_router(A), NULL, NULL);

    m6_arm(net_router(A), net_router(A)->state, net.now + M6_SECOND, never_fire);
    net_reboot(A);
    assert_true(m6_router_deadline(net_router(A)) == M6_NEVER);
}

static void every_node_relays_a_flood_once(void **state)
{
    (void)state;
    net_start_with(&flooder, 5, M6_PRESET_BEST);
    net_link("AB AC BC BD CD DE");
    start_flood(A, 64);
    net_run(M6_SECOND);
    for (int node = A; node <= E; node++) {
        assert_int_equal(net_count_sent(node, "flood"), 1);
        assert_int_equal(net_counter(node, "floods_heard"), node != A);
    }
    assert_int_equal(net_counter(EVERYONE, "duplicate_suppressed"), 2 * 6 - 4);
    assert_true(net_last_sent(B, "flood")->at != net_last_sent(C, "flood")->at);
}

static void a_flood_goes_as_far_as_its_hop_limit(void **state)
{
    (void)state;
    net_start_with(&flooder, 4, M6_PRESET_BEST);
    net_link_chain();
    start_flood(A, 2);
    net_run(M6_SECOND);
    assert_int_equal(net_counter(C, "floods_heard"), 1);
    assert_int_equal(net_count_sent(C, "flood"), 0);
}

static void a_rebooted_node_floods_with_new_ids(void **state)
{
    (void)state;
    net_start_with(&flooder, 2, M6_PRESET_BEST);
    net_link("AB");
    start_flood(A, 1);
    net_run(M6_SECOND);
    start_flood(A, 1);
    net_reboot(A);
    start_flood(A, 1);
    net_run(M6_SECOND);
    assert_int_equal(net_counter(B, "floods_heard"), 2);
}

static void the_flood_table_is_bounded_and_forgets(void **state)
{
    struct m6_addr originator = net_addr(B);

    (void)state;
    net_start_with(&flooder, 1, M6_PRESET_BEST);
    for (uint32_t id = 0; id < M6_MAX_FLOODS; id++)
        assert_true(m6_flood_is_new(net_router(A), &originator, id));
    assert_false(m6_flood_is_new(net_router(A), &originator, M6_MAX_FLOODS));
    assert_int_equal(net_counter(A, "table_full"), 1);
    net_run(M6_FLOOD_MEMORY + M6_MS);
    assert_true(m6_flood_is_new(net_router(A), &originator, 0));
}

static void a_protocol_sees_its_position_and_queue_only_if_it_declares_so(void **state)
{
    static struct m6_protocol table;
    struct m6_position position = {0};

    (void)state;
    for (int declares = 0; declares < 2; declares++) {
        table = flooder;
        table.needs = declares ? M6_NEEDS_POSITION | M6_NEEDS_QUEUE_LENGTH : 0;
        net_start_with(&table, 1, M6_PRESET_BEST);
        net_place(A, 3, 4);
        net.nodes[A].extra_queue_length = 7;
        assert_int_equal(m6_own_position(net_router(A), &position), declares);
        assert_int_equal(position.x + position.y, declares ? 7 : 0);
        assert_int_equal(m6_queue_length(net_router(A), net_link_to(A, B).iface),
                         declares ? 7 : -1);
        net_stop();
    }
}

static void a_protocol_sees_its_battery_only_if_it_declares_so_and_has_one(void **state)
{
    static struct m6_protocol table;
    struct m6_battery battery = {0};

    (void)state;
    for (int declares = 0; declares < 2; declares++) {
        table = flooder;
        table.needs = declares ? M6_NEEDS_BATTERY : 0;
        net_start_with(&table, 2, M6_PRESET_BEST);
        net.nodes[A].battery = (struct m6_battery){.remaining = 30, .capacity = 100};
        assert_false(m6_own_battery(net_router(B), &battery));
        assert_int_equal(m6_own_battery(net_router(A), &battery), declares);
        assert_int_equal(battery.capacity - battery.remaining, declares ? 70 : 0);
        net_stop();
    }
}

static void a_protocol_sees_the_signal_of_a_link(void **state)
{
    (void)state;
    net_start_with(&flooder, 2, M6_PRESET_BEST);
    net_link("AB");
    net.signals[A][B] = -70;
    net.least_signal = -90;
    start_flood(A, 1);
    net_run(M6_SECOND);

    const struct m6_neighbor *neighbor = m6_neighbor_first(net_router(B));
    struct m6_addr expected = net_addr(A);

    assert_true(m6_addr_equal(&neighbor->addr, &expected));
    assert_int_equal(m6_link_quality(net_router(B), &neighbor->link).signal, -70);
}

static const struct CMUnitTest tests[] = {
    cmocka_unit_test(every_builtin_table_is_valid),
    cmocka_unit_test(a_table_is_refused_with_the_name_of_what_it_lacks),
    cmocka_unit_test(names_that_would_spoil_a_result_file_are_refused),
    cmocka_unit_test(a_faulty_parameter_is_refused_by_name),
    NET_TEST(no_router_is_made_from_a_table_without_a_required_function),
    NET_TEST(every_optional_function_has_a_default),
    NET_TEST(every_node_relays_a_flood_once),
    NET_TEST(a_flood_goes_as_far_as_its_hop_limit),
    NET_TEST(a_rebooted_node_floods_with_new_ids),
    NET_TEST(the_flood_table_is_bounded_and_forgets),
    NET_TEST(a_protocol_sees_its_position_and_queue_only_if_it_declares_so),
    NET_TEST(a_protocol_sees_its_battery_only_if_it_declares_so_and_has_one),
    NET_TEST(a_protocol_sees_the_signal_of_a_link),
};

SUITE(protocol_suite, tests);
