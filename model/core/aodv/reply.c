#include "reply.h"

#include "blacklist.h"
#include "discovery.h"
#include "seqno.h"

static void send_along(struct aodv *self, const struct aodv_rrep *rrep, struct aodv_route *way)
{
    struct aodv_message message = {.type = AODV_RREP, .rrep = *rrep};

    message.rrep.hello_interval_ms = 0;
    message.rrep.wants_ack = aodv_setting(self, AODV_REPLY_ACK) &&
                             !m6_interface_uses_feedback(self->router, way->next.link.iface);
    if (message.rrep.wants_ack)
        aodv_blacklist_await_ack(self, &way->next);
    aodv_route_keep(self, way);
    aodv_unicast(self, &message, &way->next);
}

static struct aodv_rrep describe(const struct aodv *self, const struct aodv_route *route,
                                 const struct m6_addr *to)
{
    return (struct aodv_rrep){.hops = route->hops,
                              .dest_seqno = route->seqno,
                              .dest = route->dest,
                              .orig = *to,
                              .lifetime_ms = aodv_milliseconds(route->expires - aodv_now(self))};
}

/* From here on, each route's next hop relies on the other route. */
static void join(struct aodv_route *ahead, struct aodv_route *back)
{
    aodv_precursors_add(&ahead->precursors, &back->next);
    aodv_precursors_add(&back->precursors, &ahead->next);
}

static void reply_as_end(struct aodv *self, const struct aodv_rreq *rreq, struct aodv_route *back,
                         uint32_t seqno)
{
    struct aodv_rrep rrep = {
        .dest_seqno = seqno,
        .dest = rreq->dest,
        .orig = rreq->orig,
        .lifetime_ms = aodv_milliseconds(aodv_setting(self, AODV_MY_ROUTE_TIMEOUT)),
    };

    send_along(self, &rrep, back);
}

void aodv_reply_as_destination(struct aodv *self, const struct aodv_rreq *rreq,
                               struct aodv_route *back)
{
    reply_as_end(self, rreq, back, self->seqno);
}

/* With the number that was asked for, all gateways answer alike, and the nearest wins. */
void aodv_reply_as_gateway(struct aodv *self, const struct aodv_rreq *rreq, struct aodv_route *back)
{
    reply_as_end(self, rreq, back,
                 rreq->unknown_seqno || rreq->dest_seqno == 0 ? 1 : rreq->dest_seqno);
}

static bool can_answer(const struct aodv *self, const struct aodv_rreq *rreq,
                       const struct aodv_route *ahead, const struct aodv_route *back)
{
    if (rreq->dest_only || !ahead || ahead->seqno_state != AODV_SEQNO_CONFIRMED)
        return false;
    if (!rreq->unknown_seqno && aodv_seqno_is_newer(rreq->dest_seqno, ahead->seqno))
        return false;
    /* A route that leads back to those who ask for one is of no use to them. */
    if (aodv_route_is_via(ahead, &back->next.link) || m6_addr_equal(&ahead->next.addr, &rreq->orig))
        return false;
    /* Nor is one that expires before their first packet can get here. */
    return ahead->expires >
           aodv_now(self) + 2 * aodv_setting(self, AODV_NODE_TRAVERSAL_TIME) * back->hops;
}

bool aodv_reply_as_relay(struct aodv *self, const struct aodv_rreq *rreq, struct aodv_route *back)
{
    struct aodv_route *ahead = aodv_route_usable(self, &rreq->dest);

    if (!can_answer(self, rreq, ahead, back))
        return false;

    struct aodv_rrep rrep = describe(self, ahead, &rreq->orig);

    join(ahead, back);
    send_along(self, &rrep, back);
    if (rreq->gratuitous && back->seqno_state == AODV_SEQNO_CONFIRMED) {
        rrep = describe(self, back, &rreq->dest);
        send_along(self, &rrep, ahead);
    }
    return true;
}

/*
 * A reply goes on even if it taught this router nothing, or its source would never hear back.
 * It then tells of the route that packets will really take.
 */
static void pass_on(struct aodv *self, const struct aodv_rrep *heard, struct aodv_route *ahead,
                    const struct m6_hop *sender)
{
    struct aodv_route *back = aodv_route_usable(self, &heard->orig);
    struct aodv_rrep rrep = *heard;

    if (!back || aodv_route_is_via(back, &sender->link) ||
        aodv_route_is_via(ahead, &back->next.link))
        return;
    if (ahead->seqno_state == AODV_SEQNO_CONFIRMED)
        rrep = describe(self, ahead, &heard->orig);
    else
        rrep.hops++;
    join(ahead, back);
    send_along(self, &rrep, back);
}

void aodv_reply_hear(struct aodv *self, const struct aodv_rrep *rrep, const struct m6_hop *sender)
{
    /* A huge lifetime would hold a place in the table for weeks. Less than offered is safe. */
    m6_time longest =
        m6_max(aodv_setting(self, AODV_MY_ROUTE_TIMEOUT), aodv_setting(self, AODV_DELETE_PERIOD));
    struct aodv_offer offer = {.dest = rrep->dest,
                               .seqno = rrep->dest_seqno,
                               .hops = (uint8_t)(rrep->hops + 1),
                               .via = *sender,
                               .lifetime = m6_min(rrep->lifetime_ms * M6_MS, longest)};
    struct aodv_route *ahead = aodv_route_consider(self, &offer);

    if (rrep->wants_ack && !aodv_is_waiting(self))
        aodv_unicast(self, &(struct aodv_message){.type = AODV_RREP_ACK}, sender);
    if (!ahead)
        return;
    pass_on(self, rrep, ahead, sender);
    aodv_discovery_resolve(self, &rrep->dest);
}
