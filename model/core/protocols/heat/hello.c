#include "hello.h"

#include "epoch.h"
#include "field.h"
#include "load.h"

/* Early hellos are at least this part of the interval apart. */
#define EARLY_GAP_DIVISOR 10
/* A change by this factor causes an early hello. By default one more hop is a factor of 4. */
#define CHANGE_FACTOR 2
/* A node that has lost its field waits this long to say so. A request may find a next hop first. */
#define LOSS_DELAY (60 * M6_MS)

/* The field, and the contributors for poison reverse (thesis, section 4.3.1). */
static void build_hello(struct heat *self, struct heat_message *hello)
{
    hello->type = HEAT_HELLO;
    hello->hello = self->current;
    hello->hello.answers_probes = heat_setting(self, M6_LINK_TEST_INTERVAL) > 0;
    hello->list.count = 0;
    for (uint8_t i = 0; i < self->contributor_count; i++)
        hello->list.at[hello->list.count++] = self->contributors[i]->hop.addr;
    m6_heat_epoch_update_label(self);
}

void m6_heat_hello_answer(struct heat *self, const struct heat_neighbor *to)
{
    struct heat_message hello;

    build_hello(self, &hello);
    m6_heat_unicast(self, &hello, &to->hop);
}

/* A node whose field is 0 sends hellos as long as a neighbour may still hold an older field. */
static bool must_send_hellos(const struct heat *self)
{
    return self->current.field > 0 || heat_now(self) < self->label.in_use_until;
}

static void on_due(struct m6_router *router, struct m6_timer *timer);

static void broadcast(struct heat *self)
{
    m6_time interval = heat_setting(self, HEAT_HELLO_INTERVAL);
    m6_time jitter = m6_min(heat_setting(self, HEAT_HELLO_JITTER), interval);
    struct heat_message hello;

    build_hello(self, &hello);
    m6_heat_broadcast(self, &hello, 1);
    self->hello_sent_at = heat_now(self);
    self->field_sent = self->current.field;
    self->lists_cold_contributor = false;
    m6_arm(self->router, &self->hello_timer,
           heat_now(self) + interval - jitter / 2 + m6_jitter(self->router, jitter), on_due);
}

static void on_due(struct m6_router *router, struct m6_timer *timer)
{
    struct heat *self = heat_of(router);

    if (heat_is_gateway(self)) {
        m6_heat_load_measure(self);
        m6_heat_field_update(self);
    }
    m6_cancel(router, timer);
    if (must_send_hellos(self)) {
        broadcast(self);
        m6_heat_epoch_improve(self);
    }
}

/* Ours: the thesis sends hellos only at fixed intervals. */
static bool needs_early_hello(const struct heat *self)
{
    return heat_setting(self, HEAT_EARLY_HELLOS) &&
           (self->lists_cold_contributor ||
            self->current.field > CHANGE_FACTOR * self->field_sent ||
            self->field_sent > CHANGE_FACTOR * self->current.field);
}

static void on_early(struct m6_router *router, struct m6_timer *timer)
{
    (void)timer;
    if (needs_early_hello(heat_of(router)))
        broadcast(heat_of(router));
}

void m6_heat_hello_schedule(struct heat *self)
{
    m6_time interval = heat_setting(self, HEAT_HELLO_INTERVAL);

    if (must_send_hellos(self) && !m6_timer_is_armed(&self->hello_timer))
        m6_arm(self->router, &self->hello_timer, heat_now(self) + m6_jitter(self->router, interval),
               on_due);
    if (!needs_early_hello(self) || m6_timer_is_armed(&self->early_timer))
        return;

    m6_time earliest = m6_max(heat_now(self) + (self->current.field > 0 ? 0 : LOSS_DELAY),
                              self->hello_sent_at + interval / EARLY_GAP_DIVISOR);

    m6_arm(self->router, &self->early_timer, earliest + m6_jitter(self->router, HEAT_EVENT_JITTER),
           on_early);
}
