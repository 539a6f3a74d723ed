/*
 * A router's memory stays within the manual's bounds, and the router survives failed allocations.
 */
#include "data.h"
#include "link/level.h"
#include "link/link.h"
#include "link/state.h"
#include "link/wire.h"
#include "mip6/binding.h"
#include "mip6/deputy.h"
#include "mip6/mobile.h"
#include "protocols/aodv/autoconf/peer.h"
#include "protocols/aodv/blacklist.h"
#include "protocols/aodv/discovery.h"
#include "protocols/aodv/orion/orion.h"
#include "protocols/aodv/request.h"
#include "protocols/heat/connection.h"
#include "protocols/heat/handover.h"
#include "protocols/heat/neighbor.h"
#include "protocols/heat/route.h"
#include "protocols/heat/seek.h"
#include "protocols/tree/cache.h"
#include "protocols/tree/dht/entry.h"
#include "protocols/tree/dht/map.h"
#include "protocols/tree/dht/publication.h"
#include "protocols/tree/flood.h"
#include "share/route.h"
#include "share/search.h"
#include "share/transfer.h"
#include "share_probe.h"
#include "tree_probe.h"

/* As doc/porting.md states them. */
#define AODV_BOUND 4000000
#define AUTOCONF_BOUND 4400000
#define HEAT_BOUND 32000000
#define TREE_BOUND 8000000
#define SHARING_BOUND 13000000
#define RECOVERY (180 * M6_SECOND)

/* More than the largest table holds. */
#define FLOOD_SIZE 17000

/* While a table doubles its buckets, it has one and a half bucket pointers for each entry. */
#define ENTRY(type) (sizeof(struct type) + sizeof(void *) * 3 / 2)

static size_t limit(const struct m6_protocol *protocol, const char *name)
{
    int index = m6_param_find(protocol, name);

    assert_true(index >= 0);
    return (size_t)m6_param_at(protocol, (size_t)index)->best;
}

static size_t shared_bound(const struct m6_protocol *protocol)
{
    return sizeof(struct m6_router) + protocol->state_size +
           M6_MAX_INTERFACES * (sizeof(void *) + sizeof(struct grey_level)) +
           limit(protocol, "MaxNeighbors") *
               (ENTRY(m6_neighbor) + ENTRY(grey_link) + ENTRY(guide)) +
           GREY_MAX_KEPT * (sizeof(struct grey_kept) + M6_MIN_MTU);
}

static size_t aodv_bound(const struct m6_protocol *protocol)
{
    return shared_bound(protocol) + limit(protocol, "MaxRoutes") * ENTRY(aodv_route) +
           limit(protocol, "MaxRequests") * (ENTRY(aodv_request) + ENTRY(aodv_discovery)) +
           limit(protocol, "MaxNeighbors") * ENTRY(aodv_blacklist_entry);
}

static size_t sharing_bound(const struct m6_protocol *protocol)
{
    return protocol->sharing->state_size +
           limit(protocol, "MaxObjects") * (ENTRY(share_item) + ENTRY(share_route_set)) +
           limit(protocol, "MaxSearches") * (ENTRY(share_search) + ENTRY(share_transfer) +
                                             limit(protocol, "TransferWindow") * SHARE_BLOCK_SIZE);
}

static void full_tables_of_sharing_fit_the_bound(void **state)
{
    (void)state;
    assert_in_range(sharing_bound(&m6_tree) + SHARE_MAX_BODY +
                        limit(&m6_tree, "MaxObjects") * 2 * SHARE_MAX_KEYS *
                            ENTRY(dht_publication) +
                        limit(&m6_tree, "MaxEntries") * ENTRY(dht_entry) +
                        limit(&m6_tree, "MapSize") * ENTRY(dht_map_entry),
                    1, SHARING_BOUND);
    assert_in_range(sharing_bound(&m6_orion) +
                        limit(&m6_orion, "MaxTrails") *
                            (ENTRY(orion_reverse_path) + ENTRY(orion_report)),
                    1, SHARING_BOUND);
}

