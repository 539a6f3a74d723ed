#include "offer.h"

#include "children.h"

/* With CalmJoins, a node that has heard this many equal or better offers does not send its own. */
#define ENOUGH_OFFERS 3
/* With CalmJoins, offers are sent in time slots by depth, so that the better ones come first. */
#define SLOTS 8

/* Its digit is 0 if this node takes no child now. */
static struct tree_message build_offer(const struct tree *self)
{
    uint8_t slot = m6_tree_children_free_slot(self);
    struct tree_range range = slot ? m6_tree_slot_range(self, slot) : (struct tree_range){0};
    struct tree_message offer = {.type = TREE_OFFER, .digit = range.digit, .place = self->place};

    if (slot && !offer.digit)
        offer.digit = TREE_MAX_CHILDREN;
    if (tree_depth(self->place.logical) == TREE_MAX_DEPTH)
        offer.place.logical = range.base;
    m6_tree_tell_cost(self, &offer);
    return offer;
}

static void on_due(struct m6_router *router, struct m6_timer *timer)
{
    struct tree *self = tree_of(router);
    struct tree_message offer = build_offer(self);

    (void)timer;
    if (offer.digit != 0 && self->other_offers < ENOUGH_OFFERS)
        m6_tree_broadcast(self, &offer);
}

/* Ours: a join that comes after another has gone unanswered shows a node with no other parent. */
static bool makes_room(struct tree *self, const struct tree_message *join)
{
    bool is_repeated = join->flags & TREE_IS_EXTENDED ? join->flags & TREE_HAS_FAILED
                                                      : tree_now(self) < self->unanswered_until;

    if (!m6_tree_children_could_widen(self))
        return false;
    self->unanswered_until = tree_now(self) + 10 * tree_setting(self, TREE_JOIN_INTERVAL);
    if (is_repeated)
        self->widens_until = tree_after(self, TREE_JOIN_INTERVAL);
    return is_repeated;
}

void m6_tree_offer_hear_join(struct tree *self, const struct tree_message *join,
                             const struct m6_hop *from)
{
    struct tree_message offer = build_offer(self);
    m6_time slot = tree_setting(self, TREE_OFFER_WAIT) / (SLOTS + 2);
    bool is_stand_in = tree_is_stand_in(&self->place);

    /* A router that knows no stand-ins might never leave this tree for a real one. */
    if (tree_is_parent(self, &from->link) || (is_stand_in && !(join->flags & TREE_IS_EXTENDED)))
        return;
    if (offer.digit == 0) {
        offer.digit = TREE_MAX_CHILDREN;
        if (makes_room(self, join))
            m6_tree_unicast(self, &offer, from);
    } else if (!tree_setting(self, TREE_CALM_JOINS) || is_stand_in) {
        m6_tree_unicast(self, &offer, from);
    } else if (!m6_timer_is_armed(&self->offer_timer)) {
        self->other_offers = 0;
        m6_arm(self->router, &self->offer_timer,
               tree_now(self) + slot * (m6_min(tree_depth(self->place.logical), SLOTS) - 1) +
                   m6_jitter(self->router, 2 * slot),
               on_due);
    }
}

void m6_tree_offer_hear_other(struct tree *self, const struct tree_message *offer)
{
    if (self->other_offers < ENOUGH_OFFERS &&
        tree_depth(offer->place.logical) <= tree_depth(self->place.logical))
        self->other_offers++;
}
