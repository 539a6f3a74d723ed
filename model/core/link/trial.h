/*
 * Tests of one link by a probe as large as a data packet. With link feedback the device reports
 * the probe's outcome. Without it the neighbour answers, and links in use are tested regularly.
 */
#ifndef M6_LINK_TRIAL_H
#define M6_LINK_TRIAL_H

#include "../host.h"
#include "../timer.h"

struct grey_link;
struct grey_message;

struct grey_trial {
    struct m6_timer timer; /* armed while a test is under way */
    uint8_t tries;
    uint8_t unreported; /* data frames since the neighbour last showed itself */
    m6_time unreported_since;
    uint8_t failed_tests;  /* in a row */
    bool is_suspect;       /* the link has broken, and carried nothing since */
    m6_time answers_until; /* the neighbour has shown that it answers probes */
    m6_time passed_at;     /* when a unicast last crossed it; 0 for never */
    m6_time next_at;       /* after a failed test, the next waits until then */
};

/* Whether the outcome of a probe would become known. */
bool m6_grey_trial_is_possible(const struct m6_router *router, const struct grey_link *link);

/* Whether the link must pass a test before the protocol hears its broadcasts. */
bool m6_grey_trial_is_needed(const struct m6_router *router, const struct grey_link *link);

void m6_grey_trial_expect_answers(struct m6_router *router, struct grey_link *link);

/* Starts a test, unless one is under way. */
void m6_grey_trial_start(struct m6_router *router, struct grey_link *link);

/* Keeps the message for the protocol until the link has passed a test, if one may start now. */
void m6_grey_trial_keep_and_start(struct m6_router *router, struct grey_link *link,
                                  const struct m6_message *message);

/* Without link feedback: renews an old test of a link that is heard, or that is being used. */
void m6_grey_trial_note_heard(struct m6_router *router, struct grey_link *link);
void m6_grey_trial_note_use(struct m6_router *router, const struct m6_link *to, bool is_data);

void m6_grey_trial_note_outcome(struct m6_router *router, struct grey_link *link, bool is_acked);
void m6_grey_trial_hear(struct m6_router *router, const struct grey_message *probe,
                        const struct m6_message *heard);

#endif
