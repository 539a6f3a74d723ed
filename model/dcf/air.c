#include "air.h"

#include "receiver.h"
#include "signals.h"

/* Even a frame for others can bring a deadline forward: by ending the wait for an answer, or by a
 * NAV that is then reset. */
static bool needs_wake(const struct m6_dcf_station *station, const struct dcf_signal *signal)
{
    const struct m6_dcf_transmission *heard = &signal->heard;

    return signal->is_wanted || (dcf_awaits_answer(station) && heard->end < station->deadline) ||
           (station->state == DCF_CONTENDING && heard->kind == M6_DCF_RTS &&
            heard->end < station->access.nav_end);
}

static void request_wake(struct m6_dcf_station *station, m6_dcf_time at)
{
    if (at >= station->wake_at)
        return;

    bool is_requested = at == station->later_wake;

    if (station->wake_at != DCF_NEVER)
        station->later_wake = station->wake_at;
    station->wake_at = at;
    if (!is_requested)
        dcf_host(station)->wake_at(station->context, at);
}

void m6_dcf_plan_wake(struct m6_dcf_station *station, m6_dcf_time now)
{
    m6_dcf_time at = dcf_earlier(station->deadline, station->answer_at);

    if (station->state == DCF_BROADCASTING && station->first)
        at = dcf_earlier(at, station->access.transmission_end);
    if (station->state == DCF_CONTENDING)
        at = dcf_earlier(at, station->access.nav_reset_at);
    for (uint32_t i = 0; i < station->signals.count; i++) {
        const struct dcf_signal *signal = &station->signals.list[i];
        bool is_lost = i < station->signals.arrived && !dcf_may_receive(station, i);

        if (signal->heard.end < at && !is_lost && needs_wake(station, signal))
            at = signal->heard.end;
    }
    request_wake(station, dcf_later(at, now));
}

static void foresee_use(const struct m6_dcf_station *station, m6_dcf_time until)
{
    if (station->options.has_battery)
        dcf_host(station)->foresee_use(station->context, until);
}

static void announce(const struct m6_dcf_path *path, const struct m6_dcf_transmission *sent,
                     uint64_t plan)
{
    struct m6_dcf_station *station = path->station;
    m6_dcf_time start = sent->start + path->delay;

    m6_dcf_catch_up(station, sent->start);

    struct dcf_signal *signal = m6_dcf_signals_insert(station, start);
    bool is_data = sent->kind == M6_DCF_DATA;
    bool is_addressed = sent->to == station->id || sent->to == M6_DCF_EVERYONE ||
                        (is_data && station->options.is_promiscuous);

    *signal = (struct dcf_signal){
        .heard = *sent, .watts = path->watts, .sent_at = sent->start, .plan = plan};
    signal->heard.start = start;
    signal->heard.end += path->delay;
    signal->is_wanted =
        is_addressed && !dcf_is_deaf_at(station, start) && !m6_dcf_is_hopeless(station, signal);
    if (sent->frame && ((is_data && signal->is_wanted) || station->options.is_captured))
        signal->heard.frame->holders++;
    else
        signal->heard.frame = NULL;
    if (needs_wake(station, signal))
        request_wake(station, signal->heard.end);
    foresee_use(station, sent->end + path->delay);
}

void m6_dcf_transmit(struct m6_dcf_station *station, struct m6_dcf_transmission *sent,
                     m6_dcf_time now)
{
    sent->from = station->id;
    sent->start = now;
    sent->end = now + dcf_airtime(sent->bytes, sent->rate);
    m6_dcf_turn_to_transmit(station, now, sent->end);
    foresee_use(station, sent->end);

    size_t count;
    const struct m6_dcf_path *paths = dcf_host(station)->transmit(station->context, sent, &count);

    for (size_t i = 0; i < count; i++)
        announce(&paths[i], sent, station->plan);
}
