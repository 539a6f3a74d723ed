#include "start.h"

/* Long enough for a field, for guides and for a stand-in. */
#define SETTLING_TIME (6 * M6_SECOND)
#define PACKET_INTERVAL (250 * M6_MS)

static bool is_connected(uint8_t links)
{
    unsigned reached = 1U << A;

    for (int round = 1; round < options.nodes; round++) {
        for (int a = 0; a < options.nodes; a++) {
            for (int b = 0; b < options.nodes; b++) {
                if (a != b && (reached >> a & 1) && (links & link_bit(a, b)))
                    reached |= 1U << b;
            }
        }
    }
    return reached + 1 == 1U << options.nodes;
}

/* `names` has two bits for each node. */
static int name_of(unsigned names, int node)
{
    return (int)(names >> 2 * node & 3);
}

/* A keeps its name, and a target stays a target. */
static bool is_renaming(unsigned names)
{
    unsigned taken = 0;

    for (int node = 0; node < options.nodes; node++) {
        if ((node < options.targets) == (name_of(names, node) < options.targets))
            taken |= 1U << name_of(names, node);
    }
    return name_of(names, A) == A && taken + 1 == 1U << options.nodes;
}

static unsigned rank_of(struct start start, unsigned names)
{
    unsigned links = 0;
    unsigned senders = 0;

    for (int a = 0; a < options.nodes; a++) {
        senders |= (start.senders >> a & 1U) << name_of(names, a);
        for (int b = 0; b < a; b++) {
            if (start.links & link_bit(a, b))
                links |= link_bit(name_of(names, a), name_of(names, b));
        }
    }
    return links << MAX_NODES | senders;
}

static bool is_first_of_its_shape(struct start start)
{
    for (unsigned names = 0; names < 1U << 2 * options.nodes; names++) {
        if (is_renaming(names) &&
            rank_of(start, names) < ((unsigned)start.links << MAX_NODES | start.senders))
            return false;
    }
    return true;
}

static struct start *add(struct start *end, unsigned links, unsigned senders, enum history history)
{
    *end = (struct start){(uint8_t)links, (uint8_t)senders, history};
    return end + is_first_of_its_shape(*end);
}

size_t start_list(struct start starts[MAX_STARTS])
{
    struct start *end = starts;

    for (unsigned links = 0; links < 1U << options.nodes * (options.nodes - 1) / 2; links++) {
        if (!is_connected((uint8_t)links))
            continue;
        end = add(end, links, 0, COLD);
        /* Each node alone, and then all of them. */
        for (int node = 1; node <= options.nodes; node++) {
            unsigned senders = node < options.nodes ? 1U << node : (1U << node) - 2;

            end = add(end, links, senders, SETTLED);
            if (has_gateways())
                end = add(end, links, senders, ORPHANED);
        }
    }
    return (size_t)(end - starts);
}

static void stream(struct world *world, uint8_t senders)
{
    for (m6_time end = world->now + SETTLING_TIME; world->now < end;) {
        for (int node = 0; node < options.nodes; node++) {
            if (world_has_loop(world))
                return;
            if (senders >> node & 1)
                world_take(world, (struct step){ORIGINATE, (uint8_t)node, A});
        }
        world_run(world, PACKET_INTERVAL);
    }
}

void start_build(struct start start, struct world *world)
{
    static const struct step toggle_gateway = {TOGGLE_UPLINK, A, 0};

    world_create(world, start.links);
    if (has_gateways())
        world_take(world, toggle_gateway);
    if (start.history != COLD)
        stream(world, start.senders);
    if (start.history == ORPHANED && !world_has_loop(world)) {
        world_take(world, toggle_gateway);
        stream(world, start.senders);
    }
    memset(world->used, 0, sizeof world->used);
}
