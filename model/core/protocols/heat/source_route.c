#include "source_route.h"

#include "neighbor.h"
#include "route.h"
#include "seek.h"
#include "wrap.h"

/* For this long, a route from a seek may also repair a packet that was repaired before. */
#define FRESH_FOR M6_SECOND

/* The route that a packet will take. `neighbor` has the address `hops[index]`. */
struct choice {
    const struct heat_neighbor *neighbor;
    const struct m6_addr *hops;
    uint8_t count;
    uint8_t index;
};

/*
 * Without Salvage the next hop on the route is used even if it has gone, as in the thesis (section
 * 3.3.1). Ours: with Salvage, the packet skips to the last hop that is a neighbour.
 */
static struct choice follow_route(const struct heat *self, const struct m6_addr *hops,
                                  uint8_t count, uint8_t index)
{
    const struct heat_neighbor *neighbor = m6_heat_neighbor_find(self, &hops[index]);

    if (heat_setting(self, M6_SALVAGE)
            ? m6_heat_neighbor_is_present(self, neighbor)
            : neighbor && m6_interface_is_active(self->router, neighbor->hop.link.iface))
        return (struct choice){neighbor, hops, count, index};
    for (uint8_t later = count; heat_setting(self, M6_SALVAGE) && --later > index;) {
        if (m6_heat_neighbor_is_present(self, neighbor = m6_heat_neighbor_find(self, &hops[later])))
            return (struct choice){neighbor, hops, count, later};
    }
    return (struct choice){0};
}

/* Two stale routes could make a packet loop, so only its first repair may use an old route. */
static struct choice find_route(const struct heat *self, const struct m6_addr *dest,
                                uint8_t repairs)
{
    const struct heat_route *route = m6_heat_route_find(self, dest);
    const struct heat_neighbor *neighbor = m6_heat_neighbor_find(self, dest);

    if (heat_setting(self, HEAT_MESH_TRAFFIC) && m6_heat_neighbor_is_present(self, neighbor))
        return (struct choice){neighbor, &neighbor->hop.addr, 1, 0};
    if (route &&
        (repairs <= 1 || (route->is_from_seek && heat_now(self) < route->recorded_at + FRESH_FOR)))
        return follow_route(self, route->hops, route->count, 0);
    return (struct choice){0};
}

static void send_along(struct heat *self, struct m6_packet *packet, struct heat_header *header,
                       const struct choice *choice)
{
    header->type = HEAT_FORWARD;
    memmove(header->path.at, choice->hops, choice->count * sizeof *choice->hops);
    header->path.count = choice->count;
    header->segments_left = (uint8_t)(choice->count - 1 - choice->index);
    m6_heat_transmit(self->router, packet, header, &choice->neighbor->hop);
}

bool m6_heat_source_route_begin(struct heat *self, struct m6_packet *packet,
                                struct heat_header *header)
{
    struct choice choice = find_route(self, &packet->dest, 0);

    if (choice.neighbor)
        send_along(self, packet, header, &choice);
    return choice.neighbor;
}

bool m6_heat_source_route_continue(struct heat *self, struct m6_packet *packet,
                                   struct heat_header *header)
{
    struct heat_list *path = &header->path;
    struct choice choice = follow_route(self, path->at, path->count,
                                        (uint8_t)(path->count - 1 - header->segments_left));
    bool may_repair = heat_setting(self, M6_SALVAGE) && header->repairs < HEAT_MAX_REPAIRS;

    if (!choice.neighbor && may_repair) {
        choice = find_route(self, &packet->dest, (uint8_t)(header->repairs + 1));
        if (choice.neighbor)
            header->repairs++;
    }
    if (choice.neighbor) {
        send_along(self, packet, header, &choice);
    } else if (may_repair && heat_setting(self, HEAT_SEEK_ROUTES)) {
        m6_heat_seek_start(self, &packet->dest);
        return false;
    } else {
        m6_drop(self->router, packet, M6_DROP_LINK_BREAK);
    }
    return true;
}

const struct heat_neighbor *m6_heat_source_route_first_hop(const struct heat *self,
                                                           const struct m6_addr *dest)
{
    return find_route(self, dest, 0).neighbor;
}
