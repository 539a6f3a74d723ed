#include "error_rates.h"

#include <math.h>

/* A bit is never worse than a guess, though ns-3's formula for 2 Mb/s falls below zero. */
#define GUESS 0.5

void m6_dcf_error_rates_init(struct dcf_error_rates *rates, const struct m6_dcf_host *host)
{
    rates->host = host;
    for (unsigned rate = 0; rate < M6_DCF_RATES; rate++) {
        for (unsigned step = 0; step <= DCF_STEPS; step++)
            rates->hazards[rate][step] = -1;
    }
}

static double hazard_at(struct dcf_error_rates *rates, unsigned rate, int step)
{
    float *known = &rates->hazards[rate][step];

    if (*known < 0) {
        double sinr = ldexp(1 + (double)(step % DCF_STEPS_PER_OCTAVE) / DCF_STEPS_PER_OCTAVE,
                            DCF_LOWEST_OCTAVE + step / DCF_STEPS_PER_OCTAVE);
        double success = rates->host->bits_success((enum m6_dcf_rate)rate, sinr, 1);

        *known = (float)-log(fmin(fmax(success, GUESS), 1));
    }
    return *known;
}

double m6_dcf_look_up_hazard(struct dcf_error_rates *rates, unsigned rate, double sinr)
{
    if (sinr <= 1.0 / (1 << -DCF_LOWEST_OCTAVE))
        return hazard_at(rates, rate, 0);

    int exponent;
    double place = (2 * frexp(sinr, &exponent) - 1) * DCF_STEPS_PER_OCTAVE;
    int step = (exponent - 1 - DCF_LOWEST_OCTAVE) * DCF_STEPS_PER_OCTAVE + (int)place;
    double below = hazard_at(rates, rate, step);

    return below + (place - (int)place) * (hazard_at(rates, rate, step + 1) - below);
}

double m6_dcf_exact_success(struct dcf_error_rates *rates, unsigned rate, double sinr,
                            m6_dcf_time duration)
{
    uint64_t bits = rates->host->count_bits((enum m6_dcf_rate)rate, duration);

    return dcf_bit_hazard(rates, rate, sinr) >= -log(GUESS)
               ? pow(GUESS, (double)bits)
               : rates->host->bits_success((enum m6_dcf_rate)rate, sinr, bits);
}
