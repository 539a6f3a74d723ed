/*
 * The generator MRG32k3a, from "Good Parameters and Implementations for Combined Multiple Recursive
 * Random Number Generators". It is ns-3's generator too. A receiver draws twice for each frame that
 * it senses, and in whole numbers that is several times as fast as ns-3's floating point.
 */
#ifndef M6_DCF_DRAWS_H
#define M6_DCF_DRAWS_H

#include "dcf.h"

/* Uniformly between 0 and 1, without both. */
static inline double dcf_draw_share(struct m6_dcf_generator *generator)
{
    const uint64_t m1 = UINT64_C(4294967087);
    const uint64_t m2 = UINT64_C(4294944443);
    uint32_t *x = generator->first;
    uint32_t *y = generator->second;
    uint64_t next_x = (UINT64_C(1403580) * x[1] + 810728 * (m1 - x[0])) % m1;
    uint64_t next_y = (UINT64_C(527612) * y[2] + 1370589 * (m2 - y[0])) % m2;

    *generator =
        (struct m6_dcf_generator){{x[1], x[2], (uint32_t)next_x}, {y[1], y[2], (uint32_t)next_y}};
    return (double)(int64_t)(next_x - next_y + m1 * (next_x <= next_y)) * (1 / (double)(m1 + 1));
}

#endif
