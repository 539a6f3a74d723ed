#include "queue.h"

void m6_dcf_queue_append(struct m6_dcf_station *station, struct m6_dcf_frame *frame,
                         m6_dcf_time now)
{
    frame->next = NULL;
    frame->expires =
        station->options.keeps_frames ? DCF_NEVER : now + dcf_settings(station)->queue_lifetime;
    frame->holders = 1;
    frame->was_sent = false;
    *(station->last ? &station->last->next : &station->first) = frame;
    station->last = frame;
    station->queue_length++;
}

/*
 * Frames that were queued at one instant leave as on ns-3's engine: receiver by receiver, and last
 * for a receiver that had older frames waiting. `place` is where `left` was in the queue.
 */
static void order_ties(struct m6_dcf_station *station, struct m6_dcf_frame **place,
                       const struct m6_dcf_frame *left)
{
    struct m6_dcf_frame *moved = NULL;
    struct m6_dcf_frame **moved_end = &moved;
    struct m6_dcf_frame **at = place;

    while (*at && (!moved || (*at)->expires == moved->expires)) {
        if ((*at)->to == left->to) {
            *moved_end = *at;
            moved_end = &(*at)->next;
            *at = *moved_end;
        } else {
            at = &(*at)->next;
        }
    }
    if (!moved)
        return;

    bool ends_queue = !*at;

    at = moved->expires == left->expires ? place : at;
    *moved_end = *at;
    *at = moved;
    for (; ends_queue && moved; moved = moved->next)
        station->last = moved;
}

/* Returns the place where it was. */
static struct m6_dcf_frame **take_out(struct m6_dcf_station *station,
                                      const struct m6_dcf_frame *frame)
{
    struct m6_dcf_frame *before = NULL;

    for (struct m6_dcf_frame *each = station->first; each != frame; each = each->next)
        before = each;

    struct m6_dcf_frame **at = before ? &before->next : &station->first;

    *at = frame->next;
    if (station->last == frame)
        station->last = before;
    station->queue_length--;
    return at;
}

void m6_dcf_queue_finish(struct m6_dcf_station *station, struct m6_dcf_frame *frame,
                         enum m6_dcf_outcome outcome)
{
    order_ties(station, take_out(station, frame), frame);
    dcf_host(station)->finish(station->context, frame, outcome);
    dcf_let_go(station, frame);
}

void m6_dcf_queue_expire(struct m6_dcf_station *station, m6_dcf_time now)
{
    for (;;) {
        struct m6_dcf_frame *oldest =
            dcf_is_exchanging(station) ? station->first->next : station->first;

        if (!oldest || oldest->expires > now)
            return;
        m6_dcf_queue_finish(station, oldest, M6_DCF_EXPIRED);
    }
}

struct m6_dcf_frame *m6_dcf_first_queued(const struct m6_dcf_station *station)
{
    return station->first;
}

uint32_t m6_dcf_queue_length(const struct m6_dcf_station *station)
{
    return station->queue_length;
}

bool m6_dcf_can_recall(const struct m6_dcf_station *station, const struct m6_dcf_frame *frame)
{
    return !frame->was_sent && !(frame == station->first && dcf_is_exchanging(station));
}

void m6_dcf_recall(struct m6_dcf_station *station, struct m6_dcf_frame *frame)
{
    take_out(station, frame);
    dcf_let_go(station, frame);
}
