#include "show.h"

#include "../../mip6/binding.h"
#include "cache.h"
#include "children.h"
#include "join.h"

void m6_tree_show_routes(const struct m6_router *router, m6_route_fn *visit, void *context)
{
    const struct tree *self = tree_of(router);

    if (tree_has_parent(self))
        visit(context, &(struct m6_route_info){.next = self->parent.hop,
                                               .valid = true,
                                               .hops = tree_depth(self->parent.place.logical),
                                               .expires = self->heartbeat_timer.due});
    for (uint8_t slot = 1; slot <= self->slots_used; slot++) {
        const struct tree_child *child = &self->children[slot - 1];

        if (child->state == TREE_CHILD_JOINED || child->state == TREE_CHILD_LOST)
            visit(context,
                  &(struct m6_route_info){
                      m6_addr_join(self->place.prefix, m6_tree_slot_address(self, slot)),
                      child->hop, child->state == TREE_CHILD_JOINED, .hops = 1,
                      .expires = child->heard_at + tree_setting(self, TREE_CHILD_TIMEOUT)});
    }
    for (const struct tree_cached *at = m6_table_first(&self->cache); at; at = m6_table_next(at))
        visit(context, &(struct m6_route_info){
                           tree_address_of(&at->place), at->hop, true, .hops = 1,
                           .expires = at->heard_at + tree_setting(self, TREE_CACHE_TIMEOUT)});
    for (const struct mip6_binding *at = m6_table_first(&self->mobility.bindings); at;
         at = m6_table_next(at)) {
        bool is_here = m6_tree_contains(router, &at->care_of);

        visit(context, &(struct m6_route_info){
                           at->home,
                           {{.iface = M6_UPLINK}, at->care_of},
                           router->now >= at->retry_at,
                           true,
                           at->sequence,
                           tree_distance(self->place.logical,
                                         is_here ? m6_addr_half(&at->care_of, 1) : TREE_ROOT),
                           at->entry.timer.due});
    }
}

static struct m6_fact text_fact(const char *name, const char *text)
{
    return (struct m6_fact){name, text && *text ? M6_FACT_TEXT : M6_FACT_NONE, .text = text};
}

static struct m6_fact address_fact(const char *name, const struct m6_addr *addr)
{
    return (struct m6_fact){name, addr ? M6_FACT_ADDRESS : M6_FACT_NONE,
                            .address = addr ? *addr : (struct m6_addr){{0}}};
}

void m6_tree_show_facts(const struct m6_router *router, m6_fact_fn *visit, void *context)
{
    const struct tree *self = tree_of(router);
    char logical[TREE_TEXT_SIZE];

    tree_logical_text(self->place.logical, logical);

    const struct m6_fact facts[] = {
        address_fact("address", self->place.logical ? &router->assigned : NULL),
        address_fact("home_address", m6_tree_home(router)),
        text_fact("logical", logical),
        address_fact("parent", tree_has_parent(self) ? &self->parent.hop.addr : NULL),
        text_fact("problem", m6_tree_join_problem(self)),
    };

    for (size_t i = 0; i < sizeof facts / sizeof facts[0]; i++)
        visit(context, &facts[i]);
}
