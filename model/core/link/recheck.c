#include "recheck.h"

#include "link.h"
#include "wire.h"

#define LEAST_LOAD 10
/* A probe that expires in the device's queue is not reported. */
#define REPORT_TIMEOUT (600 * M6_MS)

static struct grey_link *find_rechecked(const struct m6_router *router, const struct m6_link *to)
{
    struct grey_link *link = grey_link_find(router, to);

    return link && m6_timer_is_armed(&link->recheck_timer) ? link : NULL;
}

static bool waits_for(const struct m6_router *router, const struct m6_packet *packet,
                      const void *link)
{
    (void)router;
    return packet->awaited_link == link;
}

static void release(struct m6_router *router, struct m6_timer *timer)
{
    struct m6_packet *packets =
        m6_held_take_if(router, waits_for, M6_CONTAINER(timer, struct grey_link, recheck_timer));

    m6_cancel(router, timer);
    while (packets)
        m6_salvage(router, m6_packets_pop(&packets));
}

static void probe(struct m6_router *router, struct grey_link *link)
{
    m6_arm(router, &link->recheck_timer, router->now + REPORT_TIMEOUT, release);
    m6_send_on_link(router, &link->hop, GREY_PORT, 1, (const uint8_t[]){GREY_PROBE}, 1);
}

bool m6_recheck_start(struct m6_router *router, const struct m6_link *to, struct m6_packet *failed)
{
    struct grey_link *link = grey_link_find(router, to);

    /* A tiny probe also crosses links that are too weak for data, so each packet gets only one,
     * and a link that is known to be lossy gets none. */
    if (!link || m6_air_load(router) < LEAST_LOAD || failed->reroutes > 0 ||
        m6_link_cost(router, to) > 2 * M6_GOOD_LINK || !m6_setting(router, M6_SALVAGE) ||
        m6_addr_is_unspecified(&link->hop.addr))
        return false;
    failed->next = m6_recall(router, to);
    while (failed) {
        struct m6_packet *packet = m6_packets_pop(&failed);

        m6_held_add(router, packet);
        packet->awaited_link = link;
    }
    if (!m6_timer_is_armed(&link->recheck_timer))
        probe(router, link);
    return true;
}

bool m6_recheck_note_acked(struct m6_router *router, const struct m6_link *to)
{
    struct grey_link *link = find_rechecked(router, to);

    /* Use the timer: the protocol must not be called from inside the device's report. */
    if (link)
        m6_arm(router, &link->recheck_timer, router->now, release);
    return link;
}

void m6_recheck_note_failed(struct m6_router *router, const struct m6_link *to)
{
    struct grey_link *link = find_rechecked(router, to);

    if (link && m6_neighbor_failed(router, to))
        m6_neighbor_lose(router, to, NULL);
    else if (link)
        probe(router, link);
}

void m6_recheck_end(struct m6_router *router, const struct m6_link *to)
{
    struct grey_link *link = find_rechecked(router, to);

    if (link)
        release(router, &link->recheck_timer);
}
