/*
 * Ours (GuideInterval): RREQs that follow guides, and so need no flood. They are answered and make
 * routes as any RREQ does, so a wrong guide can delay a route, but cannot cause a loop.
 *
 * If the originator knows a way, its RREQ is a unicast from hop to hop. Otherwise it broadcasts the
 * RREQ with a limit on the distance. One or two neighbours within the limit repeat it, and a node
 * of the old path takes it on from there.
 */
#ifndef M6_AODV_GUIDED_H
#define M6_AODV_GUIDED_H

#include "request.h"
#include "route.h"

/* The guided RREQs that a discovery sends before any flood. All zeros for none. */
struct aodv_guidance {
    uint8_t within;     /* for the next RREQ's `guided_within` */
    uint8_t distance;   /* of the old path or the new way, in hops on good links */
    uint8_t broadcasts; /* so far */
    struct m6_hop via;  /* of a unicast */
};

/* For a destination whose path in use has broken, or to which a neighbour has told a way. */
struct aodv_guidance m6_aodv_guidance_for(const struct aodv *self, const struct m6_addr *dest);
struct aodv_guidance m6_aodv_guidance_along(struct m6_way way);

/* Sends the RREQ, and returns how long to wait for its answer. */
m6_time m6_aodv_guided_send(struct aodv *self, const struct aodv_guidance *guidance,
                            struct aodv_message *message);

/* No answer has come. Sets `within` for the next RREQ, and to 0 if it is time for a flood. */
void m6_aodv_guidance_advance(const struct aodv *self, struct aodv_guidance *guidance);

/* How long another router's guided RREQ waits here before it is passed on. */
m6_time m6_aodv_guided_delay(struct aodv *self, const struct aodv_rreq *rreq,
                             const struct m6_hop *sender);

/* Returns false if this node has no way for it. */
bool m6_aodv_guided_pass_on(struct aodv *self, struct aodv_message *message,
                            const struct aodv_request *request);

#endif