static void full_tables_fit_the_bounds(void **state)
{
    (void)state;
    assert_in_range(aodv_bound(&m6_aodv6), 1, AODV_BOUND);
    assert_in_range(aodv_bound(&m6_aodv6_auto) +
                        limit(&m6_aodv6_auto, "MaxConnections") *
                            (ENTRY(autoconf_peer) + ENTRY(autoconf_connection)),
                    1, AUTOCONF_BOUND);
    assert_in_range(shared_bound(&m6_heat) +
                        limit(&m6_heat, "MaxNeighbors") * ENTRY(heat_neighbor) +
                        limit(&m6_heat, "MaxRoutes") *
                            (ENTRY(heat_route) + HEAT_MAX_FULL_ADDRESSES * sizeof(struct m6_addr) +
                             ENTRY(heat_search) + ENTRY(heat_flood) + ENTRY(heat_connection) +
                             ENTRY(heat_client) + ENTRY(heat_visit)),
                    1, HEAT_BOUND);
    assert_in_range(shared_bound(&m6_tree) + limit(&m6_tree, "CacheSize") * ENTRY(tree_cached) +
                        limit(&m6_tree, "MaxMulticasts") * ENTRY(tree_flood) +
                        limit(&m6_tree, "MaxBindings") *
                            (ENTRY(mip6_binding) + ENTRY(mip6_correspondent)) +
                        MIP6_MAX_PEERS * ENTRY(mip6_peer),
                    1, TREE_BOUND);
    assert_int_equal(m6_param_find(&m6_tree, "MaxRoutes"), -1);
    assert_int_equal(m6_param_find(&m6_tree, "Max"), -1);
}

/* A forged neighbour. It never answers, and the device reports nothing about frames to it. */
static struct m6_hop forged_neighbor(uint32_t number)
{
    struct m6_hop hop = {
        .link = {.length = 3,
                 .bytes = {NET_MAX_NODES - 1, (uint8_t)(number >> 8), (uint8_t)number}},
        .addr = net_addr(A)};

    memcpy(hop.addr.bytes + 12, hop.link.bytes, 3);
    return hop;
}

static void hear_from(const struct m6_hop *sender, uint16_t port, bool broadcast,
                      const uint8_t *bytes, size_t length)
{
    struct m6_message message = {.link = sender->link,
                                 .port = port,
                                 .broadcast = broadcast,
                                 .source = sender->addr,
                                 .hop_limit = 1,
                                 .bytes = bytes,
                                 .length = length};

    if (net.protocol->assigns_addresses)
        message.source = m6_addr_join(UINT64_C(0xfe80) << 48, m6_addr_half(&sender->addr, 1));
    m6_router_signal(net_router(A), &sender->link, -60, net.now);
    m6_router_hear(net_router(A), &message, net.now);
}

static void forge_aodv(const struct m6_hop *sender)
{
    const struct aodv_message messages[] = {
        {AODV_RREP, .rrep = {.dest = sender->addr,
                             .orig = sender->addr,
                             .lifetime_ms = UINT32_MAX,
                             .hello_interval_ms = UINT32_MAX}},
        {AODV_RREQ, .rreq = {.id = 1, .orig_seqno = 1, .dest = net_addr(G), .orig = sender->addr}}};
    uint8_t bytes[AODV_MAX_SENT_SIZE];

    for (size_t i = 0; i < 2; i++)
        hear_from(sender, AODV_PORT, true, bytes, m6_aodv_wire_write(&messages[i], bytes));
}

static void forge_autoconf(const struct m6_hop *sender)
{
    struct aodv_message change = {
        AODV_RREQ, .rreq = {.id = 2,
                            .orig_seqno = 2,
                            .dest = net_addr(A),
                            .orig = sender->addr,
                            .dad = {AODV_AERR_CHANGE, 2, sender->addr, sender->addr}}};
    uint8_t bytes[AODV_MAX_SENT_SIZE];

    forge_aodv(sender);
    hear_from(sender, AODV_PORT, true, bytes, m6_aodv_wire_write(&change, bytes));
    m6_router_arrived(net_router(A), &sender->addr, &sender->link, net.now);
}

static void forge_heat(const struct m6_hop *sender)
{
    struct heat_message messages[] = {
        {HEAT_HELLO, .hello = {.field = 0.5}},
        {HEAT_SEEK, .seek = {1, sender->addr, net_addr(G)}},
        {HEAT_ANNOUNCE, .announce = {.node = sender->addr, .key = 1}, .list = {1, {sender->addr}}}};
    uint8_t bytes[HEAT_MAX_SIZE];

    for (size_t i = 0; i < 3; i++)
        hear_from(sender, HEAT_PORT, i < 2, bytes,
                  m6_heat_wire_write(&messages[i], &sender->addr, bytes));
}

