#include "error_rates.h"

#include <math.h>

void m6_dcf_error_rates_init(struct dcf_error_rates *rates,
                             double (*bit_success)(enum m6_dcf_rate rate, double sinr))
{
    rates->bit_success = bit_success;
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
        double success = rates->bit_success((enum m6_dcf_rate)rate, sinr);

        /* A bit is never worse than a guess, though ns-3's formula for 2 Mb/s falls below zero. */
        *known = (float)-log(fmin(fmax(success, 0.5), 1));
    }
    return *known;
}

double m6_dcf_bit_hazard(struct dcf_error_rates *rates, unsigned rate, double sinr)
{
    if (sinr >= 1 << (DCF_LOWEST_OCTAVE + DCF_OCTAVES))
        return 0;
    if (sinr <= 1.0 / (1 << -DCF_LOWEST_OCTAVE))
        return hazard_at(rates, rate, 0);

    int exponent;
    double place = (2 * frexp(sinr, &exponent) - 1) * DCF_STEPS_PER_OCTAVE;
    int step = (exponent - 1 - DCF_LOWEST_OCTAVE) * DCF_STEPS_PER_OCTAVE + (int)place;
    double below = hazard_at(rates, rate, step);

    return below + (place - (int)place) * (hazard_at(rates, rate, step + 1) - below);
}
