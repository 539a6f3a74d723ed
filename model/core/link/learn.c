#include "learn.h"

#include "level.h"

#define PROVEN_AT_LEAST_FOR (4 * M6_SECOND)
#define DOUBTED_FOR (2 * M6_SECOND)
#define SIGNAL_FRESH_FOR (2 * M6_SECOND)
/* A link adds one outcome in this time, so that a busy link does not outweigh all others. */
#define WEIGHED_EVERY (500 * M6_MS)
/* Within this many dB of the threshold, a link's own history counts more than its signal. */
#define NEAR_THRESHOLD 3
/* Time for the same message to arrive over a better link. */
#define WAIT_FOR_BETTER (100 * M6_MS)
#define PROBE_GAP (100 * M6_MS)
#define PROBE_TIMEOUT M6_SECOND
#define EXPLORE_EVERY (20 * M6_SECOND)

static bool protocol_wants(const struct m6_router *router, const struct m6_message *message)
{
    return !router->protocol->accepts_weak_link ||
           router->protocol->accepts_weak_link(router, message);
}

static struct grey_level *level_on(const struct m6_router *router, uint8_t iface)
{
    return links_of(router)->grey.levels ? links_of(router)->grey.levels[iface] : NULL;
}

static struct grey_level *level_of(const struct m6_router *router, const struct grey_link *link)
{
    uint8_t iface = link->hop.link.iface;

    return link->signal && m6_setting(router, M6_LEARN_LINKS) &&
                   (m6_interface_uses_feedback(router, iface) ||
                    m6_setting(router, M6_LINK_TEST_INTERVAL) > 0)
               ? level_on(router, iface)
               : NULL;
}

static int deficit_of(const struct m6_router *router, const struct grey_link *link)
{
    return grey_level_deficit(level_of(router, link), grey_link_level(link));
}

/* In parts of a dB: by how much a mean of few signals may be too high. */
static int uncertainty_of(const struct m6_router *router, const struct grey_link *link)
{
    const struct grey_level *level = level_of(router, link);
    int deviation = level->deviation / (GREY_DEVIATION_PARTS / GREY_PARTS);

    return grey_level_fading(level) > 0 ? deviation * 4 / (link->signals_in_mean + 2) : 0;
}

static int margin_of(const struct m6_router *router, const struct grey_link *link)
{
    return -deficit_of(router, link) - grey_level_margin(level_of(router, link)) -
           uncertainty_of(router, link) / GREY_PARTS;
}

static bool is_fresh(const struct m6_router *router, const struct grey_link *link)
{
    return level_of(router, link) &&
           router->now <
               link->mean_at + SIGNAL_FRESH_FOR * (1 + grey_level_fading(level_of(router, link)));
}

/* A link that is in use stays proven from one of the protocol's unicasts to the next. */
static m6_time proof_ends_at(const struct m6_router *router)
{
    return router->now +
           m6_max(PROVEN_AT_LEAST_FOR, links_of(router)->grey.unicast_interval * 4 / 3);
}

/* The probes have not yet shown on which side of the threshold the link is. */
static bool is_in_doubt(const struct m6_router *router, const struct grey_link *link)
{
    const struct grey_level *level = level_of(router, link);
    int least = grey_link_level(link) - uncertainty_of(router, link) / GREY_PARTS;

    return grey_level_is_unsure(level, (int)m6_max(level->lowest, least));
}

static bool is_trusted(const struct m6_router *router, const struct grey_link *link)
{
    return router->now < link->doubted_until
               ? margin_of(router, link) >= NEAR_THRESHOLD - 1
               : (margin_of(router, link) >= 0 && !is_in_doubt(router, link)) ||
                     router->now < link->proven_until;
}

static bool is_still_wanted(struct m6_router *router, struct grey_link *link)
{
    if (link->wanted &&
        !(is_fresh(router, link) && router->now < link->wanted->heard_at + GREY_KEPT_FOR &&
          protocol_wants(router, &link->wanted->message)))
        m6_grey_link_keep(router, link, NULL);
    return link->wanted;
}

/* A neighbour that answers no probes may still be the only one. */
static bool needs_no_probe(const struct m6_router *router, const struct grey_link *link)
{
    return !m6_grey_trial_is_possible(router, link) ||
           (is_trusted(router, link) && !m6_grey_trial_is_needed(router, link));
}

