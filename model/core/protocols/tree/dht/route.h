/* Routes messages through the tree, to a place or to the owner of a key. */
#ifndef M6_DHT_ROUTE_H
#define M6_DHT_ROUTE_H

#include "state.h"

/* Sends a message that starts here. If `to` is 0, it is for the key's owner or for the root. */
void m6_dht_route_send(struct share *share, struct share_message *message);

/* Takes a message from a neighbour. */
void m6_dht_route_relay(struct dht *self, struct share_message *message,
                        const struct m6_link *from);

/* Sends the message to its next hop, or handles it if it is for this node. */
void m6_dht_route_forward(struct dht *self, struct share_message *message);

#endif
