/*
 * Unicast data packets (paper, section 2.2.1).
 *
 * Ours: each packet carries its last sender's distance from the destination, and every hop must
 * reduce that distance. A hop that does not is a detour, caused by stale information. After
 * TREE_MAX_DETOURS the destination counts as unreachable. So stale caches cannot cause a loop.
 */
#ifndef M6_TREE_FORWARD_H
#define M6_TREE_FORWARD_H

#include "state.h"

/* NULL if there is none. Packets for addresses outside this tree go to the root. */
const struct m6_hop *m6_tree_forward_next_hop(const struct tree *self, const struct m6_addr *dest,
                                              bool may_use_cache);

/* Takes a packet that starts here, without a routing header. */
void m6_tree_forward_send(struct m6_router *router, struct m6_packet *packet);
/* Sends the held packets that now have a route. */
void m6_tree_forward_retry(struct m6_router *router);

/* As `struct m6_protocol` describes them. */
void m6_tree_forward_admit(struct m6_router *router, struct m6_packet *packet);
void m6_tree_forward_route_packet(struct m6_router *router, struct m6_packet *packet,
                                  const struct m6_link *from);
void m6_tree_forward_unwrap(struct m6_router *router, struct m6_packet *packet,
                            const struct m6_link *from);
void m6_tree_forward_restore(struct m6_router *router, struct m6_packet *packet);

/* Whether the hop over `from` has brought a packet nearer than its sender's `distance`. */
bool m6_tree_forward_is_nearer(const struct tree *self, tree_logical target, uint8_t distance,
                               const struct m6_link *from);

#endif
