#include "bulletin.h"

#include "../children.h"
#include "entry.h"
#include "map.h"
#include "publication.h"
#include "route.h"
#include "split.h"

/* Changes often come together, so a report or a bulletin waits this long for more. */
#define COLLECT_FOR (50 * M6_MS)
#define MIN_GAP (500 * M6_MS)
#define FOLLOW_UP_AFTER (3 * M6_SECOND)
#define REPORT_AGAIN_AFTER M6_SECOND
#define MAX_DOUBLINGS 2

static void on_report_due(struct m6_router *router, struct m6_timer *timer)
{
    struct dht *self = dht_of(router);
    uint8_t bytes[DHT_MAX_SPLIT_SIZE];
    struct m6_writer body = {.start = bytes, .capacity = sizeof bytes};

    if (!self->is_unreported || !dht_is_active(self))
        return;
    m6_arm(router, timer, router->now + (REPORT_AGAIN_AFTER << self->reports), on_report_due);
    self->reports = (uint8_t)m6_min(self->reports + 1, MAX_DOUBLINGS);
    m6_dht_split_write(&body, &self->split);
    m6_dht_route_send(&self->share,
                      &(struct share_message){.type = DHT_REPORT, .body = share_body_of(&body)});
}

void m6_dht_bulletin_update_split(struct dht *self)
{
    struct m6_router *router = self->share.router;

    self->is_unreported |= self->place.logical && m6_dht_split_update(self);
    if (self->is_unreported && dht_is_active(self) && !m6_timer_is_armed(&self->report_timer))
        m6_arm_by(router, &self->report_timer,
                  router->now + COLLECT_FOR + m6_jitter(router, COLLECT_FOR), on_report_due);
}

/* A bulletin that contains this node's current split acknowledges its report. */
static void hear_own_split(struct dht *self, const struct dht_split *heard)
{
    self->reports = 0;
    m6_cancel(self->share.router, &self->report_timer);
    if (!m6_dht_split_weights_equal(heard, &self->split)) {
        self->is_unreported = true;
    } else if (heard->version == self->split.version) {
        self->is_unreported = false;
        self->split.vacated = 0;
    }
}

/* Sends the bulletin to the children, and then applies its splits at this node. */
static void pass_down(struct dht *self, struct share_message bulletin)
{
    const struct tree *tree = tree_of(self->share.router);
    struct m6_reader body = bulletin.body;

    bulletin.from = self->place.logical;
    for (uint8_t slot = 1; slot <= tree->slots_used; slot++) {
        const struct tree_child *child = m6_tree_children_at(tree, slot);

        if (child) {
            bulletin.to = m6_tree_slot_address(tree, slot);
            m6_share_send(&self->share, &bulletin, &child->hop);
        }
    }
    for (struct dht_split split; m6_dht_split_read(&body, &split);) {
        if (split.place == self->place.logical)
            hear_own_split(self, &split);
        /* That split removes this node's split from all maps, so it must be reported again. */
        if (m6_dht_split_disconnects(&split, self->place.logical))
            self->is_unreported |= m6_tree_children_size(tree_of(self->share.router)) > 1;
        m6_dht_map_learn(self, &split);
        m6_dht_entry_apply_split(self, &split);
        m6_dht_publication_apply_split(self, &split);
    }
    m6_dht_bulletin_update_split(self);
}

/* True at a root that sends bulletins. */
static bool is_issuing(const struct dht *self)
{
    return m6_timer_is_armed(&self->repeat_timer);
}

static void issue(struct dht *self, const struct m6_writer *splits)
{
    self->issued_at = dht_now(self);
    pass_down(self, (struct share_message){.type = DHT_BULLETIN,
                                           .flags = SHARE_HAS_PLACES |
                                                    (is_issuing(self) ? DHT_IS_ACTIVE : 0),
                                           .id = ++self->bulletin_number,
                                           .body = share_body_of(splits)});
}

static void clear_pending(struct dht *self)
{
    m6_release(self->share.router, self->pending.start);
    self->pending = (struct m6_writer){0};
}

/* Repeats the map, one part at a time, for nodes that joined late or missed a bulletin. */
static void on_repeat_due(struct m6_router *router, struct m6_timer *timer)
{
    struct dht *self = dht_of(router);
    uint8_t bytes[SHARE_MAX_BODY];
    struct m6_writer splits = {.start = bytes, .capacity = sizeof bytes};
    const struct dht_map_entry *at = m6_table_first(&self->map);

    if (!dht_is_active(self)) {
        issue(self, &splits);
        return;
    }
    for (size_t i = 0; at && i < self->repeated; i++)
        at = m6_table_next(at);
    for (; at && m6_dht_split_write(&splits, &at->split); at = m6_table_next(at))
        self->repeated++;
    self->repeated = at ? self->repeated : 0;
    m6_arm(router, timer, router->now + dht_setting(self, DHT_REFRESH_INTERVAL), on_repeat_due);
    issue(self, &splits);
}

/*
 * Another bulletin follows soon: only a gap in the numbers shows a node that it missed one. It also
 * mends the maps, so where nodes keep maps, further changes do not put it off.
 */
static void on_issue_due(struct m6_router *router, struct m6_timer *timer)
{
    struct dht *self = dht_of(router);

    (void)timer;
    if (dht_is_active(self) && dht_setting(self, DHT_MAP_SIZE) > 0)
        m6_arm_by(router, &self->repeat_timer, router->now + FOLLOW_UP_AFTER, on_repeat_due);
    else if (dht_is_active(self))
        m6_arm(router, &self->repeat_timer, router->now + FOLLOW_UP_AFTER, on_repeat_due);
    issue(self, &self->pending);
    clear_pending(self);
}

void m6_dht_bulletin_activate(struct dht *self)
{
    if (!is_issuing(self))
        m6_arm(self->share.router, &self->repeat_timer, dht_now(self), on_repeat_due);
    self->active_until = dht_expiry(self);
}

/* A split that does not fit into the next bulletin is dropped. Its node will report it again. */
void m6_dht_bulletin_hear_report(struct dht *self, const struct share_message *report)
{
    struct m6_router *router = self->share.router;
    struct m6_reader body = report->body;
    struct dht_split split;

    if (!is_issuing(self) || !m6_dht_split_read(&body, &split))
        return;
    if (!self->pending.start && (self->pending.start = m6_allocate(router, SHARE_MAX_BODY)))
        self->pending.capacity = SHARE_MAX_BODY;
    if (m6_dht_split_write(&self->pending, &split))
        m6_arm_by(router, &self->issue_timer,
                  m6_max(router->now + COLLECT_FOR, self->issued_at + MIN_GAP), on_issue_due);
}

void m6_dht_bulletin_hear(struct dht *self, const struct share_message *bulletin)
{
    if (!self->place.logical || (self->has_bulletin && bulletin->id == self->bulletin_number))
        return;
    if (!self->has_bulletin || bulletin->id != self->bulletin_number + 1)
        m6_dht_publication_apply_split(self, NULL);
    self->has_bulletin = true;
    self->bulletin_number = bulletin->id;
    self->active_until = bulletin->flags & DHT_IS_ACTIVE ? dht_expiry(self) : dht_now(self);
    pass_down(self, *bulletin);
}

void m6_dht_bulletin_stop(struct dht *self)
{
    self->is_unreported = false;
    m6_cancel(self->share.router, &self->report_timer);
    m6_cancel(self->share.router, &self->issue_timer);
    m6_cancel(self->share.router, &self->repeat_timer);
    clear_pending(self);
}