/* The higher, the sooner the link is probed; 0 for never. */
static int urgency_of(struct m6_router *router, struct grey_link *link)
{
    if (!is_fresh(router, link) || !m6_grey_trial_is_possible(router, link) ||
        m6_addr_is_unspecified(&link->hop.addr) || router->now < link->doubted_until)
        return 0;

    const struct grey_level *level = level_of(router, link);
    int signal = grey_link_level(link);
    int off_guess = grey_level_guess(level) - signal;
    int span = -2 * GREY_WEAKEST;

    if (link->wanted && router->now >= link->wanted->wanted_since + WAIT_FOR_BETTER)
        return 3 * span + signal;
    if (grey_level_is_unsure(level, signal))
        return 2 * span - (off_guess < 0 ? -off_guess : off_guess);
    return router->now >= links_of(router)->grey.explore_at && deficit_of(router, link) > 0
               ? span + signal
               : 0;
}

static void on_probe_due(struct m6_router *router, struct m6_timer *timer);

static void probe(struct m6_router *router, struct grey_link *link)
{
    struct grey *self = &links_of(router)->grey;

    self->is_probing = true;
    self->probed = link->hop.link;
    self->explore_at = router->now + EXPLORE_EVERY;
    m6_arm(router, &self->probe_timer, router->now + PROBE_TIMEOUT, on_probe_due);
    m6_grey_trial_start(router, link);
}

static void probe_soon(struct m6_router *router)
{
    if (!m6_timer_is_armed(&links_of(router)->grey.probe_timer))
        m6_arm(router, &links_of(router)->grey.probe_timer,
               router->now + m6_back_off(router, PROBE_GAP + m6_jitter(router, PROBE_GAP)),
               on_probe_due);
}

static void on_probe_due(struct m6_router *router, struct m6_timer *timer)
{
    struct grey_link *chosen = NULL;
    int highest = 0;
    bool is_any_wanted = false;

    (void)timer;
    links_of(router)->grey.is_probing = false;
    for (struct grey_link *at = m6_table_first(&links_of(router)->grey.links); at;
         at = m6_table_next(at)) {
        if (!m6_timer_is_armed(&at->trial.timer) && is_still_wanted(router, at) &&
            needs_no_probe(router, at))
            m6_grey_link_pass_kept(router, at);

        int urgency = urgency_of(router, at);

        is_any_wanted |= at->wanted != NULL;
        if (urgency > highest) {
            highest = urgency;
            chosen = at;
        }
    }
    if (chosen)
        probe(router, chosen);
    else if (is_any_wanted)
        probe_soon(router);
}

static struct grey_level *obtain_level(struct m6_router *router, const struct grey_link *link)
{
    struct grey *self = &links_of(router)->grey;
    uint8_t iface = link->hop.link.iface;

    if (!m6_setting(router, M6_LEARN_LINKS))
        return NULL;
    if (!self->levels)
        self->levels = m6_allocate(router, M6_MAX_INTERFACES * sizeof(struct grey_level *));
    if (self->levels && !self->levels[iface] &&
        (self->levels[iface] = m6_allocate(router, sizeof **self->levels)))
        m6_grey_level_start(self->levels[iface], link->signal);
    return self->levels ? self->levels[iface] : NULL;
}

void m6_grey_learn_signal(struct m6_router *router, struct grey_link *link, bool is_broadcast)
{
    struct grey_level *level = link->is_signal_new ? obtain_level(router, link) : NULL;

    /* Under fading only the stronger unicasts arrive, and they would raise the mean. */
    if (!level || (!is_broadcast && link->signals_in_mean > 0 && grey_level_fading(level) > 0))
        return;
    if (link->signals_in_mean > 0 && router->now < link->mean_at + SIGNAL_FRESH_FOR)
        m6_grey_level_note_deviation(level, (link->signal * GREY_PARTS - link->mean_signal) *
                                                (GREY_DEVIATION_PARTS / GREY_PARTS));
    m6_grey_link_average_signal(router, link, grey_level_fading(level));
    m6_grey_level_hear(level, grey_link_level(link));
}

