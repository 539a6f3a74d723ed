/*
 * A distributed hash table (DHT) on the tree, as a method of file sharing (see share/share.c). This
 * file also defines the protocol's table: the tree together with its hash table.
 *
 * From the paper (section 2.4): a name or keyword is hashed to a key, and the key selects the node
 * that stores where the object is. The paper does not say how, if no node has the key as its
 * address. Everything below is ours.
 *
 * Starting at the root, each node either keeps a key or gives it to one of its children. It decides
 * by its split: a weight for itself and one for each child's subtree. The node that keeps a key is
 * the key's owner. A node that has an object is a provider.
 *
 * Data model. `struct dht` in state.h has:
 *
 *   split         this node's weights
 *   map           up to MapSize splits of other nodes, to calculate an owner without the root
 *   entries       as an owner: for each key, object and provider, the object's record and the
 *                 provider's place. Up to MaxEntries; an entry expires unless it is renewed
 *   publications  as a provider: for each key of each object, its owner and when to renew it
 *
 * A full table takes no new entry. Messages are routed by logical address, as data packets are:
 *
 *   publish, withdraw  go to the key's owner, and add to or remove from its `entries`
 *   stored             acknowledges either
 *   search, locate     go to the key's owner, which sends an answer from its `entries`
 *   request            goes to the provider's place; blocks come back to the sender's place
 *   report             takes a changed split to the root
 *   bulletin           takes changed splits from the root to every node. Each node updates its map,
 *                      removes the entries that it no longer owns, and publishes again what moved
 *
 * While nothing is published in a tree, it sends no reports and no bulletins.
 *
 * Files: split.c, map.c, entry.c and publication.c each keep one of the four parts above. route.c
 * routes messages, bulletin.c handles reports and bulletins, and wire.c has the formats.
 */
#include "../../../share/share.h"
#include "../children.h"
#include "../tree.h"
#include "bulletin.h"
#include "entry.h"
#include "map.h"
#include "publication.h"
#include "route.h"

_Static_assert(TREE_PARAM_END + DHT_PARAM_END <= M6_MAX_PARAMS, "a config must hold them all");

static const struct m6_param params[DHT_PARAM_END] = {
    SHARE_PARAMS,
    M6_TIME("RefreshInterval", 30 * M6_SECOND, 30 * M6_SECOND, M6_SECOND, M6_HOUR,
            "Longest time between renewals of an entry. An entry expires after three times this."),
    M6_COUNT("MaxEntries", 4096, 4096, 1, 1000000,
             "Most entries that a node stores for the keys that it owns."),
    M6_COUNT("MapSize", 512, 0, 0, 100000,
             "Most splits of other nodes that a node keeps. With 0, every search goes through the "
             "root."),
};

/* A node at a new place owns other keys, and its own entries name its old place. */
static void on_tree_change(struct m6_router *router)
{
    struct dht *self = dht_of(router);
    const struct tree_place *place = &tree_of(router)->place;

    if (!tree_is_same_place(place, &self->place)) {
        if (!tree_is_same_tree(place, &self->place)) {
            m6_table_clear(&self->map);
            self->has_bulletin = false;
        }
        m6_dht_bulletin_stop(self);
        m6_table_clear(&self->entries);
        self->place = *place;
        self->split = (struct dht_split){place->logical, .version = self->split.version};
        m6_dht_publication_apply_split(self, NULL);
    }
    if (dht_is_active(self))
        m6_dht_bulletin_update_split(self);
}

static void each_fact(const struct m6_router *router, m6_fact_fn *visit, void *context)
{
    m6_tree_show_facts(router, visit, context);
    if (dht_of(router)->active_until > 0)
        visit(context, &(struct m6_fact){"share_entries", M6_FACT_NUMBER,
                                         .number = (double)dht_of(router)->entries.count});
}

static void ask(struct share *self, struct share_message *message)
{
    if (share_setting(self, DHT_MAP_SIZE) == 0)
        message->flags |= DHT_WITHOUT_MAPS;
    m6_dht_route_send(self, message);
}

static void request(struct share *self, struct share_message *message,
                    const struct share_route *route)
{
    message->to = route->place;
    m6_dht_route_send(self, message);
}

/* A parent or child that is still heard is kept: losing it would move keys, and add to the load. */
static bool is_only_busy(const struct tree *tree, const struct m6_link *link)
{
    const struct m6_neighbor *known = m6_neighbor_find(tree->router, link);

    return (tree_is_parent(tree, link) || m6_tree_children_slot_of(tree, link)) && known &&
           tree_now(tree) < known->heard_at + tree_setting(tree, TREE_HEARTBEAT_INTERVAL);
}

static void hear(struct share *share, struct share_message *message, const struct m6_hop *neighbor,
                 bool has_failed)
{
    struct dht *self = dht_of(share->router);

    if (has_failed && is_only_busy(tree_of(share->router), &neighbor->link))
        return;
    if (has_failed)
        m6_neighbor_lose(share->router, &neighbor->link, NULL);
    if (message->type == DHT_BULLETIN) {
        if (!has_failed && tree_is_parent(tree_of(share->router), &neighbor->link))
            m6_dht_bulletin_hear(self, message);
    } else if (has_failed) {
        m6_dht_route_forward(self, message);
    } else {
        m6_dht_route_relay(self, message, &neighbor->link);
    }
}

static const struct share_method method = {
    .format = &m6_dht_format,
    .has_one_responder = true,
    .ask = ask,
    .request = request,
    .hear = hear,
    .announce = m6_dht_publication_announce,
    .retract = m6_dht_publication_retract,
    .is_announced = m6_dht_publication_is_announced,
};

static void start(struct m6_router *router)
{
    *dht_of(router) = (struct dht){.map = M6_TABLE(router, struct dht_map_entry, split.place),
                                   .entries = M6_TABLE(router, struct dht_entry, name),
                                   .publications = M6_TABLE(router, struct dht_publication, name)};
    m6_share_start(router, &method);
    tree_of(router)->on_change = on_tree_change;
}

static void stop(struct m6_router *router)
{
    struct dht *self = dht_of(router);

    m6_share_stop(router);
    m6_dht_bulletin_stop(self);
    m6_table_clear(&self->map);
    m6_table_clear(&self->entries);
    m6_table_clear(&self->publications);
}

static const struct m6_sharing sharing = {SHARE_METHOD(struct dht, params, m6_dht_wire_name),
                                          .check = m6_share_check};

const struct m6_protocol m6_tree = {
    TREE_PROTOCOL,
    .name = "tree",
    .summary = "Tree-prefix routing: nodes form a tree, and each address gives a position in it.",
    .each_fact = each_fact,
    .sharing = &sharing,
};
