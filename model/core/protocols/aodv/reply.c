#include "reply.h"

#include "blacklist.h"
#include "discovery.h"
#include "seqno.h"

void m6_aodv_reply_send(struct aodv *self, const struct aodv_rrep *rrep, struct aodv_route *route)
{
    struct aodv_message message = {.type = AODV_RREP, .rrep = *rrep};

    message.rrep.hello_interval_ms = 0;
    message.rrep.answers_probes = false;
    /* RFC 3561 6.8. With link feedback the device reports a lost RREP, so no RREP-ACK is needed. */
    message.rrep.wants_ack = aodv_setting(self, AODV_REPLY_ACK) &&
                             !m6_interface_uses_feedback(self->router, route->next.link.iface) &&
                             !m6_link_quality(self->router, &route->next.link).is_supervised;
    if (message.rrep.wants_ack)
        m6_aodv_blacklist_await_ack(self, &route->next);
    m6_aodv_route_refresh(self, route);
    m6_aodv_unicast(self, &message, &route->next);
}

struct aodv_rrep m6_aodv_reply_about_route(const struct aodv *self, const struct aodv_route *route,
                                           const struct m6_addr *to)
{
    return (struct aodv_rrep){.hops = route->hops,
                              .dest_seqno = route->seqno,
                              .dest = route->dest,
                              .orig = *to,
                              .lifetime_ms = aodv_milliseconds(route->expires - aodv_now(self)),
                              .key = route->key};
}

/* RFC 3561 6.6.2 and 6.7: the next hop of each route becomes a precursor of the other route. */
static void add_precursors(struct aodv_route *forward, struct aodv_route *reverse)
{
    m6_aodv_precursors_add(&forward->precursors, &reverse->next);
    m6_aodv_precursors_add(&reverse->precursors, &forward->next);
}

struct aodv_rrep m6_aodv_reply_about_self(const struct aodv *self, const struct m6_addr *own,
                                          const struct m6_addr *to)
{
    return (struct aodv_rrep){
        .dest_seqno = self->seqno,
        .dest = *own,
        .orig = *to,
        .lifetime_ms = aodv_milliseconds(aodv_setting(self, AODV_MY_ROUTE_TIMEOUT)),
        .key = self->key,
    };
}

void m6_aodv_reply_as_destination(struct aodv *self, const struct aodv_rreq *rreq,
                                  struct aodv_route *reverse)
{
    struct aodv_rrep rrep = m6_aodv_reply_about_self(self, &rreq->dest, &rreq->orig);

    m6_aodv_reply_send(self, &rrep, reverse);
}

/* Ours: every gateway answers with the requested sequence number, so the nearest gateway wins. */
void m6_aodv_reply_as_gateway(struct aodv *self, const struct aodv_rreq *rreq,
                              struct aodv_route *reverse)
{
    struct aodv_rrep rrep = m6_aodv_reply_about_self(self, &rreq->dest, &rreq->orig);

    rrep.dest_seqno = rreq->unknown_seqno || rreq->dest_seqno == 0 ? 1 : rreq->dest_seqno;
    rrep.key = (struct aodv_key){{0}};
    m6_aodv_reply_send(self, &rrep, reverse);
}

/*
 * Ours (SingleReplies): true if this route has gone out for the RREQ that made `reverse`. Many
 * intermediate nodes may answer one RREQ, and their RREPs meet on the way.
 */
static bool has_been_told(const struct aodv *self, struct aodv_route *reverse,
                          const struct aodv_route *forward)
{
    struct aodv_told told = {reverse->seqno, forward->seqno, m6_addr_half(&forward->dest, 1),
                             forward->hops};
    bool is_same = reverse->told.orig_seqno == told.orig_seqno && reverse->told.dest == told.dest &&
                   reverse->told.dest_seqno == told.dest_seqno && reverse->told.hops == told.hops;

    reverse->told = told;
    return is_same && aodv_setting(self, AODV_SINGLE_REPLIES);
}

/* RFC 3561 6.6 (ii), and two conditions of ours. */
static bool can_answer(const struct aodv *self, const struct aodv_rreq *rreq,
                       const struct aodv_route *forward, const struct aodv_route *reverse)
{
    if (rreq->dest_only || !forward || forward->conflict_until != 0 ||
        forward->seqno_state != AODV_SEQNO_CONFIRMED)
        return false;
    if (!rreq->unknown_seqno && aodv_seqno_is_newer(rreq->dest_seqno, forward->seqno))
        return false;
    /* Ours: a route that leads back towards the originator is useless to the originator. */
    if (aodv_route_is_via(forward, &reverse->next.link) ||
        m6_addr_equal(&forward->next.addr, &rreq->orig))
        return false;
    /* Ours: the route must not expire before the originator's first packet can arrive here. */
    return forward->expires >
           aodv_now(self) + 2 * aodv_setting(self, AODV_NODE_TRAVERSAL_TIME) * reverse->hops;
}

