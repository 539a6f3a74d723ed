#include "candidate.h"

#include "slot.h"
#include "stand_in.h"

/* A stand-in's tree is a last resort, however near its root is. */
#define STAND_IN_COST (1000 * M6_GOOD_LINK)

static struct tree_candidate *find(struct tree *self, const struct m6_link *link)
{
    for (int i = 0; i < TREE_MAX_CANDIDATES; i++) {
        if (self->candidates[i].place.logical && m6_link_equal(&self->candidates[i].hop.link, link))
            return &self->candidates[i];
    }
    return NULL;
}

static bool is_fresh(const struct tree *self, const struct tree_candidate *candidate)
{
    return candidate->place.logical &&
           tree_now(self) <=
               candidate->heard_at + tree_setting(self, TREE_HEARTBEAT_INTERVAL) * 3 / 2;
}

static bool could_be_parent(const struct tree *self, const struct tree_place *place,
                            const struct m6_link *link)
{
    return !(tree_is_same_tree(place, &self->place) &&
             (place->logical == self->place.logical ||
              m6_tree_slot_towards(self, place->logical))) &&
           (!tree_is_stand_in(place) ||
            (tree_setting(self, TREE_STAND_IN_WAIT) > 0 &&
             (!tree_is_attached(self) || tree_rank(place) >= tree_rank(&self->place)))) &&
           !(tree_has_parent(self) && tree_is_parent(self, link)) &&
           m6_interface_is_active(self->router, link->iface);
}

int m6_tree_candidate_cost(const struct tree *self, const struct tree_candidate *candidate)
{
    return candidate->cost + m6_tree_link_cost(self, &candidate->hop.link);
}

/* Ours: a broken link renumbers a whole subtree, so a weak link costs more than a level. */
static int preference_cost(const struct tree *self, const struct tree_candidate *candidate)
{
    return m6_tree_candidate_cost(self, candidate) +
           (m6_tree_candidate_has_strong_link(self, candidate) ? 0 : TREE_WEAK_LINK_COST);
}

/* When the array is full, the entry with the highest rank is replaced. */
static int eviction_rank(const struct tree *self, const struct tree_candidate *candidate)
{
    if (tree_now(self) < candidate->blocked_until)
        return 2 * STAND_IN_COST;
    if (!is_fresh(self, candidate))
        return 3 * STAND_IN_COST;
    return candidate->rank;
}

static struct tree_candidate *make_room(struct tree *self, int rank)
{
    struct tree_candidate *worst = self->candidates;

    for (int i = 1; i < TREE_MAX_CANDIDATES; i++) {
        if (eviction_rank(self, &self->candidates[i]) > eviction_rank(self, worst))
            worst = &self->candidates[i];
    }
    if (eviction_rank(self, worst) <= rank)
        return NULL;
    *worst = (struct tree_candidate){0};
    return worst;
}

bool m6_tree_candidate_hear(struct tree *self, const struct tree_message *message,
                            const struct m6_hop *from)
{
    struct tree_candidate *candidate = find(self, &from->link);
    bool is_offer = message->type == TREE_OFFER;

    if (!(is_offer || message->flags & TREE_HAS_ROOM) ||
        !could_be_parent(self, &message->place, &from->link)) {
        if (candidate)
            candidate->place.logical = 0;
        return false;
    }

    int rank =
        message->cost + m6_tree_link_cost(self, &from->link) +
        (tree_rank(&message->place) > tree_rank(&self->place) || !tree_is_stand_in(&message->place)
             ? 0
             : STAND_IN_COST);

    if (!candidate && !(candidate = make_room(self, rank)))
        return false;
    candidate->times_heard =
        is_fresh(self, candidate) ? (uint8_t)m6_min(candidate->times_heard + 1, UINT8_MAX) : 1;
    candidate->hop = *from;
    candidate->place = message->place;
    candidate->cost = message->cost;
    candidate->rank = rank;
    candidate->heard_at = tree_now(self);
    if (is_offer)
        candidate->offered_until = tree_after(self, TREE_JOIN_INTERVAL);
    return tree_now(self) >= candidate->blocked_until;
}

void m6_tree_candidate_block(struct tree *self, const struct m6_link *link)
{
    struct tree_candidate *candidate = find(self, link);

    if (candidate) {
        candidate->blocked_until = tree_now(self) + tree_setting(self, TREE_JOIN_INTERVAL) / 2;
        candidate->offered_until = 0;
        candidate->times_heard = 0;
    }
}

bool m6_tree_candidate_has_strong_link(const struct tree *self,
                                       const struct tree_candidate *candidate)
{
    return m6_link_quality(self->router, &candidate->hop.link).margin > 0;
}

/* Below 0 if `a` is the better parent. */
static int compare(const struct tree *self, const struct tree_candidate *a,
                   const struct tree_candidate *b)
{
    if (tree_rank(&a->place) != tree_rank(&b->place))
        return tree_rank(&a->place) > tree_rank(&b->place) ? -1 : 1;
    return preference_cost(self, a) - preference_cost(self, b);
}

const struct tree_candidate *m6_tree_candidate_best(struct tree *self, uint8_t times)
{
    const struct tree_candidate *best = NULL;
    uint32_t equals = 0;

    for (const struct tree_candidate *at = self->candidates;
         at < self->candidates + TREE_MAX_CANDIDATES; at++) {
        bool is_available =
            tree_now(self) < at->offered_until ||
            (times > 0 && is_fresh(self, at) &&
             (at->times_heard >= times ||
              (at->times_heard > 0 && tree_rank(&at->place) > tree_rank(&self->place))));

        if (!at->place.logical || !is_available || tree_now(self) < at->blocked_until ||
            !could_be_parent(self, &at->place, &at->hop.link))
            continue;

        int order = best ? compare(self, at, best) : -1;

        if (order > 0)
            continue;
        if (order < 0)
            equals = 0;
        if (++equals == 1 || m6_random(self->router) % equals == 0)
            best = at;
    }
    return best;
}
