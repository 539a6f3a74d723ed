#include "guided.h"

#include "seqno.h"

#define SPARE_HOPS 2
/* The originator's copy and that of one other neighbour. */
#define MOST_COPIES 2
/* A flood costs more the fuller the air is, so each of these percentages allows one more try. */
#define LOAD_PER_BROADCAST 15

static uint8_t in_hops(int distance)
{
    return (uint8_t)m6_min((distance + M6_GOOD_LINK - 1) / M6_GOOD_LINK, AODV_ANY_WAY - 1);
}

struct aodv_guidance m6_aodv_guidance_along(struct m6_way way)
{
    return (struct aodv_guidance){AODV_ANY_WAY, in_hops(way.distance), .via = *way.hop};
}

struct aodv_guidance m6_aodv_guidance_for(const struct aodv *self, const struct m6_addr *dest)
{
    int distance = m6_guide_used_distance(self->router, dest);
    struct m6_way way = m6_guide_way(self->router, dest, NULL);

    /* The path in use is known to be bad, whatever its next hop has told. */
    if (way.hop && !way.is_used && (distance == 0 || way.distance < distance + M6_GOOD_LINK))
        return m6_aodv_guidance_along(way);
    return (struct aodv_guidance){.within = in_hops(distance), .distance = in_hops(distance)};
}

m6_time m6_aodv_guided_send(struct aodv *self, const struct aodv_guidance *guidance,
                            struct aodv_message *message)
{
    const struct aodv_route *route = m6_aodv_route_usable(self, &message->rreq.dest);
    uint8_t hop_limit = (uint8_t)m6_min(guidance->distance + SPARE_HOPS, aodv_widest_ttl(self));

    message->rreq.guided_within = guidance->within;
    message->rreq.gratuitous = false;
    /* Unless it has fewer hops, only a newer number replaces the route in use. */
    if (route && guidance->distance >= route->hops)
        message->rreq.dest_seqno = aodv_seqno_after(route->seqno);
    if (guidance->within == AODV_ANY_WAY)
        m6_aodv_unicast_within(self, message, &guidance->via, hop_limit);
    else
        m6_aodv_broadcast(self, message, AODV_ALL_INTERFACES, hop_limit);
    /* No jitter delays it on the way, so a quarter of a ring's time is enough. */
    return aodv_setting(self, AODV_NODE_TRAVERSAL_TIME) *
               (hop_limit + aodv_setting(self, AODV_TIMEOUT_BUFFER)) / 2 +
           m6_queueing_time(self->router);
}

void m6_aodv_guidance_advance(const struct aodv *self, struct aodv_guidance *guidance)
{
    bool may_repeat = guidance->within == AODV_ANY_WAY ||
                      guidance->broadcasts++ < m6_air_load(self->router) / LOAD_PER_BROADCAST;

    guidance->within =
        may_repeat ? (uint8_t)m6_min(guidance->distance + guidance->broadcasts, AODV_ANY_WAY - 1)
                   : 0;
}

static struct m6_way best_way(const struct aodv *self, const struct aodv_rreq *rreq,
                              const struct m6_link *back)
{
    const struct aodv_route *route = m6_aodv_route_usable(self, &rreq->dest);
    struct m6_way way = m6_guide_way(self->router, &rreq->dest, back);

    if (!route || aodv_route_is_via(route, back))
        return way;

    int distance = (route->hops - 1) * M6_GOOD_LINK + m6_link_cost(self->router, &route->next.link);
    /* An idle route of several hops may long have broken. */
    bool takes_route = route->hops == 1 ? !way.hop || distance < way.distance
                                        : !way.hop && rreq->guided_within == AODV_ANY_WAY;

    return takes_route ? (struct m6_way){&route->next, distance, way.is_used} : way;
}

static struct m6_way way_for(const struct aodv *self, const struct aodv_rreq *rreq)
{
    const struct aodv_route *reverse = m6_aodv_route_usable(self, &rreq->orig);
    struct m6_way way = reverse ? best_way(self, rreq, &reverse->next.link) : (struct m6_way){0};

    if (rreq->guided_within != AODV_ANY_WAY &&
        (way.distance > rreq->guided_within * M6_GOOD_LINK || (rreq->hops > 1 && !way.is_used)))
        way.hop = NULL;
    return way;
}

/* Of the neighbours that hear a broadcast, those with the cheaper ways go first. */
m6_time m6_aodv_guided_delay(struct aodv *self, const struct aodv_rreq *rreq,
                             const struct m6_hop *sender)
{
    if (rreq->guided_within == AODV_ANY_WAY)
        return 0;

    m6_time jitter = m6_back_off(self->router, aodv_setting(self, AODV_MAX_JITTER));
    int64_t detour = way_for(self, rreq).distance + m6_link_cost(self->router, &sender->link) -
                     (int64_t)rreq->guided_within * M6_GOOD_LINK;

    return jitter * m6_min(m6_max(detour, 0), M6_WORST_LINK) / M6_GOOD_LINK +
           m6_jitter(self->router, rreq->hops > 1 ? jitter / 4 : jitter);
}

/* A node beside the path broadcasts, so that others like it hear that and stay silent. */
bool m6_aodv_guided_pass_on(struct aodv *self, struct aodv_message *message,
                            const struct aodv_request *request)
{
    struct m6_way way = way_for(self, &message->rreq);

    if (!way.hop)
        return false;
    if (way.is_used || message->rreq.guided_within == AODV_ANY_WAY) {
        message->rreq.guided_within = AODV_ANY_WAY;
        m6_aodv_unicast_within(self, message, way.hop, request->hop_limit);
    } else if (request->copies <= MOST_COPIES) {
        message->rreq.guided_within = (uint8_t)m6_max(in_hops(way.distance) - 1, 1);
        m6_aodv_broadcast(self, message, AODV_ALL_INTERFACES, request->hop_limit);
    } else {
        m6_note(self->router, M6_EVENT_REQUEST_SUPPRESSED, &message->rreq.orig);
        return false;
    }
    return true;
}
