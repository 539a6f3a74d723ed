/* Connections across a renumbering. In the chain A B C D, D has A's address and gives it up. */
#include "autoconf_probe.h"

static struct m6_addr shared;

/* The other end's port is 80. */
static size_t segment(int from, struct m6_addr source, struct m6_addr dest, uint8_t port,
                      uint8_t flags, size_t length)
{
    static uint8_t bytes[NET_MTU];
    bool is_from_owner = from == A || from == D;

    bytes[1] = is_from_owner ? port : 80;
    bytes[3] = is_from_owner ? 80 : port;
    bytes[13] = flags;
    return net_post((struct parcel){from, .next_header = M6_NEXT_TCP, .bytes = bytes,
                                    .length = length, .dest = &dest, .source = &source});
}

static struct fate talk_to_c(int owner, uint8_t port, size_t length)
{
    return net_await(segment(owner, shared, net_addr(C), port, M6_TCP_ACK, length));
}

static struct fate talk_from_c(uint8_t port, size_t length)
{
    return net_await(segment(C, net_addr(C), shared, port, M6_TCP_ACK, length));
}

/* C has a connection with D, on port 1, when the two halves meet. */
static void meet(enum m6_preset preset, bool is_passive)
{
    start_with_twin(5, preset, D, A);
    shared = net_addr(A);
    net_set(AUTOCONF_PASSIVE_DAD, is_passive);
    net_link("AB CD");
    net_run(SETTLING);
    for (int i = 0; i < 2; i++) {
        assert_path(talk_to_c(D, 1, 20), "DC");
        assert_path(talk_from_c(1, 20), "CD");
    }
    assert_true(net_probe(A, B).delivered);
    net_link("BC");
    net_send(D, E);
}

static void renumber(enum m6_preset preset)
{
    meet(preset, false);
    for (int i = 0; i < 60; i++, net_run(M6_SECOND / 5)) {
        assert_path(talk_from_c(1, 20), "CD");
        assert_path(talk_to_c(D, 1, 20), "DC");
    }
    assert_int_equal(counted(D, M6_EVENT_RENUMBERED), 1);
    assert_memory_equal(&net.nodes[D].retained, &shared, sizeof shared);
}

static void a_connection_loses_no_packet_and_full_ones_fit(void **state)
{
    renumber(preset_of(state));
    assert_path(talk_to_c(D, 1, NET_MTU - M6_IPV6_HEADER_SIZE), "DC");
    assert_path(talk_from_c(1, NET_MTU - M6_IPV6_HEADER_SIZE), "CD");
    assert_int_equal(counted_in_all(M6_EVENT_PACKET_SPLIT), 2);
}

static void a_new_connection_is_with_the_node_that_kept_the_address(void **state)
{
    renumber(preset_of(state));
    assert_path(talk_from_c(2, 20), "CBA");
    assert_path(talk_to_c(A, 2, 20), "ABC");
    assert_path(talk_from_c(1, 20), "CD");
}

static void the_way_to_that_node_may_lead_through_the_other(void **state)
{
    renumber(preset_of(state));
    net_cut("BC");
    net_link("BD");
    net_run(SETTLING);
    assert_path(talk_from_c(2, 20), "CDBA");
}

static void a_former_address_goes_when_its_peers_are_idle(void **state)
{
    renumber(preset_of(state));
    net_run(299 * M6_SECOND);
    assert_false(m6_addr_is_unspecified(&net.nodes[D].retained));
    net_run(30 * M6_SECOND);
    assert_true(m6_addr_is_unspecified(&net.nodes[D].retained));
}

static void a_reset_from_the_wrong_host_is_held_back(void **state)
{
    renumber(preset_of(state));

    size_t stray = segment(A, shared, net_addr(C), 1, M6_TCP_RST, 20);

    net_run(60 * M6_SECOND);
    assert_false(net_fate(stray).delivered);
    /* Once nobody else has the address, the segment that is sent again gets its reset. */
    segment(A, shared, net_addr(C), 1, M6_TCP_RST, 20);
    net_run(4 * M6_SECOND);
    assert_path(net_await(segment(A, shared, net_addr(C), 1, M6_TCP_RST, 20)), "ABC");
}

static void a_connection_comes_back_with_passive_dad(void **state)
{
    meet(preset_of(state), true);
    for (int i = 0; i < 60; i++, net_run(M6_SECOND / 2)) {
        segment(C, net_addr(C), shared, 1, M6_TCP_ACK, 20);
        segment(D, shared, net_addr(C), 1, M6_TCP_ACK, 20);
    }
    assert_addresses_are_unique();
    assert_path(talk_from_c(1, 20), "CD");
}

static void a_peer_without_autoconfiguration_still_gets_bare_packets(void **state)
{
    start_with_twin(5, preset_of(state), D, A);
    shared = net_addr(A);
    net_replace_router(C, &m6_aodv6, net_addr(C));
    net_link("AB CD");
    net_run(SETTLING);
    net_link("BC");
    net_send(D, E);
    for (int i = 0; i < 60; i++, net_run(M6_SECOND / 5))
        assert_path(talk_to_c(D, 1, 20), "DC");
    assert_addresses_are_unique();
}

static const struct CMUnitTest tests[] = {
    BOTH(a_connection_loses_no_packet_and_full_ones_fit),
    BOTH(a_new_connection_is_with_the_node_that_kept_the_address),
    BOTH(the_way_to_that_node_may_lead_through_the_other),
    BOTH(a_former_address_goes_when_its_peers_are_idle),
    BOTH(a_reset_from_the_wrong_host_is_held_back),
    BOTH(a_connection_comes_back_with_passive_dad),
    BOTH(a_peer_without_autoconfiguration_still_gets_bare_packets),
};

SUITE(renumbering_suite, tests);
