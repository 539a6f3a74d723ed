/* Ours: if the device does not report failed frames, a neighbour in use must answer requests. */
#ifndef M6_HEAT_PROBE_H
#define M6_HEAT_PROBE_H

#include "neighbor.h"

/* Call it when a packet is sent to the neighbour. */
void m6_heat_probe_watch(struct heat *self, struct heat_neighbor *neighbor);

/* Call it when a unicast frame arrives over the link. */
void m6_heat_probe_heard(struct heat *self, const struct m6_link *link);

#endif
