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

static void take_out(struct m6_dcf_station *station, const struct m6_dcf_frame *frame)
{
    struct m6_dcf_frame *before = NULL;

    for (struct m6_dcf_frame *each = station->first; each != frame; each = each->next)
        before = each;
    *(before ? &before->next : &station->first) = frame->next;
    if (station->last == frame)
        station->last = before;
    station->queue_length--;
}

void m6_dcf_queue_finish(struct m6_dcf_station *station, struct m6_dcf_frame *frame,
                         enum m6_dcf_outcome outcome)
{
    take_out(station, frame);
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
