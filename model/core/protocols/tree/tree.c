/*
 * Tree-prefix routing. "The paper" in these files is "Global Connectivity for Mobile IPv6-based Ad
 * Hoc Networks". "Ours" marks what we have added.
 *
 * The nodes form a tree whose root is an access router. A node's logical address is its parent's
 * with one more digit, as in 1.2.1 (paper, section 2.1). So an address shows the path to its node,
 * and no route has to be discovered.
 *
 * Data model. `struct tree` in state.h has:
 *
 *   place       this node's prefix, logical address and tree id. It changes with the parent's
 *   parent      the parent's link and place
 *   children    by slot: up to 15, or more with ElasticAddresses (slot.h)
 *   candidates  up to 8 neighbours that could become the parent. A better one replaces the worst
 *   cache       up to CacheSize other neighbours, as short cuts. A better one replaces the worst
 *   floods      up to MaxMulticasts multicasts already seen. While it is full, new ones are dropped
 *   mobility    Mobile IPv6 (mip6/), which keeps the node reachable at its home address
 *
 * Addresses change and are reused. So parent and child know each other by link address and by a
 * ticket, a number that the child chooses for each join. A node is "adrift" while it has a place
 * but no route to the root, and "attached" while it has both.
 *
 * A packet first goes to Mobile IPv6, which may put it in a tunnel. It then gets a routing header.
 * Each node sends it to the parent, child or cached neighbour that is nearest to the destination
 * (paper, section 2.2.1). A packet for another prefix goes to the root, and out through its uplink.
 * A multicast is flooded (section 2.2.2).
 *
 * Messages:
 *
 *   join, offer     a node asks for a parent, and neighbours with room answer; fills `candidates`
 *   accept          the node chooses one of them, which adds it to `children`
 *   check, verdict  ours: before it answers, the new parent tests that no loop will form
 *   ack, refusal    the parent's answer to an accept or a heartbeat; sets the child's `place`
 *   heartbeat       keeps the sender in its parent's `children`, and fills its other neighbours'
 *                   `cache` and `candidates`
 *
 * Files:
 *
 *   this file, its header  the entries of the protocol's table; passes each message to its handler
 *   logical.h, place.c     logical addresses; changes of this node's place
 *   wire.c, wrap.c         parse and write messages; add and remove the routing header
 *   settings.c, state.c    the parameters; helpers for sending
 *   join.c, candidate.c    the search for a parent
 *   offer.c, children.c    the parent's side of a join
 *   slot.c                 which address each child gets
 *   stand_in.c, guided.c   a root for nodes without one; packets that follow guides
 *   check.c, heartbeat.c   the test for loops; supervising the parent
 *   forward.c, cache.c     unicast packets; short cuts
 *   flood.c                multicast packets
 *   show.c, inspect.c      values for `status`; the analysis of captures
 *   dht/                   a hash table for file sharing, built on these files. It defines the
 *                          protocol's table, and learns of changes through `on_change`
 */
#include "tree.h"

#include "../../mip6/deputy.h"
#include "cache.h"
#include "candidate.h"
#include "check.h"
#include "children.h"
#include "flood.h"
#include "forward.h"
#include "guided.h"
#include "heartbeat.h"
#include "join.h"
#include "offer.h"
#include "place.h"
#include "show.h"
#include "stand_in.h"

static const struct mip6_routing routing = {m6_tree_forward_send, m6_tree_forward_retry,
                                            m6_tree_contains};

void m6_tree_start(struct m6_router *router, bool rebooted)
{
    struct tree *self = tree_of(router);

    self->router = router;
    self->cache = M6_TABLE(router, struct tree_cached, hop.link);
    self->floods = M6_TABLE(router, struct tree_flood, key);
    self->own_tree_id = m6_random(router);
    self->ticket = m6_random(router);
    self->flood_sequence = (uint16_t)m6_random(router);
    self->may_have_descendants = rebooted;
    self->child_acked_at = router->now;
    self->broadcast_at = router->now - tree_setting(self, TREE_HEARTBEAT_INTERVAL);
    m6_mip6_start(&self->mobility, router, &routing);
}

