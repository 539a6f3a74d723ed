#include "recheck.h"
#include "state.h"

/* An unwatched entry holds only a failure count and a hello interval, which are soon out of date.
 */
#define FORGET_AFTER (10 * M6_SECOND)

static m6_time silence_deadline(const struct m6_neighbor *neighbor)
{
    return neighbor->heard_at +
           (neighbor->allowed_silence ? neighbor->allowed_silence : FORGET_AFTER);
}

static void on_silence(struct m6_router *router, struct m6_timer *timer)
{
    struct m6_neighbor *neighbor = m6_entry_of_timer(timer);
    struct m6_link link = neighbor->link;

    if (silence_deadline(neighbor) > router->now)
        m6_arm(router, timer, silence_deadline(neighbor), on_silence);
    else if (neighbor->allowed_silence)
        m6_neighbor_lose(router, &link, NULL);
    else
        m6_table_remove(&links_of(router)->neighbors, neighbor);
}

struct m6_neighbor *m6_neighbor_heard(struct m6_router *router, const struct m6_link *link)
{
    struct m6_neighbor *neighbor =
        m6_table_obtain(&links_of(router)->neighbors, link, m6_setting(router, M6_MAX_NEIGHBORS));

    if (neighbor) {
        neighbor->heard_at = router->now;
        m6_neighbor_watch(router, neighbor, neighbor->allowed_silence);
    }
    return neighbor;
}

struct m6_neighbor *m6_neighbor_spoke(struct m6_router *router, const struct m6_hop *sender)
{
    struct m6_neighbor *neighbor = m6_neighbor_heard(router, &sender->link);

    if (neighbor)
        neighbor->addr = sender->addr;
    return neighbor;
}

void m6_neighbor_watch(struct m6_router *router, struct m6_neighbor *neighbor, m6_time silence)
{
    neighbor->allowed_silence = silence;
    m6_arm_by(router, &neighbor->entry.timer, silence_deadline(neighbor), on_silence);
}

struct m6_neighbor *m6_neighbor_find(const struct m6_router *router, const struct m6_link *link)
{
    return m6_table_find(&links_of(router)->neighbors, link);
}

struct m6_neighbor *m6_neighbor_first(const struct m6_router *router)
{
    return m6_table_first(&links_of(router)->neighbors);
}

size_t m6_neighbor_count(const struct m6_router *router)
{
    return links_of(router)->neighbors.count;
}

bool m6_neighbor_failed(struct m6_router *router, const struct m6_link *link)
{
    struct m6_neighbor *neighbor = m6_table_find(&links_of(router)->neighbors, link);

    /* A link that is not in the table counts as broken at its first failure. */
    return !neighbor || ++neighbor->failures >= m6_grey_failure_limit(router, link);
}

void m6_salvage(struct m6_router *router, struct m6_packet *packet)
{
    if (!m6_setting(router, M6_SALVAGE) ||
        packet->reroutes >= m6_setting(router, M6_MAX_REROUTES)) {
        m6_drop(router, packet, M6_DROP_LINK_BREAK);
        return;
    }
    packet->reroutes++;
    packet->own = m6_owns(router, &packet->source);
    m6_note(router, M6_EVENT_PACKET_REROUTED, &packet->dest);
    router->protocol->route_packet(router, packet, NULL);
}

struct m6_packet *m6_recall(struct m6_router *router, const struct m6_link *link)
{
    struct m6_packet *queued = m6_host_of(router)->recall(m6_host_of(router)->context, link);

    for (const struct m6_packet *at = queued; at; at = at->next)
        m6_load_note_accounted(router);
    return queued;
}

void m6_neighbor_lose(struct m6_router *router, const struct m6_link *link,
                      struct m6_packet *failed)
{
    struct m6_neighbor *neighbor = m6_table_find(&links_of(router)->neighbors, link);
    struct m6_packet *queued = NULL;

    if (neighbor) {
        m6_note(router, M6_EVENT_LINK_LOST, &neighbor->addr);
        m6_table_remove(&links_of(router)->neighbors, neighbor);
    }
    m6_grey_note_lost(router, link);
    m6_guides_lose(router, link);
    if (m6_setting(router, M6_SALVAGE))
        queued = m6_recall(router, link);
    if (router->protocol->link_lost)
        router->protocol->link_lost(router, link);

    m6_recheck_end(router, link);
    if (failed)
        m6_salvage(router, failed);
    while (queued)
        m6_salvage(router, m6_packets_pop(&queued));
}

void m6_neighbors_forget_interface(struct m6_router *router, uint8_t iface)
{
    for (struct m6_neighbor *at = m6_table_first(&links_of(router)->neighbors), *next; at;
         at = next) {
        next = m6_table_next(at);
        if (at->link.iface == iface)
            m6_table_remove(&links_of(router)->neighbors, at);
    }
}
