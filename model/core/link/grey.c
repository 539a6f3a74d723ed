#include "grey.h"

#include "hello.h"
#include "learn.h"

void m6_grey_start(struct m6_router *router)
{
    links_of(router)->grey = (struct grey){.links = M6_TABLE(router, struct grey_link, hop.link)};
}

void m6_grey_stop(struct m6_router *router)
{
    m6_grey_learn_stop(router);
    m6_grey_links_clear(router);
    m6_cancel(router, &links_of(router)->grey.hello_timer);
}

void m6_grey_reconfigure(struct m6_router *router)
{
    m6_grey_hello_schedule(router);
}

void m6_expect_unicasts(struct m6_router *router, m6_time interval)
{
    links_of(router)->grey.unicast_interval = interval;
}

void m6_expect_broadcasts(struct m6_router *router, m6_time interval)
{
    links_of(router)->grey.broadcast_interval = interval;
}

/* SignalThreshold does not apply on a device that reports no signal. */
static bool passes_fixed_remedies(const struct m6_router *router, const struct grey_link *link)
{
    return (m6_setting(router, M6_SIGNAL_THRESHOLD) == 0 || !link->signal ||
            link->is_above_threshold) &&
           m6_grey_hello_accepts(router, link);
}

/* When a link fails a remedy, the protocol is told at once, and need not wait for silence. */
static void review(struct m6_router *router, struct grey_link *link)
{
    bool was_open = link->is_open;

    link->is_open = passes_fixed_remedies(router, link);
    if (was_open && !link->is_open)
        m6_neighbor_lose(router, &link->hop.link, NULL);
}

void m6_grey_note_signal(struct m6_router *router, const struct m6_link *from, int8_t signal)
{
    struct grey_link *link = m6_grey_link_touch(router, from);

    if (link) {
        m6_grey_link_take_signal(router, link, signal);
        m6_grey_learn_signal(router, link, false);
        review(router, link);
    }
}

void m6_grey_note_outcome(struct m6_router *router, const struct m6_link *to, bool is_acked)
{
    struct grey_link *link = grey_link_find(router, to);

    if (!link)
        return;
    if (is_acked)
        link->touched_at = router->now;
    m6_grey_learn_outcome(router, link, is_acked);
    m6_grey_estimate_note_outcome(router, link, is_acked);
    m6_grey_trial_note_outcome(router, link, is_acked);
    link->failures = is_acked ? 0 : (uint8_t)m6_min(link->failures + 1, UINT8_MAX);
}

int m6_grey_failure_limit(const struct m6_router *router, const struct m6_link *to)
{
    const struct grey_link *link = grey_link_find(router, to);

    return (int)m6_max(m6_setting(router, M6_LINK_FAILURE_LIMIT),
                       link && m6_setting(router, M6_LINK_COSTS) ? link->estimate.patience + 1 : 0);
}

void m6_grey_note_lost(struct m6_router *router, const struct m6_link *to)
{
    struct grey_link *link = grey_link_find(router, to);

    if (link && link->failures > 0)
        link->trial.is_suspect = true;
}

bool m6_grey_hear(struct m6_router *router, const struct m6_message *heard)
{
    struct grey_message message;

    if (!m6_grey_wire_parse(heard->bytes, heard->length, &message))
        return false;
    if (message.flags & GREY_HAS_GUIDES) {
        m6_grey_learn_hear_threshold(router, heard->link.iface, message.threshold);
        if (m6_grey_admits(router, heard))
            m6_guides_hear(router, &message, &(struct m6_hop){heard->link, heard->source});
    } else if (message.type == GREY_PROBE) {
        m6_grey_trial_hear(router, &message, heard);
    }

    struct grey_link *link = message.type == GREY_HELLO && grey_hello_is_needed(router)
                                 ? m6_grey_link_touch(router, &heard->link)
                                 : NULL;

    if (link) {
        link->hop.addr = heard->source;
        m6_grey_hello_hear(router, link, &message);
        review(router, link);
    }
    return true;
}

static bool keeps_all_links(const struct m6_router *router)
{
    return m6_setting(router, M6_LINK_COSTS) || m6_setting(router, M6_LINK_TEST_INTERVAL) > 0;
}

static void note_broadcast(struct m6_router *router, struct grey_link *link,
                           const struct m6_message *message)
{
    const struct m6_protocol *protocol = router->protocol;

    if (!m6_interface_uses_feedback(router, message->link.iface) &&
        (message->port == GREY_PORT ||
         (grey_is_for_protocol(router, message) && protocol->answers_probes &&
          protocol->answers_probes(router, message))))
        m6_grey_trial_expect_answers(router, link);
    m6_grey_learn_signal(router, link, true);
    m6_grey_estimate_note_broadcast(router, link);
}

static bool passes_test(struct m6_router *router, struct grey_link *link,
                        const struct m6_message *message)
{
    if (m6_grey_trial_is_needed(router, link)) {
        m6_grey_trial_keep_and_start(router, link, message);
        return false;
    }
    /* The protocol must not hear an older message after this one. */
    if (link->wanted && !m6_timer_is_armed(&link->trial.timer))
        m6_grey_link_keep(router, link, NULL);
    m6_grey_trial_note_heard(router, link);
    return true;
}

bool m6_grey_admits(struct m6_router *router, const struct m6_message *message)
{
    struct grey_link *link = keeps_all_links(router) ? m6_grey_link_touch(router, &message->link)
                                                     : grey_link_find(router, &message->link);

    if (!link)
        return !grey_hello_is_needed(router);
    link->hop.addr = message->source;
    if (message->broadcast)
        note_broadcast(router, link, message);
    review(router, link);
    return link->is_open && m6_grey_learn_admits(router, link, message) &&
           (!message->broadcast || passes_test(router, link, message));
}

int8_t m6_grey_signal_of(const struct m6_router *router, const struct m6_link *from)
{
    const struct grey_link *link = grey_link_find(router, from);

    return (int8_t)(link ? link->signal : 0);
}
