/* Random link changes, reboots and losses, after which the nodes must form one valid tree. */
#include "chaos.h"
#include "tree_probe.h"

static void send_something(void)
{
    struct parcel parcel = {.from = net_any_node(),
                            .length = net_random(6) ? 20 : 1400 + net_random(3000)};
    int to = net_other_node(parcel.from);
    uint32_t choice = net_random(10);

    parcel.to = choice == 0 ? INTERNET : choice == 1 ? EVERYONE : to;
    if (choice > 7)
        parcel.dest = &net.nodes[to].assigned[0];
    net_post(parcel);
}

static void churn(m6_time duration)
{
    for (m6_time end = net.now + duration; net.now < end; net_run(net_random(150) * M6_MS)) {
        uint32_t choice = net_random(1000);

        if (choice < 10)
            m6_router_reboot(net_router(net_any_node()), net.now);
        else if (choice < 20)
            net_set_uplink((int)net_random(2), net_random(3) > 0);
        else if (choice < 400)
            net_change_a_link();
        else
            send_something();
    }
}

static void check_settling(void)
{
    net_end_faults();
    for (int i = 0; i < net.count / 2; i++) {
        int a = net_any_node();
        int b = net_other_node(a);

        net.hears[a][b] = net.hears[b][a] = true;
    }
    net_set_uplink(A, true);
    net_set_uplink(B, false);
    net_run(60 * M6_SECOND);
    assert_one_valid_tree();
    for (int node = B; node < net.count; node++) {
        assert_true(probe_current(A, node).delivered);
        assert_true(net_probe(node - 1, node).delivered);
    }
}

static void churn_and_loss_settle_to_one_valid_tree(void **state)
{
    static const int flags[] = {M6_LINK_FEEDBACK,       M6_SALVAGE,
                                TREE_LEAST_DISTANCE,    TREE_USEFUL_CACHE,
                                TREE_QUICK_REPAIR,      TREE_MOVE_NEARER,
                                TREE_CALM_JOINS,        TREE_DIRECT_ROUTES,
                                TREE_RETURN_TO_AGENT,   TREE_ELASTIC_ADDRESSES,
                                TREE_CACHE_FOR_TRAFFIC, M6_LINK_COSTS};

    (void)state;
    for (int seed = 1; seed <= chaos_runs(100); seed++) {
        tree_start(4 + seed % 11, seed % 5 ? M6_PRESET_BEST : M6_PRESET_CLASSIC);
        net.random_state = (uint64_t)seed;
        for (int node = 0; seed % 2 && node < net.count; node++)
            mix_router(node, net.config, flags, sizeof flags / sizeof flags[0]);
        net.after_event = assert_no_parent_cycle;
        net_begin_faults();
        churn(60 * M6_SECOND);
        check_settling();
        net_stop();
    }
}

static void inject_damaged_packet(void)
{
    struct mip6_message update = {MIP6_UPDATE, net.nodes[C].assigned[0], net.nodes[B].assigned[0],
                                  net_addr(C), .lifetime = 1};
    struct tree_header header = {.distance = 2};
    uint8_t bytes[TREE_HEADER_SIZE + MIP6_MAX_SIZE];
    size_t length = TREE_HEADER_SIZE +
                    m6_mip6_wire_write(&update, &header.next_header, bytes + TREE_HEADER_SIZE);

    if (net_random(2))
        header.next_header = net_random(2) ? M6_NEXT_IPV6 : M6_NEXT_FRAGMENT;
    header.is_fragment = header.next_header == M6_NEXT_FRAGMENT;
    m6_tree_header_write(&header, bytes);
    damage(bytes, &length);
    net_inject_parcel(
        C, B,
        (struct parcel){C, EVERYONE, .next_header = M6_NEXT_ROUTING, .bytes = bytes,
                        .length = length,
                        .dest = net_random(4) ? net.nodes[net_any_node()].assigned : NULL});
}

static void damaged_messages_do_the_tree_no_lasting_harm(void **state)
{
    tree_start(5, preset_of(state));
    tree_grow("AB BC CD AE");
    net_cut("AB");
    tree_grow("EB");

    size_t originals = net.log_length;

    for (int i = 0; i < 10000; i++, net_run(2 * M6_MS)) {
        const struct sent *original = net.log[net_random((uint32_t)originals)];
        uint8_t bytes[TREE_MAX_SIZE];
        size_t length = original->length;

        damage(memcpy(bytes, original->bytes, length), &length);
        net_inject_bytes(net_random(2) ? C : E, B, bytes, length);
        inject_damaged_packet();
    }
    assert_true(counted(B, M6_EVENT_MALFORMED) > 0 && counted(B, M6_EVENT_STALE) > 0);
    net_run(80 * M6_SECOND);
    assert_one_valid_tree();
    assert_path(net_probe(D, INTERNET), "DCBEA");
}

static const struct CMUnitTest tests[] = {
    NET_TEST(churn_and_loss_settle_to_one_valid_tree),
    BOTH(damaged_messages_do_the_tree_no_lasting_harm),
};

SUITE(tree_random_suite, tests);
