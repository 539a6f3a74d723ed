/*
 * Ours (StandInWait). Where no gateway is left, a node that has packets for the mesh takes a
 * gateway's part in the field, but has no way out. Its field is colder than any that a gateway
 * causes, so a gateway that returns takes over. Of two stand-ins, the lower address stays.
 */
#ifndef M6_HEAT_STAND_IN_H
#define M6_HEAT_STAND_IN_H

#include "state.h"

#define HEAT_STAND_IN_FIELD 0x1p-500

/* A stand-in puts its mesh address where a gateway puts the address of its uplink. */
static inline bool heat_leads_to_stand_in(const struct heat *self, const struct heat_hello *hello)
{
    return hello->field <= HEAT_STAND_IN_FIELD && m6_is_in_mesh(self->router, &hello->gateway);
}

/* Above 0 if `a` has the better source of heat, below 0 if `b` has, and 0 if they are equal. */
int m6_heat_stand_in_compare(const struct heat *self, const struct heat_hello *a,
                             const struct heat_hello *b);

/* Call it when a packet for a mesh node is routed. */
void m6_heat_stand_in_note_traffic(struct heat *self);

#endif
