/* The field calculation function, and the choice of the next hop (thesis, sections 2.1, 3.2.2). */
#ifndef M6_HEAT_FIELD_H
#define M6_HEAT_FIELD_H

#include "neighbor.h"

/* Whether the neighbour's field may be used for ours. This does not test the label. */
bool m6_heat_field_can_use(const struct heat *self, const struct heat_neighbor *neighbor);

/* The hotter is better, unless the other leads to a better stand-in. */
bool m6_heat_field_is_better(const struct heat *self, const struct heat_hello *a,
                             const struct heat_hello *b);

/*
 * Calculates the field and the next hop from the neighbours. Then schedules the hellos, requests
 * and announces that are needed, and tries the held packets again.
 */
void m6_heat_field_update(struct heat *self);

#endif
