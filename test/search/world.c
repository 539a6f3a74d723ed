#include "world.h"

/* The core takes a time of 0 for "never", so the clock starts later. */
#define START_TIME M6_SECOND
#define MOST_EVENTS_IN_A_RUN 100000

static bool is_linked(const struct world *world, const struct frame *frame)
{
    return world->links & link_bit(frame->from, frame->to);
}

static void add_frames(struct world *world, const struct sent *sent)
{
    for (const uint32_t *id = sent->frames; id < sent->frames + sent->count; id++) {
        size_t at = world->frame_count;

        if (frame_of(*id)->is_broadcast && !is_linked(world, frame_of(*id)))
            continue;
        if (world->frame_count++ == MAX_FRAMES)
            give_up("too many frames are in flight");
        for (; at > 0 && world->frames[at - 1] > *id; at--)
            world->frames[at] = world->frames[at - 1];
        world->frames[at] = *id;
    }
}

static void pass(struct world *world, int node, enum event_kind kind, uint32_t subject)
{
    struct sent sent;

    world->nodes[node] =
        node_pass(node, world->nodes[node], (struct event){world->now, kind, subject}, &sent);
    add_frames(world, &sent);
}

void world_create(struct world *world, uint8_t links)
{
    struct sent sent;

    *world = (struct world){.now = START_TIME, .links = links};
    for (int node = 0; node < options.nodes; node++) {
        world->nodes[node] = node_create(node, world->now, &sent);
        add_frames(world, &sent);
    }
}

static bool is_reported(const struct frame *frame)
{
    return options.feedback && !frame->is_broadcast;
}

static bool may_use(const struct world *world, enum budget budget)
{
    return world->used[budget] < options.budgets[budget];
}

static struct step step_of(enum step_kind kind, int a, int b)
{
    return (struct step){(uint8_t)kind, (uint8_t)a, (uint8_t)b};
}

static struct step *list_fates(const struct world *world, struct step *step)
{
    for (int i = 0; i < world->frame_count; i++) {
        const struct frame *frame = frame_of(world->frames[i]);
        bool may_lose = may_use(world, LOSSES);

        if (i > 0 && world->frames[i] == world->frames[i - 1])
            continue;
        if (is_linked(world, frame))
            *step++ = step_of(DELIVER, i, 0);
        if (may_lose || !is_linked(world, frame))
            *step++ = step_of(FAIL, i, 0);
        if (may_lose && is_reported(frame))
            *step++ = step_of(VANISH, i, 0);
        if (may_lose && is_reported(frame) && is_linked(world, frame))
            *step++ = step_of(LOSE_ACK, i, 0);
    }
    return step;
}

static m6_time deadline_of(const struct world *world, int node)
{
    return m6_max(node_view(world->nodes[node])->deadline, world->now);
}

static int first_to_wake(const struct world *world)
{
    int first = 0;

    for (int node = 1; node < options.nodes; node++) {
        if (deadline_of(world, node) < deadline_of(world, first))
            first = node;
    }
    return first;
}

/* Timers may overtake a frame, but only until it has been in flight for the longest delay. */
static struct step *list_timers(const struct world *world, struct step *step)
{
    m6_time due = deadline_of(world, first_to_wake(world));

    for (int i = 0; i < world->frame_count; i++) {
        if (due > frame_of(world->frames[i])->sent_at + options.delay_ms * M6_MS)
            return step;
    }
    for (int node = 0; node < options.nodes && due != M6_NEVER; node++) {
        if (deadline_of(world, node) == due)
            *step++ = step_of(FIRE, node, 0);
    }
    return step;
}

static struct step *list_surprises(const struct world *world, int node, struct step *step)
{
    for (int other = 0; other < options.nodes; other++) {
        if (may_use(world, PACKETS) && other < options.targets && other != node)
            *step++ = step_of(ORIGINATE, node, other);
        if (may_use(world, CHANGES) && other > node)
            *step++ = step_of(TOGGLE_LINK, node, other);
    }
    if (has_gateways() && may_use(world, PACKETS) && !(world->uplinks >> node & 1))
        *step++ = step_of(ORIGINATE, node, INTERNET);
    if (has_gateways() && may_use(world, CHANGES))
        *step++ = step_of(TOGGLE_UPLINK, node, 0);
    if (may_use(world, REBOOTS))
        *step++ = step_of(RESTART, node, 0);
    return step;
}