void m6_tree_stop(struct m6_router *router)
{
    struct tree *self = tree_of(router);
    struct m6_timer *timers[] = {&self->adrift_timer,  &self->heartbeat_timer,
                                 &self->ack_timer,     &self->child_timer,
                                 &self->offer_timer,   &self->search_timer,
                                 &self->attempt.timer, &self->stand_in_timer,
                                 &self->guide_timer,   NULL};

    for (struct m6_timer **timer = timers; *timer; timer++)
        m6_cancel(router, *timer);
    m6_table_clear(&self->cache);
    m6_table_clear(&self->floods);
    m6_mip6_stop(&self->mobility);
}

void m6_tree_reconfigure(struct m6_router *router)
{
    struct tree *self = tree_of(router);

    self->mobility.settings =
        (struct mip6_settings){.lifetime = tree_setting(self, TREE_BINDING_LIFETIME),
                               .first_retry = tree_setting(self, TREE_BINDING_RETRY),
                               .poll_interval = tree_setting(self, TREE_AGENT_POLL_INTERVAL),
                               .max_bindings = tree_setting(self, TREE_MAX_BINDINGS),
                               .direct_routes = tree_setting(self, TREE_DIRECT_ROUTES),
                               .return_to_agent = tree_setting(self, TREE_RETURN_TO_AGENT),
                               .counts_every_hop = tree_setting(self, TREE_COUNT_EVERY_HOP),
                               .adapts_to_density = tree_setting(self, TREE_CALM_JOINS)};
    m6_guide_configure(router, tree_setting(self, TREE_GUIDE_INTERVAL), m6_tree_guided_take_way);
    m6_expect_broadcasts(router, tree_setting(self, TREE_HEARTBEAT_INTERVAL));
    m6_tree_cache_forget(self, NULL);
    m6_tree_children_lose(self, NULL);
    m6_tree_place_update(self);
    tree_note_change(tree_of(router));
    m6_tree_forward_retry(router);
}

void m6_tree_link_lost(struct m6_router *router, const struct m6_link *link)
{
    struct tree *self = tree_of(router);

    m6_tree_cache_forget(self, link);
    m6_tree_children_lose(self, link);
    m6_tree_join_lose(self, link);
    if (tree_is_parent(self, link))
        m6_tree_place_lose_parent(self);
    tree_note_change(tree_of(router));
}

/* Returns false if the message is stale. */
static bool dispatch(struct tree *self, const struct tree_message *message,
                     const struct m6_hop *from, bool broadcast)
{
    switch (message->type) {
    case TREE_JOIN:
        m6_tree_offer_hear_join(self, message, from);
        break;
    case TREE_OFFER:
        m6_tree_offer_hear_other(self, message);
        break;
    case TREE_HEARTBEAT:
        m6_tree_children_hear_heartbeat(self, message, from, broadcast);
        m6_tree_cache_hear(self, message, from);
        if (tree_is_parent(self, &from->link))
            m6_tree_heartbeat_hear_from_parent(self, message);
        break;
    case TREE_ACCEPT:
        m6_tree_children_hear_accept(self, message, from);
        return true;
    case TREE_ACK:
        return m6_tree_join_hear_ack(self, message, &from->link) ||
               m6_tree_heartbeat_hear_ack(self, message, &from->link);
    case TREE_CHECK:
        return m6_tree_check_hear(self, message, from);
    case TREE_VERDICT:
        return m6_tree_check_hear_verdict(self, message, &from->link);
    }
    m6_tree_join_overhear(self, message, from);
    return true;
}

