/*
 * Ours (GuideInterval). A steady flow between two home addresses follows guides for its inner
 * destination. So it takes short cuts of more than one hop, and does not notice when the tree is
 * renumbered. A packet that the guides bring no nearer follows the tree from there on.
 */
#ifndef M6_TREE_GUIDED_H
#define M6_TREE_GUIDED_H

#include "state.h"

/* In a header: the packet follows no more guides. */
#define TREE_GUIDANCE_OVER UINT16_MAX

/* Gives the packet's inner destination, if the packet is of such a flow. */
bool m6_tree_guided_home(const struct tree *self, const struct m6_packet *packet,
                         const struct tree_header *header, struct m6_addr *home);

/* The next hop by the guides, or NULL. It updates the header. `from` may be NULL. */
const struct m6_hop *m6_tree_guided_next_hop(struct tree *self, const struct m6_addr *home,
                                             struct tree_header *header,
                                             const struct m6_link *from);

/* If the path has just broken, asks the neighbours. True if the packet should wait for them. */
bool m6_tree_guided_awaits_way(struct tree *self, const struct m6_addr *home,
                               const struct tree_header *header);
/* The packet follows the tree. If it has followed guides, they might only lead it back here. */
void m6_tree_guided_leave(struct tree_header *header);
m6_way_fn m6_tree_guided_take_way;

#endif
