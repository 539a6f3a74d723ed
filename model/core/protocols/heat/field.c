#include "field.h"

#include "announce.h"
#include "epoch.h"
#include "forward.h"
#include "hello.h"
#include "load.h"
#include "stand_in.h"

bool m6_heat_field_can_use(const struct heat *self, const struct heat_neighbor *neighbor)
{
    /* Ours: the limit on hops ends a swing-down, which would last minutes with a double. */
    /* The last test is poison reverse (thesis, sections 2.1 and 4.3.1). */
    return neighbor->hello.field > 0 && neighbor->hello.hops < heat_setting(self, HEAT_HOPS) &&
           !(neighbor->uses_our_field && heat_setting(self, HEAT_POISON_REVERSE));
}

bool m6_heat_field_is_better(const struct heat *self, const struct heat_hello *a,
                             const struct heat_hello *b)
{
    int order = m6_heat_stand_in_compare(self, a, b);

    return order != 0 ? order > 0 : a->field > b->field;
}

/* The hottest neighbour (thesis, section 3.2.2). In a tie the next hop stays (section 6.3). */
static struct heat_neighbor *choose_next_hop(const struct heat *self)
{
    struct heat_neighbor *best = NULL;

    for (struct heat_neighbor *at = m6_table_first(&self->neighbors); at; at = m6_table_next(at)) {
        if (m6_heat_field_can_use(self, at) && m6_heat_epoch_allows(self, at) &&
            (!best ||
             (at == self->next_hop ? !m6_heat_field_is_better(self, &best->hello, &at->hello)
                                   : m6_heat_field_is_better(self, &at->hello, &best->hello))))
            best = at;
    }
    return best;
}

/*
 * Sorts hottest first. Algorithm 1 says ascending, but would then stop at the first cold neighbour.
 */
static void insert_contributor(struct heat *self, struct heat_neighbor *neighbor)
{
    uint8_t at = self->contributor_count;

    if (at < heat_setting(self, HEAT_CONTRIBUTORS))
        self->contributor_count++;
    for (; self->contributors[at - 1]->hello.field < neighbor->hello.field; at--) {
        if (at < self->contributor_count)
            self->contributors[at] = self->contributors[at - 1];
    }
    if (at < self->contributor_count)
        self->contributors[at] = neighbor;
}

/*
 * Algorithm 1 of the thesis (section 2.1). Ours: a neighbour that is hotter than the next hop is
 * left out. LoopFree has forbidden it, so its field may derive from this node's.
 */
static double calculate_field(struct heat *self)
{
    double kappa = (double)heat_setting(self, HEAT_KAPPA) / M6_ONE;
    double field = 0;
    uint8_t used = 0;

    self->contributors[0] = self->next_hop;
    self->contributor_count = 1;
    for (struct heat_neighbor *at = m6_table_first(&self->neighbors); at; at = m6_table_next(at)) {
        if (at != self->next_hop && m6_heat_field_can_use(self, at) &&
            at->hello.field <= self->next_hop->hello.field)
            insert_contributor(self, at);
    }
    for (; used < self->contributor_count; used++) {
        double theirs = self->contributors[used]->hello.field;
        double raised = field + (theirs - field) * kappa;

        /* Rounding must never make a node as hot as a contributor. */
        if (raised <= field || raised >= theirs)
            break;
        field = raised;
    }
    self->contributor_count = used;
    return field;
}

static struct heat_hello as_stand_in(const struct heat *self)
{
    return (struct heat_hello){.epoch = self->current.epoch,
                               .field = HEAT_STAND_IN_FIELD,
                               .gateway = *m6_main_address(self->router)};
}

/* A stand-in takes a next hop only towards a better source, and then stands in no longer. */
static void review_stand_in(struct heat *self)
{
    self->is_stand_in = m6_is_up(self->router) && !heat_is_gateway(self) &&
                        heat_setting(self, HEAT_STAND_IN_WAIT) > 0;
    if (self->is_stand_in && self->next_hop) {
        struct heat_hello own = as_stand_in(self);

        self->is_stand_in = m6_heat_stand_in_compare(self, &self->next_hop->hello, &own) <= 0;
    }
    if (self->is_stand_in)
        self->next_hop = NULL;
}

static void choose_and_calculate(struct heat *self)
{
    for (uint8_t i = 0; i < self->contributor_count; i++)
        self->lists_cold_contributor |= self->contributors[i]->hello.field == 0 &&
                                        m6_heat_neighbor_is_present(self, self->contributors[i]);

    self->next_hop = heat_is_gateway(self) ? NULL : choose_next_hop(self);
    self->contributor_count = 0;
    if (self->is_stand_in)
        review_stand_in(self);
    if (self->next_hop) {
        self->current = self->next_hop->hello;
        if (self->current.hops++ == 0 && heat_setting(self, HEAT_GUIDE_INTERVAL) > 0)
            self->current.source = self->next_hop->hop.addr;
        self->current.field = calculate_field(self);
        return;
    }
    self->current = (struct heat_hello){.epoch = self->current.epoch};
    if (heat_is_gateway(self))
        self->current.field = m6_heat_load_field(self);
    if (heat_setting(self, HEAT_HANDOVER))
        self->current.gateway = self->router->uplink_address;
    if (self->is_stand_in)
        self->current = as_stand_in(self);
}

void m6_heat_field_update(struct heat *self)
{
    static const struct m6_addr default_route = {{0}};
    const struct heat_neighbor *old_hop = self->next_hop;
    struct m6_addr old_gateway = self->current.gateway;

    choose_and_calculate(self);
    if (self->current.field > 0)
        m6_cancel(self->router, &self->stand_in_timer);
    if (self->next_hop != old_hop)
        m6_note(self->router, M6_EVENT_ROUTE_CHANGED, &default_route);
    m6_heat_hello_schedule(self);
    m6_heat_epoch_handle_new_field(self);
    m6_heat_announce_start(self);
    if (self->next_hop && self->connections.count > 0 &&
        !m6_addr_equal(&old_gateway, &self->current.gateway))
        m6_heat_announce_soon(self);
    m6_heat_forward_retry(self);
}
