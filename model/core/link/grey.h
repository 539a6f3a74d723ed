/*
 * Remedies for grey zones, in which a neighbour's broadcasts arrive and data does not. They filter
 * the messages of any protocol, so that it does not hear links that it should not
 * use. doc/grey-zones.md describes them.
 */
#ifndef M6_GREY_H
#define M6_GREY_H

#include "../host.h"
#include "../rate_limit.h"
#include "../table.h"

struct grey_level;

struct grey {
    struct m6_table links;
    struct grey_level **levels; /* by interface; made when a signal is first told */
    struct m6_timer hello_timer;
    uint16_t hello_sequence;
    struct m6_timer probe_timer;
    bool is_probing;
    struct m6_link probed;
    m6_time explore_at;
    m6_time unicast_interval;
    m6_time broadcast_interval;
    struct m6_rate_limit test_rate;
    m6_time grey_seen_until; /* a link that was heard has failed its test */
    int kept_count;
    m6_time message_age; /* how long the message that the protocol is hearing has been kept */
};

void m6_grey_start(struct m6_router *router);
void m6_grey_stop(struct m6_router *router);
void m6_grey_reconfigure(struct m6_router *router);

void m6_grey_note_signal(struct m6_router *router, const struct m6_link *link, int8_t signal);
/* A unicast frame has been acknowledged, or has spent its retries. */
void m6_grey_note_outcome(struct m6_router *router, const struct m6_link *link, bool is_acked);

/* How many frames in a row may fail before the link counts as broken, at least 1. */
int m6_grey_failure_limit(const struct m6_router *router, const struct m6_link *link);
/* The link has been given up. It must pass a test before it is used again. */
void m6_grey_note_lost(struct m6_router *router, const struct m6_link *link);

/* Takes a message on the remedies' own port. Returns false if it is malformed. */
bool m6_grey_hear(struct m6_router *router, const struct m6_message *message);

/* Whether the protocol may hear one of its messages now. */
bool m6_grey_admits(struct m6_router *router, const struct m6_message *message);

/* In dBm, or 0 if it is not known: the neighbour's last signal, and the least that carries data. */
int8_t m6_grey_signal_of(const struct m6_router *router, const struct m6_link *link);
int8_t m6_grey_usable_signal(const struct m6_router *router, uint8_t iface);

/* By how many dB a link's signal is more than it needs; a great many if that is not known. */
int m6_grey_margin(const struct m6_router *router, const struct m6_link *link);

#endif
