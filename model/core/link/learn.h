/*
 * LearnLinks. The protocol does not hear broadcasts that are weaker than a learnt threshold. Probes
 * as large as data packets find that threshold, and test a weak link if the protocol has no other.
 */
#ifndef M6_GREY_LEARN_H
#define M6_GREY_LEARN_H

#include "link.h"

/* `is_broadcast` is false while the kind of the frame is not known. */
void m6_grey_learn_signal(struct m6_router *router, struct grey_link *link, bool is_broadcast);
void m6_grey_learn_outcome(struct m6_router *router, struct grey_link *link, bool is_acked);
bool m6_grey_learn_admits(struct m6_router *router, struct grey_link *link,
                          const struct m6_message *message);
void m6_grey_learn_stop(struct m6_router *router);

/* What this node has learnt by itself, in dBm, or 0; and what a neighbour has. */
int m6_grey_learn_own_threshold(const struct m6_router *router, uint8_t iface);
void m6_grey_learn_hear_threshold(struct m6_router *router, uint8_t iface, int threshold);

bool m6_grey_learn_sees_fading(const struct m6_router *router);

/* The cost that the link's signal suggests. */
int m6_grey_learn_cost(const struct m6_router *router, const struct grey_link *link);

#endif
