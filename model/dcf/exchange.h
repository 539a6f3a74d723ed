/* The MAC: contention, the exchange of RTS, CTS, data and ACK, retries, and the NAV. */
#ifndef M6_DCF_EXCHANGE_H
#define M6_DCF_EXCHANGE_H

#include "state.h"

/* From the receiver. */
void m6_dcf_on_header(struct m6_dcf_station *station, m6_dcf_time now, m6_dcf_time end);
void m6_dcf_on_frame(struct m6_dcf_station *station, const struct dcf_signal *signal,
                     m6_dcf_time now);
void m6_dcf_on_transmission_end(struct m6_dcf_station *station, m6_dcf_time now);
void m6_dcf_reset_nav(struct m6_dcf_station *station, m6_dcf_time now);

/* Before a frame joins the queue. */
void m6_dcf_prepare_access(struct m6_dcf_station *station, m6_dcf_time now);
/* Begins to contend if a frame waits. */
void m6_dcf_contend(struct m6_dcf_station *station, m6_dcf_time now);
/* Does what is due. */
void m6_dcf_act(struct m6_dcf_station *station, m6_dcf_time now);

#endif
