#include "state.h"

#include "deputy.h"

bool m6_mip6_is_agent_in(const struct mip6 *self, const struct m6_addr *addr)
{
    return self->is_agent &&
           (m6_addr_shares_prefix(addr, &self->care_of, 64) || m6_mip6_deputy_acts_for(self, addr));
}

bool m6_mip6_serves(const struct mip6 *self, const struct m6_addr *addr)
{
    return m6_mip6_is_agent_in(self, addr) && !self->routing->reaches(self->router, addr) &&
           !mip6_is_agent_address(addr) && !m6_owns(self->router, addr);
}

struct m6_packet *m6_mip6_packet_of(struct mip6 *self, const struct mip6_message *message)
{
    struct m6_packet *packet = m6_packet_create(self->router);
    uint8_t bytes[MIP6_MAX_SIZE];
    uint8_t type;

    if (!packet)
        return NULL;

    size_t length = m6_mip6_wire_write(message, &type, bytes);

    packet->source = message->source;
    packet->dest = message->dest;
    packet->hop_limit = M6_HOP_LIMIT;
    m6_push_header(self->router, packet, type, bytes, length);
    return packet;
}

void m6_mip6_send(struct mip6 *self, const struct mip6_message *message)
{
    struct m6_packet *packet = m6_mip6_packet_of(self, message);

    if (packet)
        self->routing->send(self->router, packet);
}