bool m6_aodv_reply_as_intermediate(struct aodv *self, const struct aodv_rreq *rreq,
                                   struct aodv_route *reverse)
{
    struct aodv_route *forward = m6_aodv_route_usable(self, &rreq->dest);

    if (!can_answer(self, rreq, forward, reverse))
        return false;

    struct aodv_rrep rrep = m6_aodv_reply_about_route(self, forward, &rreq->orig);

    add_precursors(forward, reverse);
    has_been_told(self, reverse, forward);
    m6_aodv_reply_send(self, &rrep, reverse);
    /* RFC 3561 6.6.3: a gratuitous RREP gives the destination a route to the originator. */
    if (rreq->gratuitous && reverse->seqno_state == AODV_SEQNO_CONFIRMED) {
        rrep = m6_aodv_reply_about_route(self, reverse, &rreq->dest);
        m6_aodv_reply_send(self, &rrep, forward);
    }
    return true;
}

/*
 * RFC 3561 6.7 forwards a RREP only if it has updated the route. Ours: the RREP is forwarded in any
 * case, because a second source for the same destination would otherwise get no answer. The
 * forwarded RREP describes our stored route, which the packets will really take.
 */
static void forward_reply(struct aodv *self, const struct aodv_rrep *heard,
                          struct aodv_route *forward, const struct m6_hop *sender)
{
    struct aodv_route *reverse = m6_aodv_route_usable(self, &heard->orig);
    struct aodv_rrep rrep = *heard;

    if (!reverse || aodv_route_is_via(reverse, &sender->link) ||
        aodv_route_is_via(forward, &reverse->next.link) || has_been_told(self, reverse, forward))
        return;
    if (forward->seqno_state == AODV_SEQNO_CONFIRMED)
        rrep = m6_aodv_reply_about_route(self, forward, &heard->orig);
    else
        rrep.hops++;
    add_precursors(forward, reverse);
    m6_aodv_reply_send(self, &rrep, reverse);
}

/* A DAD message must reach the originator, even if we have no route to the RREP's destination. */
static void forward_dad_reply(struct aodv *self, const struct aodv_rrep *heard,
                              const struct m6_hop *sender)
{
    struct aodv_route *reverse = m6_aodv_route_usable(self, &heard->orig);
    struct aodv_rrep rrep = *heard;

    if (self->hooks && m6_owns(self->router, &heard->orig))
        self->hooks->receive_dad_reply(self, heard);
    else if (reverse && !aodv_route_is_via(reverse, &sender->link) &&
             ++rrep.hops < aodv_setting(self, AODV_NET_DIAMETER))
        m6_aodv_reply_send(self, &rrep, reverse);
}

void m6_aodv_reply_hear(struct aodv *self, const struct aodv_rrep *rrep,
                        const struct m6_hop *sender)
{
    /* Ours: a huge lifetime would occupy a table entry for weeks. A shorter lifetime is safe. */
    m6_time longest =
        m6_max(aodv_setting(self, AODV_MY_ROUTE_TIMEOUT), aodv_setting(self, AODV_DELETE_PERIOD));
    struct aodv_offer offer = {.dest = rrep->dest,
                               .seqno = rrep->dest_seqno,
                               .key = &rrep->key,
                               .hops = (uint8_t)(rrep->hops + 1),
                               .via = *sender,
                               .lifetime = m6_min(rrep->lifetime_ms * M6_MS, longest)};
    /* An AREP gives no route, because two nodes may have its destination address. */
    struct aodv_route *forward =
        rrep->dad.kind == AODV_AREP ? NULL : m6_aodv_route_update(self, &offer);

    if (rrep->wants_ack && !aodv_is_in_reboot_wait(self))
        m6_aodv_unicast(self, &(struct aodv_message){.type = AODV_RREP_ACK}, sender);
    if (rrep->dad.kind)
        forward_dad_reply(self, rrep, sender);
    else if (forward)
        forward_reply(self, rrep, forward, sender);
    m6_aodv_discovery_end_if_found(self, &rrep->dest);
}
