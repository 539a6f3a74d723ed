#include "chaos.h"

#include <stdlib.h>

long chaos_runs(long otherwise)
{
    const char *runs = getenv("MANET6_RANDOM_RUNS");

    return runs ? strtol(runs, NULL, 10) : otherwise;
}

int any_node(void)
{
    return (int)net_random((uint32_t)net.count);
}

int another_node(int node)
{
    return (node + 1 + (int)net_random((uint32_t)net.count - 1)) % net.count;
}

void change_a_link(void)
{
    int a = any_node();
    int b = another_node(a);

    /* About three neighbours each, so that paths are long and partitions come and go. */
    net.hears[a][b] = net.hears[b][a] = net_random((uint32_t)net.count) < 3;
    if (net_random(10) == 0)
        net.hears[a][b] = false;
}

void chaos_begin(void)
{
    net.loss_percent = net_random(25);
    net.duplicate_percent = net_random(15);
    net.extra_delay = net_random(4) ? net_random(60) * M6_MS : 400 * M6_MS;
    net.failed_allocation_percent = net_random(8) ? 0 : 3;
    for (int i = 0; i < net.count * net.count; i++)
        change_a_link();
}

void chaos_end(void)
{
    net.loss_percent = net.duplicate_percent = net.failed_allocation_percent = 0;
    net.extra_delay = 0;
    memset(net.hears, 0, sizeof net.hears);
    net_link_chain();
}

void damage(uint8_t *bytes, size_t *length)
{
    for (uint32_t i = net_random(3); i > 0; i--)
        bytes[net_random((uint32_t)*length)] = (uint8_t)net_random(net_random(2) ? 256 : 9);
    if (net_random(4) == 0)
        *length = net_random((uint32_t)*length);
}

void mix_router(int node, struct m6_config config, const int *flags, size_t count)
{
    for (size_t i = 0; i < count; i++)
        config.value[flags[i]] = net_random(2);
    assert_true(m6_router_configure(net_router(node), &config, net.now));
    net_set_feedback(node, net_random(2));
}
