#include "signals.h"

#include "draws.h"

#include <math.h>

/* No draw is so near to 0 or to 1 that it could decide beyond these. */
#define HARMLESS_HAZARD 1e-10
#define HOPELESS_HAZARD 40

struct dcf_signal *m6_dcf_signals_insert(struct m6_dcf_station *station, m6_dcf_time start)
{
    struct dcf_signals *signals = &station->signals;

    if (signals->count == signals->capacity) {
        signals->capacity = signals->capacity ? 2 * signals->capacity : 4;
        signals->list =
            dcf_resize(dcf_host(station), signals->list, signals->capacity * sizeof *signals->list);
    }

    uint32_t at = signals->count++;

    for (; at > signals->arrived && signals->list[at - 1].heard.start > start; at--)
        signals->list[at] = signals->list[at - 1];
    return &signals->list[at];
}

void m6_dcf_signals_prune(struct m6_dcf_station *station, m6_dcf_time now)
{
    struct dcf_signals *signals = &station->signals;
    uint32_t kept = 0;

    for (uint32_t i = 0; i < signals->count; i++) {
        const struct dcf_signal *signal = &signals->list[i];

        if (signal->heard.end <= now)
            dcf_let_go(station, signal->heard.frame);
        else if (kept++ != i)
            signals->list[kept - 1] = *signal;
    }
    signals->arrived -= signals->count - kept;
    signals->count = kept;
}

m6_dcf_time m6_dcf_signals_fade_at(const struct dcf_signals *signals, m6_dcf_time now, double watts)
{
    for (;;) {
        double sum = 0;
        m6_dcf_time next_end = DCF_NEVER;

        for (uint32_t i = 0; i < signals->arrived; i++) {
            const struct dcf_signal *signal = &signals->list[i];

            if (signal->heard.end > now) {
                sum += signal->watts;
                next_end = dcf_earlier(next_end, signal->heard.end);
            }
        }
        if (sum < watts || next_end == DCF_NEVER)
            return now;
        now = next_end;
    }
}

/* `steady_until` is lowered to the next time at which the sum changes. */
static double sum_interference(const struct m6_dcf_station *station, m6_dcf_time at,
                               m6_dcf_time *steady_until)
{
    double sum = dcf_settings(station)->noise_watts;

    for (uint32_t i = 0; i < station->signals.arrived; i++) {
        const struct dcf_signal *other = &station->signals.list[i];

        if (i == station->receiver.locked || other->heard.end <= at)
            continue;
        if (other->heard.start > at) {
            *steady_until = dcf_earlier(*steady_until, other->heard.start);
            break;
        }
        sum += other->watts;
        *steady_until = dcf_earlier(*steady_until, other->heard.end);
    }
    return sum;
}

double m6_dcf_interference_at(const struct m6_dcf_station *station, m6_dcf_time at)
{
    m6_dcf_time steady_until = DCF_NEVER;

    return sum_interference(station, at, &steady_until);
}

static double count_bits(unsigned rate, m6_dcf_time duration)
{
    int64_t whole_bits = duration * dcf_half_megabits(rate) / (2 * DCF_US);

    return (double)whole_bits;
}

static double exact_success(const struct m6_dcf_station *station, unsigned rate, m6_dcf_time from,
                            m6_dcf_time until)
{
    double watts = station->signals.list[station->receiver.locked].watts;
    double success = 1;

    while (from < until) {
        m6_dcf_time steady_until = until;
        double sinr = watts / sum_interference(station, from, &steady_until);

        success *=
            m6_dcf_exact_success(&station->medium->error_rates, rate, sinr, steady_until - from);
        from = steady_until;
    }
    return success;
}

/* The table decides unless the draw is so close that the table's error could matter. */
bool m6_dcf_draw_through_interference(struct m6_dcf_station *station, unsigned rate,
                                      m6_dcf_time from, m6_dcf_time until)
{
    struct dcf_receiver *receiver = &station->receiver;
    double watts = station->signals.list[receiver->locked].watts;
    double hazard = 0;
    double of_doubtful_bits = 0;

    for (m6_dcf_time at = from; at < until && hazard <= HOPELESS_HAZARD;) {
        m6_dcf_time steady_until = until;
        double sinr = watts / sum_interference(station, at, &steady_until);
        double per_bit = dcf_bit_hazard(&station->medium->error_rates, rate, sinr);

        hazard += per_bit * count_bits(rate, steady_until - at);
        of_doubtful_bits += per_bit;
        at = steady_until;
    }
    if (hazard < HARMLESS_HAZARD || hazard > HOPELESS_HAZARD) {
        receiver->unused_draws++;
        return hazard < HARMLESS_HAZARD;
    }

    double draw = dcf_draw_share(&receiver->generator, receiver->unused_draws);
    double most = hazard * (1 + DCF_HAZARD_ERROR);

    receiver->unused_draws = 0;
    /* The probability of a loss is below the hazard, which saves most logarithms. */
    if (draw > most)
        return true;

    double bearable = -log(1 - draw);

    if (bearable > most || bearable < hazard * (1 - DCF_HAZARD_ERROR) - of_doubtful_bits)
        return bearable > most;
    return draw > 1 - exact_success(station, rate, from, until);
}

bool m6_dcf_is_hopeless(const struct m6_dcf_station *station, const struct dcf_signal *signal)
{
    const struct m6_dcf_settings *settings = dcf_settings(station);
    const struct m6_dcf_transmission *heard = &signal->heard;
    double sinr = signal->watts / settings->noise_watts;

    return signal->watts < settings->least_preamble_watts ||
           signal->watts < settings->least_payload_watts ||
           dcf_bit_hazard(&station->medium->error_rates, heard->rate, sinr) *
                   count_bits(heard->rate, heard->end - heard->start - DCF_PLCP) >
               HOPELESS_HAZARD;
}
