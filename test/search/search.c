#include "search.h"

#include "set.h"

/* How the search first came to a state. */
struct origin {
    uint32_t parent;
    struct step step;
};

static void remember(struct set *seen, const struct world *world, struct origin origin)
{
    bool is_new;
    uint32_t id = set_add(seen, world, world_size(world), &is_new);

    if (is_new)
        *(struct origin *)set_value(seen, id) = origin;
}

/* Returns true at a loop, with the step to it in `last`. */
static bool expand(struct set *seen, uint32_t id, bool goes_on, struct totals *totals,
                   struct origin *last)
{
    struct step steps[MAX_STEPS];
    struct world world;
    size_t count = world_steps(set_key(seen, id), steps);

    totals->states++;
    for (size_t i = 0; i < count; i++) {
        *last = (struct origin){id, steps[i]};
        memcpy(&world, set_key(seen, id), set_key_size(seen, id));
        world_take(&world, steps[i]);
        totals->steps++;
        if (world_has_loop(&world))
            return true;
        if (goes_on)
            remember(seen, &world, *last);
    }
    return false;
}

bool search(const struct world *first, int depth, struct totals *totals, struct run *run)
{
    /* The set keeps its entries in order, so it is also the queue. */
    struct set seen = {.value_size = sizeof(struct origin)};
    struct origin last = {0};
    bool has_loop = world_has_loop(first);
    uint32_t id = 0;

    remember(&seen, first, last);
    for (run->length = 0; run->length < depth && !has_loop; run->length++) {
        for (size_t end = seen.end; id < end && !has_loop; id = set_next(&seen, id))
            has_loop = expand(&seen, id, run->length + 1 < depth, totals, &last);
    }
    for (int i = run->length - 1; has_loop && i >= 0; i--) {
        run->steps[i] = last.step;
        last = *(struct origin *)set_value(&seen, last.parent);
    }
    set_clear(&seen);
    return has_loop;
}
