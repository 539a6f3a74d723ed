#include "children.h"

#include "check.h"
#include "heartbeat.h"

/* A node that is changing its parent takes no child: it could end up below that child. */
static bool accepts_children(const struct tree *self)
{
    return tree_is_attached(self) && self->attempt.tries == 0;
}

static uint8_t first_free_slot(const struct tree *self)
{
    uint8_t slot = 1;

    while (slot <= self->slots_used && self->children[slot - 1].state != TREE_CHILD_FREE)
        slot++;
    return slot;
}

static bool has_address(const struct tree *self, uint8_t slot)
{
    return self->place.logical && m6_tree_slot_range(self, slot).digit != 0;
}

static bool needs_widening(const struct tree *self, uint8_t slot)
{
    return slot == TREE_MAX_CHILDREN + 1 && !has_address(self, slot) &&
           tree_depth(self->place.logical) + 1 < TREE_MAX_DEPTH;
}

uint8_t m6_tree_children_free_slot(const struct tree *self)
{
    uint8_t slot = first_free_slot(self);

    return accepts_children(self) && slot <= m6_tree_slots_offered(self) &&
                   (has_address(self, slot) || needs_widening(self, slot))
               ? slot
               : 0;
}

bool m6_tree_children_could_widen(const struct tree *self)
{
    uint8_t slot = first_free_slot(self);

    return tree_setting(self, TREE_ELASTIC_ADDRESSES) && accepts_children(self) &&
           slot > m6_tree_slots_offered(self) && slot <= TREE_MAX_SLOTS &&
           (has_address(self, slot) || needs_widening(self, slot));
}

static uint8_t take_slot(struct tree *self)
{
    bool is_promised = tree_now(self) < self->widens_until && m6_tree_children_could_widen(self);
    uint8_t slot = is_promised ? first_free_slot(self) : m6_tree_children_free_slot(self);

    /* The fifteenth child moves down a level, to make room for the sixteenth. */
    if (needs_widening(self, slot)) {
        self->is_wide = true;
        self->version++;
        m6_tree_children_send_place(self);
    }
    return slot;
}

uint8_t m6_tree_children_slot_of(const struct tree *self, const struct m6_link *link)
{
    for (uint8_t slot = 1; slot <= self->slots_used; slot++) {
        const struct tree_child *child = &self->children[slot - 1];

        if (child->state != TREE_CHILD_FREE && m6_link_equal(&child->hop.link, link))
            return slot;
    }
    return 0;
}

const struct tree_child *m6_tree_children_at(const struct tree *self, uint8_t slot)
{
    return slot > 0 && slot <= self->slots_used &&
                   self->children[slot - 1].state == TREE_CHILD_JOINED
               ? &self->children[slot - 1]
               : NULL;
}

uint16_t m6_tree_children_size(const struct tree *self)
{
    int64_t size = 1;

    for (uint8_t slot = 1; slot <= self->slots_used; slot++) {
        if (m6_tree_children_at(self, slot))
            size += m6_max(self->children[slot - 1].size, 1);
    }
    return (uint16_t)m6_min(size, UINT16_MAX);
}

static void refuse(struct tree *self, const struct m6_hop *to, uint32_t ticket)
{
    m6_tree_unicast(self, &(struct tree_message){.type = TREE_ACK, .ticket = ticket}, to);
}

static void remove_child(struct tree *self, struct tree_child *child)
{
    if (child->state != TREE_CHILD_LOST)
        refuse(self, &child->hop, child->ticket);
    child->state = TREE_CHILD_FREE;
}

static void acknowledge(struct tree *self, uint8_t slot)
{
    struct tree_child *child = &self->children[slot - 1];
    struct tree_range range = m6_tree_slot_range(self, slot);
    bool is_adrift =
        self->announces_adrift || (tree_is_stand_in(&self->place) && !child->is_extended);
    struct tree_message ack = {.type = TREE_ACK,
                               .flags = is_adrift ? TREE_IS_ADRIFT : 0,
                               .digit = range.digit,
                               .span = range.span,
                               .cost = m6_link_cost(self->router, &child->hop.link),
                               .ticket = child->ticket,
                               .version = self->version,
                               .place = {self->place.prefix, range.base, self->place.tree_id}};

    if (!has_address(self, slot)) {
        remove_child(self, child);
        return;
    }
    child->state = TREE_CHILD_JOINED;
    self->may_have_descendants = true;
    self->child_acked_at = tree_now(self);
    m6_tree_unicast(self, &ack, &child->hop);
}

