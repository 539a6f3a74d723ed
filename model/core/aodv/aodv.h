/* AODV for IPv6: RFC 3561 with the messages of "AODV for IP version 6". */
#ifndef M6_AODV_H
#define M6_AODV_H

#include "../protocol.h"

extern const struct m6_protocol m6_aodv6;

#endif