static void forge_tree_packet(const struct m6_hop *sender, const struct mip6_message *content)
{
    struct tree_header header = {.distance = 1};
    uint8_t bytes[TREE_HEADER_SIZE + MIP6_MAX_SIZE];
    size_t length = m6_mip6_wire_write(content, &header.next_header, bytes + TREE_HEADER_SIZE);
    struct data data = {.packet = {.source = content->source,
                                   .dest = content->dest,
                                   .hop_limit = 1,
                                   .next_header = M6_NEXT_ROUTING,
                                   .length = (uint32_t)(TREE_HEADER_SIZE + length)},
                        .number = SIZE_MAX,
                        .bytes = bytes};

    m6_tree_header_write(&header, bytes);
    net_receive_data(A, data_copy(&data), &sender->link);
}

static void forge_tree(const struct m6_hop *sender)
{
    const struct tree_place *root = &tree_of(net_router(A))->place;
    const struct tree_message messages[] = {
        {TREE_JOIN, .ticket = 1},
        {TREE_ACCEPT, .ticket = 1, .place = *root},
        {TREE_HEARTBEAT, .ticket = 1, .size = 1, .place = *root}};
    struct mip6_message update = {
        MIP6_UPDATE,  net.nodes[B].assigned[0], net.nodes[A].assigned[0],
        sender->addr, .lifetime = UINT16_MAX,   .is_home_registration = true};
    uint8_t bytes[TREE_MAX_SIZE];

    for (size_t i = 0; i < 3; i++)
        hear_from(sender, TREE_PORT, i != 1, bytes, m6_tree_wire_write(&messages[i], bytes));
    forge_tree_packet(sender, &update);
    update.source = sender->addr;
    update.dest = (struct m6_addr){{0xff, 0x05, [15] = 1}};
    forge_tree_packet(sender, &update);
}

/* Fills the tree's table of entries, and ORION's table of reverse paths. */
static void forge_sharing(const struct m6_hop *sender)
{
    uint8_t bytes[SHARE_MAX_SIZE];
    size_t length = write_forged_sharing(m6_addr_half(&sender->addr, 1), bytes);

    hear_from(sender, SHARE_PORT, false, bytes, length);
}

static void assert_all_reach_the_internet(void)
{
    for (int node = B; node < net.count; node++) {
        assert_true(net_probe(node, INTERNET).delivered);
        assert_true(net_await(net_post((struct parcel){INTERNET, node, .gateway = A})).delivered);
    }
}

/* Floods the gateway A with forged messages. Afterwards D joins, and must be served. */
static void check_flood(const struct m6_protocol *protocol, enum m6_preset preset,
                        void (*forge)(const struct m6_hop *), size_t bound)
{
    struct grey_message hello = {GREY_HELLO, .interval_ms = UINT16_MAX, .listed = (uint8_t[1]){0}};
    uint8_t bytes[GREY_MAX_SIZE];

    net_start_with(protocol, 4, preset);
    net_set(M6_CONSECUTIVE_HELLOS, preset == M6_PRESET_BEST ? 0 : 1);
    net_link("AB BC");
    net_set_uplink(A, true);
    net_run(10 * M6_SECOND);
    for (uint32_t number = 0; number < FLOOD_SIZE; number++) {
        struct m6_hop sender = forged_neighbor(number);

        hear_from(&sender, GREY_PORT, true, bytes, m6_grey_wire_write_hello(&hello, bytes));
        forge(&sender);
        net_run(M6_MS / 20);
    }
    assert_int_equal(counted(A, M6_EVENT_MALFORMED), 0);
    assert_true(counted(A, M6_EVENT_TABLE_FULL) > 0);
    net_link("AD");
    net_run(RECOVERY);
    assert_all_reach_the_internet();
    for (int node = A; node < net.count; node++)
        assert_in_range(net.nodes[node].most_bytes, 1, bound);
}

static void aodv_recovers_from_a_flood(void **state)
{
    check_flood(&m6_aodv6, preset_of(state), forge_aodv, AODV_BOUND);
}

