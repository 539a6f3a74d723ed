/*
 * What may pass from a real interface into a simulation. ns-3 trusts the headers that it parses,
 * so only packets of a few checked forms may reach it.
 */
#ifndef M6_BORDER_H
#define M6_BORDER_H

#include "dissect.h"

/* Whether simulated nodes can safely relay the packet. */
bool m6_border_may_cross(const struct m6_ip_parts *packet);

/* Whether a simulated node can also safely receive it: UDP, ping, and ICMP errors. */
bool m6_border_may_arrive(const struct m6_ip_parts *packet);

struct m6_protocol;

/* Whether it starts with a header of the protocol, so that the core gets it before ns-3 does. */
bool m6_border_has_own_header(const struct m6_ip_parts *packet, const struct m6_protocol *protocol);

/*
 * Gives the packet as it is without its first header. Returns false unless that is a routing or a
 * destination options header: the length of any other is known only to its protocol.
 */
bool m6_border_skip_header(const struct m6_ip_parts *packet, struct m6_ip_parts *inner);

/* Whether ns-3 can parse the segment's header and options. */
bool m6_border_is_safe_tcp(struct m6_span segment);

#endif
