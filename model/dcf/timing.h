/* The times and sizes of 802.11b with its long preamble. */
#ifndef M6_DCF_TIMING_H
#define M6_DCF_TIMING_H

#include "dcf.h"

#define DCF_NEVER INT64_MAX

enum {
    DCF_US = 1000,
    DCF_SLOT = 20 * DCF_US,
    DCF_SIFS = 10 * DCF_US,
    DCF_DIFS = DCF_SIFS + 2 * DCF_SLOT,
    DCF_DETECTION = 4 * DCF_US, /* until then a receiver does not know of a frame */
    DCF_PREAMBLE = 144 * DCF_US,
    DCF_PLCP = 192 * DCF_US, /* the preamble, and the PHY's header at 1 Mb/s */
    DCF_ANSWER_TIMEOUT = DCF_SIFS + DCF_SLOT + DCF_PLCP,
    /* EIFS leaves time for an ACK at 1 Mb/s to a frame that this station could not read. */
    DCF_EIFS_MINUS_DIFS = DCF_SIFS + 304 * DCF_US,

    DCF_LEAST_WINDOW = 31,
    DCF_GREATEST_WINDOW = 1023,
    DCF_RTS_BYTES = 20,
    DCF_ANSWER_BYTES = 14,
    DCF_SEQUENCES = 4096
};

static inline uint32_t dcf_half_megabits(unsigned rate)
{
    static const uint8_t halves[M6_DCF_RATES] = {2, 4, 11, 22};

    return halves[rate];
}

static inline m6_dcf_time dcf_airtime(uint32_t bytes, unsigned rate)
{
    uint32_t halves = dcf_half_megabits(rate);

    return DCF_PLCP + (m6_dcf_time)((16 * bytes + halves - 1) / halves) * DCF_US;
}

static inline m6_dcf_time dcf_later(m6_dcf_time a, m6_dcf_time b)
{
    return a > b ? a : b;
}

static inline m6_dcf_time dcf_earlier(m6_dcf_time a, m6_dcf_time b)
{
    return a < b ? a : b;
}

#endif
