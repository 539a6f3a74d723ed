#include "trace.h"

#include <stdarg.h>
#include <stdio.h>

static FILE *out;

__attribute__((format(printf, 1, 2))) static void say(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    (void)vfprintf(out, format, arguments);
    va_end(arguments);
}

static const char *name_of(int node)
{
    static const char *const names[] = {"nobody", "A", "B", "C", "D", "the Internet"};

    return names[node - NOBODY];
}

static void tell_start(struct start start)
{
    say("Start: links");
    for (int a = 0; a < options.nodes; a++) {
        for (int b = a + 1; b < options.nodes; b++) {
            if (start.links & link_bit(a, b))
                say(" %s%s", name_of(a), name_of(b));
        }
    }
    say("%s", start.history == COLD ? "; new routers" : "; settled with packets to A from");
    for (int node = 0; node < options.nodes; node++) {
        if (start.senders >> node & 1)
            say(" %s", name_of(node));
    }
    if (has_gateways())
        say("; A %s", start.history == ORPHANED ? "has lost its uplink" : "is the gateway");
    say("\n");
}

static void tell_fate(const struct world *world, struct step step, const char *fate)
{
    const struct frame *frame = frame_of(world->frames[step.a]);

    say("%s from %s to %s, sent at %.3f s, %s", frame_name(frame), name_of(frame->from),
        name_of(frame->to), (double)frame->sent_at / M6_SECOND, fate);
}

static void tell_step(const struct world *before, struct step step)
{
    switch ((enum step_kind)step.kind) {
    case DELIVER:
        tell_fate(before, step, "arrives");
        break;
    case FAIL:
        tell_fate(before, step, "fails");
        break;
    case VANISH:
        tell_fate(before, step, "is lost without a report");
        break;
    case LOSE_ACK:
        tell_fate(before, step, "arrives, but is reported as failed");
        break;
    case FIRE:
        say("a timer of %s fires", name_of(step.a));
        break;
    case ORIGINATE:
        say("%s sends a packet to %s", name_of(step.a), name_of(step.b));
        break;
    case TOGGLE_LINK:
        say("the link %s%s %s", name_of(step.a), name_of(step.b),
            before->links & link_bit(step.a, step.b) ? "breaks" : "comes up");
        break;
    case TOGGLE_UPLINK:
        say("%s %s uplink", name_of(step.a),
            before->uplinks >> step.a & 1 ? "loses its" : "gets an");
        break;
    case RESTART:
        say("%s reboots", name_of(step.a));
        break;
    case WAIT:
        say("the network runs undisturbed for up to a second");
        break;
    }
}

/* Those that differ from `before`, or with NULL all that exist. */
static void tell_next_hops(const struct world *before, const struct world *world, int dest)
{
    for (int node = 0; node < options.nodes; node++) {
        int next = world_next_hop(world, node, dest);

        if (next != (before ? world_next_hop(before, node, dest) : NOBODY))
            say("%17s%s's next hop is %s\n", "", name_of(node), name_of(next));
    }
}

static void tell_loop(const struct world *world, struct loop loop)
{
    int at = loop.node;

    say("Loop towards %s: %s", name_of(loop.dest), name_of(at));
    do {
        at = world_next_hop(world, at, loop.dest);
        say(" -> %s", name_of(at));
    } while (at != loop.node);
    say("\n");
}

char *trace_tell(struct start start, const struct world *first, const struct run *run)
{
    struct world last = *first;
    struct world world = *first;
    char *text = NULL;
    size_t size = 0;

    for (int i = 0; i < run->length; i++)
        world_take(&last, run->steps[i]);

    struct loop loop = world_find_loop(&last);

    out = open_memstream(&text, &size);
    if (!out)
        give_up("out of memory");
    tell_start(start);
    tell_next_hops(NULL, &world, loop.dest);
    for (int i = 0; i < run->length; i++) {
        struct world before = world;

        world_take(&world, run->steps[i]);
        say("%2d. %7.3f s  ", i + 1, (double)world.now / M6_SECOND);
        tell_step(&before, run->steps[i]);
        say("\n");
        tell_next_hops(&before, &world, loop.dest);
    }
    tell_loop(&last, loop);
    if (fclose(out) != 0)
        give_up("out of memory");
    return text;
}
