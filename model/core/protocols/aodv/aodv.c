/*
 * AODV, the Ad hoc On-Demand Distance Vector protocol of RFC 3561. A node looks for a route only
 * when a packet needs one. The same code runs over IPv6 and IPv4; only wire.c sees the difference.
 *
 * In this folder "the report" is "Implementing AODV Ad Hoc Routing Protocol For IPv6", which the
 * classic preset follows. "Ours" marks a rule that is in neither the RFC nor the report.
 *
 * Data model
 *
 * A router's state is one `struct aodv` (state.h). It holds the router's own sequence number, its
 * last RREQ ID, and four tables. Each entry has a timer, which ends or advances the entry.
 *
 *   routes       One entry for each known destination: next hop, hop count, destination sequence
 *                number, lifetime, and the precursors, which are the neighbours that send through
 *                us. A broken or expired route stays as an invalid entry for DeletePeriod, so that
 *                its sequence number is not forgotten.
 *   discoveries  One entry for each destination that this router is looking for. The data packets
 *                wait in the router's queue of held packets.
 *   requests     One entry for each recent RREQ of another router, by originator and RREQ ID. It
 *                suppresses duplicates, and holds the RREQ until it is rebroadcast.
 *   blacklist    Neighbours that we hear but that may not hear us, and neighbours whose RREP-ACK we
 *                are waiting for.
 *
 * MaxRoutes, MaxRequests and MaxNeighbors limit the tables. A full table refuses new entries.
 *
 * A data packet
 *
 * With a valid route, the packet goes to the next hop and extends the route's lifetime. Without
 * one, the source holds the packet and starts a route discovery. An intermediate node without a
 * route starts a local repair or sends a RERR; with RelaySearch it also starts a discovery.
 *
 * Messages
 *
 *   RREQ      The source floods it in expanding rings. Each receiver stores a reverse route to the
 *             originator. The destination, or a node with a fresh enough route, answers with a
 *             RREP. Other nodes rebroadcast the RREQ once.
 *   RREP      Follows the reverse route. Each receiver stores a forward route to the destination.
 *             At the originator the discovery ends, and the held packets are sent.
 *   RERR      Goes to the precursors of routes that have broken. Each receiver invalidates the
 *             listed routes that go through the sender, and tells its own precursors.
 *   RREP-ACK  Shows that a link works in both directions.
 *   Hello     A RREP that a node broadcasts about itself. Missing hellos show a broken link.
 *
 * Files
 *
 *   aodv.c       the protocol's table, start and stop; passes each message to its handler
 *   state.c      the router's state; sending a message
 *   settings.c   parameters                                        RFC 3561 10
 *   wire.c       message formats                                   RFC 3561 5 and 9, report 6.1
 *   guided.c     RREQs that follow guides, and are not flooded
 *   shorten.c    the search for a shorter route
 *   dad.c        the extensions for duplicate address detection, which AODV only forwards
 *   route.c      the route table                                   RFC 3561 6.1, 6.2
 *   forward.c    data packets; the wait after a reboot             RFC 3561 6.2, 6.13
 *   discovery.c  this router's RREQs; local repair                 RFC 3561 6.3, 6.4, 6.12
 *   request.c    other routers' RREQs                              RFC 3561 6.5
 *   reply.c      RREPs                                             RFC 3561 6.6, 6.7
 *   blacklist.c  unidirectional links                              RFC 3561 6.8
 *   hello.c      hellos                                            RFC 3561 6.9, 6.10
 *   error.c      broken links and RERRs                            RFC 3561 6.11
 */
#include "aodv.h"

#include "blacklist.h"
#include "discovery.h"
#include "error.h"
#include "hello.h"
#include "reply.h"
#include "request.h"
#include "shorten.h"

void m6_aodv_start(struct m6_router *router, bool rebooted)
{
    struct aodv *self = aodv_of(router);

    self->router = router;
    self->seqno = 1;
    self->routes = M6_TABLE(router, struct aodv_route, dest);
    self->discoveries = M6_TABLE(router, struct aodv_discovery, dest);
    self->requests = M6_TABLE(router, struct aodv_request, key);
    self->blacklist = M6_TABLE(router, struct aodv_blacklist_entry, hop.link);
    self->rebooted_at = router->now;
    if (rebooted)
        m6_aodv_forward_start_reboot_wait(self);
}

