#include "rate_limit.h"

bool m6_rate_limit_take(struct m6_rate_limit *limit, int64_t per_second, m6_time now)
{
    int64_t slot = now / M6_RATE_SLOT;
    int64_t stale = m6_min(slot - limit->newest_slot, M6_RATE_SLOTS);
    int64_t recent = 0;

    for (int64_t i = 0; i < stale; i++)
        limit->counts[(slot - i) % M6_RATE_SLOTS] = 0;
    limit->newest_slot = slot;

    for (int i = 0; i < M6_RATE_SLOTS; i++)
        recent += limit->counts[i];
    if (recent >= per_second)
        return false;
    limit->counts[slot % M6_RATE_SLOTS]++;
    return true;
}
