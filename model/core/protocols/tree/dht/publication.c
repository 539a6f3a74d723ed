#include "publication.h"

#include "map.h"
#include "route.h"
#include "split.h"

#define FIRST_WAIT (500 * M6_MS)
#define MAX_DOUBLINGS 4
/* After this many tries to withdraw it, the entry is left to expire. */
#define WITHDRAW_TRIES 5
/* All providers hear of a change at the same time. Jitter keeps their messages apart. */
#define MOVE_JITTER (500 * M6_MS)
#define JITTER_PER_PUBLICATION (5 * M6_MS)

static void send_publication(struct dht *self, const struct dht_publication *publication)
{
    const struct share_item *item =
        publication->is_withdrawn ? NULL
                                  : m6_table_find(&self->share.items, &publication->name.object);
    uint8_t bytes[sizeof self->provider + SHARE_MAX_RECORD];
    struct m6_writer body = {.start = bytes, .capacity = sizeof bytes};

    m6_write_u64(&body, self->provider);
    if (item)
        m6_share_record_write(&body, &item->object, self->place.logical);
    m6_dht_route_send(&self->share, &(struct share_message){
                                        .type = item ? DHT_PUBLISH : DHT_WITHDRAW,
                                        .flags = publication->has_moved ? 0 : DHT_WITHOUT_MAPS,
                                        .round = (uint16_t)self->bulletin_number,
                                        .id = publication->id,
                                        .key = publication->name.key,
                                        .object = publication->name.object,
                                        .body = share_body_of(&body)});
}

static void on_due(struct m6_router *router, struct m6_timer *timer)
{
    struct dht_publication *publication = m6_entry_of_timer(timer);
    m6_time wait = FIRST_WAIT << m6_min(m6_max(publication->tries, m6_share_backoff(router->share)),
                                        MAX_DOUBLINGS);

    if (publication->is_withdrawn && publication->tries >= WITHDRAW_TRIES) {
        m6_table_remove(&dht_of(router)->publications, publication);
        return;
    }
    publication->tries = (uint8_t)m6_min(publication->tries + 1, UINT8_MAX);
    m6_arm(router, timer, router->now + wait + m6_jitter(router, wait / 2), on_due);
    publication->expected = m6_dht_map_look_up(dht_of(router), publication->name.key, TREE_ROOT);
    send_publication(dht_of(router), publication);
}

static void renew(struct dht *self, struct dht_publication *publication, bool has_moved)
{
    struct m6_router *router = self->share.router;
    m6_time jitter = has_moved ? MOVE_JITTER << m6_share_backoff(&self->share) : 0;

    publication->has_moved = has_moved && self->has_bulletin;
    publication->owner = 0;
    publication->tries = 0;
    publication->id++;
    m6_arm_by(router, &publication->entry.timer,
              router->now + m6_jitter(router, jitter + JITTER_PER_PUBLICATION *
                                                           (int64_t)self->publications.count),
              on_due);
}

static struct dht_publication *find(const struct dht *self, uint64_t key, uint64_t object)
{
    return m6_table_find(&self->publications, &(struct dht_publication_key){key, object});
}

bool m6_dht_publication_announce(struct share *share, const struct share_item *item)
{
    struct dht *self = dht_of(share->router);
    /* Twice what is published, because as many publications may be waiting for their withdrawal. */
    int64_t limit = 2 * SHARE_MAX_KEYS * dht_setting(self, SHARE_MAX_OBJECTS);

    /* The id is chosen at the first publication, so a node that shares nothing draws no number. */
    for (int half = self->provider ? 2 : 0; half < 2; half++)
        self->provider = self->provider << 32 | m6_random(share->router);
    for (uint8_t i = 0; i < item->keys.count; i++) {
        struct dht_publication *publication =
            m6_table_obtain(&self->publications,
                            &(struct dht_publication_key){item->keys.keys[i], item->id}, limit);

        if (!publication)
            return false;
        publication->is_withdrawn = false;
        renew(self, publication, false);
    }
    return true;
}

void m6_dht_publication_retract(struct share *share, const struct share_item *item)
{
    struct dht *self = dht_of(share->router);

    for (uint8_t i = 0; i < item->keys.count; i++) {
        struct dht_publication *publication = find(self, item->keys.keys[i], item->id);

        if (publication) {
            publication->is_withdrawn = true;
            renew(self, publication, false);
        }
    }
}

bool m6_dht_publication_is_announced(const struct share *share, const struct share_item *item)
{
    for (uint8_t i = 0; i < item->keys.count; i++) {
        const struct dht_publication *publication =
            find(dht_of(share->router), item->keys.keys[i], item->id);

        if (!publication || !publication->owner)
            return false;
    }
    return true;
}

void m6_dht_publication_hear_stored(struct dht *self, const struct share_message *stored)
{
    struct m6_router *router = self->share.router;
    struct dht_publication *publication = find(self, stored->key, stored->object);
    m6_time interval = dht_setting(self, DHT_REFRESH_INTERVAL);

    if (!publication || publication->tries == 0 || publication->id != stored->id)
        return;
    if (publication->is_withdrawn) {
        m6_table_remove(&self->publications, publication);
        return;
    }
    /*
     * Bulletins that arrived meanwhile were checked only against the expected owner. If another
     * node has stored the entry, it may have lost the key since, so the publish is repeated.
     */
    if (stored->from != publication->expected && stored->round != (uint16_t)self->bulletin_number)
        return;
    publication->tries = 0;
    publication->has_moved = false;
    publication->owner = stored->from;
    m6_arm(router, &publication->entry.timer,
           router->now + interval - m6_jitter(router, interval / 4), on_due);
}

void m6_dht_publication_apply_split(struct dht *self, const struct dht_split *split)
{
    bool is_all = !split || m6_dht_split_disconnects(split, self->place.logical);

    for (struct dht_publication *at = m6_table_first(&self->publications); at;
         at = m6_table_next(at)) {
        if (at->is_withdrawn)
            continue;
        if (is_all || (at->owner && m6_dht_split_moves(split, at->name.key, at->owner)))
            renew(self, at, true);
        else if (at->tries > 0 && m6_dht_split_moves(split, at->name.key, at->expected))
            at->id++;
    }
}
