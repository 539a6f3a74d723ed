/* Who owns a key in the tree, and how entries follow it. */
#include "chaos.h"
#include "protocols/tree/dht/entry.h"
#include "protocols/tree/dht/split.h"
#include "share_probe.h"
#include "tree_probe.h"

#include <stdio.h>

static int object_count;

static const char *name_of(int object)
{
    static char name[16];

    snprintf(name, sizeof name, "o%d", object);
    return name;
}

static const struct m6_table *entries_at(int node)
{
    return &dht_of(net_router(node))->entries;
}

static size_t count_entries(void)
{
    size_t count = 0;

    for (int node = 0; node < net.count; node++)
        count += entries_at(node)->count;
    return count;
}

static size_t count_sent_since(size_t first)
{
    size_t count = 0;

    for (size_t i = first; i < net.log_length; i++)
        count += net.log[i]->port == SHARE_PORT;
    return count;
}

/* The nodes from B up to, but not including, `end` publish the objects in turn. */
static void publish_objects(int count, int end)
{
    share_attach_all();
    for (object_count = 0; object_count < count; object_count++)
        publish(B + object_count % (end - B), name_of(object_count), 1);
    net_run(5 * M6_SECOND);
}

/* Each search must succeed at its first try. */
static void assert_all_found_from(int node)
{
    for (int object = 0; object < object_count; object++) {
        struct operation search = search_for(node, name_of(object));

        assert_int_equal(search.found, 1);
        assert_in_range(search.taken, 0, 100 * M6_MS);
    }
}

static void link_grid(int side)
{
    for (int a = 0; a < side * side; a++) {
        net.hears[a][a + 1] = net.hears[a + 1][a] = a % side < side - 1;
        net.hears[a][a + side] = net.hears[a + side][a] = a + side < side * side;
    }
    net_run(30 * M6_SECOND);
}

static void keys_are_split_by_weight_and_move_only_where_they_must(void **state)
{
    struct dht_split before = {TREE_ROOT, .weights = {1, 0, 6, 2}};
    struct dht_split after = {TREE_ROOT, .weights = {1, 10, 6, 2}};
    int counts[TREE_MAX_CHILDREN + 1] = {0};

    (void)state;
    for (uint64_t key = 0; key < 100000; key++) {
        uint8_t digit = m6_dht_split_choose(&before, key);

        counts[digit]++;
        assert_true(m6_dht_split_choose(&after, key) == digit ||
                    m6_dht_split_choose(&after, key) == 2);
    }
    assert_in_range(counts[0], 9500, 10500);
    assert_in_range(counts[1], 9500, 10500);
    assert_int_equal(counts[2], 0);
    assert_in_range(counts[3], 59000, 61000);
    assert_int_equal(counts[0] + counts[1] + counts[3] + counts[4], 100000);
}

static void check_load(int objects)
{
    publish_objects(objects, net.count);
    net_run(10 * M6_SECOND);
    assert_int_equal(count_entries(), objects);
    for (int node = 0; node < net.count; node++)
        assert_in_range(entries_at(node)->count, objects / net.count / 3,
                        5 * objects / net.count / 2);
}

static void each_key_has_one_owner_and_the_root_no_more_than_its_share(void **state)
{
    tree_start(10, preset_of(state));
    net_link_chain();
    net_run(40 * M6_SECOND);
    check_load(600);
    assert_all_found_from(B);
    assert_all_found_from(net.count - 1);
    net_stop();
    tree_start(25, preset_of(state));
    link_grid(5);
    check_load(1000);
}

static void a_tree_with_nothing_published_sends_no_sharing_messages(void **state)
{
    tree_start(4, preset_of(state));
    tree_grow("AB BC CD");
    assert_int_equal(count_sent_since(0), 0);
    publish_objects(1, C);
    m6_share_withdraw(net_router(B), name_of(0), net.now);
    net_run(120 * M6_SECOND);

    size_t first = net.log_length;

    net_cut("CD");
    tree_grow("AD");
    net_run(100 * M6_SECOND);
    assert_int_equal(count_sent_since(first), 0);
}

