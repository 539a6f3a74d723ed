#include "state.h"

bool m6_heat_path_cut_loop(const struct heat *self, struct heat_list *path)
{
    for (uint8_t i = 0; i < path->count; i++) {
        if (m6_owns(self->router, &path->at[i])) {
            path->count = i;
            return true;
        }
    }
    return false;
}

bool m6_heat_path_add(const struct heat *self, struct heat_list *path, const struct m6_addr *base,
                      const struct m6_addr *addr)
{
    if (path->count >= heat_setting(self, HEAT_HOPS))
        return false;
    path->at[path->count++] = *addr;
    if (path->count <= HEAT_MAX_FULL_ADDRESSES ||
        m6_heat_list_shared(path, base) >= sizeof *base / 2)
        return true;
    path->count--;
    return false;
}

void m6_heat_unicast(struct heat *self, const struct heat_message *message, const struct m6_hop *to)
{
    uint8_t bytes[HEAT_MAX_SIZE];

    m6_unicast(self->router, to, 1, bytes,
               m6_heat_wire_write(message, heat_address_on(self, &to->link), bytes));
}

void m6_heat_broadcast(struct heat *self, const struct heat_message *message, uint8_t hop_limit)
{
    uint8_t bytes[HEAT_MAX_SIZE];

    for (struct m6_link on = {0}; on.iface < self->router->interface_end; on.iface++) {
        if (m6_interface_is_active(self->router, on.iface))
            m6_broadcast(self->router, on.iface, hop_limit, bytes,
                         m6_heat_wire_write(message, heat_address_on(self, &on), bytes));
    }
}
