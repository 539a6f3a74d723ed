/* A few stations of the fast engine, with scripted backoffs and a log of what they do. */
#ifndef DCF_CELL_H
#define DCF_CELL_H

#include "../../model/dcf/dcf.h"

#define US INT64_C(1000)
#define CELL_STATIONS 6
#define CELL_LOG 4096

/* Powers are multiples of the noise. A bit is sure to arrive from a SINR of 4, and a guess below.
 */
#define STRONG 1000.0
#define CARRIER_SENSE 10.0

struct cell_station {
    struct m6_dcf_station *engine;
    uint32_t slots;      /* every backoff, if its window allows */
    uint32_t slots_step; /* added to that after each backoff */
    uint32_t windows[16];
    unsigned backoffs;
    unsigned wakes;
    unsigned received;
    uint32_t received_from;
    unsigned outcomes[M6_DCF_EXPIRED + 1];
};

struct cell {
    struct m6_dcf_settings settings;
    double watts[CELL_STATIONS][CELL_STATIONS]; /* from, to; 0 is out of reach */
    m6_dcf_time delay;
    struct cell_station stations[CELL_STATIONS];
    struct m6_dcf_transmission log[CELL_LOG];
    unsigned sent;
    m6_dcf_time now;
};

extern struct cell cell;

/* Nobody hears anybody, all rates are 1 Mb/s, and every backoff is 0. Change that, then start. */
void cell_reset(void);
void cell_link(uint32_t a, uint32_t b, double watts);
void cell_start(void);
/* Fails if a frame has not been freed. */
void cell_stop(void);

void cell_run_until(m6_dcf_time until);
/* Runs until then, and queues a frame. NULL if the queue is full. */
struct m6_dcf_frame *cell_send(m6_dcf_time at, uint32_t from, uint32_t to, uint32_t bytes);

#endif
