/* Ours: searches for a better route than the valid one. No packet waits for them. */
#ifndef M6_AODV_SHORTEN_H
#define M6_AODV_SHORTEN_H

#include "route.h"

/*
 * ShortenInterval: when it is due, floods a RREQ that is too short for `route` itself. `source` is
 * this node's address in the packets that use the route.
 */
void m6_aodv_shorten_if_due(struct aodv *self, struct aodv_route *route,
                            const struct m6_addr *source);
/* That RREQ has had no answer. */
void m6_aodv_shorten_note_failure(struct aodv_route *route);

/* GuideInterval: asks for the route along a way that the guides have shown. */
m6_way_fn m6_aodv_shorten_along;

#endif
