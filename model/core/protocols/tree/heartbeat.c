#include "heartbeat.h"

#include "candidate.h"
#include "children.h"
#include "join.h"
#include "place.h"

/* Each heartbeat is early by up to this part of the interval, so that nodes do not synchronise. */
#define JITTER_DIVISOR 10

static struct tree_message build_heartbeat(const struct tree *self)
{
    /* At the last digit there may be room in the span, but only an offer can say so. */
    bool has_room =
        m6_tree_children_free_slot(self) && tree_depth(self->place.logical) < TREE_MAX_DEPTH;
    struct tree_message heartbeat = {.type = TREE_HEARTBEAT,
                                     .flags =
                                         (uint8_t)((has_room ? TREE_HAS_ROOM : 0) |
                                                   (tree_is_attached(self) ? 0 : TREE_IS_ADRIFT)),
                                     .ticket = self->parent.ticket,
                                     .size = m6_tree_children_size(self),
                                     .place = self->place};

    m6_tree_tell_cost(self, &heartbeat);
    return heartbeat;
}

/* Counts missed acknowledgements, and gives up the parent after too many (paper, section 2.1.3). */
static void on_ack_missed(struct m6_router *router, struct m6_timer *timer);

static void await_ack(struct tree *self)
{
    if (tree_has_parent(self))
        m6_arm_by(self->router, &self->ack_timer,
                  tree_now(self) + m6_back_off(self->router, tree_setting(self, TREE_ACK_TIMEOUT)
                                                                 << self->misses),
                  on_ack_missed);
}

static void unicast_heartbeat(struct tree *self)
{
    struct tree_message heartbeat = build_heartbeat(self);

    await_ack(self);
    m6_tree_unicast(self, &heartbeat, &self->parent.hop);
}

/*
 * Ours: the device would have reported a failed unicast, so a parent that is still heard is only
 * overloaded. Changing the parent now would add to the load.
 */
static bool parent_is_only_busy(const struct tree *self)
{
    return m6_interface_uses_feedback(self->router, self->parent.hop.link.iface) &&
           tree_now(self) < self->parent.seen_until;
}

static void on_ack_missed(struct m6_router *router, struct m6_timer *timer)
{
    struct tree *self = tree_of(router);
    struct m6_link link = self->parent.hop.link;

    (void)timer;
    if (self->misses < tree_setting(self, TREE_ALLOWED_MISSES)) {
        self->misses++;
        if (tree_setting(self, TREE_QUICK_REPAIR))
            unicast_heartbeat(self);
    } else if (self->misses == 0 || !parent_is_only_busy(self)) {
        m6_neighbor_lose(router, &link, NULL);
    }
}

static void on_due(struct m6_router *router, struct m6_timer *timer)
{
    struct tree *self = tree_of(router);
    m6_time usual = tree_setting(self, TREE_HEARTBEAT_INTERVAL);
    m6_time interval = m6_min(m6_back_off(router, usual), 2 * usual);
    struct tree_message heartbeat = build_heartbeat(self);

    if (!self->place.logical)
        return;
    /* Nodes that sent early heartbeats for the same event must not stay synchronised. */
    m6_arm(
        router, timer,
        router->now + interval -
            m6_jitter(router, self->is_heartbeat_early ? interval / 2 : interval / JITTER_DIVISOR),
        on_due);
    if (self->misses > 0 && !self->is_heartbeat_early && !m6_timer_is_armed(&self->ack_timer)) {
        unicast_heartbeat(self);
    } else {
        self->broadcast_at = router->now;
        await_ack(self);
        m6_tree_broadcast(self, &heartbeat);
    }
    self->is_heartbeat_early = false;
    m6_tree_join_improve(self);
}

void m6_tree_heartbeat_soon(struct tree *self)
{
    m6_time gap = tree_setting(self, TREE_HEARTBEAT_INTERVAL) / JITTER_DIVISOR;

    if (self->is_heartbeat_early && m6_timer_is_armed(&self->heartbeat_timer))
        return;
    self->is_heartbeat_early = true;
    m6_arm_by(self->router, &self->heartbeat_timer,
              m6_max(tree_now(self), self->broadcast_at + gap) + m6_jitter(self->router, gap),
              on_due);
}

/*
 * Only an ack changes the child's place: a parent that has rebooted no longer knows this child, and
 * its heartbeat does not show that.
 */
void m6_tree_heartbeat_hear_from_parent(struct tree *self, const struct tree_message *heartbeat)
{
    self->parent.cost = heartbeat->cost;
    if (tree_is_same_tree(&heartbeat->place, &self->parent.place) &&
        m6_tree_slot_is_base_of(self->parent.place.logical, heartbeat->place.logical))
        self->parent.seen_until = tree_after(self, TREE_CACHE_TIMEOUT);
    else if (tree_has_parent(self) && !m6_timer_is_armed(&self->ack_timer))
        unicast_heartbeat(self);
}

bool m6_tree_heartbeat_hear_ack(struct tree *self, const struct tree_message *ack,
                                const struct m6_link *from)
{
    if (!tree_is_parent(self, from) || ack->ticket != self->parent.ticket)
        return false;
    if (ack->digit == 0) {
        m6_tree_place_lose_parent(self);
        self->parent.is_known = false;
        return true;
    }
    /* A lost parent is not taken back during a join: the join's check assumes that it is lost. */
    if (tree_is_stale(ack->version, self->parent.version) ||
        (self->parent.is_lost && self->attempt.tries > 0))
        return false;
    self->misses = 0;
    m6_cancel(self->router, &self->ack_timer);
    m6_tree_place_take_from_ack(self, ack, NULL);
    /* The parent's packets for this node are failing now, and can wait only briefly. */
    if (ack->cost >= TREE_POOR_LINK_COST)
        m6_tree_join_improve(self);
    return true;
}
