#include "state.h"

const struct m6_addr *m6_aodv_own_address(const struct aodv *self, uint8_t iface)
{
    const struct m6_router *router = self->router;

    if (!router->protocol->assigns_addresses)
        return &router->interfaces[iface].addresses[0];
    return m6_addr_is_unspecified(&router->assigned) ? &router->temporary : &router->assigned;
}

static size_t serialize(const struct aodv *self, struct aodv_message message,
                        uint8_t bytes[AODV_MAX_SENT_SIZE])
{
    message.is_ipv4 = self->router->protocol->is_ipv4;
    return m6_aodv_wire_write(&message, bytes);
}

void m6_aodv_unicast_within(struct aodv *self, const struct aodv_message *message,
                            const struct m6_hop *to, uint8_t hop_limit)
{
    uint8_t bytes[AODV_MAX_SENT_SIZE];

    m6_unicast(self->router, to, hop_limit, bytes, serialize(self, *message, bytes));
}

void m6_aodv_unicast(struct aodv *self, const struct aodv_message *message, const struct m6_hop *to)
{
    /* Some other implementations stop forwarding a RREP when its IP hop limit reaches 0. */
    int64_t hop_limit = message->type == AODV_RREP ? aodv_setting(self, AODV_NET_DIAMETER) : 1;

    m6_aodv_unicast_within(self, message, to, (uint8_t)hop_limit);
}

void m6_aodv_broadcast(struct aodv *self, const struct aodv_message *message, uint16_t interfaces,
                       uint8_t hop_limit)
{
    uint8_t bytes[AODV_MAX_SENT_SIZE];
    size_t length = serialize(self, *message, bytes);

    for (uint8_t iface = 0; iface < self->router->interface_end; iface++) {
        if (interfaces >> iface & 1) {
            self->hellos[iface].last_broadcast = aodv_now(self);
            m6_broadcast(self->router, iface, hop_limit, bytes, length);
        }
    }
}
