/* What is known of the link to one neighbour. It outlives the protocol's use of that link. */
#ifndef M6_GREY_LINK_H
#define M6_GREY_LINK_H

#include "estimate.h"
#include "state.h"
#include "trial.h"

/* Mean signals are in units of 1/16 dB. */
#define GREY_PARTS 16

/* The most messages that wait for a probe, over all links. */
#define GREY_MAX_KEPT 64
/* Such a message is out of date after this. */
#define GREY_KEPT_FOR (2 * M6_SECOND)

/* A message that waits until its link has been probed. Its bytes follow it. */
struct grey_kept {
    struct m6_message message;
    m6_time heard_at;
    m6_time wanted_since; /* when the first message for this link was kept */
};

struct grey_link {
    struct m6_entry entry;
    struct m6_hop hop; /* the link is the key; the address is all zeros until a message tells it */
    m6_time touched_at;
    bool is_open; /* the fixed remedies let its last message pass */

    int8_t signal; /* dBm; 0 while the device has told none */
    int16_t mean_signal;
    uint8_t signals_in_mean;
    bool is_signal_new; /* it is not in the mean yet */
    m6_time signal_at;
    m6_time mean_at;
    bool is_above_threshold; /* above SignalThreshold */

    uint16_t hello_sequence;
    uint8_t hello_streak;
    bool is_steady; /* it has had ConsecutiveHellos */
    m6_time hellos_until;
    m6_time lists_us_until;

    m6_time proven_until;     /* a unicast has crossed it */
    m6_time doubted_until;    /* one has failed */
    m6_time weighed_until[2]; /* by outcome: until then, another adds no evidence */
    struct grey_kept *wanted; /* a message that the protocol has accepted over a weak link */

    uint8_t failures; /* unicasts in a row */
    struct grey_estimate estimate;
    struct grey_trial trial;
    struct m6_timer recheck_timer; /* armed while packets wait for a probe; see recheck.h */
};

static inline struct grey_link *grey_link_find(const struct m6_router *router,
                                               const struct m6_link *link)
{
    return m6_table_find(&links_of(router)->grey.links, link);
}

/* A host may leave `port` 0 for the protocol's own. */
static inline bool grey_is_for_protocol(const struct m6_router *router,
                                        const struct m6_message *message)
{
    return message->port != router->protocol->links->port &&
           !m6_is_sharing_port(router->protocol, message->port);
}

/* Adds the entry, or extends its life. Returns NULL if the table is full. */
struct grey_link *m6_grey_link_touch(struct m6_router *router, const struct m6_link *link);

void m6_grey_link_take_signal(struct m6_router *router, struct grey_link *link, int8_t signal);

/* Puts the last signal into the mean. The more the signals fade, the more of them it covers. */
void m6_grey_link_average_signal(struct m6_router *router, struct grey_link *link, int fading_db);

/* Rounded, in dBm. */
static inline int grey_link_level(const struct grey_link *link)
{
    return -((GREY_PARTS / 2 - link->mean_signal) / GREY_PARTS);
}

/* Replaces the kept message by a copy of this one. NULL removes it. */
void m6_grey_link_keep(struct m6_router *router, struct grey_link *link,
                       const struct m6_message *message);

/* Gives the kept message, if there is one, to the protocol. */
void m6_grey_link_pass_kept(struct m6_router *router, struct grey_link *link);

void m6_grey_links_clear(struct m6_router *router);

#endif
