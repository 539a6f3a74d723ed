/*
 * HEAT: field-based routing between the nodes of a mesh and its gateways. "The thesis" in these
 * files is "Implementation of HEAT for Linux 2.6 with IPv6". "Ours" marks what we have added.
 *
 * Every node has a field, a number from 0 to 1 that works like a temperature. A gateway has 1. Any
 * other node calculates its field from those of its neighbours, and is colder than the hottest of
 * them (thesis, section 2.1). That neighbour is its next hop towards the Internet.
 *
 * Data model. `struct heat` in state.h has the node's field, its next hop and these tables:
 *
 *   neighbors    for each neighbour, by address: its link and its last hello
 *   routes       for each mesh node: the source route to it. A gateway has one for each node that
 *                it serves. Ours: relays keep them too
 *   seeks        ours: this node's searches for a route, by target
 *   floods       ours: other nodes' searches, to drop duplicates and to send the reply back
 *   connections  ours: for each connection of this node, its anchor: the gateway where it began
 *   clients      ours, at an anchor: each node's key, and the gateway to which the node has moved
 *   visits       ours, at a gateway: the nodes for which it tunnels to another anchor
 *
 * MaxNeighbors limits the first table and MaxRoutes each of the others. A full table takes no new
 * entry. Entries expire by their own timers.
 *
 * A packet to the Internet gets a routing header of the kind HEAT_RECORD. Each node adds its
 * address and sends the packet to its next hop. The gateway stores the path in reverse, removes the
 * header, and sends the packet through its uplink. A packet from the Internet gets the stored path
 * in a header of the kind HEAT_FORWARD, and follows it (thesis, sections 3.3.1 and 3.3.2). Ours: a
 * packet for a mesh node goes towards the gateway until it meets a node that has a route.
 *
 * Messages:
 *
 *   hello             updates `neighbors`; the receiver calculates its field and next hop again
 *   announce          goes to the gateway, and updates `routes` as a data packet does
 *   request, answer   ours: get a newer epoch from a gateway, or test the link to the next hop
 *   seek, found       ours: a flooded or guided search for a node, and its reply; updates `routes`
 *   claim, claim_ack  ours: two gateways agree, over their uplinks, to tunnel a node's packets
 *
 * Files:
 *
 *   this file                   the protocol's table; passes each message to its handler
 *   wire.c, wrap.c              parse and write messages; add and remove the routing header
 *   settings.c, state.c         the parameters; helpers for paths and for sending
 *   neighbor.c, hello.c         the table of neighbours; when to send hellos
 *   field.c, load.c             the field and the next hop; a gateway's field under load
 *   epoch.c, probe.c            loop freedom; finding a broken link without link feedback
 *   stand_in.c                  a source for the field while there is no gateway
 *   forward.c, source_route.c   data packets; those that follow a source route
 *   route.c, announce.c, seek.c the table of routes, and the messages that fill it
 *   connection.c, handover.c    a change of gateway, at the node and at the gateways
 *   inspect.c                   the analysis of captures; no part of routing
 */
#include "announce.h"
#include "connection.h"
#include "epoch.h"
#include "field.h"
#include "forward.h"
#include "handover.h"
#include "probe.h"
#include "route.h"
#include "seek.h"
#include "source_route.h"
#include "stand_in.h"

static void start(struct m6_router *router, bool rebooted)
{
    struct heat *self = heat_of(router);

    self->router = router;
    self->neighbors = M6_TABLE(router, struct heat_neighbor, hop.addr);
    self->routes = M6_TABLE(router, struct heat_route, dest);
    self->seeks = M6_TABLE(router, struct heat_search, target);
    self->floods = M6_TABLE(router, struct heat_flood, key);
    self->connections = M6_TABLE(router, struct heat_connection, key);
    self->clients = M6_TABLE(router, struct heat_client, node);
    self->visits = M6_TABLE(router, struct heat_visit, key);
    self->key = m6_random(router);
    self->key = self->key << 32 | m6_random(router);
    self->seek_id = m6_random(router);
    self->load_at = router->now;
    self->hello_sent_at = router->now - heat_setting(self, HEAT_HELLO_INTERVAL);
    if (rebooted)
        self->may_route_from = m6_heat_epoch_in_use_until(self);
}

static void stop(struct m6_router *router)
{
    struct heat *self = heat_of(router);

    m6_heat_routes_clear(self);
    m6_heat_neighbors_clear(self);
    m6_table_clear(&self->seeks);
    m6_table_clear(&self->floods);
    m6_table_clear(&self->connections);
    m6_table_clear(&self->clients);
    m6_table_clear(&self->visits);
    m6_cancel(router, &self->hello_timer);
    m6_cancel(router, &self->early_timer);
    m6_cancel(router, &self->request_timer);
    m6_cancel(router, &self->stand_in_timer);
    m6_cancel(router, &self->announce_timer);
}

