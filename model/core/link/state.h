/* Internal. What the link layer keeps for one router. */
#ifndef M6_LINK_STATE_H
#define M6_LINK_STATE_H

#include "../internal.h"
#include "feedback.h"
#include "grey.h"
#include "guide.h"
#include "load.h"

struct m6_links {
    struct m6_table neighbors;
    struct m6_feedback feedback;
    struct grey grey;
    struct m6_load load;
    struct m6_guides guides;
};

static inline struct m6_links *links_of(const struct m6_router *router)
{
    return m6_internal(router)->links;
}

/* Counts a failed frame, and returns true if the link should now be given up. */
bool m6_neighbor_failed(struct m6_router *router, const struct m6_link *link);

/* Routes a packet that came back from a link, or drops it if salvage is off or used up. */
void m6_salvage(struct m6_router *router, struct m6_packet *packet);

/* Takes back the data packets that wait in the device for this link. */
struct m6_packet *m6_recall(struct m6_router *router, const struct m6_link *link);

void m6_neighbors_forget_interface(struct m6_router *router, uint8_t iface);

#endif
