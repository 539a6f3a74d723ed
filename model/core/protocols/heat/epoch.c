#include "epoch.h"

#include "field.h"
#include "hello.h"

/* The first wait for an answer. For the same time, a relay does not forward a request again. */
#define ANSWER_WAIT (40 * M6_MS)
#define MAX_BACKOFF_SHIFT 4
/* How long a hello may wait in its sender's queue: usually, and on an overloaded slow link. */
#define USUAL_QUEUEING M6_SECOND
#define LONGEST_QUEUEING (30 * M6_SECOND)

/* True while some neighbour may still hold a hello that this label covers. */
static bool label_applies(const struct heat *self)
{
    return self->label.peak > 0 && heat_now(self) < self->label.in_use_until + LONGEST_QUEUEING;
}

bool m6_heat_epoch_allows(const struct heat *self, const struct heat_neighbor *neighbor)
{
    if (!heat_setting(self, HEAT_LOOP_FREE))
        return true;
    if (heat_now(self) < self->may_route_from)
        return false;
    if (!label_applies(self) || m6_serial_is_newer(neighbor->hello.epoch, self->label.epoch))
        return true;
    /* The current next hop stays allowed if its field falls: ours is lower, and so is our label. */
    return neighbor->hello.epoch == self->label.epoch &&
           (neighbor == self->next_hop || neighbor->hello.field > self->label.peak);
}

m6_time m6_heat_epoch_in_use_until(const struct heat *self)
{
    return heat_after(self, HEAT_NEIGHBOR_TIMEOUT) +
           m6_max(heat_setting(self, HEAT_HELLO_INTERVAL), USUAL_QUEUEING);
}

void m6_heat_epoch_update_label(struct heat *self)
{
    struct heat_label *label = &self->label;

    if (self->current.field == 0)
        return;
    if (!label_applies(self) || self->current.epoch != label->epoch ||
        self->current.field > label->peak)
        label->peak = self->current.field;
    label->epoch = self->current.epoch;
    label->in_use_until = m6_heat_epoch_in_use_until(self);
}

void m6_heat_epoch_request(struct heat *self, struct heat_neighbor *neighbor, uint32_t epoch)
{
    struct heat_message request;

    request.type = HEAT_REQUEST;
    request.requested_epoch = epoch;
    m6_heat_unicast(self, &request, &neighbor->hop);
}

/* Requests our own epoch if the neighbour is hot enough in it, and otherwise the next epoch. */
static void ask(struct heat *self, struct heat_neighbor *neighbor)
{
    neighbor->asked_at = heat_now(self);
    m6_heat_epoch_request(self, neighbor,
                          self->label.epoch + (neighbor->hello.field <= self->label.peak));
}

/* The hottest neighbour that only the label forbids, and that was not asked after `since`. */
static struct heat_neighbor *hottest_forbidden(const struct heat *self, m6_time since)
{
    struct heat_neighbor *best = NULL;

    if (heat_now(self) < self->may_route_from)
        return NULL;
    for (struct heat_neighbor *at = m6_table_first(&self->neighbors); at; at = m6_table_next(at)) {
        if (m6_heat_field_can_use(self, at) && !m6_heat_epoch_allows(self, at) &&
            at->asked_at <= since &&
            (!best || m6_heat_field_is_better(self, &at->hello, &best->hello)))
            best = at;
    }
    return best;
}

void m6_heat_epoch_improve(struct heat *self)
{
    struct heat_neighbor *neighbor =
        self->next_hop || self->is_stand_in ? hottest_forbidden(self, heat_now(self)) : NULL;

    if (neighbor &&
        m6_heat_field_is_better(self, &neighbor->hello,
                                self->next_hop ? &self->next_hop->hello : &self->current))
        ask(self, neighbor);
}

static void on_unanswered(struct m6_router *router, struct m6_timer *timer)
{
    (void)timer;
    m6_heat_field_update(heat_of(router));
}

/* The neighbours are asked in turn, because the hottest may lead only to the lost gateway. */
static void request_next_hop(struct heat *self)
{
    m6_time wait =
        m6_back_off(self->router, ANSWER_WAIT << m6_min(self->requests / 4, MAX_BACKOFF_SHIFT));
    struct heat_neighbor *neighbor = hottest_forbidden(
        self, m6_max(heat_now(self) - heat_setting(self, HEAT_HELLO_INTERVAL), 0));

    if (!neighbor)
        neighbor = hottest_forbidden(self, heat_now(self));
    if (!neighbor)
        return;
    ask(self, neighbor);
    self->requests = (uint8_t)m6_min(self->requests + 1, UINT8_MAX);
    m6_arm(self->router, &self->request_timer, heat_now(self) + wait, on_unanswered);
}

static void answer_requesters(struct heat *self)
{
    self->has_requesters = false;
    for (struct heat_neighbor *at = m6_table_first(&self->neighbors); at; at = m6_table_next(at)) {
        if (!at->awaits_epoch)
            continue;
        at->awaits_epoch = m6_heat_neighbor_is_present(self, at) &&
                           m6_serial_is_newer(at->awaited_epoch, self->current.epoch);
        self->has_requesters |= at->awaits_epoch;
        if (!at->awaits_epoch && m6_heat_neighbor_is_present(self, at))
            m6_heat_hello_answer(self, at);
    }
}

void m6_heat_epoch_handle_new_field(struct heat *self)
{
    if (self->current.field > 0) {
        self->requests = 0;
        m6_cancel(self->router, &self->request_timer);
        if (self->has_requesters)
            answer_requesters(self);
    } else if (!m6_timer_is_armed(&self->request_timer)) {
        request_next_hop(self);
    }
}

/* The same request is not forwarded twice within ANSWER_WAIT, so it cannot loop. */
static void relay(struct heat *self, uint32_t epoch)
{
    if (!m6_serial_is_newer(epoch, self->relayed_epoch) &&
        heat_now(self) < self->relayed_at + ANSWER_WAIT)
        return;
    self->relayed_epoch = epoch;
    self->relayed_at = heat_now(self);
    m6_heat_epoch_request(self, self->next_hop, epoch);
}

void m6_heat_epoch_hear_request(struct heat *self, struct heat_neighbor *requester, uint32_t epoch)
{
    bool is_ahead = m6_serial_is_newer(epoch, self->current.epoch);

    if (is_ahead && heat_is_source(self))
        self->current.epoch = epoch;
    requester->awaits_epoch = self->current.field == 0 || (is_ahead && self->next_hop);
    requester->awaited_epoch = epoch;
    self->has_requesters |= requester->awaits_epoch;
    if (is_ahead && self->next_hop)
        relay(self, epoch);
    else
        m6_heat_hello_answer(self, requester);
}
