#include "mobile.h"

/* INITIAL_BINDACK_TIMEOUT and MAX_BINDACK_TIMEOUT (RFC 6275, section 12). */
#define IDLE_RETRY M6_SECOND
#define LONGEST_RETRY (32 * M6_SECOND)
#define MAX_DOUBLINGS 16
/* Ours: many nodes may change address at once, so an idle node delays its update by up to this. */
#define IDLE_JITTER (2 * M6_SECOND)
/* With more neighbours than this, that delay grows with their square, up to half a lifetime. */
#define DENSE_NEIGHBORS 25
/* A node is busy, and not idle, for this long after its home address had traffic. */
#define BUSY_FOR (10 * M6_SECOND)
#define REPEAT_UPDATE_AFTER M6_SECOND
/* Ours: the least time between two registrations, at the highest load. */
#define PAUSE_IN_FULL_AIR (4 * M6_SECOND)

static bool is_busy(const struct mip6 *self)
{
    return self->router->now < self->busy_until;
}

static struct mip6_message next_update(struct mip6 *self, const struct m6_addr *to,
                                       int64_t lifetime)
{
    return (struct mip6_message){.type = MIP6_UPDATE,
                                 .source = self->care_of,
                                 .dest = *to,
                                 .home = self->home,
                                 .sequence = ++self->sequence,
                                 .lifetime = (uint16_t)lifetime};
}

/* A dense network has many nodes, and all their updates pass the few nodes next to the agent. */
static m6_time scale_by_density(const struct mip6 *self, m6_time wait)
{
    int64_t neighbors =
        self->settings.adapts_to_density ? (int64_t)m6_neighbor_count(self->router) : 0;
    int64_t max_factor = m6_max(self->settings.lifetime / 2 / IDLE_JITTER, 1);

    return wait *
           m6_min(m6_max(neighbors * neighbors / DENSE_NEIGHBORS / DENSE_NEIGHBORS, 1), max_factor);
}

/* A home registration (RFC 6275, section 11.7.1), repeated with exponential back-off (11.8). */
static void on_update_due(struct m6_router *router, struct m6_timer *timer)
{
    struct mip6 *self = M6_CONTAINER(timer, struct mip6, update_timer);
    m6_time due_at = self->idle_since + scale_by_density(self, self->idle_delay);

    m6_time calm_at = self->updated_at + m6_air_load(router) * (PAUSE_IN_FULL_AIR / 100);

    if (router->now < calm_at) {
        m6_arm(router, timer, calm_at, on_update_due);
        return;
    }
    if (!is_busy(self) && self->tries == 0 && router->now < due_at) {
        m6_arm(router, timer, due_at, on_update_due);
        return;
    }

    struct m6_addr agent = mip6_agent_of(&self->home);
    struct mip6_message update =
        next_update(self, &agent, self->settings.lifetime / MIP6_LIFETIME_UNIT);
    m6_time first = is_busy(self) ? m6_back_off(router, self->settings.first_retry)
                                  : scale_by_density(self, IDLE_RETRY);
    m6_time wait = m6_min(first << self->tries, LONGEST_RETRY);

    update.wants_ack = update.is_home_registration = true;
    self->awaited_sequence = update.sequence;
    self->updated_at = router->now;
    self->tries = (uint8_t)m6_min(self->tries + 1, MAX_DOUBLINGS);
    m6_arm(router, timer, router->now + wait + m6_jitter(router, wait / 4), on_update_due);
    m6_mip6_send(self, &update);
}

static void register_soon(struct mip6 *self)
{
    self->tries = 0;
    self->registered_until = 0;
    self->idle_since = self->router->now;
    self->idle_delay = is_busy(self) ? 0 : m6_jitter(self->router, IDLE_JITTER);
    /* The delay is scaled only when the timer fires, when the node knows more of its neighbours. */
    m6_arm(self->router, &self->update_timer, self->idle_since + self->idle_delay, on_update_due);
}

static void on_correspondent_idle(struct m6_router *router, struct m6_timer *timer)
{
    struct mip6_correspondent *correspondent = m6_entry_of_timer(timer);

    if (correspondent->heard_at + BUSY_FOR > router->now)
        m6_arm(router, timer, correspondent->heard_at + BUSY_FOR, on_correspondent_idle);
    else
        m6_table_remove(&correspondent->owner->correspondents, correspondent);
}

