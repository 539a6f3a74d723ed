/*
 * The generator MRG32k3a, from "Good Parameters and Implementations for Combined Multiple Recursive
 * Random Number Generators". It is ns-3's generator too. A receiver draws twice for each frame that
 * it senses, and in whole numbers that is several times as fast as ns-3's floating point.
 */
#ifndef M6_DCF_DRAWS_H
#define M6_DCF_DRAWS_H

#include "dcf.h"

#define DCF_FIRST_MODULUS UINT64_C(4294967087)
#define DCF_SECOND_MODULUS UINT64_C(4294944443)

/* Passes over `unused` numbers, and returns the next. It is between 0 and 1, without both. */
static inline double dcf_draw_share(struct m6_dcf_generator *generator, uint64_t unused)
{
    uint64_t x[] = {generator->first[0], generator->first[1], generator->first[2]};
    uint64_t y[] = {generator->second[0], generator->second[1], generator->second[2]};

    for (uint64_t i = 0; i <= unused; i++) {
        uint64_t next_x =
            (1403580 * x[1] + 810728 * (DCF_FIRST_MODULUS - x[0])) % DCF_FIRST_MODULUS;
        uint64_t next_y =
            (527612 * y[2] + 1370589 * (DCF_SECOND_MODULUS - y[0])) % DCF_SECOND_MODULUS;

        x[0] = x[1];
        x[1] = x[2];
        x[2] = next_x;
        y[0] = y[1];
        y[1] = y[2];
        y[2] = next_y;
    }
    for (int i = 0; i < 3; i++) {
        generator->first[i] = (uint32_t)x[i];
        generator->second[i] = (uint32_t)y[i];
    }
    return (double)(x[2] - y[2] + DCF_FIRST_MODULUS * (x[2] <= y[2])) *
           (1 / (double)(DCF_FIRST_MODULUS + 1));
}

#endif
