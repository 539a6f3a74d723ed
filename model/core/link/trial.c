#include "trial.h"

#include "learn.h"
#include "wire.h"

#define REPORT_TIMEOUT M6_SECOND
#define ANSWER_TIMEOUT (60 * M6_MS)
#define TRIES 3
/* Another program may take the neighbour's place. */
#define ANSWERS_EXPECTED_FOR (30 * M6_SECOND)
#define FIRST_PAUSE (500 * M6_MS)
#define MOST_PAUSE_DOUBLINGS 4
#define TESTS_PER_SECOND 20
/* Where there are grey links and no signal shows them, an idle link is tested this often. */
#define IDLE_TEST_EVERY (10 * M6_SECOND)
/* How long a failed test shows that there are grey links. */
#define GREY_SEEN_FOR (60 * M6_SECOND)
/* A link in use that is far from any grey zone is tested this many times less often. */
#define SAFE_LINK_FACTOR 4
#define SAFE_MARGIN 3
/* A link in use is starved after this many frames and this time, at this load. */
#define STARVED_FRAMES 4
#define STARVED_AFTER (700 * M6_MS)
#define STARVING_LOAD 50

static bool needs_answers(const struct m6_router *router, const struct grey_link *link)
{
    return router->now < link->trial.answers_until &&
           m6_setting(router, M6_LINK_TEST_INTERVAL) > 0 &&
           !m6_interface_uses_feedback(router, link->hop.link.iface);
}

void m6_grey_trial_expect_answers(struct m6_router *router, struct grey_link *link)
{
    link->trial.answers_until = router->now + ANSWERS_EXPECTED_FOR;
}

bool m6_grey_trial_is_possible(const struct m6_router *router, const struct grey_link *link)
{
    return m6_interface_uses_feedback(router, link->hop.link.iface) || needs_answers(router, link);
}

bool m6_grey_trial_is_needed(const struct m6_router *router, const struct grey_link *link)
{
    return link->trial.is_suspect ? m6_setting(router, M6_LINK_TEST_INTERVAL) > 0 &&
                                        m6_grey_trial_is_possible(router, link)
                                  : link->trial.passed_at == 0 && needs_answers(router, link);
}

static struct grey_link *link_of(struct m6_timer *timer)
{
    return M6_CONTAINER(timer, struct grey_link, trial.timer);
}

static void send_probe(struct m6_router *router, const struct m6_hop *to, uint8_t flags,
                       int64_t size)
{
    uint8_t bytes[GREY_MAX_SIZE] = {GREY_PROBE, flags};

    m6_send_on_link(router, to, GREY_PORT, 1, bytes, (size_t)m6_max(size, flags ? 2 : 1));
}

static void on_unreported(struct m6_router *router, struct m6_timer *timer)
{
    (void)router;
    link_of(timer)->trial.tries = 0;
}

static void fail_for_silence(struct m6_router *router, struct grey_link *link)
{
    struct m6_link lost = link->hop.link;
    bool was_usable = !m6_grey_trial_is_needed(router, link);

    m6_grey_note_outcome(router, &lost, false);
    if (was_usable)
        m6_neighbor_lose(router, &lost, NULL);
}

static void on_unanswered(struct m6_router *router, struct m6_timer *timer)
{
    struct grey_link *link = link_of(timer);
    /* A link that has never worked is not worth the airtime of more tries. */
    int tries = m6_grey_trial_is_needed(router, link) ? 1 : TRIES;

    if (!needs_answers(router, link)) {
        link->trial.tries = 0;
    } else if (link->trial.tries >= tries) {
        fail_for_silence(router, link);
    } else {
        m6_arm(router, timer,
               router->now + m6_back_off(router, ANSWER_TIMEOUT << link->trial.tries++),
               on_unanswered);
        send_probe(router, &link->hop, GREY_WANTS_ANSWER, m6_setting(router, M6_LINK_PROBE_SIZE));
    }
}

void m6_grey_trial_start(struct m6_router *router, struct grey_link *link)
{
    if (link->trial.tries > 0 || m6_addr_is_unspecified(&link->hop.addr))
        return;
    if (needs_answers(router, link)) {
        on_unanswered(router, &link->trial.timer);
        return;
    }
    link->trial.tries = 1;
    m6_arm(router, &link->trial.timer, router->now + REPORT_TIMEOUT, on_unreported);
    send_probe(router, &link->hop, 0, m6_setting(router, M6_LINK_PROBE_SIZE));
}

static bool may_start(struct m6_router *router, const struct grey_link *link)
{
    return link->trial.tries > 0 ||
           (router->now >= link->trial.next_at &&
            m6_rate_limit_take(&links_of(router)->grey.test_rate,
                               TESTS_PER_SECOND * M6_SECOND / m6_back_off(router, M6_SECOND),
                               router->now));
}

