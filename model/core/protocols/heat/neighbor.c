#include "neighbor.h"

#include "field.h"

#define FOURTH_ROOT_OF_HALF 0.8408964152537145

static m6_time deadline(const struct heat *self, const struct heat_neighbor *neighbor)
{
    return neighbor->hello.field > 0
               ? neighbor->hello_at + heat_setting(self, HEAT_NEIGHBOR_TIMEOUT)
               : neighbor->heard_at + heat_setting(self, HEAT_NEIGHBOR_TIMEOUT) +
                     heat_setting(self, HEAT_ROUTE_TIMEOUT);
}

/* Aging (thesis, section 3.2.1): first the field becomes 0, and later the entry is removed. */
static void on_aged(struct m6_router *router, struct m6_timer *timer)
{
    struct heat *self = heat_of(router);
    struct heat_neighbor *neighbor = m6_entry_of_timer(timer);
    bool is_due = deadline(self, neighbor) <= router->now;

    if (is_due && neighbor->hello.field == 0) {
        m6_cancel(router, &neighbor->probe_timer);
        m6_table_remove(&self->neighbors, neighbor);
        return;
    }
    if (is_due) {
        neighbor->hello.field = 0;
        m6_heat_field_update(self);
    }
    m6_arm(router, timer, deadline(self, neighbor), on_aged);
}

struct heat_neighbor *m6_heat_neighbor_find(const struct heat *self, const struct m6_addr *addr)
{
    return m6_table_find(&self->neighbors, addr);
}

bool m6_heat_neighbor_is_present(const struct heat *self, const struct heat_neighbor *neighbor)
{
    return neighbor && !neighbor->is_lost &&
           heat_now(self) < neighbor->heard_at + heat_setting(self, HEAT_NEIGHBOR_TIMEOUT);
}

struct heat_neighbor *m6_heat_neighbor_heard(struct heat *self, const struct m6_hop *hop)
{
    m6_neighbor_spoke(self->router, hop);

    struct heat_neighbor *neighbor =
        m6_table_obtain(&self->neighbors, &hop->addr, heat_setting(self, M6_MAX_NEIGHBORS));

    if (!neighbor)
        return NULL;
    neighbor->hop.link = hop->link;
    neighbor->heard_at = heat_now(self);
    neighbor->is_lost = false;
    m6_arm_by(self->router, &neighbor->entry.timer, deadline(self, neighbor), on_aged);
    return neighbor;
}

double m6_heat_conductivity(const struct heat *self, const struct m6_link *link)
{
    int extra = m6_link_cost(self->router, link) - M6_GOOD_LINK;
    double share = 1;

    for (int quarter = 0; quarter < m6_min(extra * 4 / M6_GOOD_LINK, 64); quarter++)
        share *= FOURTH_ROOT_OF_HALF;
    return share;
}

void m6_heat_neighbor_store_hello(struct heat *self, struct heat_neighbor *neighbor,
                                  const struct heat_message *hello)
{
    /* The hello ages from its arrival, not from now, because its sender's label will expire. */
    m6_time age = m6_message_age(self->router);

    if (age >= heat_setting(self, HEAT_NEIGHBOR_TIMEOUT))
        return;
    neighbor->hello = hello->hello;
    neighbor->hello.field *= m6_heat_conductivity(self, &neighbor->hop.link);
    neighbor->hello_at = heat_now(self) - age;
    neighbor->uses_our_field = false;
    for (uint8_t i = 0; i < hello->list.count; i++)
        neighbor->uses_our_field |= m6_owns(self->router, &hello->list.at[i]);
    m6_arm_by(self->router, &neighbor->entry.timer, deadline(self, neighbor), on_aged);
}

void m6_heat_neighbors_clear(struct heat *self)
{
    for (struct heat_neighbor *at = m6_table_first(&self->neighbors); at; at = m6_table_next(at))
        m6_cancel(self->router, &at->probe_timer);
    m6_table_clear(&self->neighbors);
}

void m6_heat_neighbors_lose(struct heat *self, const struct m6_link *link)
{
    for (struct heat_neighbor *at = m6_table_first(&self->neighbors); at; at = m6_table_next(at)) {
        if (link ? m6_link_equal(&at->hop.link, link)
                 : !m6_interface_is_active(self->router, at->hop.link.iface)) {
            m6_cancel(self->router, &at->probe_timer);
            at->is_lost = true;
            at->hello.field = 0;
        }
    }
}
