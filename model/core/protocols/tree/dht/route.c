#include "route.h"

#include "../../../share/catalog.h"
#include "../../../share/route.h"
#include "../../../share/share.h"
#include "../forward.h"
#include "../slot.h"
#include "bulletin.h"
#include "entry.h"
#include "map.h"
#include "publication.h"
#include "split.h"

/* Above this load, each further percent sheds one percent of the searches. */
#define LEAST_LOAD_TO_SHED 50

static bool is_for_owner(const struct share_message *message)
{
    return message->type == SHARE_SEARCH || message->type == SHARE_LOCATE ||
           message->type == DHT_PUBLISH || message->type == DHT_WITHDRAW;
}

static tree_logical look_up(const struct dht *self, const struct share_message *message)
{
    return message->flags & DHT_WITHOUT_MAPS ? message->to
                                             : m6_dht_map_look_up(self, message->key, message->to);
}

/* Sets `to` to the likely owner of the key. This node's own split overrides what the map says. */
static void choose_owner(struct dht *self, struct share_message *message)
{
    tree_logical here = self->place.logical;

    message->to = look_up(self, message);
    if (message->to != here && !m6_tree_slot_towards(tree_of(self->share.router), message->to))
        return;
    m6_dht_bulletin_update_split(self);

    uint8_t digit = m6_dht_split_choose(&self->split, message->key);

    if (digit == 0) {
        message->to = here;
    } else if (m6_dht_split_digit_towards(&self->split, message->to) != digit) {
        message->to = dht_split_child(&self->split, digit);
        message->to = look_up(self, message);
    }
}

static void learn_providers(struct dht *self, const struct share_message *answer)
{
    struct m6_reader body = answer->body;

    for (struct share_record record; m6_share_record_read(&body, answer->flags, &record);)
        m6_share_route_learn(
            &self->share, m6_share_id_of(&record.object),
            (struct share_route){.place = record.provider,
                                 .distance = tree_distance(self->place.logical, record.provider)});
}

static void handle(struct dht *self, const struct share_message *message)
{
    if (message->type == SHARE_ANSWER)
        learn_providers(self, message);
    if (message->type == DHT_PUBLISH || message->type == DHT_WITHDRAW)
        m6_dht_entry_change(self, message);
    else if (is_for_owner(message))
        m6_dht_entry_answer(self, message);
    else if (message->type == DHT_STORED)
        m6_dht_publication_hear_stored(self, message);
    else if (message->type == DHT_REPORT)
        m6_dht_bulletin_hear_report(self, message);
    else if (message->type == SHARE_REQUEST)
        m6_share_catalog_serve(&self->share, message, m6_dht_route_send);
    else
        m6_share_receive(&self->share, message);
}

/*
 * Ours (YieldToData): searches that fill a queue push out the reports, bulletins and publishes
 * without which they cannot succeed. A search that is shed is repeated later by its sender.
 */
static bool is_shed(struct dht *self, const struct share_message *message)
{
    struct m6_router *router = self->share.router;
    int percent = message->type == SHARE_SEARCH ? m6_own_load(router) - LEAST_LOAD_TO_SHED : 0;

    return percent > 0 && (int)(m6_random(router) % 100) < percent;
}

void m6_dht_route_forward(struct dht *self, struct share_message *message)
{
    tree_logical here = self->place.logical;

    if (!here)
        return;
    if (here == TREE_ROOT && message->type == DHT_PUBLISH)
        m6_dht_bulletin_activate(self);
    if (is_for_owner(message))
        choose_owner(self, message);

    struct m6_addr dest = m6_addr_join(self->place.prefix, message->to);
    const struct m6_hop *hop = m6_tree_forward_next_hop(tree_of(self->share.router), &dest,
                                                        (message->flags & DHT_DETOURS) == 0);

    message->distance = tree_distance(here, message->to);
    if (message->to == here) {
        handle(self, message);
    } else if (hop) {
        if (!is_shed(self, message))
            m6_share_send(&self->share, message, hop);
    } else if (message->type == SHARE_REQUEST &&
               m6_tree_slot_towards(tree_of(self->share.router), message->to)) {
        struct share_message gone = share_reply_to(message, SHARE_GONE);

        m6_dht_route_send(&self->share, &gone);
    }
}

void m6_dht_route_send(struct share *share, struct share_message *message)
{
    struct dht *self = dht_of(share->router);

    message->flags |= SHARE_HAS_PLACES;
    message->from = self->place.logical;
    message->to = message->to ? message->to : TREE_ROOT;
    m6_dht_route_forward(self, message);
}

/*
 * As with data, a message that came no nearer takes no more short cuts. Three detours are allowed.
 */
void m6_dht_route_relay(struct dht *self, struct share_message *message, const struct m6_link *from)
{
    if (!m6_tree_forward_is_nearer(tree_of(self->share.router), message->to, message->distance,
                                   from)) {
        if ((message->flags & DHT_DETOURS) == DHT_DETOURS)
            return;
        message->flags++;
    }
    m6_dht_route_forward(self, message);
}
