/* What a station's radio makes of its signals: carrier sense, locking on, and bit errors. */
#ifndef M6_DCF_RECEIVER_H
#define M6_DCF_RECEIVER_H

#include "state.h"

/* After m6_dcf_catch_up, in a wake. What begins now comes after the station's own deadlines. */
void m6_dcf_finish_what_ends(struct m6_dcf_station *station, m6_dcf_time now);

/* Gives any reception up. */
void m6_dcf_turn_to_transmit(struct m6_dcf_station *station, m6_dcf_time now, m6_dcf_time end);

/* Whether the station will still be busy with another frame when this one begins. */
static inline bool dcf_is_deaf_at(const struct m6_dcf_station *station, m6_dcf_time start)
{
    return station->receiver.phase >= DCF_IN_PAYLOAD && station->receiver.phase_end > start;
}

/* Whether the signal at this index, which has arrived, can still be received. */
static inline bool dcf_may_receive(const struct m6_dcf_station *station, uint32_t index)
{
    const struct dcf_receiver *receiver = &station->receiver;

    return receiver->phase >= DCF_IN_PREAMBLE && receiver->phase <= DCF_IN_PAYLOAD
               ? index == receiver->locked
               : station->signals.list[index].is_being_detected;
}

#endif
