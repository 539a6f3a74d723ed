#include "cache.h"

#include "children.h"

#define TARGET_MEMORY (15 * M6_SECOND)

static void on_aged(struct m6_router *router, struct m6_timer *timer)
{
    struct tree_cached *cached = m6_entry_of_timer(timer);
    m6_time expires = cached->heard_at + m6_setting(router, TREE_CACHE_TIMEOUT);

    if (expires > router->now)
        m6_arm(router, timer, expires, on_aged);
    else
        m6_table_remove(&tree_of(router)->cache, cached);
}

/*
 * A full cache keeps the entries with the highest value: by default those heard last. Ours, with
 * UsefulCache: the hops that it saves to its subtree, over the tree and over the other entries.
 */
static int64_t value_of(const struct tree *self, const struct tree_cached *cached)
{
    if (!tree_setting(self, TREE_USEFUL_CACHE))
        return cached->heard_at;

    int64_t saved = m6_tree_slot_hops(self, self->place.logical, cached->place.logical) - 1;

    for (const struct tree_cached *at = m6_table_first(&self->cache); at; at = m6_table_next(at)) {
        if (!m6_link_equal(&at->hop.link, &cached->hop.link))
            saved =
                m6_min(saved, m6_tree_slot_hops(self, at->place.logical, cached->place.logical));
    }
    return saved * m6_max(cached->size, 1) * M6_GOOD_LINK /
           m6_link_cost(self->router, &cached->hop.link);
}

static int64_t target_count(const struct tree *self)
{
    return tree_setting(self, TREE_CACHE_FOR_TRAFFIC)
               ? m6_min(TREE_MAX_TARGETS, tree_setting(self, TREE_CACHE_SIZE) / 2)
               : 0;
}

void m6_tree_cache_note_target(struct tree *self, tree_logical target, const struct m6_link *via)
{
    if (target_count(self) == 0)
        return;

    const struct tree_cached *cached = m6_table_find(&self->cache, via);
    struct tree_target *chosen = self->targets;
    int left = cached ? m6_tree_slot_hops(self, cached->place.logical, target)
                      : m6_tree_slot_hops(self, self->place.logical, target) - 1;

    if (left == 0 && !cached)
        return;
    for (struct tree_target *at = self->targets; at < self->targets + target_count(self); at++) {
        if (chosen->logical != target && (at->logical == target || at->until < chosen->until))
            chosen = at;
    }
    self->targets_until = tree_now(self) + TARGET_MEMORY;
    *chosen = (struct tree_target){target, *via, (uint8_t)left, self->targets_until};
}

/* True if the neighbour is the best for a recent destination, or with `may_win` becomes it. */
static bool serves_target(struct tree *self, const struct tree_cached *cached, bool may_win)
{
    bool serves = false;

    for (struct tree_target *at = self->targets;
         tree_now(self) < self->targets_until && at < self->targets + target_count(self); at++) {
        if (tree_now(self) >= at->until)
            continue;
        if (may_win && m6_tree_slot_hops(self, cached->place.logical, at->logical) < at->left) {
            at->left = m6_tree_slot_hops(self, cached->place.logical, at->logical);
            at->via = cached->hop.link;
        }
        serves |= m6_link_equal(&at->via, &cached->hop.link);
    }
    return serves;
}

static int64_t stored_value(const struct tree *self, const struct tree_cached *cached)
{
    return tree_is_same_tree(&cached->place, &self->place) ? cached->value : -1;
}

static bool make_room(struct tree *self, const struct tree_cached *new_entry)
{
    struct tree_cached *least = NULL;

    if ((int64_t)self->cache.count < tree_setting(self, TREE_CACHE_SIZE))
        return true;
    for (struct tree_cached *at = m6_table_first(&self->cache); at; at = m6_table_next(at)) {
        if ((!least || stored_value(self, at) < stored_value(self, least)) &&
            !serves_target(self, at, false))
            least = at;
    }
    if (!least || (!serves_target(self, new_entry, true) &&
                   stored_value(self, least) >= value_of(self, new_entry)))
        return false;
    m6_table_remove(&self->cache, least);
    return true;
}

void m6_tree_cache_hear(struct tree *self, const struct tree_message *heartbeat,
                        const struct m6_hop *from)
{
    struct tree_cached heard = {.hop = *from,
                                .place = heartbeat->place,
                                .size = heartbeat->size,
                                .heard_at = tree_now(self)};
    struct tree_cached *cached = m6_table_find(&self->cache, &from->link);

    if (heartbeat->flags & TREE_IS_ADRIFT || !tree_is_same_tree(&heard.place, &self->place) ||
        (tree_has_parent(self) && tree_is_parent(self, &from->link)) ||
        m6_tree_children_at(self, m6_tree_children_slot_of(self, &from->link))) {
        m6_tree_cache_forget(self, &from->link);
        return;
    }
    if (!cached && make_room(self, &heard))
        cached = m6_table_obtain(&self->cache, &from->link, tree_setting(self, TREE_CACHE_SIZE));
    if (!cached)
        return;
    heard.entry = cached->entry;
    heard.value = value_of(self, &heard);
    *cached = heard;
    m6_arm_by(self->router, &cached->entry.timer, tree_after(self, TREE_CACHE_TIMEOUT), on_aged);
}

/* The receiver goes by the distance between addresses, which must fall. */
static bool is_detour(const struct tree *self, const struct tree_cached *cached,
                      tree_logical target)
{
    return tree_distance(cached->place.logical, target) >=
           tree_distance(self->place.logical, target);
}

/*
 * The paper uses the longest matching prefix (section 2.2.1), so an entry matches only the
 * addresses below it. Ours: with LeastDistance, any entry that is nearer to the target matches.
 */
const struct tree_cached *m6_tree_cache_nearest(const struct tree *self, tree_logical target,
                                                uint8_t distance)
{
    const struct tree_cached *best = NULL;

    for (const struct tree_cached *at = m6_table_first(&self->cache); at; at = m6_table_next(at)) {
        uint8_t left = m6_tree_slot_hops(self, at->place.logical, target);

        /* Ours (LinkCosts): each further transmission counts as a hop. */
        if (left <= distance)
            left = (uint8_t)(left + m6_link_cost(self->router, &at->hop.link) / M6_GOOD_LINK - 1);

        if ((left < distance || (best && left == distance && at->heard_at > best->heard_at)) &&
            !is_detour(self, at, target) && tree_is_same_tree(&at->place, &self->place) &&
            (tree_setting(self, TREE_LEAST_DISTANCE) || tree_is_under(target, at->place.logical))) {
            best = at;
            distance = left;
        }
    }
    return best;
}

void m6_tree_cache_forget(struct tree *self, const struct m6_link *link)
{
    struct tree_cached *at = link ? m6_table_find(&self->cache, link) : NULL;

    if (at)
        m6_table_remove(&self->cache, at);
    for (struct tree_cached *next = link ? NULL : m6_table_first(&self->cache); (at = next);) {
        next = m6_table_next(at);
        if (!m6_interface_is_active(self->router, at->hop.link.iface) ||
            (int64_t)self->cache.count > tree_setting(self, TREE_CACHE_SIZE))
            m6_table_remove(&self->cache, at);
    }
}
