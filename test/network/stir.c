/* Random tests: a faulty medium, reboots, and links that come and go. */
#include "private.h"

#define RANGE 250
#define BATTERY_JOULES 100
#define FLOWS 3
/* Longer than a router holds a packet, and than it waits after a reboot. */
#define RECOVERY_TIME (80 * M6_SECOND)

void net_set_seed(int seed)
{
    net.seed = seed;
    net.random_state = (uint64_t)seed;
}

uint32_t net_random(uint32_t limit)
{
    net.random_state = net.random_state * UINT64_C(6364136223846793005) + 1442695040888963407U;
    return (uint32_t)((net.random_state >> 32) * limit >> 32);
}

bool net_chance(unsigned percent)
{
    return percent > 0 && net_random(100) < percent;
}

int net_any_node(void)
{
    return (int)net_random((uint32_t)net.count);
}

int net_other_node(int node)
{
    return (node + 1 + (int)net_random((uint32_t)net.count - 1)) % net.count;
}

void net_change_a_link(void)
{
    int a = net_any_node();
    int b = net_other_node(a);

    /* About three neighbours each, so that paths are long and partitions come and go. */
    net.hears[a][b] = net.hears[b][a] = net_random((uint32_t)net.count) < 3;
    if (net_random(10) == 0)
        net.hears[a][b] = false;
}

static bool needs_positions(void)
{
    return net.protocol->needs & M6_NEEDS_POSITION;
}

static bool needs_a_gateway(void)
{
    return net.protocol->needs & (M6_NEEDS_GATEWAY | M6_NEEDS_ROOT);
}

/* The area is a strip on which each node has about three neighbours. */
static void place_at_random(int node)
{
    double x = net_random((uint32_t)net.count * RANGE / 3);

    net_place(node, x, net_random(2 * RANGE));
}

/* One node in five is on mains power. */
static void charge_at_random(int node)
{
    double remaining = net_random(BATTERY_JOULES + 1);

    net.nodes[node].battery = (struct m6_battery){.remaining = remaining,
                                                  .capacity = net_chance(20) ? 0 : BATTERY_JOULES};
}

void net_begin_faults(void)
{
    net.loss_percent = net_random(25);
    net.duplicate_percent = net_random(15);
    net.extra_delay = net_random(4) ? net_random(60) * M6_MS : 400 * M6_MS;
    net.failed_allocation_percent = net_random(8) ? 0 : 3;
    if (needs_positions()) {
        net_set_range(RANGE);
        for (int node = 0; node < net.count; node++)
            place_at_random(node);
    } else {
        for (int i = 0; i < net.count * net.count; i++)
            net_change_a_link();
    }
}

void net_end_faults(void)
{
    net.loss_percent = net.duplicate_percent = net.failed_allocation_percent = 0;
    net.extra_delay = 0;
    memset(net.hears, 0, sizeof net.hears);
    net_link_chain();
    for (int node = 0; node < net.count; node++)
        net.nodes[node].battery.remaining = net.nodes[node].battery.capacity;
    for (int node = 0; node < net.count && needs_positions(); node++)
        net_place(node, 0.8 * net.range * node, 0);
}

static struct parcel random_flow(void)
{
    int from = net_any_node();

    return (struct parcel){
        .from = from, .to = needs_a_gateway() && net_chance(50) ? INTERNET : net_other_node(from)};
}

void net_stir(m6_time duration)
{
    struct parcel flows[FLOWS];

    for (int flow = 0; flow < FLOWS; flow++)
        flows[flow] = random_flow();
    for (m6_time end = net.now + duration; net.now < end; net_run(net_random(150) * M6_MS)) {
        uint32_t dice = net_random(1000);
        struct parcel *flow = &flows[net_random(FLOWS)];

        if (net.protocol->needs & M6_NEEDS_BATTERY)
            charge_at_random(net_any_node());
        if (dice < 3)
            net_reboot(net_any_node());
        else if (dice < 30)
            *flow = random_flow();
        else if (dice < 60 && needs_positions())
            place_at_random(net_any_node());
        else if (dice < 400 && !needs_positions())
            net_change_a_link();
        else
            net_post(*flow);
    }
}

static void check_recovery(void)
{
    net_end_faults();
    net_run(RECOVERY_TIME);
    for (size_t packet = 0; packet < net.fate_count; packet++) {
        if (!net_fate(packet).delivered && !net_fate(packet).dropped)
            net_fail("packet %zu was neither delivered nor dropped", packet);
    }

    struct fate fate = net_probe(net.count - 1, needs_a_gateway() ? INTERNET : A);

    if (!fate.delivered)
        net_fail(
            "the network did not recover: on a chain without faults, node %c dropped a packet (%s)",
            net_letter(fate.last_node), m6_drop_cause_name(fate.cause));
}

void net_stir_networks(const struct m6_protocol *protocol, int seeds, void (*after_event)(void))
{
    for (int seed = 1; seed <= seeds; seed++) {
        net_start_with(protocol, 4 + seed % 7, M6_PRESET_BEST);
        net_set_seed(seed);
        for (int node = 0; node < net.count; node++)
            net_set_feedback(node, seed % 3 != 0);
        net_set_uplink(A, needs_a_gateway());
        net_begin_faults();
        net.after_event = after_event;
        net_stir(60 * M6_SECOND);
        check_recovery();
        net_stop();
    }
}
