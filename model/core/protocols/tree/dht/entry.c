#include "entry.h"

#include "map.h"
#include "route.h"
#include "split.h"

static void on_expired(struct m6_router *router, struct m6_timer *timer)
{
    m6_table_remove(&dht_of(router)->entries, m6_entry_of_timer(timer));
}

static bool owns_by_map(const struct dht *self, uint64_t key)
{
    return m6_dht_map_look_up(self, key, TREE_ROOT) == self->place.logical;
}

/*
 * The sender's map differs from this node's, so the message goes down without maps from the last
 * node on which they agree. Starting at the root would overload it after each large change.
 */
static void send_without_maps(struct dht *self, struct share_message message)
{
    tree_logical here = self->place.logical;
    tree_logical owner = m6_dht_map_look_up(self, message.key, TREE_ROOT);

    message.flags |= DHT_WITHOUT_MAPS;
    message.to = owner == here ? TREE_ROOT : tree_common_ancestor(here, owner);
    m6_dht_route_forward(self, &message);
}

void m6_dht_entry_change(struct dht *self, const struct share_message *message)
{
    struct share_message stored = share_reply_to(message, DHT_STORED);
    struct m6_reader body = message->body;
    uint64_t provider = m6_read_u64(&body);
    struct share_record record;
    bool is_publish = m6_share_record_read(&body, message->flags, &record);
    bool is_behind = (uint16_t)(self->bulletin_number - message->round) > INT16_MAX;

    if (!(message->flags & DHT_WITHOUT_MAPS) && (is_behind || !owns_by_map(self, message->key))) {
        send_without_maps(self, *message);
        return;
    }
    stored.object = is_publish ? m6_share_id_of(&record.object) : message->object;

    struct dht_entry_key name = {message->key, stored.object, provider};
    struct dht_entry *entry =
        is_publish ? m6_table_obtain(&self->entries, &name, dht_setting(self, DHT_MAX_ENTRIES))
                   : m6_table_find(&self->entries, &name);

    if (is_publish && !entry)
        return;
    if (is_publish) {
        entry->record = record;
        m6_arm(self->share.router, &entry->entry.timer, dht_expiry(self), on_expired);
    } else if (entry) {
        m6_table_remove(&self->entries, entry);
    }
    m6_dht_route_send(&self->share, &stored);
}

void m6_dht_entry_answer(struct dht *self, const struct share_message *query)
{
    struct share_message reply = share_reply_to(query, SHARE_ANSWER);
    uint8_t bytes[SHARE_MAX_BODY];
    struct m6_writer records = {.start = bytes, .capacity = sizeof bytes};
    uint32_t matches = 0;

    for (const struct dht_entry *at = m6_table_first(&self->entries);
         at && !(reply.flags & SHARE_HAS_MORE); at = m6_table_next(at)) {
        if (at->name.key == query->key &&
            share_is_asked_for(query, at->name.object, &at->record.object) &&
            matches++ >= query->offset &&
            !m6_share_record_write(&records, &at->record.object, at->record.provider))
            reply.flags |= SHARE_HAS_MORE;
    }
    reply.body = share_body_of(&records);
    if (matches > 0 || query->flags & DHT_WITHOUT_MAPS || owns_by_map(self, query->key))
        m6_dht_route_send(&self->share, &reply);
    else
        send_without_maps(self, *query);
}

/*
 * An owner accepts a renewal only after it has heard the bulletin that caused the renewal. So that
 * bulletin cannot remove the renewed entry here.
 */
void m6_dht_entry_apply_split(struct dht *self, const struct dht_split *split)
{
    for (struct dht_entry *at = m6_table_first(&self->entries), *next; at; at = next) {
        next = m6_table_next(at);
        if (m6_dht_split_moves(split, at->name.key, self->place.logical) ||
            m6_dht_split_disconnects(split, at->record.provider))
            m6_table_remove(&self->entries, at);
    }
}
