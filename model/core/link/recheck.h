/*
 * YieldToData. In full air a failed frame may have collided, or its link may have broken. A tiny
 * probe tells which, at a fraction of the airtime of a second try. The link's packets wait for it
 * in the queue of held packets.
 */
#ifndef M6_LINK_RECHECK_H
#define M6_LINK_RECHECK_H

#include "../host.h"

struct m6_router;

/* Takes a failed packet and returns true, unless it should just be sent again. */
bool m6_recheck_start(struct m6_router *router, const struct m6_link *link,
                      struct m6_packet *failed);

/* Returns false if no recheck of the link is under way. */
bool m6_recheck_note_acked(struct m6_router *router, const struct m6_link *link);
/* A probe has failed. */
void m6_recheck_note_failed(struct m6_router *router, const struct m6_link *link);

/* Ends the link's recheck, and routes the packets that have waited for it. */
void m6_recheck_end(struct m6_router *router, const struct m6_link *link);

#endif
