/* The mobile node: it sends Binding Updates to its home agent and its correspondents. */
#ifndef M6_MIP6_MOBILE_H
#define M6_MIP6_MOBILE_H

#include "state.h"

/* A node that sends to this one: an entry of the Binding Update List (RFC 6275, section 11.1). */
struct mip6_correspondent {
    struct m6_entry entry;
    struct mip6 *owner;
    struct m6_addr addr;
    struct m6_addr care_of; /* from which its last packet came straight; all zeros if none has */
    bool was_reminded;      /* it has been sent an update, and no packet has come straight since */
    m6_time heard_at;       /* when its last packet arrived */
    m6_time updated_at;     /* when it was last sent an update */
};

/* Schedules updates to the home agent and to all correspondents. */
void m6_mip6_mobile_announce(struct mip6 *self);

/* Takes a Binding Acknowledgement or a Binding Error. */
void m6_mip6_mobile_hear(struct mip6 *self, const struct mip6_message *message);

/* Notes that this node has sent a packet from its home address. */
void m6_mip6_mobile_note_sent(struct mip6 *self);

/* Notes that a packet for the home address has arrived in a tunnel. */
void m6_mip6_mobile_note_received(struct mip6 *self, const struct m6_addr *source,
                                  const struct m6_addr *outer_source);

#endif
