/* HEAT field routing, after "Implementation of HEAT for Linux 2.6 with IPv6". */
#ifndef M6_HEAT_H
#define M6_HEAT_H

#include "../protocol.h"

extern const struct m6_protocol m6_heat;

#endif
