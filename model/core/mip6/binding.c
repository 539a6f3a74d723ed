#include "binding.h"

/* A broken link may return with no change of address, and so with no update. Try it again. */
#define RETRY_AFTER (500 * M6_MS)
#define REDIRECT_AFTER (300 * M6_MS)

struct mip6_binding *m6_mip6_binding_find(const struct mip6 *self, const struct m6_addr *home)
{
    return m6_table_find(&self->bindings, home);
}

static void on_expired(struct m6_router *router, struct m6_timer *timer)
{
    struct mip6_binding *binding = m6_entry_of_timer(timer);

    m6_note(router, M6_EVENT_BINDING_CHANGED, &binding->home);
    m6_table_remove(&binding->owner->bindings, binding);
}

/* Sequence numbers are compared modulo 2^16 (RFC 6275, section 9.5.1). */
static bool is_newer(uint16_t sequence, uint16_t last)
{
    return (uint16_t)(sequence - last - 1) < INT16_MAX;
}

/* Creates, renews or deletes a binding (RFC 6275, sections 9.5.1 to 9.5.3, 10.3.1 and 10.3.2). */
static enum mip6_status update_binding(struct mip6 *self, const struct mip6_message *update,
                                       struct mip6_message *ack)
{
    struct m6_router *router = self->router;
    struct mip6_binding *binding = m6_mip6_binding_find(self, &update->home);

    if (binding && !is_newer(update->sequence, binding->sequence)) {
        m6_note(router, M6_EVENT_STALE, &update->home);
        ack->sequence = binding->sequence;
        return MIP6_OUT_OF_WINDOW;
    }
    if (update->lifetime == 0 || m6_addr_equal(&update->source, &update->home)) {
        if (binding)
            on_expired(router, &binding->entry.timer);
        return MIP6_ACCEPTED;
    }
    binding = m6_table_obtain(&self->bindings, &update->home, self->settings.max_bindings);
    if (!binding)
        return MIP6_NO_RESOURCES;

    bool has_moved = !m6_addr_equal(&binding->care_of, &update->source);

    ack->lifetime =
        (uint16_t)m6_min(update->lifetime, self->settings.lifetime / MIP6_LIFETIME_UNIT);
    binding->owner = self;
    binding->is_registration = update->is_home_registration;
    binding->care_of = update->source;
    binding->sequence = update->sequence;
    binding->retry_at = 0;
    m6_arm(router, &binding->entry.timer, router->now + ack->lifetime * MIP6_LIFETIME_UNIT,
           on_expired);
    if (has_moved)
        m6_note(router, M6_EVENT_BINDING_CHANGED, &update->home);
    return MIP6_ACCEPTED;
}

void m6_mip6_binding_note_visitor(struct mip6 *self, const struct mip6_message *update)
{
    struct mip6_message unsent_ack;

    update_binding(self, update, &unsent_ack);
}

void m6_mip6_binding_hear_update(struct mip6 *self, const struct mip6_message *update)
{
    bool is_served = m6_mip6_serves(self, &update->home);
    struct mip6_message ack = {.type = MIP6_ACK,
                               .source = update->dest,
                               .dest = update->source,
                               .home = update->home,
                               .sequence = update->sequence};
    const struct mip6_binding *known = m6_mip6_binding_find(self, &update->home);

    /* Only a home registration may change the binding of a node that is served here, or may be. */
    if (!update->is_home_registration &&
        (is_served || (known && known->is_registration) || !self->settings.direct_routes))
        return;
    ack.status = update->is_home_registration && !is_served
                     ? MIP6_NOT_HOME_SUBNET
                     : (uint8_t)update_binding(self, update, &ack);
    if (update->wants_ack)
        m6_mip6_send(self, &ack);
    self->routing->retry(self->router);
}

void m6_mip6_binding_redirect(struct mip6 *self, struct mip6_binding *binding,
                              const struct m6_addr *sender)
{
    m6_time now = self->router->now;

    if (!self->settings.direct_routes || now < binding->redirected_at + REDIRECT_AFTER ||
        now < binding->retry_at || !self->routing->reaches(self->router, sender))
        return;
    binding->redirected_at = now;
    m6_mip6_send(self, &(struct mip6_message){.type = MIP6_UPDATE,
                                              .source = binding->care_of,
                                              .dest = *sender,
                                              .home = binding->home,
                                              .sequence = binding->sequence,
                                              .lifetime = mip6_direct_lifetime(self)});
}

bool m6_mip6_binding_suspend(struct mip6 *self, struct mip6_binding *binding)
{
    m6_time now = self->router->now;

    if (binding->retry_at == 0 || now > binding->retry_at + RETRY_AFTER)
        binding->failing_since = now;

    bool may_wait = now < binding->failing_since + m6_setting(self->router, M6_MAX_QUEUE_TIME);

    if (now >= binding->retry_at)
        binding->retry_at = may_wait ? now + RETRY_AFTER : now;
    return may_wait;
}

static void on_retry_due(struct m6_router *router, struct m6_timer *timer)
{
    M6_CONTAINER(timer, struct mip6, retry_timer)->routing->retry(router);
}

bool m6_mip6_binding_is_suspended(struct mip6 *self, const struct mip6_binding *binding)
{
    if (self->router->now >= binding->retry_at)
        return false;
    m6_arm_by(self->router, &self->retry_timer, binding->retry_at, on_retry_due);
    return true;
}
