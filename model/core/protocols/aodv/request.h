/* RFC 3561 6.5: other routers' RREQs, which this router answers or rebroadcasts. */
#ifndef M6_AODV_REQUEST_H
#define M6_AODV_REQUEST_H

#include "state.h"

struct aodv_request_key {
    struct m6_addr orig;
    uint32_t id;
};

struct aodv_request {
    struct m6_entry entry;
    uint8_t hop_limit;   /* for the rebroadcast; 0 if the RREQ may go no further */
    uint8_t copies;      /* how often it has been received */
    bool is_passed_over; /* it is guided, and this node has had no way for it */
    union {
        struct aodv_request_key key;
        struct aodv_rreq rreq; /* as it will be rebroadcast: `hops` includes the last hop */
    };
};

_Static_assert(offsetof(struct aodv_rreq, orig) == offsetof(struct aodv_request_key, orig) &&
                   offsetof(struct aodv_rreq, id) == offsetof(struct aodv_request_key, id),
               "a request starts with its key");

void m6_aodv_request_hear(struct aodv *self, const struct aodv_rreq *rreq,
                          const struct m6_hop *sender, uint8_t hop_limit);

/* Ours: true if the RREQ will come again, after its link has passed a test. */
bool m6_aodv_request_awaits_test(struct aodv *self, const struct aodv_rreq *rreq,
                                 const struct m6_message *heard);

/* True for the first copy of another router's network-wide RREQ. */
bool m6_aodv_request_is_new_network_wide(const struct aodv *self, const struct aodv_rreq *rreq,
                                         uint8_t hop_limit);

#endif