void m6_aodv_stop(struct m6_router *router)
{
    struct aodv *self = aodv_of(router);

    m6_table_clear(&self->routes);
    m6_table_clear(&self->discoveries);
    m6_table_clear(&self->requests);
    m6_table_clear(&self->blacklist);
    m6_cancel(router, &self->reboot_wait);
    for (int iface = 0; iface < M6_MAX_INTERFACES; iface++)
        m6_cancel(router, &self->hellos[iface].timer);
}

void m6_aodv_reconfigure(struct m6_router *router)
{
    m6_guide_configure(router, m6_setting(router, AODV_GUIDE_INTERVAL), m6_aodv_shorten_along);
    m6_aodv_error_check_interfaces(aodv_of(router));
    m6_aodv_hello_schedule(aodv_of(router));
}

void m6_aodv_link_lost(struct m6_router *router, const struct m6_link *link)
{
    m6_aodv_error_link_lost(aodv_of(router), link);
}

static void dispatch(struct aodv *self, const struct aodv_message *message,
                     const struct m6_hop *sender, uint8_t hop_limit)
{
    if (message->type == AODV_RREP_ACK)
        m6_aodv_blacklist_clear(self, &sender->link);

    bool two_way = !m6_aodv_blacklist_has(self, &sender->link);

    /* RFC 3561 6.5 and 6.7: a message first updates the route to the previous hop. */
    if (two_way)
        m6_aodv_route_to_neighbor(self, sender, aodv_setting(self, AODV_ACTIVE_ROUTE_TIMEOUT));
    /* RFC 3561 6.8: RREQs from a blacklisted neighbour are ignored. */
    if (message->type == AODV_RREQ && two_way)
        m6_aodv_request_hear(self, &message->rreq, sender, hop_limit);
    else if (message->type == AODV_RREP)
        m6_aodv_reply_hear(self, &message->rrep, sender);
    else if (message->type == AODV_RERR)
        m6_aodv_error_hear(self, &message->rerr, &sender->link);
    m6_aodv_discovery_end_if_found(self, &sender->addr);
}

bool m6_aodv_hear(struct m6_router *router, const struct m6_message *heard)
{
    struct aodv *self = aodv_of(router);
    struct m6_hop sender = {heard->link, heard->source};
    struct aodv_message message;

    if (!m6_aodv_wire_parse(heard->bytes, heard->length, &message) ||
        message.is_ipv4 != router->protocol->is_ipv4)
        return false;

    struct m6_neighbor *neighbor = m6_aodv_hello_frame_heard(self, &heard->link);

    /* The neighbour table is full, so we could not notice when a route via this sender breaks. */
    if (!neighbor && m6_aodv_hello_detects_breaks(self, heard->link.iface))
        return true;
    if (neighbor)
        neighbor->addr = heard->source;
    if (message.type == AODV_RREQ && m6_aodv_request_awaits_test(self, &message.rreq, heard))
        return true;
    if (self->hooks && self->hooks->filter_message(self, &message, &sender))
        return true;

    if (message.type == AODV_RREP && aodv_rrep_is_hello(&message.rrep, heard->broadcast))
        m6_aodv_hello_hear(self, &message.rrep, &sender, neighbor);
    else
        dispatch(self, &message, &sender, heard->hop_limit);
    return true;
}

/* Ours: a weak link is worth a probe only when the smaller rings have found no route. */
bool m6_aodv_accepts_weak_link(const struct m6_router *router, const struct m6_message *heard)
{
    struct aodv_message message;

    return m6_aodv_wire_parse(heard->bytes, heard->length, &message) && message.type == AODV_RREQ &&
           m6_aodv_request_is_new_network_wide(aodv_of(router), &message.rreq, heard->hop_limit);
}

/* No answer can come from a node that has our address too. It must be heard to end the conflict. */
bool m6_aodv_answers_probes(const struct m6_router *router, const struct m6_message *heard)
{
    struct aodv_message message;

    return m6_aodv_wire_parse(heard->bytes, heard->length, &message) && message.type == AODV_RREP &&
           message.rrep.answers_probes && !m6_owns(router, &message.rrep.dest);
}

/*
 * RFC 3561 6.8: the next hop of a RREP that failed is blacklisted. Ours: not if the router tests
 * the link, and so hides that neighbour for just as long as the link fails.
 */
