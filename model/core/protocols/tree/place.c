#include "place.h"

#include "children.h"
#include "forward.h"
#include "heartbeat.h"
#include "join.h"
#include "stand_in.h"

/* A parent's word on its link to this node counts for this long. */
#define POOR_FOR (30 * M6_SECOND)

static void note_new_parent(struct tree *self)
{
    static const struct m6_addr default_route = {{0}};

    self->misses = 0;
    m6_cancel(self->router, &self->ack_timer);
    m6_note(self->router, M6_EVENT_ROUTE_CHANGED, &default_route);
}

static void update_mobility(struct tree *self, bool must_register)
{
    struct m6_addr address = tree_address_of(&self->place);

    self->mobility.is_only_agent = self->is_root && !tree_is_real_root(self);
    m6_mip6_set_addresses(&self->mobility, m6_tree_home(self->router),
                          self->place.logical ? &address : NULL, self->is_root, must_register);
}

static void announce_place(struct tree *self)
{
    self->version++;
    m6_tree_children_send_place(self);
    m6_tree_heartbeat_soon(self);
}

/* The IPv6 address is the root's prefix and the logical address (paper, sections 2.1.2 and 2.3). */
static void set_place(struct tree *self, const struct tree_place *place, uint8_t span,
                      bool is_adrift)
{
    struct m6_addr address = tree_address_of(place);
    bool has_moved = !tree_is_same_place(place, &self->place);
    bool must_announce = has_moved || span != self->span || (self->announces_adrift && !is_adrift);
    bool is_other_tree = place->tree_id != self->place.tree_id;

    self->place = *place;
    self->span = span;
    if (!is_adrift) {
        self->announces_adrift = false;
        m6_cancel(self->router, &self->stand_in_timer);
        m6_cancel(self->router, &self->adrift_timer);
    }
    if (has_moved) {
        self->placed_at = tree_now(self);
        m6_assign(self->router, place->logical ? &address : NULL);
        update_mobility(self, is_other_tree);
    }
    if (must_announce)
        announce_place(self);
}

static void forget_parent(struct tree *self)
{
    bool had_parent = tree_has_parent(self);

    self->parent = (struct tree_parent){0};
    if (had_parent)
        note_new_parent(self);
}

static void leave_tree(struct tree *self)
{
    forget_parent(self);
    set_place(self, &(struct tree_place){0}, 0, false);
    self->is_wide = false;
}

static void on_adrift_too_long(struct m6_router *router, struct m6_timer *timer)
{
    (void)timer;
    leave_tree(tree_of(router));
    tree_note_change(tree_of(router));
}

static void become_adrift(struct tree *self)
{
    m6_arm_by(self->router, &self->adrift_timer, tree_after(self, TREE_ORPHAN_TIME),
              on_adrift_too_long);
}

static void note_link_cost(struct tree *self, int cost)
{
    const struct m6_link *link = &self->parent.hop.link;

    if (tree_setting(self, M6_LINK_COSTS) &&
        (cost > M6_GOOD_LINK || m6_link_equal(&self->poor_link.link, link)))
        self->poor_link = (struct tree_poor_link){*link, cost, tree_now(self) + POOR_FOR};
}

void m6_tree_place_take_from_ack(struct tree *self, const struct tree_message *ack,
                                 const struct m6_hop *parent)
{
    struct tree_place place = ack->place;
    bool is_new = parent || self->parent.is_lost;
    bool is_adrift = ack->flags & TREE_IS_ADRIFT;
    bool was_unchanged = tree_is_attached(self) && tree_is_same_place(&self->parent.place, &place);

    self->parent = (struct tree_parent){.is_known = true,
                                        .hop = parent ? *parent : self->parent.hop,
                                        .ticket = ack->ticket,
                                        .version = ack->version,
                                        .place = ack->place,
                                        .cost = parent ? self->attempt.cost : self->parent.cost,
                                        .seen_until = tree_after(self, TREE_CACHE_TIMEOUT)};
    place.logical = tree_child(place.logical, ack->digit);
    if (is_adrift)
        become_adrift(self);
    self->is_root = false;
    set_place(self, &place, ack->span, is_adrift);
    note_link_cost(self, ack->cost);
    if (is_new)
        note_new_parent(self);
    /* The old parent frees this node's digit when it hears a heartbeat with the new ticket. */
    if (parent)
        m6_tree_heartbeat_soon(self);
    m6_tree_join_update(self);
    if (is_new || !was_unchanged)
        m6_tree_forward_retry(self->router);
}

void m6_tree_place_lose_parent(struct tree *self)
{
    if (!tree_has_parent(self))
        return;
    self->parent.is_lost = true;
    note_new_parent(self);
    become_adrift(self);
    m6_tree_join_update(self);
    m6_tree_stand_in_consider(self);
}

void m6_tree_place_stand_in(struct tree *self, const struct tree_place *place)
{
    forget_parent(self);
    self->is_root = true;
    set_place(self, place, 0, false);
    m6_tree_join_update(self);
    tree_note_change(self);
    m6_tree_forward_retry(self->router);
}

void m6_tree_place_announce_adrift(struct tree *self)
{
    if (self->place.logical && !self->announces_adrift) {
        self->announces_adrift = true;
        announce_place(self);
    }
}

static void become_root(struct tree *self)
{
    const struct m6_addr *own = m6_main_address(self->router);
    struct tree_place place = {own ? m6_addr_half(own, 0) : TREE_DEFAULT_PREFIX, TREE_ROOT,
                               self->own_tree_id};

    if (tree_is_stand_in(&place))
        place.tree_id = ++self->own_tree_id;
    self->is_root = true;
    forget_parent(self);
    set_place(self, &place, 0, false);
}

void m6_tree_place_update(struct tree *self)
{
    struct m6_router *router = self->router;
    bool may_stand_in = !tree_is_real_root(self) && tree_setting(self, TREE_STAND_IN_WAIT) > 0;

    if (m6_is_up(router) && (router->has_uplink || tree_setting(self, TREE_IS_ROOT))) {
        become_root(self);
    } else if (!m6_is_up(router) || (self->is_root && !may_stand_in)) {
        self->is_root = false;
        self->own_tree_id++;
        leave_tree(self);
    } else if (!m6_interface_is_active(router, self->parent.hop.link.iface)) {
        m6_tree_place_lose_parent(self);
    }
    update_mobility(self, false);
    m6_tree_join_update(self);
}