bool m6_tree_hear(struct m6_router *router, const struct m6_message *heard)
{
    struct tree_message message;

    if (!m6_addr_is_link_local(&heard->source) ||
        !m6_tree_wire_parse(heard->bytes, heard->length, &message))
        return false;

    struct m6_hop sender = {heard->link, heard->source};

    m6_neighbor_spoke(router, &sender);
    if (!dispatch(tree_of(router), &message, &sender, heard->broadcast))
        m6_note(router, M6_EVENT_STALE, &heard->source);
    tree_note_change(tree_of(router));
    return true;
}

/* A weak link is worth a probe if it leads to a parent that is needed, or to a far better one. */
bool m6_tree_accepts_weak_link(const struct m6_router *router, const struct m6_message *heard)
{
    const struct tree *self = tree_of(router);
    struct tree_message message;

    if (self->attempt.tries > 0 || !m6_tree_wire_parse(heard->bytes, heard->length, &message) ||
        !(message.type == TREE_OFFER || message.flags & TREE_HAS_ROOM))
        return false;
    if (!tree_is_attached(self) || tree_rank(&message.place) != tree_rank(&self->place))
        return !tree_is_attached(self) || tree_rank(&message.place) > tree_rank(&self->place);
    return tree_setting(self, M6_LINK_COSTS) &&
           message.cost + m6_tree_link_cost(self, &heard->link) * 3 / 2 + 2 * TREE_WEAK_LINK_COST <
               m6_tree_path_cost(self);
}

bool m6_tree_takes_over(struct m6_router *router, const struct m6_addr *dest)
{
    return m6_mip6_deputy_take_over(&tree_of(router)->mobility, dest);
}

bool m6_tree_answers_probes(const struct m6_router *router, const struct m6_message *heard)
{
    struct tree_message message;

    (void)router;
    return m6_tree_wire_parse(heard->bytes, heard->length, &message) &&
           (message.has_cost || (message.type == TREE_JOIN && message.flags & TREE_IS_EXTENDED));
}

/* Packets to a tree address are sent from our tree address, so replies bypass the home agent. */
const struct m6_addr *m6_tree_choose_source(const struct m6_router *router,
                                            const struct m6_addr *dest)
{
    bool is_tree_address = tree_is_logical(m6_addr_half(dest, 1)) &&
                           m6_addr_shares_prefix(dest, &router->assigned, MIP6_SITE_BITS);

    return tree_of(router)->place.logical && (is_tree_address || !m6_tree_home(router))
               ? &router->assigned
               : m6_tree_home(router);
}

bool m6_tree_next_hop(const struct m6_router *router, const struct m6_addr *dest,
                      struct m6_hop *hop)
{
    const struct m6_hop *found =
        m6_tree_forward_next_hop(tree_of(router), dest, !m6_addr_is_unspecified(dest));

    if (found)
        *hop = *found;
    return found != NULL;
}

const char *m6_tree_name_link_detection(const struct m6_config *config)
{
    (void)config;
    return "heartbeats";
}

const struct m6_message_kind m6_tree_messages[] = {
    {"join", .help = "A node without a parent asks its neighbours for offers."},
    {"offer", .help = "A node answers a join: it has room for another child."},
    {"accept", .help = "A node asks the neighbour that it has chosen to become its parent."},
    {"ack", .help = "A parent gives a child its address, or confirms the address."},
    {"refusal", .help = "A node tells a neighbour that it is not, or no longer, its parent."},
    {"heartbeat", .help = "A node tells its parent and its other neighbours its address."},
    {"check", .help = "Goes up to the root, to test that a new child would not form a loop."},
    {"verdict", .help = "Brings the result of a check back down."},
    {"binding_update",
     .help = "Mobile IPv6: a node tells its home agent or a correspondent its care-of address."},
    {"binding_ack", .help = "Mobile IPv6: a home agent accepts or rejects a binding update."},
    {"binding_error",
     .help = "Mobile IPv6: a home agent tells a node that it has no binding for it."},
    {0},
};
