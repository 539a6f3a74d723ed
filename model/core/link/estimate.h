/*
 * LinkCosts. A link's cost is the expected number of transmissions for one unicast and its
 * acknowledgement. The signal, or else the share of broadcasts that are heard, gives a first guess,
 * and the outcomes of unicasts correct it. doc/links.md has the method.
 */
#ifndef M6_LINK_ESTIMATE_H
#define M6_LINK_ESTIMATE_H

#include "../router.h"

struct grey_link;

/* All zeros is a link of which nothing is known. */
struct grey_estimate {
    /* Recent unicasts, in parts of GREY_OUTCOME. They fade with time, and as newer ones come. */
    uint16_t acked;
    uint16_t failed;
    m6_time faded_at;
    int missed_share; /* of its regular broadcasts, in parts of M6_ONE */
    m6_time broadcast_at;
    uint16_t extra_cost; /* above M6_GOOD_LINK; it follows the estimate with hysteresis */
    uint8_t patience;    /* failures in a row that would be no surprise */
};

void m6_grey_estimate_note_outcome(struct m6_router *router, struct grey_link *link, bool is_acked);
void m6_grey_estimate_note_broadcast(struct m6_router *router, struct grey_link *link);

/* In parts of M6_GOOD_LINK. `link` may be NULL. */
int m6_grey_estimate_cost(const struct m6_router *router, const struct grey_link *link);

#endif
