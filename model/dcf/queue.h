/* A station's frames, first in and first out, with a lifetime. */
#ifndef M6_DCF_QUEUE_H
#define M6_DCF_QUEUE_H

#include "state.h"

void m6_dcf_queue_append(struct m6_dcf_station *station, struct m6_dcf_frame *frame,
                         m6_dcf_time now);

/* Takes the frame out, tells the host, and lets go of it. */
void m6_dcf_queue_finish(struct m6_dcf_station *station, struct m6_dcf_frame *frame,
                         enum m6_dcf_outcome outcome);

/* No timer watches the lifetimes, so call this before a look at the queue. */
void m6_dcf_queue_expire(struct m6_dcf_station *station, m6_dcf_time now);

#endif