/* All these waits are far shorter than RefreshInterval. */
static void entries_follow_joins_renumbering_and_departures(void **state)
{
    tree_start(7, preset_of(state));
    net_set(m6_param_find(&m6_tree, "RefreshInterval"), 3600 * M6_SECOND);
    tree_grow("AB BC CD AE");
    publish_objects(60, E);

    tree_grow("EF FG");
    assert_true(entries_at(F)->count > 0 && entries_at(G)->count > 0);
    assert_int_equal(count_entries(), object_count);
    assert_all_found_from(G);

    net_cut("BC");
    net_link("CG");
    net_run(15 * M6_SECOND);
    assert_logical(D, "1.2.1.1.1.1");
    assert_int_equal(count_entries(), object_count);
    assert_all_found_from(B);
    assert_int_equal(retrieve(B, object_of(name_of(2), 1)).outcome, M6_SHARE_OK);

    net_cut("AE EF");
    net_link("BF");
    net_run(15 * M6_SECOND);
    assert_int_equal(count_entries(), object_count);
    assert_all_found_from(D);

    net_cut("CD");
    net_run(10 * M6_SECOND);
    assert_int_equal(count_entries(), object_count * 2 / 3);
    assert_int_equal(search_for(A, name_of(2)).outcome, M6_SHARE_NOT_FOUND);
    assert_int_equal(search_for(D, name_of(0)).outcome, M6_SHARE_NO_ANSWER);
}

static void entries_return_after_their_owner_or_the_root_reboots(void **state)
{
    tree_start(4, preset_of(state));
    net_set(m6_param_find(&m6_tree, "RefreshInterval"), 3600 * M6_SECOND);
    tree_grow("AB AC CD");
    publish_objects(40, C);
    for (const int *node = (const int[]){D, C, A, NOBODY}; *node != NOBODY; node++) {
        m6_router_reboot(net_router(*node), net.now);
        net_run(15 * M6_SECOND);
        assert_all_found_from(D);
    }
}

static bool is_withdrawal(const struct sent *message)
{
    return strcmp(message->name, "share_withdraw") == 0;
}

static void an_entry_lasts_while_it_is_renewed_and_no_longer(void **state)
{
    tree_start(3, preset_of(state));
    tree_grow("AB BC");
    publish_objects(10, C);
    net_run(200 * M6_SECOND);
    assert_all_found_from(C);
    net.is_lost = is_withdrawal;
    net_set_feedback(B, false);
    for (int object = 0; object < object_count; object++)
        m6_share_withdraw(net_router(B), name_of(object), net.now);
    net_run(55 * M6_SECOND);
    assert_int_equal(count_entries(), object_count);
    net_run(35 * M6_SECOND);
    assert_int_equal(count_entries(), 0);
}

static bool is_search(const struct sent *message)
{
    return strcmp(message->name, "share_search") == 0;
}

/* Makes ten searches whose frames are lost, and returns how many frames they have sent. */
static size_t count_lost_searches(int node)
{
    size_t before = net.log_length;
    size_t count = 0;

    for (int object = 0; object < 10; object++)
        search_for(node, name_of(object));
    for (size_t i = before; i < net.log_length; i++)
        count += is_search(net.log[i]);
    return count;
}

static void a_node_whose_searches_are_lost_repeats_less(void **state)
{
    (void)state;
    tree_start(2, M6_PRESET_CLASSIC);
    tree_grow("AB");
    share_attach_all();
    net.is_lost = is_search;
    /* Four tries for the first, and one for each of the others. */
    assert_int_equal(count_lost_searches(B), 4 + 9);
}

static void a_failed_search_does_not_remove_a_child_that_is_still_heard(void **state)
{
    (void)state;
    tree_start(3, M6_PRESET_BEST);
    tree_grow("AB BC");
    publish_objects(10, C);
    net.is_lost = is_search;
    assert_true(count_lost_searches(A) > 0);
    assert_int_equal(counted(A, M6_EVENT_LINK_LOST), 0);
}

static bool is_bulletin(const struct sent *message)
{
    return strcmp(message->name, "share_bulletin") == 0 && message->to == B;
}

