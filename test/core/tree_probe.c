#include "tree_probe.h"

#include "protocols/tree/children.h"
#include "protocols/tree/join.h"

static const struct tree *tree_at(int node)
{
    return tree_of(net_router(node));
}

void tree_start(int count, enum m6_preset preset)
{
    net_start_with(&m6_tree, count, preset);
    net_set_uplink(A, true);
}

void tree_grow(const char *pairs)
{
    for (size_t at = 0; at + 1 < strlen(pairs); at += 3) {
        net_link((char[]){pairs[at], pairs[at + 1], '\0'});
        net_run(3 * M6_SECOND);
    }
    net_run(3 * M6_SECOND);
}

void add_access_router(int node)
{
    net.nodes[node].interfaces[0].addresses[0].bytes[7] = (uint8_t)node;
    net_apply_interfaces(node);
    net_set_uplink(node, true);
}

const char *logical_of(int node)
{
    static char text[TREE_TEXT_SIZE];

    tree_logical_text(m6_addr_half(&net.nodes[node].assigned[0], 1), text);
    return text;
}

const char *problem_of(int node)
{
    return m6_tree_join_problem(tree_at(node));
}

int parent_of(int node)
{
    return tree_has_parent(tree_at(node)) ? tree_at(node)->parent.hop.link.bytes[0] : NOBODY;
}

struct fate probe_current(int from, int to)
{
    return net_await(net_post((struct parcel){from, .dest = &net.nodes[to].assigned[0]}));
}

void assert_no_parent_cycle(void)
{
    for (int node = 0; node < net.count; node++) {
        int steps = 0;

        for (int at = node; at != NOBODY; at = parent_of(at)) {
            if (steps++ > net.count)
                fail_msg("a cycle from node %d at %.6f s", node, (double)net.now / 1e9);
        }
    }
}

static void assert_known_to_parent(int node)
{
    int parent = parent_of(node);

    if (parent == NOBODY)
        fail_msg("node %d has no parent at %.6f s", node, (double)net.now / 1e9);

    struct m6_link link = net_link_to(parent, node);
    uint8_t slot = m6_tree_children_slot_of(tree_at(parent), &link);
    struct tree_place expected = tree_at(parent)->place;

    assert_true(net.hears[node][parent] && net.hears[parent][node]);
    assert_non_null(m6_tree_children_at(tree_at(parent), slot));
    expected.logical = m6_tree_slot_address(tree_at(parent), slot);
    assert_true(tree_is_same_place(&tree_at(node)->place, &expected));
}

void assert_one_valid_tree(void)
{
    assert_logical(A, "1");
    for (int node = B; node < net.count; node++) {
        assert_known_to_parent(node);
        assert_true(tree_is_attached(tree_at(node)));
        for (int other = A; other < node; other++)
            assert_false(m6_addr_equal(net.nodes[node].assigned, net.nodes[other].assigned));
    }
}
