/* The host's error rates in a table over the SINR, which is filled where it is needed. */
#ifndef M6_DCF_ERROR_RATES_H
#define M6_DCF_ERROR_RATES_H

#include "dcf.h"

/* From -72 dB, where every bit is a guess, to 18 dB, where none is wrong. */
enum {
    DCF_LOWEST_OCTAVE = -24,
    DCF_OCTAVES = 30,
    DCF_FLAWLESS_SINR = 1 << (DCF_LOWEST_OCTAVE + DCF_OCTAVES),
    DCF_STEPS_PER_OCTAVE = 256,
    DCF_STEPS = DCF_OCTAVES * DCF_STEPS_PER_OCTAVE
};

struct dcf_error_rates {
    const struct m6_dcf_host *host;
    float hazards[M6_DCF_RATES][DCF_STEPS + 1]; /* negative until known */
};

void m6_dcf_error_rates_init(struct dcf_error_rates *rates, const struct m6_dcf_host *host);

double m6_dcf_look_up_hazard(struct dcf_error_rates *rates, unsigned rate, double sinr);

/* n bits arrive with the probability exp(-n * hazard). It is right to within this share. */
#define DCF_HAZARD_ERROR 0.004
static inline double dcf_bit_hazard(struct dcf_error_rates *rates, unsigned rate, double sinr)
{
    return sinr >= DCF_FLAWLESS_SINR ? 0 : m6_dcf_look_up_hazard(rates, rate, sinr);
}

/* The same without the table: the probability that the bits of this time arrive. */
double m6_dcf_exact_success(struct dcf_error_rates *rates, unsigned rate, double sinr,
                            m6_dcf_time duration);

#endif