static void a_provider_soon_learns_that_it_has_missed_a_bulletin(void **state)
{
    (void)state;
    tree_start(3, M6_PRESET_BEST);
    tree_grow("AB");
    publish_objects(30, C);
    net.is_lost = is_bulletin;
    for (net_link("AC"); !dht_is_active(dht_of(net_router(C)));)
        net_run(100 * M6_MS);
    net.is_lost = NULL;
    net_run(5 * M6_SECOND);
    assert_int_equal(count_entries(), object_count);
    assert_true(entries_at(C)->count > 0);
    assert_all_found_from(C);
}

static size_t frames_for_all_searches(int64_t map_size)
{
    tree_start(25, M6_PRESET_BEST);
    net_set(m6_param_find(&m6_tree, "MapSize"), map_size);
    link_grid(5);
    publish_objects(50, net.count);

    size_t first = net.log_length;

    assert_all_found_from(net.count - 1);

    size_t frames = count_sent_since(first);

    net_stop();
    return frames;
}

static void with_the_map_searches_bypass_the_root(void **state)
{
    (void)state;
    assert_true(frames_for_all_searches(512) < frames_for_all_searches(0) * 3 / 4);
}

static void a_nodes_own_split_overrides_its_map(void **state)
{
    (void)state;
    tree_start(3, M6_PRESET_BEST);
    tree_grow("AB BC");
    publish_objects(20, C);
    for (int node = A; node <= C; node++) {
        struct m6_table *map = &dht_of(net_router(node))->map;

        m6_table_remove(map, m6_table_find(map, &tree_of(net_router(B))->place.logical));
    }
    assert_all_found_from(B);
}

static void a_gap_in_a_map_sends_no_search_to_the_root(void **state)
{
    size_t first;
    size_t without_maps = 0;

    (void)state;
    tree_start(4, M6_PRESET_BEST);
    tree_grow("AB BC CD");
    publish_objects(20, C);

    struct m6_table *map = &dht_of(net_router(D))->map;

    m6_table_remove(map, m6_table_find(map, &tree_of(net_router(C))->place.logical));
    first = net.log_length;
    for (int absent = 100; absent < 110; absent++)
        assert_int_equal(search_for(D, name_of(absent)).outcome, M6_SHARE_NOT_FOUND);
    for (size_t i = first; i < net.log_length; i++) {
        if (is_search(net.log[i]) && net.log[i]->bytes[1] & DHT_WITHOUT_MAPS) {
            assert_true(net.log[i]->to == C || net.log[i]->to == D);
            without_maps++;
        }
    }
    assert_true(without_maps > 0);
}

static void after_churn_and_loss_every_object_is_found(void **state)
{
    (void)state;
    for (int seed = 1; seed <= chaos_runs(30); seed++) {
        tree_start(4 + seed % 11, seed % 5 ? M6_PRESET_BEST : M6_PRESET_CLASSIC);
        net.random_state = (uint64_t)seed;
        publish_objects(20, net.count);
        net_begin_faults();
        for (int step = 0; step < 100; step++, net_run(net_random(600) * M6_MS))
            net_change_a_link();
        net_end_faults();
        net_run(75 * M6_SECOND);
        assert_one_valid_tree();
        for (int node = A; node < net.count; node++)
            assert_all_found_from(node);
        net_stop();
    }
}

static const struct CMUnitTest tests[] = {
    cmocka_unit_test(keys_are_split_by_weight_and_move_only_where_they_must),
    BOTH(each_key_has_one_owner_and_the_root_no_more_than_its_share),
    BOTH(a_tree_with_nothing_published_sends_no_sharing_messages),
    BOTH(entries_follow_joins_renumbering_and_departures),
    BOTH(entries_return_after_their_owner_or_the_root_reboots),
    BOTH(an_entry_lasts_while_it_is_renewed_and_no_longer),
    NET_TEST(a_node_whose_searches_are_lost_repeats_less),
    NET_TEST(a_failed_search_does_not_remove_a_child_that_is_still_heard),
    NET_TEST(a_provider_soon_learns_that_it_has_missed_a_bulletin),
    NET_TEST(with_the_map_searches_bypass_the_root),
    NET_TEST(a_nodes_own_split_overrides_its_map),
    NET_TEST(a_gap_in_a_map_sends_no_search_to_the_root),
    NET_TEST(after_churn_and_loss_every_object_is_found),
};

SUITE(dht_suite, tests);