static void link_lost(struct m6_router *router, const struct m6_link *link)
{
    m6_heat_neighbors_lose(heat_of(router), link);
    m6_heat_field_update(heat_of(router));
}

static void reconfigure(struct m6_router *router)
{
    m6_expect_unicasts(router, m6_setting(router, HEAT_ANNOUNCE_INTERVAL));
    m6_expect_broadcasts(router, m6_setting(router, HEAT_HELLO_INTERVAL));
    m6_guide_configure(router,
                       m6_setting(router, HEAT_MESH_TRAFFIC) && m6_setting(router, HEAT_SEEK_ROUTES)
                           ? m6_setting(router, HEAT_GUIDE_INTERVAL)
                           : 0,
                       m6_heat_seek_take_way);
    link_lost(router, NULL);
}

static void dispatch(struct heat *self, struct heat_message *message, struct heat_neighbor *sender,
                     const struct m6_message *heard)
{
    if (message->type == HEAT_HELLO) {
        m6_heat_neighbor_store_hello(self, sender, message);
        m6_heat_field_update(self);
        return;
    }
    if (message->type == HEAT_ANNOUNCE)
        m6_heat_announce_hear(self, message);
    else if (message->type == HEAT_REQUEST)
        m6_heat_epoch_hear_request(self, sender, message->requested_epoch);
    else if (message->type == HEAT_SEEK)
        m6_heat_seek_hear(self, &message->seek, &sender->hop, heard);
    else
        m6_heat_seek_hear_found(self, message);
    m6_heat_forward_retry(self);
}

static bool hear(struct m6_router *router, const struct m6_message *heard)
{
    struct heat *self = heat_of(router);
    struct heat_message message;

    if (!m6_addr_is_routable(&heard->source) ||
        !m6_heat_wire_parse(heard->bytes, heard->length, &heard->source, &message))
        return false;

    bool between_gateways = message.type == HEAT_CLAIM || message.type == HEAT_CLAIM_ACK;

    if (between_gateways != (heard->link.iface == M6_UPLINK) ||
        (between_gateways && m6_is_in_mesh(router, &heard->source)))
        return false;
    if (between_gateways) {
        m6_heat_handover_hear(self, &message, &heard->source);
        m6_heat_forward_retry(self);
        return true;
    }

    struct heat_neighbor *sender =
        m6_heat_neighbor_heard(self, &(struct m6_hop){heard->link, heard->source});

    if (!heard->broadcast)
        m6_heat_probe_heard(self, &heard->link);
    if (sender)
        dispatch(self, &message, sender, heard);
    return true;
}

/* A weak link is worth a probe if there is no next hop, or if it is far better despite its cost. */
static bool accepts_weak_link(const struct m6_router *router, const struct m6_message *heard)
{
    const struct heat *self = heat_of(router);
    struct heat_message message;

    if (heat_is_gateway(self) ||
        !m6_heat_wire_parse(heard->bytes, heard->length, &heard->source, &message) ||
        message.type != HEAT_HELLO || message.hello.field == 0)
        return false;
    if (self->current.field == 0)
        return true;
    message.hello.field *=
        heat_setting(self, M6_LINK_COSTS) ? m6_heat_conductivity(self, &heard->link) / 4 : 0;
    return m6_heat_field_is_better(self, &message.hello,
                                   self->next_hop ? &self->next_hop->hello : &self->current);
}

static bool answers_probes(const struct m6_router *router, const struct m6_message *heard)
{
    struct heat_message message;

    (void)router;
    return m6_heat_wire_parse(heard->bytes, heard->length, &heard->source, &message) &&
           message.type == HEAT_HELLO && message.hello.answers_probes;
}

static void message_failed(struct m6_router *router, const struct m6_message *sent)
{
    struct heat_message message;

    if (m6_heat_wire_parse(sent->bytes, sent->length, &sent->source, &message) &&
        message.type == HEAT_SEEK)
        m6_heat_seek_note_lost(heat_of(router), &message.seek);
}

static bool next_hop(const struct m6_router *router, const struct m6_addr *dest, struct m6_hop *hop)
{
    const struct heat *self = heat_of(router);
    const struct heat_neighbor *source_routed = m6_heat_source_route_first_hop(self, dest);
    const struct heat_neighbor *neighbor =
        source_routed && !heat_field_leads_to(self, dest) ? source_routed : self->next_hop;

    if (neighbor)
        *hop = neighbor->hop;
    return neighbor != NULL;
}