/* A correspondent registration (RFC 6275, section 11.7.2), but without return routability. */
static void on_direct_update_due(struct m6_router *router, struct m6_timer *timer)
{
    struct mip6_correspondent *correspondent = m6_entry_of_timer(timer);

    correspondent->updated_at = router->now;
    m6_arm(router, timer, router->now + BUSY_FOR, on_correspondent_idle);
    if (mip6_is_away(correspondent->owner) && correspondent->owner->settings.direct_routes) {
        struct mip6_message update = next_update(correspondent->owner, &correspondent->addr,
                                                 mip6_direct_lifetime(correspondent->owner));

        m6_mip6_send(correspondent->owner, &update);
    }
}

static void schedule_direct_update(struct mip6_correspondent *correspondent)
{
    struct m6_router *router = correspondent->owner->router;

    m6_arm(router, &correspondent->entry.timer, router->now, on_direct_update_due);
}

void m6_mip6_mobile_announce(struct mip6 *self)
{
    self->tries = 0;
    self->registered_until = 0;
    m6_cancel(self->router, &self->update_timer);
    if (!mip6_is_away(self))
        return;
    register_soon(self);
    for (void *at = m6_table_first(&self->correspondents); at; at = m6_table_next(at))
        schedule_direct_update(at);
}

/* RFC 6275, section 11.7.3. */
static void hear_ack(struct mip6 *self, const struct mip6_message *ack)
{
    struct m6_router *router = self->router;
    m6_time lifetime = ack->lifetime * MIP6_LIFETIME_UNIT;
    bool is_behind = (uint16_t)(ack->sequence - self->awaited_sequence) <= INT16_MAX + 1;

    /* After this node has rebooted, the agent may know a later sequence number. */
    if (ack->status == MIP6_OUT_OF_WINDOW && self->tries > 0 && is_behind &&
        ack->sequence != self->awaited_sequence) {
        self->sequence = ack->sequence;
        m6_arm(router, &self->update_timer, router->now, on_update_due);
    } else if (self->tries == 0 || ack->sequence != self->awaited_sequence) {
        m6_note(router, M6_EVENT_STALE, &ack->source);
    } else if (ack->status < MIP6_FIRST_REJECTION && lifetime > 0) {
        self->tries = 0;
        self->registered_until = router->now + lifetime;
        m6_arm(router, &self->update_timer,
               router->now + lifetime / 2 + m6_jitter(router, lifetime / 4), on_update_due);
    }
}

void m6_mip6_mobile_hear(struct mip6 *self, const struct mip6_message *message)
{
    struct m6_addr agent = mip6_agent_of(&self->home);

    if (!mip6_is_away(self) || !m6_addr_equal(&message->home, &self->home) ||
        !m6_addr_equal(&message->source, &agent))
        m6_note(self->router, M6_EVENT_STALE, &message->source);
    else if (message->type == MIP6_ACK)
        hear_ack(self, message);
    else if (message->status == MIP6_UNKNOWN_BINDING && self->tries == 0)
        register_soon(self);
}

void m6_mip6_mobile_note_sent(struct mip6 *self)
{
    bool was_busy = is_busy(self);

    self->busy_until = self->router->now + BUSY_FOR;
    if (!was_busy && mip6_is_away(self) && self->registered_until <= self->router->now)
        register_soon(self);
}

void m6_mip6_mobile_note_received(struct mip6 *self, const struct m6_addr *source,
                                  const struct m6_addr *outer_source)
{
    bool by_agent = mip6_is_agent_address(outer_source);
    m6_time now = self->router->now;
    struct mip6_correspondent *correspondent = m6_table_find(&self->correspondents, source);
    bool is_new = !correspondent;

    m6_mip6_mobile_note_sent(self);
    /* Only nodes with our home prefix are sure to understand an update. */
    if (is_new && by_agent && self->settings.direct_routes &&
        m6_addr_shares_prefix(source, &self->home, 64))
        correspondent = m6_table_obtain(&self->correspondents, source, self->settings.max_bindings);
    if (!correspondent)
        return;
    correspondent->owner = self;
    correspondent->heard_at = now;
    if (!by_agent) {
        correspondent->care_of = *outer_source;
        correspondent->was_reminded = false;
    }

    m6_time pause = by_agent ? m6_back_off(self->router, REPEAT_UPDATE_AFTER)
                             : mip6_direct_lifetime(self) * MIP6_LIFETIME_UNIT / 2;

    if (!is_new && now < correspondent->updated_at + pause)
        return;
    /* An update that has not helped may have gone to an old address. */
    if (correspondent->was_reminded)
        correspondent->care_of = (struct m6_addr){{0}};
    correspondent->was_reminded = by_agent;
    schedule_direct_update(correspondent);
}