void m6_aodv_message_failed(struct m6_router *router, const struct m6_message *sent)
{
    struct aodv_message message;

    if (!m6_aodv_wire_parse(sent->bytes, sent->length, &message))
        return;
    if (message.type == AODV_RREQ && m6_owns(router, &message.rreq.orig))
        m6_aodv_discovery_note_lost_request(aodv_of(router), &message.rreq);
    else if (message.type == AODV_RREP && !m6_link_quality(router, &sent->link).is_supervised)
        m6_aodv_blacklist_add(aodv_of(router), &(struct m6_hop){sent->link, sent->dest});
}

bool m6_aodv_next_hop(const struct m6_router *router, const struct m6_addr *dest,
                      struct m6_hop *hop)
{
    const struct aodv_route *route = m6_aodv_route_for_inbound(aodv_of(router), dest);

    if (route)
        *hop = route->next;
    return route != NULL;
}

void m6_aodv_each_route(const struct m6_router *router, m6_route_fn *visit, void *context)
{
    const struct aodv *self = aodv_of(router);

    for (const struct aodv_route *at = m6_table_first(&self->routes); at; at = m6_table_next(at)) {
        struct m6_route_info info = {.dest = at->dest,
                                     .next = at->next,
                                     .valid = at->valid && !aodv_is_in_reboot_wait(self),
                                     .seqno_known = at->seqno_state != AODV_SEQNO_UNKNOWN,
                                     .seqno = at->seqno,
                                     .hops = at->hops,
                                     .expires = at->expires};

        visit(context, &info);
    }
}

const char *m6_aodv_name_link_detection(const struct m6_config *config)
{
    return config->value[AODV_ENABLE_HELLO] ? "hellos" : "none";
}

static const char *name_message(const uint8_t *bytes, size_t length, bool broadcast, bool is_ipv4)
{
    struct aodv_message message;

    return m6_aodv_wire_parse(bytes, length, &message) && message.is_ipv4 == is_ipv4
               ? m6_aodv_message_name(&message, broadcast)
               : NULL;
}

const char *m6_aodv_name_ipv6_message(const uint8_t *bytes, size_t length, bool broadcast)
{
    return name_message(bytes, length, broadcast, false);
}

static const char *name_ipv4_message(const uint8_t *bytes, size_t length, bool broadcast)
{
    return name_message(bytes, length, broadcast, true);
}

/* clang-format off */
#define AODV_RFC_MESSAGES                                                                          \
    {"rreq", .help = "Route request: flooded to find a route to a destination."},                  \
    {"rrep", .help = "Route reply: brings a route back to the node that asked for it."},           \
    {"rerr", .help = "Route error: lists destinations that have become unreachable."},             \
    {"rrep_ack", .help = "Acknowledges a route reply, to show that the link works both ways."},    \
    {"hello", .help = "Tells the neighbours that this node is still in range."}
/* clang-format on */

static const struct m6_message_kind ipv4_messages[] = {AODV_RFC_MESSAGES, {0}};

/* A RREQ or RREP that carries a DAD message has the name of that message. */
const struct m6_message_kind m6_aodv_ipv6_messages[] = {
    AODV_RFC_MESSAGES,
    {"areq", .help = "Address request: flooded to ask whether an address is in use."},
    {"arep", .help = "Address reply: answers that the address is in use."},
    {"aerr", .help = "Address error: reports a duplicate, or announces or confirms a new address."},
    {0},
};

const struct m6_protocol m6_aodv6 = {
    AODV_COMMON_FIELDS,
    AODV_PLAIN_FIELDS,
    .name = "aodv6",
    .summary = "AODV for IPv6: finds a route when a packet needs one.",
    .has_classic_preset = true,
    .messages = m6_aodv_ipv6_messages,
    .name_message = m6_aodv_name_ipv6_message,
};

const struct m6_protocol m6_aodv4 = {
    AODV_COMMON_FIELDS,
    AODV_PLAIN_FIELDS,
    .name = "aodv4",
    .summary = "AODV for IPv4, with the messages of RFC 3561.",
    .has_classic_preset = true,
    .base = &m6_aodv6,
    .is_ipv4 = true,
    .messages = ipv4_messages,
    .name_message = name_ipv4_message,
};
