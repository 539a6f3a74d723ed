/* The backoff. No event counts its slots: they are subtracted whenever the medium changes. */
#ifndef M6_DCF_BACKOFF_H
#define M6_DCF_BACKOFF_H

#include "state.h"

static inline bool dcf_is_busy(const struct dcf_access *access, m6_dcf_time now)
{
    return access->busy_end > now || access->reception_end > now ||
           access->transmission_end > now || access->nav_end > now;
}

/* From when slots count, by what is known now. */
static inline m6_dcf_time dcf_countdown_start(const struct dcf_access *access)
{
    m6_dcf_time idle = access->reception_end + (access->needs_eifs ? DCF_EIFS_MINUS_DIFS : 0);

    idle = dcf_later(idle, dcf_later(access->busy_end, access->transmission_end));
    idle = dcf_later(idle, dcf_later(access->nav_end, access->timeout_end));
    return dcf_later(access->counted_until, idle + DCF_DIFS);
}

static inline m6_dcf_time dcf_countdown_end(const struct dcf_access *access)
{
    return dcf_countdown_start(access) + (m6_dcf_time)access->slots * DCF_SLOT;
}

/* Call it before a reason to defer changes. */
static inline void dcf_count_slots(struct dcf_access *access, m6_dcf_time now)
{
    if (access->slots == 0)
        return;

    m6_dcf_time start = dcf_countdown_start(access);

    if (start <= now) {
        m6_dcf_time passed = dcf_earlier((now - start) / DCF_SLOT, access->slots);

        access->slots -= (uint32_t)passed;
        access->counted_until = start + passed * DCF_SLOT;
    }
}

static inline void dcf_draw_backoff(struct m6_dcf_station *station, m6_dcf_time now)
{
    struct dcf_access *access = &station->access;

    access->slots = dcf_host(station)->draw_slots(station->context, access->window);
    access->counted_until = now;
}

#endif
