/* Time as the host counts it: nanoseconds since some start, never negative or falling. */
#ifndef M6_CLOCK_H
#define M6_CLOCK_H

#include <stdint.h>

typedef int64_t m6_time;

#define M6_MS INT64_C(1000000)
#define M6_SECOND (1000 * M6_MS)
#define M6_NEVER INT64_MAX

static inline int64_t m6_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t m6_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

#endif
