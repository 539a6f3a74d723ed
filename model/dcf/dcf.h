/*
 * Internal. 802.11b's distributed coordination function (DCF) and its receiver: the fast engine.
 *
 * A station notes each frame that reaches it, and works out what it made of those frames only when
 * that matters. So it asks to be woken only to send, to give up waiting for an answer, or to pass a
 * frame up. doc/engines.md describes the model.
 *
 * The host has the clock, the random numbers, the propagation and the bytes of the frames.
 */
#ifndef M6_DCF_H
#define M6_DCF_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Nanoseconds. */
typedef int64_t m6_dcf_time;

/* Receivers that are not one station. */
#define M6_DCF_EVERYONE UINT32_MAX
#define M6_DCF_NOBODY (UINT32_MAX - 1)

enum m6_dcf_rate {
    M6_DCF_1_MBPS,
    M6_DCF_2_MBPS,
    M6_DCF_5_5_MBPS,
    M6_DCF_11_MBPS,
    M6_DCF_RATES
};

enum m6_dcf_kind {
    M6_DCF_DATA,
    M6_DCF_RTS,
    M6_DCF_CTS,
    M6_DCF_ACK
};

enum m6_dcf_outcome {
    M6_DCF_BROADCAST, /* it has gone on the air */
    M6_DCF_ACKED,
    M6_DCF_FAILED, /* at a retry limit */
    M6_DCF_EXPIRED
};

/* The start of the host's own struct for a data frame. */
struct m6_dcf_frame {
    uint32_t to;
    uint32_t bytes; /* with the MAC's header and checksum */

    /* The host only reads the rest. */
    struct m6_dcf_frame *next; /* in the queue */
    m6_dcf_time expires;
    uint32_t holders;
    uint16_t sequence;
    bool was_sent;
};

/* One frame on the air. */
struct m6_dcf_transmission {
    m6_dcf_time start;
    m6_dcf_time end;
    struct m6_dcf_frame *frame; /* of data or of an RTS */
    uint32_t from;
    uint32_t to;
    uint16_t bytes;
    uint16_t nav_us; /* the header's Duration field */
    uint8_t kind;
    uint8_t rate;
    bool is_retry;
};

/* How a transmission reaches one station. */
struct m6_dcf_path {
    struct m6_dcf_station *station;
    double watts;
    m6_dcf_time delay;
};

/* `context` is that of the station. */
struct m6_dcf_host {
    /* The probability that all these bits arrive. It fills a table, and decides close calls. */
    double (*bits_success)(enum m6_dcf_rate rate, double sinr, uint64_t bits);
    /* For close calls too. It may be one less than fit into the time. */
    uint64_t (*count_bits)(enum m6_dcf_rate rate, m6_dcf_time duration);
    void (*free_frame)(struct m6_dcf_frame *frame);
    void (*out_of_memory)(void); /* must not return */

    /* Uniformly from 0 to `window`. */
    uint32_t (*draw_slots)(void *context, uint32_t window);

    /* Call m6_dcf_wake at that time. A request is never withdrawn. */
    void (*wake_at)(void *context, m6_dcf_time at);

    /* Returns the paths that are strong enough to be noticed. They are read at once. */
    const struct m6_dcf_path *(*transmit)(void *context, const struct m6_dcf_transmission *sent,
                                          size_t *count);

    /* These three come only in the station's own calls, and may call m6_dcf_enqueue. */
    void (*receive)(void *context, const struct m6_dcf_transmission *data, double watts);
    void (*miss)(void *context, const struct m6_dcf_frame *frame); /* its CTS or ACK */
    void (*finish)(void *context, struct m6_dcf_frame *frame, enum m6_dcf_outcome outcome);

    /* The radio may be in use until then. This may call only m6_dcf_usage_at. */
    void (*foresee_use)(void *context, m6_dcf_time until);
    /* It tells of the past, during any call, and must not call the engine. */
    void (*capture)(void *context, const struct m6_dcf_transmission *heard, double watts,
                    double noise_watts);
};

struct m6_dcf_settings {
    enum m6_dcf_rate data_rate;
    enum m6_dcf_rate rts_rate;
    uint32_t rts_threshold; /* a longer unicast uses RTS/CTS; UINT32_MAX is never */
    uint32_t short_retry_limit;
    uint32_t long_retry_limit;
    uint32_t queue_limit;
    m6_dcf_time queue_lifetime;

    double noise_watts;
    double carrier_sense_watts; /* the sum that keeps the medium busy, once a frame was noticed */
    double energy_detect_watts; /* the same when none was */
    double least_preamble_watts;
    /* ns-2's receiver, if the ratio is not 0: a frame needs this power, and must be so many times
     * as strong as each frame that begins during it. */
    double least_payload_watts;
    double capture_ratio;
};

/* What the host may change at any time. */
struct m6_dcf_options {
    enum m6_dcf_rate broadcast_rate;
    bool is_promiscuous; /* `receive` also gets the data for others */
    bool keeps_frames;   /* the queue has no limit and no lifetime */
    bool has_battery;    /* it calls `foresee_use` */
    bool is_captured;    /* it calls `capture` */
};

/* The state of the random numbers for bit errors: the last three values of each component. */
struct m6_dcf_generator {
    uint32_t first[3];
    uint32_t second[3];
};

/* The time that a radio has spent in a state, and until when it is known to stay in it. */
struct m6_dcf_use {
    m6_dcf_time total;
    m6_dcf_time end;
};

struct m6_dcf_usage {
    struct m6_dcf_use transmitting;
    struct m6_dcf_use active; /* it transmits, receives or senses a signal */
};

/* The host must outlive the medium, and the medium its stations. */
struct m6_dcf_medium *m6_dcf_medium_create(const struct m6_dcf_host *host,
                                           const struct m6_dcf_settings *settings);
void m6_dcf_medium_destroy(struct m6_dcf_medium *medium);

struct m6_dcf_station *m6_dcf_create(struct m6_dcf_medium *medium, uint32_t id, void *context);
void m6_dcf_destroy(struct m6_dcf_station *station);
struct m6_dcf_options *m6_dcf_options_of(struct m6_dcf_station *station);

/* Draws the first backoff. */
void m6_dcf_start(struct m6_dcf_station *station, const struct m6_dcf_generator *generator,
                  m6_dcf_time now);
void m6_dcf_wake(struct m6_dcf_station *station, m6_dcf_time now);
/* Works out, and captures, all that happened before now. It changes no outcome. */
void m6_dcf_catch_up(struct m6_dcf_station *station, m6_dcf_time now);
struct m6_dcf_usage m6_dcf_usage_at(struct m6_dcf_station *station, m6_dcf_time now);

/* The engine owns the frame from now on, unless the queue is full and this returns false. */
bool m6_dcf_enqueue(struct m6_dcf_station *station, struct m6_dcf_frame *frame, m6_dcf_time now);
/* The oldest frame in the queue. A unicast stays there until it is finished. */
struct m6_dcf_frame *m6_dcf_first_queued(const struct m6_dcf_station *station);
uint32_t m6_dcf_queue_length(const struct m6_dcf_station *station);
/* Whether the receiver has not been sent this queued frame, nor is being asked to take it. */
bool m6_dcf_can_recall(const struct m6_dcf_station *station, const struct m6_dcf_frame *frame);
/* Takes such a frame out of the queue, and frees it. */
void m6_dcf_recall(struct m6_dcf_station *station, struct m6_dcf_frame *frame);

#endif
