/* What the device reports of frames: failures, acknowledgements and signal strength. */
#include "recheck.h"
#include "state.h"
#include "wire.h"

static void note_failure(struct m6_router *router, const struct m6_link *link)
{
    m6_feedback_note_report(router, link->iface, true);
    if (m6_interface_uses_feedback(router, link->iface))
        m6_grey_note_outcome(router, link, false);
}

void m6_router_packet_failed(struct m6_router *router, struct m6_packet *packet,
                             const struct m6_link *link, m6_time now)
{
    router->now = now;
    note_failure(router, link);
    if (m6_drop_if_unroutable(router, packet))
        return;
    if (!m6_interface_uses_feedback(router, link->iface))
        m6_drop(router, packet, M6_DROP_LINK_BREAK);
    else if (m6_neighbor_failed(router, link))
        m6_neighbor_lose(router, link, packet);
    else if (!m6_recheck_start(router, link, packet))
        m6_salvage(router, packet);
}

/*
 * Many small searches collide with those of hidden nodes long before a queue shows any load. On a
 * link with a strong signal that must not add to the cost, because needless route changes would
 * follow.
 */
static bool is_sharing_collision(const struct m6_router *router, const struct m6_message *message)
{
    struct m6_link_quality quality = m6_link_quality(router, &message->link);

    return m6_is_sharing_port(router->protocol, message->port) &&
           m6_setting(router, M6_LINK_COSTS) && quality.signal < 0 && quality.margin > 0 &&
           quality.cost == M6_GOOD_LINK;
}

void m6_router_message_failed(struct m6_router *router, const struct m6_message *message,
                              m6_time now)
{
    router->now = now;
    if (is_sharing_collision(router, message))
        m6_feedback_note_report(router, message->link.iface, true);
    else
        note_failure(router, &message->link);
    if (!m6_interface_uses_feedback(router, message->link.iface))
        return;
    if (message->port == GREY_PORT) {
        m6_recheck_note_failed(router, &message->link);
    } else if (m6_is_sharing_port(router->protocol, message->port)) {
        router->protocol->sharing->take_back(router, message);
    } else if (m6_neighbor_failed(router, &message->link)) {
        if (router->protocol->message_failed)
            router->protocol->message_failed(router, message);
        m6_neighbor_lose(router, &message->link, NULL);
    } else {
        m6_host_of(router)->send_message(m6_host_of(router)->context, message);
    }
}

void m6_router_frame_failed(struct m6_router *router, const struct m6_link *link, m6_time now)
{
    router->now = now;
    note_failure(router, link);
    if (m6_interface_uses_feedback(router, link->iface) && m6_neighbor_failed(router, link))
        m6_neighbor_lose(router, link, NULL);
}

void m6_router_packet_returned(struct m6_router *router, struct m6_packet *packet,
                               const struct m6_link *link, m6_time now)
{
    router->now = now;
    if (m6_drop_if_unroutable(router, packet))
        return;
    if (!m6_interface_uses_feedback(router, link->iface)) {
        m6_drop(router, packet, M6_DROP_LINK_BREAK);
        return;
    }
    /* This attempt has not failed, so it does not count towards MaxReroutes. */
    packet->reroutes = (uint8_t)(m6_max(packet->reroutes, 1) - 1);
    m6_salvage(router, packet);
}

void m6_router_message_returned(struct m6_router *router, const struct m6_message *message,
                                m6_time now)
{
    router->now = now;
    if (m6_interface_uses_feedback(router, message->link.iface))
        m6_host_of(router)->send_message(m6_host_of(router)->context, message);
}

void m6_router_frame_acked(struct m6_router *router, const struct m6_link *link, m6_time now)
{
    router->now = now;
    m6_feedback_note_report(router, link->iface, false);
    if (!m6_interface_uses_feedback(router, link->iface))
        return;
    /* A tiny probe does not show that the link carries data. */
    if (!m6_recheck_note_acked(router, link))
        m6_grey_note_outcome(router, link, true);

    struct m6_neighbor *neighbor = m6_neighbor_heard(router, link);

    if (neighbor)
        neighbor->failures = 0;
}

void m6_router_signal(struct m6_router *router, const struct m6_link *link, int8_t signal,
                      m6_time now)
{
    router->now = now;
    if (router->protocol->port != 0 && signal < 0 && m6_interface_is_active(router, link->iface))
        m6_grey_note_signal(router, link, signal);
}
