/*
 * What may pass from a real interface into a simulation. ns-3 trusts the headers that it parses,
 * so only packets of a few checked forms get near it.
 */
#ifndef M6_BORDER_H
#define M6_BORDER_H

#include "dissect.h"

/* Whether simulated nodes can safely relay the packet. */
bool m6_border_may_cross(const struct m6_ip_parts *packet);

/* Whether one can also safely take it in: UDP, ping, and ICMPv6's errors. */
bool m6_border_may_arrive(const struct m6_ip_parts *packet);

/* Whether it has the tree's header, so that only the core reads what follows. */
bool m6_border_is_for_tree(const struct m6_ip_parts *packet);

#endif
