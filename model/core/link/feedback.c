#include "feedback.h"

#include "state.h"

#define CHECK_INTERVAL M6_SECOND
/* One or two frames may be dropped above the device, which then has nothing to report. */
#define UNICASTS_TO_DOUBT 3
/* The first check may come at once, so two checks give the device at least one interval. */
#define CHECKS_TO_DOUBT 2
/* With this load, frames may expire in the queue, which is not reported. */
#define BUSY_PERCENT 25

static void set_doubted(struct m6_router *router, uint8_t iface, bool is_doubted)
{
    uint16_t bit = (uint16_t)(1U << iface);

    m6_internal(router)->doubted_feedback =
        (uint16_t)(is_doubted ? m6_internal(router)->doubted_feedback | bit
                              : m6_internal(router)->doubted_feedback & ~bit);
    m6_tell_reconfigured(router);
}

/* Frames that still wait in a congested device cannot have been reported yet. */
static bool is_busy(const struct m6_router *router, uint8_t iface)
{
    return m6_own_load(router) >= BUSY_PERCENT ||
           (m6_host_of(router)->is_busy &&
            m6_host_of(router)->is_busy(m6_host_of(router)->context, iface));
}

static void on_check_due(struct m6_router *router, struct m6_timer *timer)
{
    struct m6_feedback *self = &links_of(router)->feedback;

    for (uint8_t iface = 0; iface < router->interface_end; iface++) {
        if (self->unreported[iface] < UNICASTS_TO_DOUBT ||
            !m6_interface_uses_feedback(router, iface))
            continue;
        self->checks[iface] = is_busy(router, iface) ? 0 : (uint8_t)(self->checks[iface] + 1);
        if (self->checks[iface] < CHECKS_TO_DOUBT) {
            m6_arm(router, timer, router->now + CHECK_INTERVAL, on_check_due);
        } else {
            m6_note(router, M6_EVENT_FEEDBACK_DOUBTED, m6_control_source_address(router, iface));
            set_doubted(router, iface, true);
        }
    }
}

void m6_feedback_note_unicast(struct m6_router *router, uint8_t iface)
{
    struct m6_feedback *self = &links_of(router)->feedback;

    if (router->protocol->port == 0 || !m6_interface_uses_feedback(router, iface))
        return;
    if (self->unreported[iface] < UNICASTS_TO_DOUBT)
        self->unreported[iface]++;
    if (self->unreported[iface] == UNICASTS_TO_DOUBT)
        m6_arm_by(router, &self->timer, router->now + CHECK_INTERVAL, on_check_due);
}

void m6_feedback_note_report(struct m6_router *router, uint8_t iface, bool is_failure)
{
    struct m6_feedback *self = &links_of(router)->feedback;

    if (iface >= M6_MAX_INTERFACES)
        return;
    m6_load_note_accounted(router);
    self->unreported[iface] = self->checks[iface] = 0;
    /* Acknowledgements prove nothing: the device may report those and still hide its failures. */
    if (is_failure && (m6_internal(router)->doubted_feedback >> iface & 1))
        set_doubted(router, iface, false);
}

void m6_feedback_stop(struct m6_router *router)
{
    m6_cancel(router, &links_of(router)->feedback.timer);
    links_of(router)->feedback = (struct m6_feedback){0};
    m6_internal(router)->doubted_feedback = 0;
}
