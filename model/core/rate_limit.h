/* At most so many events in any one second, in constant memory. */
#ifndef M6_RATE_LIMIT_H
#define M6_RATE_LIMIT_H

#include "clock.h"

#include <stdbool.h>

#define M6_RATE_SLOT (100 * M6_MS)
/* One more than fills a second, so that a second which straddles slots is covered. */
#define M6_RATE_SLOTS 11

/* All zeros is a limiter that has seen nothing. */
struct m6_rate_limit {
    int64_t newest_slot;
    uint32_t counts[M6_RATE_SLOTS];
};

/* Counts an event and returns true, unless that would exceed `per_second`. */
bool m6_rate_limit_take(struct m6_rate_limit *limit, int64_t per_second, m6_time now);

#endif
