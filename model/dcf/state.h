/* The data of a medium and of its stations. */
#ifndef M6_DCF_STATE_H
#define M6_DCF_STATE_H

#include "error_rates.h"
#include "timing.h"

#include <stdlib.h>

struct m6_dcf_medium {
    const struct m6_dcf_host *host;
    struct m6_dcf_settings settings;
    uint64_t plans;
    struct dcf_error_rates error_rates;
};

/* A transmission at one station, with the times of its arrival there. */
struct dcf_signal {
    struct m6_dcf_transmission heard; /* it has the frame only if the host will see it */
    double watts;
    m6_dcf_time sent_at;
    uint64_t plan;  /* of its sender */
    bool is_wanted; /* the station wakes at its end, since it may have to act */
    bool is_being_detected;
};

/* Sorted by their start. One that has ended stays while a reception may overlap it. */
struct dcf_signals {
    struct dcf_signal *list;
    uint32_t arrived; /* the others are still on their way */
    uint32_t count;
    uint32_t capacity;
};

enum dcf_phase {
    DCF_LISTENING,
    DCF_DETECTING,
    DCF_IN_PREAMBLE,
    DCF_IN_HEADER,
    DCF_IN_PAYLOAD,
    DCF_TRANSMITTING
};

struct dcf_receiver {
    enum dcf_phase phase;
    uint32_t locked; /* the index of the signal that is being received */
    m6_dcf_time phase_end;
    m6_dcf_time sensed_until; /* the latest end of a busy medium that it has foreseen */

    struct m6_dcf_generator generator;
    uint64_t unused_draws;     /* for the frames that no number could have changed */
    struct m6_dcf_usage usage; /* its totals reach to their ends */

    /* The frame that ns-2's receiver would have locked on to. */
    m6_dcf_time threshold_end;
    double threshold_watts;
    bool is_intact;
};

/* When each reason to defer ends, and the backoff. */
struct dcf_access {
    m6_dcf_time busy_end;
    m6_dcf_time reception_end;
    m6_dcf_time transmission_end;
    m6_dcf_time timeout_end;
    m6_dcf_time nav_end;
    m6_dcf_time nav_reset_at; /* if nothing follows the RTS that set the NAV */
    bool needs_eifs;

    uint32_t window;
    uint32_t slots;
    m6_dcf_time counted_until;
};

enum dcf_state {
    DCF_RESTING,
    DCF_CONTENDING,
    DCF_BROADCASTING, /* from here on, the station has won the medium */
    DCF_FINISHING,
    DCF_AWAITING_CTS,
    DCF_CLEARED_TO_SEND,
    DCF_AWAITING_ACK
};

struct dcf_last_sequence {
    uint32_t sender;
    uint16_t sequence;
};

struct m6_dcf_station {
    struct dcf_signals signals;
    struct dcf_receiver receiver;
    struct dcf_access access;
    struct m6_dcf_medium *medium;
    void *context;
    uint32_t id;
    struct m6_dcf_options options;

    enum dcf_state state;
    m6_dcf_time deadline; /* of the state: to look at the medium, to send, or to give up */
    uint64_t plan;        /* orders the frames sent at one instant by when each was planned */
    m6_dcf_time wake_at;
    m6_dcf_time later_wake; /* a request that an earlier one has overtaken */

    m6_dcf_time answer_at;
    struct m6_dcf_transmission answer;

    struct m6_dcf_frame *first;
    struct m6_dcf_frame *last;
    uint32_t queue_length;
    uint16_t next_sequence;
    uint32_t short_retries;
    uint32_t long_retries;
    uint32_t retried_peer;

    struct dcf_last_sequence *last_sequences;
    uint32_t sender_count;
};

static inline const struct m6_dcf_host *dcf_host(const struct m6_dcf_station *station)
{
    return station->medium->host;
}

/* Like realloc, but it never returns NULL. */
static inline void *dcf_resize(const struct m6_dcf_host *host, void *block, size_t bytes)
{
    void *resized = realloc(block, bytes);

    if (!resized) {
        host->out_of_memory();
        abort();
    }
    return resized;
}

static inline const struct m6_dcf_settings *dcf_settings(const struct m6_dcf_station *station)
{
    return &station->medium->settings;
}

/* Whether the first frame of the queue is the subject of an exchange. */
static inline bool dcf_is_exchanging(const struct m6_dcf_station *station)
{
    return station->state >= DCF_AWAITING_CTS;
}

static inline bool dcf_awaits_answer(const struct m6_dcf_station *station)
{
    return station->state == DCF_AWAITING_CTS || station->state == DCF_AWAITING_ACK;
}

static inline void dcf_let_go(const struct m6_dcf_station *station, struct m6_dcf_frame *frame)
{
    if (frame && --frame->holders == 0)
        dcf_host(station)->free_frame(frame);
}

#endif
