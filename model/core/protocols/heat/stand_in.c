#include "stand_in.h"

#include "field.h"

int m6_heat_stand_in_compare(const struct heat *self, const struct heat_hello *a,
                             const struct heat_hello *b)
{
    bool a_stands_in = heat_leads_to_stand_in(self, a);
    bool b_stands_in = heat_leads_to_stand_in(self, b);

    return a_stands_in && b_stands_in ? memcmp(&b->gateway, &a->gateway, sizeof a->gateway)
                                      : b_stands_in - a_stands_in;
}

static void on_due(struct m6_router *router, struct m6_timer *timer)
{
    struct heat *self = heat_of(router);

    (void)timer;
    self->is_stand_in = true;
    /* The neighbours' labels still hold the lost gateway's field, and allow only a newer epoch. */
    self->current.epoch++;
    m6_heat_field_update(self);
}

/* m6_heat_field_update() cancels the timer when the node has a field again. */
void m6_heat_stand_in_note_traffic(struct heat *self)
{
    m6_time wait = heat_setting(self, HEAT_STAND_IN_WAIT);

    if (self->current.field == 0 && wait > 0 && heat_setting(self, HEAT_MESH_TRAFFIC) &&
        !m6_timer_is_armed(&self->stand_in_timer))
        m6_arm(self->router, &self->stand_in_timer,
               m6_max(heat_now(self), self->may_route_from) + wait + m6_jitter(self->router, wait),
               on_due);
}