static void autoconfiguration_recovers_from_a_flood(void **state)
{
    check_flood(&m6_aodv6_auto, preset_of(state), forge_autoconf, AUTOCONF_BOUND);
}

static void heat_recovers_from_a_flood(void **state)
{
    check_flood(&m6_heat, preset_of(state), forge_heat, HEAT_BOUND);
}

static void the_tree_recovers_from_a_flood(void **state)
{
    check_flood(&m6_tree, preset_of(state), forge_tree, TREE_BOUND);
}

static void sharing_recovers_from_a_flood(void **state)
{
    (void)state;
    for (const struct m6_protocol **at = (const struct m6_protocol *[]){&m6_tree, &m6_orion, NULL};
         *at; at++) {
        check_flood(*at, M6_PRESET_BEST, forge_sharing, SHARING_BOUND);
        share_attach_all();
        assert_int_equal(retrieve(D, publish(C, "data", 5000)).outcome, M6_SHARE_OK);
        net_stop();
    }
}

/* Sends traffic of every kind, with a weak link, a broken link and a change of gateway. */
static void run_mixed_traffic(void)
{
    net.least_signal = -85;
    for (int a = 0; a < net.count; a++) {
        for (int b = 0; b < net.count; b++)
            net.signals[a][b] = (int8_t)(-78 - 2 * (a + b));
    }
    net_link("AB BC CD AC AD BD");
    net_set_uplink(A, true);
    for (int round = 0; round < 3; round++) {
        net_run(2 * M6_SECOND);
        net_post((struct parcel){D, INTERNET, .next_header = M6_NEXT_TCP, .length = 1460});
        net_post((struct parcel){INTERNET, C, .gateway = A, .length = 1460});
        net_send(B, D);
        net_send(C, EVERYONE);
        net_run(M6_SECOND);
        net_cut(round == 0 ? "AD" : "BD");
        net_set_uplink(C, round == 1);
    }
}

/* Allocations `first` to `last` fail. Returns how many allocations the routers tried. */
static long check_failing(const struct m6_protocol *protocol, enum m6_preset preset, long first,
                          long last)
{
    net_start_with(protocol, 4, preset);
    net.allocations = 0;
    net.first_failed_allocation = first;
    net.last_failed_allocation = last;
    run_mixed_traffic();

    long allocations = net.allocations;

    net.last_failed_allocation = 0;
    net.least_signal = INT8_MIN;
    memset(net.signals, 0, sizeof net.signals);
    net_run(30 * M6_SECOND);
    assert_all_reach_the_internet();
    net_stop();
    return allocations;
}

static void every_allocation_can_fail(void **state)
{
    const struct m6_protocol *protocols[] = {&m6_aodv6, &m6_aodv6_auto, &m6_heat, &m6_tree};

    for (size_t i = 0; i < 4; i++) {
        long allocations = check_failing(protocols[i], preset_of(state), 0, 0);

        assert_true(allocations > 20);
        for (long failing = 1; failing <= allocations; failing++) {
            check_failing(protocols[i], preset_of(state), failing, failing);
            check_failing(protocols[i], preset_of(state), failing, INT32_MAX);
        }
    }
}

static void creating_a_router_fails_without_memory(void **state)
{
    (void)state;
    net_start(1, M6_PRESET_BEST);
    for (long failing = 1; failing <= 3; failing++) {
        struct m6_config config = m6_config_preset(&m6_tree, M6_PRESET_BEST);

        net.first_failed_allocation = net.last_failed_allocation = net.allocations + failing;
        assert_null(
            m6_router_create(&m6_tree, &m6_internal(net_router(A))->host, &config, net.now));
    }
}

static const struct CMUnitTest tests[] = {
    cmocka_unit_test(full_tables_fit_the_bounds),
    cmocka_unit_test(full_tables_of_sharing_fit_the_bound),
    BOTH(aodv_recovers_from_a_flood),
    BOTH(autoconfiguration_recovers_from_a_flood),
    BOTH(heat_recovers_from_a_flood),
    BOTH(the_tree_recovers_from_a_flood),
    NET_TEST(sharing_recovers_from_a_flood),
    BOTH(every_allocation_can_fail),
    NET_TEST(creating_a_router_fails_without_memory),
};

SUITE(memory_suite, tests);