/* The child timer releases the address of a silent child (paper, section 2.1.3). */
static void on_child_due(struct m6_router *router, struct m6_timer *timer)
{
    struct tree *self = tree_of(router);

    for (struct tree_child *at = self->children; at < self->children + self->slots_used; at++) {
        m6_time due = at->heard_at + tree_setting(self, TREE_CHILD_TIMEOUT);

        if (due <= router->now)
            at->state = TREE_CHILD_FREE;
        else if (at->state != TREE_CHILD_FREE)
            m6_arm_by(router, timer, due, on_child_due);
    }
    tree_note_change(tree_of(router));
}

static void refresh_child(struct tree *self, struct tree_child *child)
{
    child->heard_at = tree_now(self);
    m6_arm_by(self->router, &self->child_timer, tree_after(self, TREE_CHILD_TIMEOUT), on_child_due);
}

void m6_tree_children_hear_accept(struct tree *self, const struct tree_message *accept,
                                  const struct m6_hop *from)
{
    uint8_t known = m6_tree_children_slot_of(self, &from->link);
    uint8_t slot = known ? known : take_slot(self);

    if (slot == 0) {
        refuse(self, from, accept->ticket);
        return;
    }

    struct tree_child *child = &self->children[slot - 1];

    if (known && tree_is_stale(accept->ticket, child->ticket)) {
        m6_note(self->router, M6_EVENT_STALE, &from->addr);
        return;
    }

    bool is_repeat = known && accept->ticket == child->ticket && child->state == TREE_CHILD_JOINED;

    *child = (struct tree_child){TREE_CHILD_CHECKING, *from,
                                 .is_extended = accept->flags & TREE_IS_EXTENDED,
                                 .ticket = accept->ticket};
    self->slots_used = (uint8_t)m6_max(self->slots_used, slot);
    refresh_child(self, child);
    if (is_repeat)
        acknowledge(self, slot);
    else if (accept->flags & TREE_NEEDS_CHECK)
        m6_tree_check_begin(self, slot, accept);
    else
        m6_tree_children_finish_check(self, slot, accept->ticket, true);
}

bool m6_tree_children_finish_check(struct tree *self, uint8_t slot, uint32_t ticket, bool is_safe)
{
    struct tree_child *child = &self->children[slot - 1];

    if (child->state != TREE_CHILD_CHECKING || child->ticket != ticket)
        return false;
    if (!is_safe || !accepts_children(self)) {
        remove_child(self, child);
        return true;
    }
    acknowledge(self, slot);
    /* Telling all neighbours that there is no more room saves many refusals. */
    if (tree_setting(self, TREE_CALM_JOINS) && m6_tree_children_free_slot(self) == 0)
        m6_tree_heartbeat_soon(self);
    return true;
}

void m6_tree_children_hear_heartbeat(struct tree *self, const struct tree_message *heartbeat,
                                     const struct m6_hop *from, bool broadcast)
{
    uint8_t slot = m6_tree_children_slot_of(self, &from->link);
    struct tree_child *child = slot ? &self->children[slot - 1] : NULL;

    if (child && child->ticket == heartbeat->ticket && child->state != TREE_CHILD_CHECKING) {
        child->size = heartbeat->size;
        refresh_child(self, child);
        acknowledge(self, slot);
        return;
    }
    if (child && tree_is_stale(child->ticket, heartbeat->ticket))
        child->state = TREE_CHILD_FREE;
    if (!broadcast)
        refuse(self, from, heartbeat->ticket);
}

void m6_tree_children_send_place(struct tree *self)
{
    for (uint8_t slot = 1; slot <= self->slots_used; slot++) {
        if (self->children[slot - 1].state != TREE_CHILD_FREE && !has_address(self, slot))
            remove_child(self, &self->children[slot - 1]);
        else if (m6_tree_children_at(self, slot))
            acknowledge(self, slot);
    }
}

void m6_tree_children_lose(struct tree *self, const struct m6_link *link)
{
    for (struct tree_child *at = self->children; at < self->children + self->slots_used; at++) {
        if (at->state != TREE_CHILD_FREE &&
            (link ? m6_link_equal(&at->hop.link, link)
                  : !m6_interface_is_active(self->router, at->hop.link.iface)))
            at->state = at->state == TREE_CHILD_CHECKING ? TREE_CHILD_FREE : TREE_CHILD_LOST;
    }
}
