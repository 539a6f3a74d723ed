#include "state.h"

bool m6_tree_contains(const struct m6_router *router, const struct m6_addr *addr)
{
    const struct tree_place *place = &tree_of(router)->place;

    return place->logical && m6_addr_half(addr, 0) == place->prefix &&
           tree_is_logical(m6_addr_half(addr, 1));
}

const struct m6_addr *m6_tree_home(const struct m6_router *router)
{
    const struct m6_addr *addr = m6_main_address(router);

    return addr && !tree_is_logical(m6_addr_half(addr, 1)) ? addr : NULL;
}

int m6_tree_link_cost(const struct tree *self, const struct m6_link *link)
{
    const struct tree_poor_link *poor = &self->poor_link;

    return (int)m6_max(m6_link_cost(self->router, link),
                       tree_now(self) < poor->until && m6_link_equal(&poor->link, link) ? poor->cost
                                                                                        : 0);
}

int m6_tree_path_cost(const struct tree *self)
{
    return self->parent.is_known
               ? self->parent.cost + m6_tree_link_cost(self, &self->parent.hop.link)
               : (tree_depth(self->place.logical) - 1) * M6_GOOD_LINK;
}

void m6_tree_tell_cost(const struct tree *self, struct tree_message *message)
{
    message->has_cost = tree_setting(self, M6_LINK_COSTS) ||
                        tree_setting(self, M6_LINK_TEST_INTERVAL) > 0 ||
                        tree_setting(self, TREE_ELASTIC_ADDRESSES);
    message->cost = m6_tree_path_cost(self);
}

void m6_tree_unicast(struct tree *self, const struct tree_message *message, const struct m6_hop *to)
{
    uint8_t bytes[TREE_MAX_SIZE];

    m6_unicast(self->router, to, 1, bytes, m6_tree_wire_write(message, bytes));
}

void m6_tree_broadcast(struct tree *self, const struct tree_message *message)
{
    uint8_t bytes[TREE_MAX_SIZE];

    m6_tell_neighbors(self->router, self->router->protocol->port, bytes,
                      m6_tree_wire_write(message, bytes));
}
