#include "source_route.h"

#include "probe.h"
#include "route.h"
#include "seek.h"
#include "wrap.h"

/* For this long, a route from a seek may also repair a packet that was repaired before. */
#define FRESH_FOR M6_SECOND
/* A packet does not spend its last repairs on mere improvements. */
#define REPAIRS_FOR_BREAKS 2

/* The way that a packet will take. */
struct choice {
    struct heat_neighbor *neighbor; /* NULL if there is none */
    struct heat_route *route;       /* NULL for the header's route, or for the neighbour itself */
    uint8_t index;                  /* of the neighbour on the route */
    bool is_direct;
};

/* The hops of a stored route, or of a header's. */
struct hops {
    struct heat_route *route;
    const struct heat_list *path;
};

static struct heat_neighbor *neighbor_at(const struct heat *self, struct hops hops, uint8_t index)
{
    struct m6_addr addr = hops.route ? m6_heat_route_hop(hops.route, index) : hops.path->at[index];

    return m6_heat_neighbor_find(self, &addr);
}

/*
 * Without Salvage the next hop on the route is used even if it has gone, as in the thesis (section
 * 3.3.1). Ours: with Salvage, the packet skips to the last hop that is a neighbour.
 */
static struct choice follow(const struct heat *self, struct hops hops, uint8_t index)
{
    struct heat_neighbor *neighbor = neighbor_at(self, hops, index);
    uint8_t later = hops.route ? hops.route->count : hops.path->count;

    if (heat_setting(self, M6_SALVAGE)
            ? m6_heat_neighbor_is_present(self, neighbor)
            : neighbor && m6_interface_is_active(self->router, neighbor->hop.link.iface))
        return (struct choice){neighbor, hops.route, index, false};
    while (heat_setting(self, M6_SALVAGE) && --later > index) {
        if (m6_heat_neighbor_is_present(self, neighbor = neighbor_at(self, hops, later)))
            return (struct choice){neighbor, hops.route, later, false};
    }
    return (struct choice){0};
}

/* Two stale routes could make a packet loop, so only its first repair may use an old route. */
static struct choice find_route(const struct heat *self, const struct m6_addr *dest,
                                uint8_t repairs)
{
    struct heat_route *route = m6_heat_route_find(self, dest);
    struct heat_neighbor *neighbor = m6_heat_neighbor_find(self, dest);
    struct choice routed = {0};

    if (route && (repairs <= 1 || m6_heat_route_is_sought(self, route) ||
                  (route->is_from_seek && heat_now(self) < route->recorded_at + FRESH_FOR)))
        routed = follow(self, (struct hops){.route = route}, 0);
    if (!heat_setting(self, HEAT_MESH_TRAFFIC) || !m6_heat_neighbor_is_present(self, neighbor))
        return routed;

    int direct_cost = m6_link_cost(self->router, &neighbor->hop.link);

    return routed.neighbor && direct_cost > (route->count - routed.index) * M6_GOOD_LINK
               ? routed
               : (struct choice){neighbor, .is_direct = true};
}

static bool stays_in_mesh(const struct heat *self, const struct m6_packet *packet)
{
    return m6_is_in_mesh(self->router, &packet->source);
}

static void send_along(struct heat *self, struct m6_packet *packet, struct heat_header *header,
                       const struct choice *choice)
{
    struct heat_list *path = &header->path;

    header->type = HEAT_FORWARD;
    if (choice->is_direct) {
        path->at[0] = choice->neighbor->hop.addr;
        path->count = 1;
    } else if (choice->route) {
        for (path->count = 0; path->count < choice->route->count; path->count++)
            path->at[path->count] = m6_heat_route_hop(choice->route, path->count);
        choice->route->used_at = heat_now(self);
    }
    header->segments_left = (uint8_t)(path->count - 1 - choice->index);
    if (stays_in_mesh(self, packet))
        m6_guide_note_use(self->router, &packet->dest, &choice->neighbor->hop,
                          header->segments_left + 1);
    if (heat_setting(self, HEAT_PROBE_ROUTES))
        m6_heat_probe_watch(self, choice->neighbor);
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

/* Ours (GuideInterval): this node may have found a better way than the one in the header. */
static bool knows_better(const struct heat *self, const struct m6_packet *packet,
                         const struct choice *planned, const struct choice *own)
{
    return heat_setting(self, HEAT_GUIDE_INTERVAL) > 0 && stays_in_mesh(self, packet) &&
           own->neighbor && own->neighbor != planned->neighbor &&
           m6_heat_route_is_sought(self, m6_heat_route_find(self, &packet->dest));
}

bool m6_heat_source_route_continue(struct heat *self, struct m6_packet *packet,
                                   struct heat_header *header)
{
    struct heat_list *path = &header->path;
    struct choice choice = follow(self, (struct hops){.path = path},
                                  (uint8_t)(path->count - 1 - header->segments_left));
    bool may_repair = heat_setting(self, M6_SALVAGE) && header->repairs < HEAT_MAX_REPAIRS;
    struct choice own = may_repair ? find_route(self, &packet->dest, (uint8_t)(header->repairs + 1))
                                   : (struct choice){0};

    if (own.neighbor &&
        (!choice.neighbor || (header->repairs < HEAT_MAX_REPAIRS - REPAIRS_FOR_BREAKS &&
                              knows_better(self, packet, &choice, &own)))) {
        /* A packet cannot loop on routes that get shorter. */
        if (!choice.neighbor || (own.route && own.route->count - own.index > header->segments_left))
            header->repairs++;
        choice = own;
    } else if (own.route && own.neighbor == choice.neighbor) {
        own.route->used_at = heat_now(self);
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
