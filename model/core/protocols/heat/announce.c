#include "announce.h"

#include "connection.h"
#include "handover.h"
#include "neighbor.h"
#include "route.h"

/* Each announce is early by up to this part of the interval, so that nodes do not synchronise. */
#define JITTER_DIVISOR 10

static void send_to_next_hop(struct heat *self, struct heat_message *announce)
{
    const struct heat_neighbor *next = self->next_hop;

    if (next && m6_heat_path_add(self, &announce->list, &announce->announce.node,
                                 heat_address_on(self, &next->hop.link)))
        m6_heat_unicast(self, announce, &next->hop);
}

static bool is_on_earlier_interface(const struct m6_router *router, uint8_t iface,
                                    const struct m6_addr *addr)
{
    while (iface-- > 0) {
        if (m6_interface_is_active(router, iface) &&
            m6_addr_equal(&router->interfaces[iface].addresses[0], addr))
            return true;
    }
    return false;
}

static void announce_addresses(struct heat *self)
{
    const struct m6_router *router = self->router;
    struct heat_message message;

    message.type = HEAT_ANNOUNCE;
    m6_heat_connections_list_anchors(self, &message.announce);
    for (uint8_t iface = 0; iface < router->interface_end; iface++) {
        const struct m6_interface *interface = &router->interfaces[iface];

        for (uint8_t i = 0; interface->routing && i < interface->address_count; i++) {
            message.announce.node = interface->addresses[i];
            message.list.count = 0;
            if (!is_on_earlier_interface(router, iface, &message.announce.node))
                send_to_next_hop(self, &message);
        }
    }
}

/* In full air announces are rarer, but still come before the gateway's route ends. */
static m6_time pause_of(const struct heat *self, m6_time interval)
{
    return m6_min(m6_back_off(self->router, interval),
                  m6_max(interval, heat_setting(self, HEAT_ROUTE_TIMEOUT) * 2 / 3));
}

static void on_due(struct m6_router *router, struct m6_timer *timer)
{
    struct heat *self = heat_of(router);
    m6_time interval = heat_setting(self, HEAT_ANNOUNCE_INTERVAL);

    if (!self->next_hop)
        return;
    announce_addresses(self);
    if (interval > 0)
        m6_arm(router, timer,
               router->now + pause_of(self, interval) -
                   m6_jitter(router, interval / JITTER_DIVISOR),
               on_due);
}

static void announce_within(struct heat *self, m6_time max_delay)
{
    m6_arm_by(self->router, &self->announce_timer,
              heat_now(self) + m6_jitter(self->router, max_delay), on_due);
}

void m6_heat_announce_start(struct heat *self)
{
    m6_time interval = heat_setting(self, HEAT_ANNOUNCE_INTERVAL);

    if (interval > 0 && self->next_hop && !m6_timer_is_armed(&self->announce_timer))
        announce_within(self, m6_min(interval, heat_setting(self, HEAT_HELLO_INTERVAL)));
}

void m6_heat_announce_soon(struct heat *self)
{
    announce_within(self, HEAT_EVENT_JITTER);
}

void m6_heat_announce_hear(struct heat *self, struct heat_message *announce)
{
    /* An announce has no hop limit, so one that has looped back to this node is dropped. */
    if (m6_heat_path_cut_loop(self, &announce->list))
        return;
    m6_heat_route_learn_reverse(self, &announce->announce.node, &announce->list);
    if (heat_is_gateway(self))
        m6_heat_handover_hear_announce(self, &announce->announce);
    else
        send_to_next_hop(self, announce);
}
