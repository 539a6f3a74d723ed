/* The protocol's table of functions: start and stop, and which part gets which message. */
#include "../neighbor.h"
#include "../share/dht/dht.h"
#include "cache.h"
#include "check.h"
#include "children.h"
#include "flood.h"
#include "forward.h"
#include "heartbeat.h"
#include "join.h"
#include "offer.h"
#include "place.h"
#include "show.h"

#define SITE_PREFIX_BITS 48

static const struct mip6_carrier carrier = {tree_forward_send, tree_forward_retry, tree_reaches};

static void start(struct m6_router *router, bool rebooted)
{
    struct tree *self = tree_of(router);

    self->router = router;
    self->cache = M6_TABLE(router, struct tree_cached, hop.link);
    self->floods = M6_TABLE(router, struct tree_flood, key);
    self->own_tree = m6_random(router);
    self->ticket = m6_random(router);
    self->flood_sequence = (uint16_t)m6_random(router);
    self->may_be_followed = rebooted;
    self->broadcast_at = router->now - tree_setting(self, TREE_HEARTBEAT_INTERVAL);
    mip6_start(&self->mobility, router, &carrier);
}

static void stop(struct m6_router *router)
{
    struct tree *self = tree_of(router);
    struct m6_timer *timers[] = {
        &self->adrift_timer, &self->heartbeat_timer, &self->ack_timer,     &self->child_timer,
        &self->offer_timer,  &self->search_timer,    &self->attempt.timer, NULL};

    for (struct m6_timer **timer = timers; *timer; timer++)
        m6_cancel(router, *timer);
    m6_table_clear(&self->cache);
    m6_table_clear(&self->floods);
    mip6_stop(&self->mobility);
}

static void reconfigure(struct m6_router *router)
{
    struct tree *self = tree_of(router);

    self->mobility.settings =
        (struct mip6_settings){.lifetime = tree_setting(self, TREE_BINDING_LIFETIME),
                               .first_retry = tree_setting(self, TREE_BINDING_RETRY),
                               .max_bindings = tree_setting(self, TREE_MAX_BINDINGS),
                               .direct_routes = tree_setting(self, TREE_DIRECT_ROUTES),
                               .rescue = tree_setting(self, TREE_RETURN_TO_AGENT),
                               .minds_crowds = tree_setting(self, TREE_CALM_JOINS)};
    tree_cache_forget(self, NULL);
    tree_children_lose(self, NULL);
    tree_place_review(self);
    dht_review(router);
    tree_forward_retry(router);
}

static void link_lost(struct m6_router *router, const struct m6_link *link)
{
    struct tree *self = tree_of(router);

    tree_cache_forget(self, link);
    tree_children_lose(self, link);
    tree_join_lose(self, link);
    if (tree_is_parent(self, link))
        tree_place_lose_parent(self);
    dht_review(router);
}

/* Returns false if the message is stale. */
static bool dispatch(struct tree *self, const struct tree_message *message,
                     const struct m6_hop *from, bool broadcast)
{
    switch (message->type) {
    case TREE_JOIN:
        tree_offer_hear_join(self, from);
        break;
    case TREE_OFFER:
        tree_offer_hear_rival(self, message);
        break;
    case TREE_HEARTBEAT:
        tree_children_hear_heartbeat(self, message, from, broadcast);
        tree_cache_hear(self, message, from);
        if (tree_is_parent(self, &from->link))
            tree_heartbeat_hear_parents(self, message);
        break;
    case TREE_ACCEPT:
        tree_children_hear_accept(self, message, from);
        return true;
    case TREE_ACK:
        return tree_join_hear_ack(self, message, &from->link) ||
               tree_heartbeat_hear_ack(self, message, &from->link);
    case TREE_CHECK:
        return tree_check_hear(self, message, from);
    case TREE_VERDICT:
        return tree_check_hear_verdict(self, message, &from->link);
    }
    tree_join_overhear(self, message, from);
    return true;
}

static bool hear(struct m6_router *router, const struct m6_message *heard)
{
    struct tree_message message;

    if (!m6_addr_is_link_local(&heard->source) ||
        !tree_wire_parse(heard->bytes, heard->length, &message))
        return false;

    struct m6_hop sender = {heard->link, heard->source};

    m6_neighbor_spoke(router, &sender);
    if (!dispatch(tree_of(router), &message, &sender, heard->broadcast))
        m6_note(router, M6_EVENT_STALE, &heard->source);
    dht_review(router);
    return true;
}

static bool needs(const struct m6_router *router, const struct m6_message *heard)
{
    const struct tree *self = tree_of(router);
    struct tree_message message;

    return !tree_is_anchored(self) && self->attempt.tries == 0 &&
           tree_wire_parse(heard->bytes, heard->length, &message) &&
           (message.type == TREE_OFFER || message.flags & TREE_HAS_ROOM);
}

/* Whoever names a place gets an answer straight back. */
static const struct m6_addr *choose_source(const struct m6_router *router,
                                           const struct m6_addr *dest)
{
    bool names_a_place = tree_is_logical(m6_addr_half(dest, 1)) &&
                         m6_addr_shares_prefix(dest, &router->assigned, SITE_PREFIX_BITS);

    return tree_of(router)->place.logical && (names_a_place || !tree_home(router))
               ? &router->assigned
               : tree_home(router);
}

static bool next_hop(const struct m6_router *router, const struct m6_addr *dest, struct m6_hop *hop)
{
    const struct m6_hop *found =
        tree_forward_next_hop(tree_of(router), dest, !m6_addr_is_unspecified(dest));

    if (found)
        *hop = *found;
    return found != NULL;
}

const struct m6_protocol m6_tree = {
    .port = TREE_PORT,
    .state_size = sizeof(struct tree),
    .params = tree_params,
    .param_end = TREE_PARAM_END,
    .wrappers = {M6_NEXT_ROUTING},
    .assigns_addresses = true,
    .carries_multicast = true,
    .sharing = &dht_sharing,
    .derive = tree_settings_derive,
    .check = tree_settings_check,
    .start = start,
    .stop = stop,
    .reconfigure = reconfigure,
    .choose_source = choose_source,
    .route_packet = tree_forward_route_packet,
    .admit = tree_forward_admit,
    .unwrap = tree_forward_unwrap,
    .restore = tree_forward_restore,
    .link_lost = link_lost,
    .hear = hear,
    .needs = needs,
    .name_message = tree_wire_name,
    .name_packet = tree_wire_name_packet,
    .next_hop = next_hop,
    .each_route = tree_show_routes,
    .each_fact = tree_show_facts,
};