int m6_grey_learn_cost(const struct m6_router *router, const struct grey_link *link)
{
    const struct grey_level *level = level_of(router, link);

    return level && grey_level_has_threshold(level)
               ? m6_grey_level_cost(level, link->mean_signal - uncertainty_of(router, link))
               : M6_GOOD_LINK;
}

void m6_grey_learn_outcome(struct m6_router *router, struct grey_link *link, bool is_acked)
{
    struct grey *self = &links_of(router)->grey;
    bool was_probed = self->is_probing && m6_link_equal(&self->probed, &link->hop.link);

    link->proven_until = is_acked ? proof_ends_at(router) : 0;
    link->doubted_until = is_acked ? 0 : router->now + DOUBTED_FOR;
    if (is_fresh(router, link) && (was_probed || router->now >= link->weighed_until[is_acked])) {
        /* A probe got through below the threshold, which may be wrong. So probe again soon. */
        if (was_probed && is_acked && deficit_of(router, link) > 0)
            self->explore_at = router->now;
        link->weighed_until[is_acked] = router->now + WEIGHED_EVERY;
        /* Under fading a link has both outcomes, and their ratio must be kept. */
        if (grey_level_fading(level_of(router, link)) > 0)
            link->weighed_until[!is_acked] = link->weighed_until[is_acked];
        m6_grey_level_weigh(level_of(router, link), grey_link_level(link), is_acked);
    }
    if (!was_probed)
        return;
    self->is_probing = false;
    m6_cancel(router, &self->probe_timer);
    probe_soon(router);
}

/* Under fading the best way may have a weak link in it, and guides count that link's cost. */
static bool admits_guides(const struct m6_router *router, const struct grey_link *link,
                          const struct m6_message *message)
{
    return message->port == router->protocol->links->port && m6_setting(router, M6_LINK_COSTS) &&
           grey_level_fading(level_of(router, link)) > 0 && deficit_of(router, link) <= 1;
}

bool m6_grey_learn_admits(struct m6_router *router, struct grey_link *link,
                          const struct m6_message *message)
{
    if (!level_of(router, link))
        return true;
    if (!message->broadcast) {
        link->proven_until = proof_ends_at(router);
        return true;
    }

    bool is_admitted = is_trusted(router, link) || admits_guides(router, link, message);
    bool is_wanted = !is_admitted && deficit_of(router, link) <= NEAR_THRESHOLD &&
                     grey_is_for_protocol(router, message) && protocol_wants(router, message);

    if (is_wanted)
        m6_grey_link_keep(router, link, message);
    if (is_wanted ||
        (!m6_timer_is_armed(&links_of(router)->grey.probe_timer) && urgency_of(router, link) > 0))
        probe_soon(router);
    return is_admitted;
}

void m6_grey_learn_stop(struct m6_router *router)
{
    for (int iface = 0; links_of(router)->grey.levels && iface < M6_MAX_INTERFACES; iface++)
        m6_release(router, links_of(router)->grey.levels[iface]);
    m6_release(router, links_of(router)->grey.levels);
    m6_cancel(router, &links_of(router)->grey.probe_timer);
}

int8_t m6_grey_usable_signal(const struct m6_router *router, uint8_t iface)
{
    const struct grey_level *level = level_on(router, iface);

    return (int8_t)(level && grey_level_has_threshold(level) ? grey_level_guess(level) : 0);
}

int m6_grey_learn_own_threshold(const struct m6_router *router, uint8_t iface)
{
    const struct grey_level *level = level_on(router, iface);

    return level && grey_level_has_threshold(level) ? (level->lowest + level->highest) / 2 : 0;
}

void m6_grey_learn_hear_threshold(struct m6_router *router, uint8_t iface, int threshold)
{
    if (level_on(router, iface) && threshold < 0)
        m6_grey_level_hear_threshold(level_on(router, iface), threshold);
}

bool m6_grey_learn_sees_fading(const struct m6_router *router)
{
    for (uint8_t iface = 0; iface < router->interface_end; iface++) {
        if (level_on(router, iface) && grey_level_fading(level_on(router, iface)) > 0)
            return true;
    }
    return false;
}

int m6_grey_margin(const struct m6_router *router, const struct m6_link *to)
{
    const struct grey_link *link = grey_link_find(router, to);

    return link && level_of(router, link) ? margin_of(router, link) : -GREY_WEAKEST;
}