static void each_route(const struct m6_router *router, m6_route_fn *visit, void *context)
{
    const struct heat *self = heat_of(router);

    if (self->next_hop && !heat_leads_to_stand_in(self, &self->current))
        visit(context,
              &(struct m6_route_info){.next = self->next_hop->hop,
                                      .valid = true,
                                      .seqno_known = heat_setting(self, HEAT_LOOP_FREE),
                                      .seqno = self->current.epoch,
                                      .hops = self->current.hops,
                                      .expires = self->next_hop->hello_at +
                                                 heat_setting(self, HEAT_NEIGHBOR_TIMEOUT)});
    for (const struct heat_route *at = m6_table_first(&self->routes); at; at = m6_table_next(at)) {
        struct m6_addr first = m6_heat_route_hop(at, 0);
        const struct heat_neighbor *neighbor = m6_heat_neighbor_find(self, &first);

        visit(context, &(struct m6_route_info){.dest = at->dest,
                                               .next = neighbor ? neighbor->hop
                                                                : (struct m6_hop){.addr = first},
                                               .valid = neighbor && !neighbor->is_lost,
                                               .hops = at->count,
                                               .expires = m6_heat_route_expiry(self, at)});
    }
}

static void each_fact(const struct m6_router *router, m6_fact_fn *visit, void *context)
{
    const struct heat *self = heat_of(router);

    visit(context, &(struct m6_fact){"field", M6_FACT_NUMBER, .number = self->current.field});
    visit(context, &(struct m6_fact){"next_hop", self->next_hop ? M6_FACT_ADDRESS : M6_FACT_NONE,
                                     .address = self->next_hop ? self->next_hop->hop.addr
                                                               : (struct m6_addr){{0}}});
    if (heat_leads_to_stand_in(self, &self->current))
        visit(context,
              &(struct m6_fact){"stand_in", M6_FACT_ADDRESS, .address = self->current.gateway});
}

/* The parser needs a source address for its family. Any routable address will do. */
static const char *name_ipv6_message(const uint8_t *bytes, size_t length, bool broadcast)
{
    return m6_heat_wire_name(bytes, length, &(struct m6_addr){{0xfd}}, broadcast);
}

static const char *name_ipv4_message(const uint8_t *bytes, size_t length, bool broadcast)
{
    struct m6_addr any_source = m6_addr_of_ipv4((const uint8_t[]){10, 0, 0, 1});

    return m6_heat_wire_name(bytes, length, &any_source, broadcast);
}

static const char *name_link_detection(const struct m6_config *config)
{
    return config->value[HEAT_PROBE_INTERVAL] != 0 ? "hellos and probes" : "hellos";
}

static const struct m6_message_kind messages[] = {
    {"hello", .help = "A node broadcasts its field and the neighbours that contribute to it."},
    {"answer", .help = "A hello that is sent to one neighbour, in reply to its request."},
    {"announce", .help = "Records the path from a node to its gateway, as data does."},
    {"request",
     .help = "Asks one neighbour for an answer: to get a newer epoch, or to test the link."},
    {"seek", .help = "A flooded search for a node whose source route is unknown or broken."},
    {"found", .help = "The target's reply to a seek. It records its path on the way back."},
    {"claim", .help = "A gateway tells a node's earlier gateway that it now serves the node."},
    {"claim_ack", .help = "The earlier gateway accepts a claim, and starts to tunnel."},
    {0},
};

extern const struct m6_inspector m6_heat_inspector;

#define HEAT_IN_ANY_FAMILY                                                                         \
    M6_PROTOCOL,                                                                                   \
        .has_classic_preset = true, .needs = M6_NEEDS_GATEWAY, .messages = messages,               \
        .inspector = &m6_heat_inspector, .is_own_header = heat_header_is_ours, .port = HEAT_PORT,  \
        .state_size = sizeof(struct heat), .params = m6_heat_params, .param_end = HEAT_PARAM_END,  \
        .headers = {M6_NEXT_ROUTING}, .derive = m6_heat_settings_derive,                           \
        .check = m6_heat_settings_check, .start = start, .stop = stop, .reconfigure = reconfigure, \
        .route_packet = m6_heat_forward_route_packet, .admit = m6_heat_forward_admit,              \
        .unwrap = m6_heat_forward_unwrap, .restore = m6_heat_forward_restore,                      \
        .take_from_peer = m6_heat_forward_take_from_peer, .link_lost = link_lost, .hear = hear,    \
        .accepts_weak_link = accepts_weak_link, .answers_probes = answers_probes,                  \
        .message_failed = message_failed, .next_hop = next_hop, .each_route = each_route,          \
        .each_fact = each_fact, .name_link_detection = name_link_detection

const struct m6_protocol m6_heat = {
    HEAT_IN_ANY_FAMILY,
    .name = "heat",
    .summary =
        "HEAT: each node sends to its hottest neighbour in a field whose sources are the gateways.",
    .name_message = name_ipv6_message,
};

const struct m6_protocol m6_heat4 = {
    HEAT_IN_ANY_FAMILY, .name = "heat4", .summary = "HEAT for IPv4.",
    .base = &m6_heat,   .is_ipv4 = true, .name_message = name_ipv4_message,
};
