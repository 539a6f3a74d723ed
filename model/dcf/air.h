/* Carries a transmission to the other stations, and decides when each must be woken. */
#ifndef M6_DCF_AIR_H
#define M6_DCF_AIR_H

#include "state.h"

/* Fills in the sender and the times. */
void m6_dcf_transmit(struct m6_dcf_station *station, struct m6_dcf_transmission *sent,
                     m6_dcf_time now);

/* Asks the host for a wake at the next time at which the station may have to act. */
void m6_dcf_plan_wake(struct m6_dcf_station *station, m6_dcf_time now);

#endif
