/* Mobile IPv6's messages (RFC 6275, section 6.1) from any program, not only those of the tree. */
#ifndef M6_MOBILITY_HEADER_H
#define M6_MOBILITY_HEADER_H

#include "../system/dissect.h"

/*
 * "home_test" and so on, also inside a tunnel; "other" for the types of later RFCs; "truncated" or
 * "malformed". NULL if the packet has no Mobility header, or has it behind the tree's own header.
 */
const char *mobility_header_name(const struct m6_ip_parts *packet);

#endif
