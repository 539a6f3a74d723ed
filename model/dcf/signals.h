/* The signals at one station, and the sums of their powers. */
#ifndef M6_DCF_SIGNALS_H
#define M6_DCF_SIGNALS_H

#include "state.h"

/* Makes a place for a signal that has not yet arrived. */
struct dcf_signal *m6_dcf_signals_insert(struct m6_dcf_station *station, m6_dcf_time start);

/* Forgets those that have ended by then. This changes the indices of the others. */
void m6_dcf_signals_prune(struct m6_dcf_station *station, m6_dcf_time now);

/* When the sum of the signals that have arrived falls below `watts`; `now` if it is below. */
m6_dcf_time m6_dcf_signals_fade_at(const struct dcf_signals *signals, m6_dcf_time now,
                                   double watts);

/* The noise and the other signals at a time during the locked one. */
double m6_dcf_interference_at(const struct m6_dcf_station *station, m6_dcf_time at);

bool m6_dcf_draw_through_interference(struct m6_dcf_station *station, unsigned rate,
                                      m6_dcf_time from, m6_dcf_time until);

/* Draws whether the locked signal's bits arrive from one time to another. Each call uses up one
 * random number, as ns-3's receiver does. */
static inline bool dcf_draw_arrival(struct m6_dcf_station *station, unsigned rate, m6_dcf_time from,
                                    m6_dcf_time until)
{
    if (station->signals.arrived > 1 ||
        station->signals.list[0].watts < DCF_FLAWLESS_SINR * dcf_settings(station)->noise_watts)
        return m6_dcf_draw_through_interference(station, rate, from, until);
    station->receiver.unused_draws++;
    return true;
}

/* Whether the payload would be lost even with the air to itself. */
bool m6_dcf_is_hopeless(const struct m6_dcf_station *station, const struct dcf_signal *signal);

#endif
