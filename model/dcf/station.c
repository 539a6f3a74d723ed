/* Makes media and stations, and takes the host's calls. */
#include "air.h"
#include "backoff.h"
#include "exchange.h"
#include "queue.h"
#include "receiver.h"
#include "signals.h"

#include <stdlib.h>

struct m6_dcf_medium *m6_dcf_medium_create(const struct m6_dcf_host *host,
                                           const struct m6_dcf_settings *settings)
{
    struct m6_dcf_medium *medium = dcf_resize(host, NULL, sizeof *medium);

    *medium = (struct m6_dcf_medium){.host = host, .settings = *settings};
    m6_dcf_error_rates_init(&medium->error_rates, host);
    return medium;
}

void m6_dcf_medium_destroy(struct m6_dcf_medium *medium)
{
    free(medium);
}

struct m6_dcf_station *m6_dcf_create(struct m6_dcf_medium *medium, uint32_t id, void *context)
{
    struct m6_dcf_station *station = dcf_resize(medium->host, NULL, sizeof *station);

    *station = (struct m6_dcf_station){
        .receiver = {.phase_end = DCF_NEVER},
        .access = {.nav_reset_at = DCF_NEVER, .window = DCF_LEAST_WINDOW},
        .medium = medium,
        .context = context,
        .id = id,
        .deadline = DCF_NEVER,
        .wake_at = DCF_NEVER,
        .later_wake = DCF_NEVER,
        .answer_at = DCF_NEVER,
    };
    return station;
}

void m6_dcf_destroy(struct m6_dcf_station *station)
{
    while (station->first)
        m6_dcf_recall(station, station->first);
    m6_dcf_signals_prune(station, DCF_NEVER);
    free(station->signals.list);
    free(station->last_sequences);
    free(station);
}

struct m6_dcf_options *m6_dcf_options_of(struct m6_dcf_station *station)
{
    return &station->options;
}

void m6_dcf_start(struct m6_dcf_station *station, const struct m6_dcf_generator *generator,
                  m6_dcf_time now)
{
    station->receiver.generator = *generator;
    dcf_draw_backoff(station, now);
}

struct m6_dcf_usage m6_dcf_usage_at(struct m6_dcf_station *station, m6_dcf_time now)
{
    m6_dcf_catch_up(station, now);

    struct m6_dcf_usage usage = station->receiver.usage;

    usage.transmitting.total -= dcf_later(usage.transmitting.end - now, 0);
    usage.active.total -= dcf_later(usage.active.end - now, 0);
    return usage;
}

void m6_dcf_wake(struct m6_dcf_station *station, m6_dcf_time now)
{
    if (station->later_wake == now)
        station->later_wake = DCF_NEVER;
    /* An earlier wake has found that nothing is due now. */
    if (station->wake_at != now)
        return;
    m6_dcf_catch_up(station, now);
    m6_dcf_finish_what_ends(station, now);
    m6_dcf_contend(station, now);
    m6_dcf_act(station, now);
    m6_dcf_contend(station, now);
    station->wake_at = DCF_NEVER;
    m6_dcf_plan_wake(station, now);
}

bool m6_dcf_enqueue(struct m6_dcf_station *station, struct m6_dcf_frame *frame, m6_dcf_time now)
{
    m6_dcf_catch_up(station, now);
    m6_dcf_prepare_access(station, now);
    if (!station->options.keeps_frames &&
        station->queue_length >= dcf_settings(station)->queue_limit)
        return false;
    m6_dcf_queue_append(station, frame, now);
    m6_dcf_contend(station, now);
    m6_dcf_plan_wake(station, now);
    return true;
}
