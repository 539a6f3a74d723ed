#include "probe.h"

#include "epoch.h"

#define MAX_PROBES 3

static m6_time next_probe_at(const struct heat *self)
{
    return heat_now(self) + m6_back_off(self->router, heat_setting(self, HEAT_PROBE_INTERVAL));
}

/* The timer is cancelled when the neighbour is lost. */
static void on_silence(struct m6_router *router, struct m6_timer *timer)
{
    struct heat *self = heat_of(router);
    struct heat_neighbor *neighbor = M6_CONTAINER(timer, struct heat_neighbor, probe_timer);
    struct m6_link link = neighbor->hop.link;

    if (neighbor->probes++ == MAX_PROBES) {
        m6_neighbor_lose(router, &link, NULL);
    } else if (heat_setting(self, HEAT_PROBE_INTERVAL) > 0) {
        m6_heat_epoch_request(self, neighbor, neighbor->hello.epoch);
        m6_arm(router, timer, next_probe_at(self), on_silence);
    }
}

void m6_heat_probe_watch(struct heat *self, struct heat_neighbor *neighbor)
{
    if (heat_setting(self, HEAT_PROBE_INTERVAL) == 0 || m6_timer_is_armed(&neighbor->probe_timer) ||
        neighbor->is_lost || m6_interface_uses_feedback(self->router, neighbor->hop.link.iface))
        return;
    neighbor->probes = 0;
    m6_arm(self->router, &neighbor->probe_timer, next_probe_at(self), on_silence);
}

void m6_heat_probe_heard(struct heat *self, const struct m6_link *link)
{
    const struct m6_neighbor *known =
        heat_setting(self, HEAT_PROBE_INTERVAL) > 0 ? m6_neighbor_find(self->router, link) : NULL;
    struct heat_neighbor *neighbor = known ? m6_heat_neighbor_find(self, &known->addr) : NULL;

    if (neighbor)
        m6_cancel(self->router, &neighbor->probe_timer);
}
