#include "link.h"

#include "wire.h"

#define FORGET_AFTER (10 * M6_SECOND)
/* The mean covers about this many signals, or this much time if signals are rare. */
#define SIGNALS_IN_MEAN 6
#define SIGNAL_MEMORY (4 * M6_SECOND)

static void release(struct m6_router *router, struct grey_link *link)
{
    m6_grey_link_keep(router, link, NULL);
    m6_cancel(router, &link->trial.timer);
    m6_cancel(router, &link->recheck_timer);
}

static void on_idle(struct m6_router *router, struct m6_timer *timer)
{
    struct grey_link *link = m6_entry_of_timer(timer);
    m6_time due =
        m6_max(link->touched_at + FORGET_AFTER, m6_max(link->hellos_until, link->proven_until));

    if (m6_timer_is_armed(&link->recheck_timer))
        due = m6_max(due, link->recheck_timer.due + 1);
    if (due > router->now) {
        m6_arm(router, timer, due, on_idle);
        return;
    }
    release(router, link);
    m6_table_remove(&links_of(router)->grey.links, link);
}

struct grey_link *m6_grey_link_touch(struct m6_router *router, const struct m6_link *link)
{
    struct grey_link *found =
        m6_table_obtain(&links_of(router)->grey.links, link, m6_setting(router, M6_MAX_NEIGHBORS));

    if (found) {
        /* The device has stopped telling signals, and the last must not keep the link shut. */
        if (found->signal && router->now > found->signal_at + FORGET_AFTER) {
            found->signal = 0;
            found->signals_in_mean = 0;
            found->is_signal_new = false;
        }
        found->touched_at = router->now;
        m6_arm_by(router, &found->entry.timer, router->now + FORGET_AFTER, on_idle);
    }
    return found;
}

void m6_grey_link_take_signal(struct m6_router *router, struct grey_link *link, int8_t signal)
{
    int64_t threshold = m6_setting(router, M6_SIGNAL_THRESHOLD);

    link->signal = signal;
    link->is_signal_new = true;
    link->signal_at = router->now;
    link->is_above_threshold =
        signal >=
        threshold + (link->is_above_threshold ? 0 : m6_setting(router, M6_SIGNAL_HYSTERESIS));
}

void m6_grey_link_average_signal(struct m6_router *router, struct grey_link *link, int fading_db)
{
    m6_time memory = SIGNAL_MEMORY * m6_max(fading_db, 1);
    int64_t count = m6_min(link->signals_in_mean + 1, SIGNALS_IN_MEAN * m6_max(fading_db, 1));
    m6_time weight = m6_min(m6_max(router->now - link->mean_at, memory / count), memory);

    link->mean_signal =
        (int16_t)(link->mean_signal +
                  (link->signal * GREY_PARTS - link->mean_signal) * weight / memory);
    link->signals_in_mean = (uint8_t)m6_min(count, UINT8_MAX);
    link->mean_at = router->now;
    link->is_signal_new = false;
}

void m6_grey_link_keep(struct m6_router *router, struct grey_link *link,
                       const struct m6_message *message)
{
    struct grey *self = &links_of(router)->grey;
    bool fits = message && message->port != GREY_PORT && message->length <= M6_MIN_MTU &&
                (link->wanted || self->kept_count < GREY_MAX_KEPT);
    struct grey_kept *kept = fits ? m6_allocate(router, sizeof *kept + message->length) : NULL;

    if (kept) {
        *kept = (struct grey_kept){*message, router->now,
                                   link->wanted ? link->wanted->wanted_since : router->now};
        kept->message.bytes = memcpy(kept + 1, message->bytes, message->length);
    }
    self->kept_count += (kept != NULL) - (link->wanted != NULL);
    m6_release(router, link->wanted);
    link->wanted = kept;
}

void m6_grey_link_pass_kept(struct m6_router *router, struct grey_link *link)
{
    struct grey *self = &links_of(router)->grey;
    struct grey_kept *kept = link->wanted;

    if (!kept)
        return;
    link->wanted = NULL;
    self->kept_count--;
    if (router->now < kept->heard_at + GREY_KEPT_FOR &&
        m6_interface_is_active(router, link->hop.link.iface)) {
        if (m6_grey_margin(router, &link->hop.link) < 0)
            m6_note(router, M6_EVENT_WEAK_LINK_USED, &link->hop.addr);
        self->message_age = router->now - kept->heard_at;
        (m6_is_sharing_port(router->protocol, kept->message.port)
             ? router->protocol->sharing->hear
             : router->protocol->hear)(router, &kept->message);
        self->message_age = 0;
    }
    m6_release(router, kept);
}

void m6_grey_links_clear(struct m6_router *router)
{
    for (struct grey_link *at = m6_table_first(&links_of(router)->grey.links); at;
         at = m6_table_next(at))
        release(router, at);
    m6_table_clear(&links_of(router)->grey.links);
}
