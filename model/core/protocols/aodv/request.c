#include "request.h"

#include "discovery.h"
#include "reply.h"
#include "seqno.h"

#define TEST_VALID_FOR (30 * M6_SECOND)
/* Each of these percentages of load lowers FloodCopies by one, and it then applies to all RREQs. */
#define LOAD_PER_COPY 15

static void on_expiry(struct m6_router *router, struct m6_timer *timer)
{
    m6_table_remove(&aodv_of(router)->requests, m6_entry_of_timer(timer));
}

static void remember(struct aodv *self, struct aodv_request *request)
{
    m6_arm(self->router, &request->entry.timer, aodv_after(self, AODV_PATH_DISCOVERY_TIME),
           on_expiry);
}

/*
 * Ours (FloodCopies): if we have received many copies of a RREQ, nearly all our neighbours have
 * received a copy too. A network-wide RREQ is still rebroadcast, because it is the last attempt of
 * a discovery. The exception is an AREQ for a tentative address: all nodes may send AREQs at the
 * same time, and each node repeats its AREQ anyway.
 */
static bool is_redundant(const struct aodv *self, const struct aodv_request *request)
{
    int64_t enough = aodv_setting(self, AODV_FLOOD_COPIES);
    int load = m6_air_load(self->router);

    return enough > 0 &&
           request->copies >= m6_max(enough - load / LOAD_PER_COPY, m6_min(enough, 2)) &&
           (load >= LOAD_PER_COPY ||
            request->rreq.hops + request->hop_limit < aodv_setting(self, AODV_NET_DIAMETER) ||
            (request->rreq.dad.kind == AODV_AREQ && !request->rreq.dest_only));
}

/* RFC 3561 6.5: ask for the newest known number, so that every node accepts the RREP. */
static void raise_dest_seqno(const struct aodv *self, struct aodv_rreq *rreq)
{
    const struct aodv_route *route = m6_aodv_route_find(self, &rreq->dest);

    if (route && route->seqno_state != AODV_SEQNO_UNKNOWN &&
        (rreq->unknown_seqno || aodv_seqno_is_newer(route->seqno, rreq->dest_seqno))) {
        rreq->dest_seqno = route->seqno;
        rreq->unknown_seqno = false;
    }
}

static m6_time relay_delay(struct aodv *self, const struct aodv_rreq *rreq,
                           const struct m6_hop *sender)
{
    return rreq->guided_within
               ? m6_aodv_guided_delay(self, rreq, sender)
               : m6_jitter(self->router,
                           m6_back_off(self->router, aodv_setting(self, AODV_MAX_JITTER)));
}

static void on_rebroadcast_due(struct m6_router *router, struct m6_timer *timer)
{
    struct aodv *self = aodv_of(router);
    struct aodv_request *request = m6_entry_of_timer(timer);
    struct aodv_message message = {.type = AODV_RREQ, .rreq = request->rreq};

    remember(self, request);
    raise_dest_seqno(self, &message.rreq);
    if (request->rreq.guided_within) {
        request->is_passed_over = !m6_aodv_guided_pass_on(self, &message, request);
    } else if (is_redundant(self, request)) {
        m6_note(router, M6_EVENT_REQUEST_SUPPRESSED, &request->rreq.orig);
    } else if (m6_aodv_route_usable(self, &request->rreq.orig)) {
        m6_aodv_broadcast(self, &message, AODV_ALL_INTERFACES, request->hop_limit);
    }
}

static struct aodv_route *update_reverse_route(struct aodv *self, const struct aodv_rreq *rreq,
                                               const struct m6_hop *sender)
{
    m6_time node_time = aodv_setting(self, AODV_NODE_TRAVERSAL_TIME);
    struct aodv_offer offer = {
        .dest = rreq->orig,
        .seqno = rreq->orig_seqno,
        .key = &rreq->key,
        .hops = rreq->hops,
        .via = *sender,
        .is_request = true,
        /* RFC 3561 6.5. The minimum is ours: with many hops the formula is negative. */
        .lifetime =
            m6_max(2 * (aodv_setting(self, AODV_NET_TRAVERSAL_TIME) - rreq->hops * node_time),
                   aodv_setting(self, AODV_ACTIVE_ROUTE_TIMEOUT)),
    };

    return m6_aodv_route_update(self, &offer);
}

