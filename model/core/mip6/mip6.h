/* Mobile IPv6 (RFC 6275): the functions that a routing protocol calls. mip6.c explains them. */
#ifndef M6_MIP6_H
#define M6_MIP6_H

#include "state.h"

/* What the routing protocol must do with a packet after m6_mip6_handle(). */
enum mip6_action {
    MIP6_ROUTE, /* route it by its destination, which may have changed */
    MIP6_WAIT,  /* hold it, and pass it in again when `retry` is called */
    MIP6_TAKEN
};

/* `self` must be all zeros. */
void m6_mip6_start(struct mip6 *self, struct m6_router *router, const struct mip6_routing *routing);
void m6_mip6_stop(struct mip6 *self);

/*
 * Sets this node's addresses, and sends updates if they have changed. Either may be NULL.
 * `must_register` forces an update, for when the agent may have lost its bindings.
 */
void m6_mip6_set_addresses(struct mip6 *self, const struct m6_addr *home,
                           const struct m6_addr *care_of, bool is_agent, bool must_register);

/* Takes a complete packet that starts at this node, or is for this node or for its agent role. */
enum mip6_action m6_mip6_handle(struct mip6 *self, struct m6_packet *packet);

/* Call it for a packet that leaves through the uplink. */
void m6_mip6_note_outbound(struct mip6 *self, const struct m6_packet *packet);

/* True for data that one node of the site tunnels to another's home address, which it gives. */
bool m6_mip6_is_between_homes(const struct mip6 *self, const struct m6_packet *packet,
                              struct m6_addr *home);

/* Such a packet has reached its node, although the tunnel leads elsewhere. */
void m6_mip6_end_tunnel_here(struct mip6 *self, struct m6_packet *packet);

/* As m6_mip6_handle(), for a packet to another home address while this node has only its own. */
enum mip6_action m6_mip6_send_without_care_of(struct mip6 *self, struct m6_packet *packet);

/* Readdresses an undeliverable tunnelled packet to the home agent. Returns false if it cannot. */
bool m6_mip6_return(struct mip6 *self, struct m6_packet *packet);

/* Whether a tunnelled packet for a home agent may make no more hops, though its header has one. */
bool m6_mip6_is_out_of_hops(const struct mip6 *self, const struct m6_packet *packet);

/* Removes the outer header if the packet is in one of our tunnels. */
void m6_mip6_restore(struct m6_router *router, struct m6_packet *packet);

#endif