size_t world_steps(const struct world *world, struct step steps[MAX_STEPS])
{
    struct step *end = list_timers(world, list_fates(world, steps));

    for (int node = 0; node < options.nodes; node++)
        end = list_surprises(world, node, end);
    if (may_use(world, WAITS))
        *end++ = step_of(WAIT, 0, 0);
    return (size_t)(end - steps);
}

static void end_flight(struct world *world, struct step step)
{
    uint32_t id = world->frames[step.a];
    const struct frame *frame = frame_of(id);
    uint8_t from = frame->from;
    uint8_t to = frame->to;
    bool has_report = is_reported(frame) && step.kind != VANISH;

    if (step.kind == VANISH || (step.kind != DELIVER && is_linked(world, frame)))
        world->used[LOSSES]++;
    world->frame_count--;
    memmove(&world->frames[step.a], &world->frames[step.a + 1],
            (size_t)(world->frame_count - step.a) * sizeof id);
    if (step.kind == DELIVER || step.kind == LOSE_ACK)
        pass(world, to, RECEIVE, id);
    /* The sender's report must not hide a loop that the receiver has just made. */
    if (!has_report || world_has_loop(world))
        return;
    if (step.kind == DELIVER)
        pass(world, from, ACKED, to);
    else
        pass(world, from, FAILED, id);
}

static void fire(struct world *world, int node)
{
    world->now = deadline_of(world, node);
    pass(world, node, TIMER, 0);
}

/* Frames get their numbers as the search meets them, so the numbers must not decide the order. */
static int first_frame(const struct world *world)
{
    int first = 0;

    for (int i = 1; i < world->frame_count; i++) {
        if (frame_compare(world->frames[i], world->frames[first]) < 0)
            first = i;
    }
    return first;
}

void world_run(struct world *world, m6_time duration)
{
    m6_time end = world->now + duration;

    for (int events = 0; !world_has_loop(world); events++) {
        int node = first_to_wake(world);

        if (events == MOST_EVENTS_IN_A_RUN)
            give_up("the routers never stop sending");
        if (world->frame_count > 0) {
            int first = first_frame(world);
            bool arrives = is_linked(world, frame_of(world->frames[first]));

            end_flight(world, step_of(arrives ? DELIVER : FAIL, first, 0));
        } else if (deadline_of(world, node) <= end) {
            fire(world, node);
        } else {
            world->now = end;
            return;
        }
    }
}

void world_take(struct world *world, struct step step)
{
    switch ((enum step_kind)step.kind) {
    case DELIVER:
    case FAIL:
    case VANISH:
    case LOSE_ACK:
        end_flight(world, step);
        break;
    case FIRE:
        fire(world, step.a);
        break;
    case ORIGINATE:
        world->used[PACKETS]++;
        pass(world, step.a, SEND, step.b);
        break;
    case TOGGLE_LINK:
        world->used[CHANGES]++;
        world->links ^= link_bit(step.a, step.b);
        break;
    case TOGGLE_UPLINK:
        world->used[CHANGES]++;
        world->uplinks ^= (uint8_t)(1U << step.a);
        pass(world, step.a, UPLINK, world->uplinks >> step.a & 1);
        break;
    case RESTART:
        world->used[REBOOTS]++;
        pass(world, step.a, REBOOT, 0);
        break;
    case WAIT:
        world->used[WAITS]++;
        world_run(world, M6_SECOND);
        break;
    }
}

int world_next_hop(const struct world *world, int node, int dest)
{
    return node_view(world->nodes[node])->next_hop[dest];
}

struct loop world_find_loop(const struct world *world)
{
    const struct view *views[MAX_NODES];
    int nodes = options.nodes;
    int last = has_gateways() ? INTERNET : nodes - 1;

    for (int node = 0; node < nodes; node++)
        views[node] = node_view(world->nodes[node]);
    for (int dest = has_gateways() ? INTERNET : 0; dest <= last; dest++) {
        for (int node = 0; node < nodes; node++) {
            int at = node;

            /* A walk with as many hops as there are nodes has entered a cycle. */
            for (int hops = 0; hops < nodes && at != NOBODY; hops++)
                at = (int)views[at]->next_hop[dest];
            if (at != NOBODY)
                return (struct loop){dest, at};
        }
    }
    return (struct loop){NOBODY, NOBODY};
}