/* RFC 3561 6.6. Returns true if the RREQ has been answered, and so must not be rebroadcast. */
static bool answer(struct aodv *self, const struct aodv_rreq *rreq, struct aodv_route *reverse)
{
    if (rreq->dad.kind && self->hooks)
        return self->hooks->answer_dad_request(self, rreq, reverse);
    if (m6_owns(self->router, &rreq->dest))
        m6_aodv_reply_as_destination(self, rreq, reverse);
    else if (m6_leaves_here(self->router, &rreq->dest))
        m6_aodv_reply_as_gateway(self, rreq, reverse);
    else
        return (!rreq->guided_within || m6_guide_is_followed(self->router, &rreq->dest)) &&
               m6_aodv_reply_as_intermediate(self, rreq, reverse);
    return true;
}

static void process(struct aodv *self, struct aodv_request *request, const struct m6_hop *sender,
                    bool may_rebroadcast)
{
    const struct aodv_rreq *rreq = &request->rreq;
    struct aodv_route *reverse = update_reverse_route(self, rreq, sender);

    /* RFC 3561 6.1. During the reboot wait this restores the router's old number (6.13). */
    if (m6_owns(self->router, &rreq->dest) && !rreq->unknown_seqno &&
        aodv_seqno_is_newer(rreq->dest_seqno, self->seqno))
        self->seqno = rreq->dest_seqno;

    bool must_wait = aodv_is_in_reboot_wait(self) && !(reverse && reverse->is_from_request &&
                                                       m6_leaves_here(self->router, &rreq->dest));

    if (!reverse || must_wait || answer(self, rreq, reverse) || request->hop_limit == 0 ||
        !may_rebroadcast)
        remember(self, request);
    else if (request->entry.timer.fire != on_rebroadcast_due)
        m6_arm(self->router, &request->entry.timer,
               aodv_now(self) + relay_delay(self, rreq, sender), on_rebroadcast_due);
    m6_aodv_discovery_end_if_found(self, &rreq->orig);
}

void m6_aodv_request_hear(struct aodv *self, const struct aodv_rreq *rreq,
                          const struct m6_hop *sender, uint8_t hop_limit)
{
    struct aodv_request_key key = {rreq->orig, rreq->id};

    if (m6_owns(self->router, &rreq->orig))
        return;

    struct aodv_request *request =
        m6_table_obtain(&self->requests, &key, aodv_setting(self, AODV_MAX_REQUESTS));

    if (!request)
        return;

    /* RFC 3561 6.5 discards all later copies. Ours (ShorterCopies) uses those with fewer hops. */
    bool first = request->copies == 0;
    bool shorter =
        !first && aodv_setting(self, AODV_SHORTER_COPIES) && rreq->hops + 1 < request->rreq.hops &&
        rreq->hops + m6_link_cost(self->router, &sender->link) / M6_GOOD_LINK < request->rreq.hops;
    /* If the first copy had used up its hop limit, a shorter copy may still be rebroadcast. */
    bool may_rebroadcast = first || request->hop_limit == 0 || request->is_passed_over ||
                           request->entry.timer.fire == on_rebroadcast_due;

    request->copies = (uint8_t)m6_min(request->copies + 1, UINT8_MAX);
    /* A node that had no way good enough for the broadcast may still lie on another node's way. */
    bool is_led_here = rreq->guided_within == AODV_ANY_WAY && request->is_passed_over;

    if (!first && !shorter && !is_led_here)
        return;
    request->is_passed_over = false;
    request->rreq = *rreq;
    request->rreq.hops++;
    request->hop_limit = hop_limit > 0 ? (uint8_t)(hop_limit - 1) : 0;
    process(self, request, sender, may_rebroadcast);
}

static bool is_new(const struct aodv *self, const struct aodv_rreq *rreq)
{
    return !m6_owns(self->router, &rreq->orig) &&
           !m6_table_find(&self->requests, &(struct aodv_request_key){rreq->orig, rreq->id});
}

bool m6_aodv_request_awaits_test(struct aodv *self, const struct aodv_rreq *rreq,
                                 const struct m6_message *heard)
{
    return rreq->tests_links && is_new(self, rreq) &&
           m6_hear_after_test(self->router, heard, TEST_VALID_FOR);
}

bool m6_aodv_request_is_new_network_wide(const struct aodv *self, const struct aodv_rreq *rreq,
                                         uint8_t hop_limit)
{
    return rreq->hops + hop_limit >= aodv_setting(self, AODV_NET_DIAMETER) && is_new(self, rreq);
}