void m6_grey_trial_keep_and_start(struct m6_router *router, struct grey_link *link,
                                  const struct m6_message *message)
{
    if (!may_start(router, link))
        return;
    m6_grey_link_keep(router, link, message);
    m6_grey_trial_start(router, link);
}

static bool has_seen_grey_links(const struct m6_router *router)
{
    return router->now < links_of(router)->grey.grey_seen_until;
}

void m6_grey_trial_note_heard(struct m6_router *router, struct grey_link *link)
{
    if (!link->signal && has_seen_grey_links(router) && needs_answers(router, link) &&
        router->now >= link->trial.passed_at + m6_back_off(router, IDLE_TEST_EVERY) &&
        may_start(router, link))
        m6_grey_trial_start(router, link);
}

static void on_starved(struct m6_router *router, struct m6_timer *timer)
{
    struct grey_link *link = link_of(timer);
    struct m6_link lost = link->hop.link;

    link->trial.unreported = 0;
    m6_neighbor_lose(router, &lost, NULL);
}

/*
 * In a full queue, frames expire before they have used up their retries, and no failure is ever
 * reported. A neighbour that has acknowledged none of them, and is not heard, has gone.
 */
static void await_report(struct m6_router *router, struct grey_link *link)
{
    struct grey_trial *trial = &link->trial;

    if (trial->unreported == 0 || link->touched_at > trial->unreported_since) {
        trial->unreported = 0;
        trial->unreported_since = router->now;
    }
    trial->unreported = (uint8_t)m6_min(trial->unreported + 1, UINT8_MAX);
    if (trial->unreported >= STARVED_FRAMES && trial->tries == 0 &&
        router->now >= trial->unreported_since + STARVED_AFTER &&
        m6_own_load(router) >= STARVING_LOAD)
        m6_arm_by(router, &trial->timer, router->now, on_starved);
}

void m6_grey_trial_note_use(struct m6_router *router, const struct m6_link *to, bool is_data)
{
    struct grey_link *link = grey_link_find(router, to);

    if (link && is_data && m6_interface_uses_feedback(router, to->iface))
        await_report(router, link);
    if (!link || !needs_answers(router, link))
        return;

    bool is_safe =
        !has_seen_grey_links(router) || (link->signal && m6_grey_margin(router, to) >= SAFE_MARGIN);
    m6_time interval = m6_setting(router, M6_LINK_TEST_INTERVAL) * (is_safe ? SAFE_LINK_FACTOR : 1);

    if (router->now >=
            link->trial.passed_at + m6_back_off(router, is_data ? interval : IDLE_TEST_EVERY) &&
        router->now >= link->trial.next_at)
        m6_grey_trial_start(router, link);
}

static void on_passed(struct m6_router *router, struct m6_timer *timer)
{
    m6_grey_link_pass_kept(router, link_of(timer));
}

void m6_grey_trial_note_outcome(struct m6_router *router, struct grey_link *link, bool is_acked)
{
    struct grey_trial *trial = &link->trial;
    bool was_tested = trial->tries > 0;

    if (is_acked) {
        trial->passed_at = router->now;
        trial->is_suspect = false;
        trial->failed_tests = 0;
        trial->next_at = 0;
    }
    if (!was_tested)
        return;
    trial->tries = 0;
    m6_cancel(router, &trial->timer);
    if (!is_acked) {
        trial->next_at = router->now + (FIRST_PAUSE << trial->failed_tests);
        trial->failed_tests = (uint8_t)m6_min(trial->failed_tests + 1, MOST_PAUSE_DOUBLINGS);
        links_of(router)->grey.grey_seen_until = router->now + GREY_SEEN_FOR;
    } else if (link->wanted) {
        /* Use the timer: the protocol must not be called from inside the device's report. */
        m6_arm(router, &trial->timer, router->now, on_passed);
    }
}

void m6_grey_trial_hear(struct m6_router *router, const struct grey_message *probe,
                        const struct m6_message *heard)
{
    struct grey_link *link = grey_link_find(router, &heard->link);

    if (heard->broadcast)
        return;
    if (probe->flags & GREY_IS_ANSWER) {
        if (link && needs_answers(router, link))
            m6_grey_note_outcome(router, &heard->link, true);
    } else if (probe->flags & GREY_WANTS_ANSWER) {
        send_probe(router, &(struct m6_hop){heard->link, heard->source}, GREY_IS_ANSWER, 0);
    }
}

bool m6_hear_after_test(struct m6_router *router, const struct m6_message *message, m6_time max_age)
{
    struct grey_link *link = grey_link_find(router, &message->link);

    if (!link || m6_setting(router, M6_LINK_TEST_INTERVAL) == 0 ||
        !m6_grey_trial_is_possible(router, link) ||
        (link->trial.passed_at > 0 && router->now <= link->trial.passed_at + max_age))
        return false;
    m6_grey_trial_keep_and_start(router, link, message);
    return true;
}
