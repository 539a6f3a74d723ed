#include "node.h"

#include "arena.h"
#include "set.h"

struct cause {
    struct event event;
    uint64_t state;
};

struct effect {
    uint32_t state;
    uint32_t sent;
};

static struct set states = {.value_size = sizeof(struct view)};
static struct set causes = {.value_size = sizeof(struct effect)};
static struct set sendings;

static uint32_t save(void)
{
    struct snapshot snapshot;
    bool is_new;
    uint32_t state = set_add(&states, &snapshot, arena_save(&snapshot), &is_new);
    struct view *view = set_value(&states, state);

    if (is_new) {
        view->deadline = host_deadline();
        for (int dest = 0; dest <= INTERNET; dest++)
            view->next_hop[dest] = (int8_t)host_next_hop(dest);
    }
    return state;
}

uint32_t node_create(int node, m6_time now, struct sent *sent)
{
    sent->count = 0;
    arena_load(&(struct snapshot){0});
    host_create(node, now, sent);
    return save();
}

uint32_t node_pass(int node, uint32_t state, struct event event, struct sent *sent)
{
    struct cause cause = {event, state};
    bool is_new;
    uint32_t id = set_add(&causes, &cause, sizeof cause, &is_new);
    struct effect *effect = set_value(&causes, id);

    if (is_new) {
        sent->count = 0;
        arena_load(set_key(&states, state));
        host_pass(node, event, sent);
        effect->state = save();
        effect->sent = set_add(&sendings, sent, (1 + sent->count) * sizeof(uint32_t), &is_new);
    } else {
        memcpy(sent, set_key(&sendings, effect->sent), set_key_size(&sendings, effect->sent));
    }
    return effect->state;
}

const struct view *node_view(uint32_t state)
{
    return set_value(&states, state);
}

void node_forget(void)
{
    set_clear(&states);
    set_clear(&causes);
    set_clear(&sendings);
    host_forget();
    arena_forget();
}
