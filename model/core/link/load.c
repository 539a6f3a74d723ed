#include "load.h"

#include "state.h"

#define MEMORY M6_SECOND
/* A sample stands for the time since the last, up to this. So a burst of frames counts once. */
#define LONGEST_SAMPLE (100 * M6_MS)
/* When the air is full, a wait is this many times as long. */
#define MOST_BACK_OFF 4
/* A saturated node keeps a frame in its queue for half a second, and so may the next. */
#define LONGEST_QUEUEING (900 * M6_MS)
/* Below this load, frames that go unreported have another cause than a full queue. */
#define LEAST_LOAD_FOR_EXCESS 50
/* The excess grows while frames are lost, and loses this part of itself in each period. */
#define EXCESS_DECAY_DIVISOR 8
#define MOST_EXCESS 60

/* A node that sends nothing learns nothing, and its last measurement fades. */
static int64_t busy_share(const struct m6_router *router)
{
    const struct m6_load *load = &links_of(router)->load;
    m6_time unsampled = router->now - load->sampled_at - MEMORY;

    return unsampled > 0 ? load->busy_share * MEMORY / (MEMORY + unsampled) : load->busy_share;
}

void m6_load_note_accounted(struct m6_router *router)
{
    struct m6_load *load = &links_of(router)->load;

    if (load->accounted < INT16_MAX)
        load->accounted++;
}

int m6_load_excess(const struct m6_router *router)
{
    const struct m6_load *load = &links_of(router)->load;

    return router->now < load->period_start + 2 * MEMORY ? load->excess_percent : 0;
}

/* A frame that a busy device has not reported has been dropped from its queue, or waits there. */
static void end_period(struct m6_router *router, uint8_t iface)
{
    struct m6_load *load = &links_of(router)->load;
    int excess = m6_load_excess(router) * (EXCESS_DECAY_DIVISOR - 1) / EXCESS_DECAY_DIVISOR;
    int64_t missing = load->given - load->accounted - 1;

    if (missing > 0 && m6_own_load(router) >= LEAST_LOAD_FOR_EXCESS && !load->has_lossy_link &&
        m6_interface_uses_feedback(router, iface))
        excess += (int)(missing * 100 / load->given);
    load->excess_percent = (int)m6_min(excess, MOST_EXCESS);
    load->given = load->accounted = 0;
    load->has_lossy_link = false;
    load->period_start = router->now;
}

void m6_load_note_given(struct m6_router *router, uint8_t iface)
{
    const struct m6_host *host = m6_host_of(router);
    struct m6_load *load = &links_of(router)->load;

    if (!m6_setting(router, M6_YIELD_TO_DATA) || !host->is_busy ||
        !m6_interface_is_active(router, iface))
        return;

    int64_t share = busy_share(router);
    int64_t sample = host->is_busy(host->context, iface) ? M6_ONE : 0;

    load->busy_share =
        (int)(share +
              (sample - share) * m6_min(router->now - load->sampled_at, LONGEST_SAMPLE) / MEMORY);
    load->sampled_at = router->now;
    if (router->now >= load->period_start + MEMORY)
        end_period(router, iface);
    load->given++;
}

int m6_own_load(const struct m6_router *router)
{
    return m6_setting(router, M6_YIELD_TO_DATA) ? (int)(busy_share(router) * 100 / M6_ONE) : 0;
}

static int heard_percent(const struct m6_router *router)
{
    const struct m6_load *load = &links_of(router)->load;

    return router->now < load->heard_until && m6_setting(router, M6_YIELD_TO_DATA)
               ? load->heard_percent
               : 0;
}

void m6_load_hear(struct m6_router *router, int percent, m6_time until)
{
    if (percent >= heard_percent(router)) {
        links_of(router)->load.heard_percent = (int)m6_min(percent, 100);
        links_of(router)->load.heard_until = until;
    }
}

int m6_air_load(const struct m6_router *router)
{
    return (int)m6_max(m6_own_load(router), heard_percent(router));
}

m6_time m6_queueing_time(const struct m6_router *router)
{
    return LONGEST_QUEUEING / 100 * m6_air_load(router);
}

m6_time m6_back_off(const struct m6_router *router, m6_time wait)
{
    return wait + wait / 100 * (MOST_BACK_OFF - 1) * m6_air_load(router);
}
