#include "receiver.h"

#include "backoff.h"
#include "exchange.h"
#include "signals.h"

static void enter_phase(struct dcf_receiver *receiver, enum dcf_phase phase, m6_dcf_time end)
{
    receiver->phase = phase;
    receiver->phase_end = end;
}

static struct dcf_signal *locked_signal(const struct m6_dcf_station *station)
{
    return &station->signals.list[station->receiver.locked];
}

static void extend(struct m6_dcf_use *use, m6_dcf_time now, m6_dcf_time until)
{
    use->total += dcf_later(until - dcf_later(now, use->end), 0);
    use->end = dcf_later(use->end, until);
}

/* As in ns-3, the newest forecast replaces an earlier one, even one that reached further. */
static void report_busy(struct m6_dcf_station *station, m6_dcf_time now, m6_dcf_time until)
{
    dcf_count_slots(&station->access, now);
    station->access.busy_end = until;
    station->receiver.sensed_until = dcf_later(station->receiver.sensed_until, until);
    extend(&station->receiver.usage.active, now, until);
}

static bool sense_above(struct m6_dcf_station *station, m6_dcf_time now, double watts)
{
    m6_dcf_time until = m6_dcf_signals_fade_at(&station->signals, now, watts);

    if (until > now)
        report_busy(station, now, until);
    return until > now;
}

static void sense_carrier(struct m6_dcf_station *station, m6_dcf_time now)
{
    const struct m6_dcf_settings *settings = dcf_settings(station);

    if (!sense_above(station, now, settings->carrier_sense_watts) &&
        settings->energy_detect_watts < settings->carrier_sense_watts)
        sense_above(station, now, settings->energy_detect_watts);
}

/* For a frame that is not received. During a payload, the sensing waits for that to end. */
static void sense_if_it_lasts(struct m6_dcf_station *station, const struct dcf_signal *signal,
                              m6_dcf_time now)
{
    const struct dcf_receiver *receiver = &station->receiver;
    m6_dcf_time known =
        receiver->phase == DCF_TRANSMITTING ? receiver->phase_end : receiver->sensed_until;

    if (receiver->phase != DCF_IN_PAYLOAD && signal->heard.end > known)
        sense_carrier(station, now);
}

/* ns-2 locks on to any frame when it is idle. A later frame is always lost. */
static void follow_thresholds(struct m6_dcf_station *station, const struct dcf_signal *signal)
{
    const struct m6_dcf_settings *settings = dcf_settings(station);
    struct dcf_receiver *receiver = &station->receiver;
    bool is_idle = signal->heard.start >= receiver->threshold_end;

    if (!is_idle && receiver->threshold_watts >= signal->watts * settings->capture_ratio)
        return;
    receiver->is_intact = is_idle && signal->watts >= settings->least_payload_watts;
    if (signal->heard.end > receiver->threshold_end) {
        receiver->threshold_end = signal->heard.end;
        receiver->threshold_watts = signal->watts;
    }
}

static void on_arrival(struct m6_dcf_station *station, m6_dcf_time now)
{
    struct dcf_receiver *receiver = &station->receiver;
    struct dcf_signals *signals = &station->signals;

    if (receiver->phase == DCF_LISTENING && signals->arrived > 0)
        m6_dcf_signals_prune(station, now);

    struct dcf_signal *signal = &signals->list[signals->arrived++];

    if (dcf_settings(station)->capture_ratio > 0)
        follow_thresholds(station, signal);
    if (receiver->phase == DCF_LISTENING)
        enter_phase(receiver, DCF_DETECTING, now + DCF_DETECTION);
    if (receiver->phase == DCF_DETECTING)
        signal->is_being_detected = true;
    else
        sense_if_it_lasts(station, signal, now);
}

static void stop_detecting(struct dcf_signals *signals)
{
    for (uint32_t i = 0; i < signals->arrived; i++)
        signals->list[i].is_being_detected = false;
}

/* Of the frames that begin together, the receiver takes the strongest, or the first sent. */
static bool beats(const struct dcf_signal *rival, const struct dcf_signal *signal)
{
    return rival->watts != signal->watts       ? rival->watts > signal->watts
           : rival->sent_at != signal->sent_at ? rival->sent_at < signal->sent_at
                                               : rival->plan < signal->plan;
}

static void end_detection(struct m6_dcf_station *station, m6_dcf_time now)
{
    struct dcf_receiver *receiver = &station->receiver;
    struct dcf_signals *signals = &station->signals;
    uint32_t oldest = 0;

    while (!signals->list[oldest].is_being_detected)
        oldest++;

    struct dcf_signal *signal = &signals->list[oldest];
    m6_dcf_time next_end = DCF_NEVER;
    bool is_best = true;

    signal->is_being_detected = false;
    for (uint32_t i = oldest + 1; i < signals->arrived; i++) {
        const struct dcf_signal *rival = &signals->list[i];

        next_end = dcf_earlier(next_end, rival->heard.start + DCF_DETECTION);
        is_best = is_best && !beats(rival, signal);
    }
    if (is_best && signal->watts >= dcf_settings(station)->least_preamble_watts) {
        stop_detecting(signals);
        receiver->locked = oldest;
        enter_phase(receiver, DCF_IN_PREAMBLE, signal->heard.start + DCF_PREAMBLE);
        report_busy(station, now, receiver->phase_end);
        return;
    }
    enter_phase(receiver, next_end == DCF_NEVER ? DCF_LISTENING : DCF_DETECTING, next_end);
    if (is_best)
        sense_if_it_lasts(station, signal, now);
}

static void end_header(struct m6_dcf_station *station, m6_dcf_time now)
{
    const struct dcf_signal *signal = locked_signal(station);

    if (!dcf_draw_arrival(station, M6_DCF_1_MBPS, signal->heard.start + DCF_PREAMBLE, now)) {
        enter_phase(&station->receiver, DCF_LISTENING, DCF_NEVER);
        sense_if_it_lasts(station, signal, now);
        return;
    }
    enter_phase(&station->receiver, DCF_IN_PAYLOAD, signal->heard.end);
    m6_dcf_on_header(station, now, signal->heard.end);
    dcf_count_slots(&station->access, now);
    station->access.reception_end = signal->heard.end;
    station->access.needs_eifs = false;
    extend(&station->receiver.usage.active, now, signal->heard.end);
}

static bool passes_thresholds(const struct m6_dcf_station *station, m6_dcf_time end)
{
    return dcf_settings(station)->capture_ratio == 0 ||
           (station->receiver.is_intact && station->receiver.threshold_end == end);
}

static void end_payload(struct m6_dcf_station *station, m6_dcf_time now)
{
    const struct dcf_signal *signal = locked_signal(station);
    const struct m6_dcf_transmission *heard = &signal->heard;

    enter_phase(&station->receiver, DCF_LISTENING, DCF_NEVER);
    if (dcf_draw_arrival(station, heard->rate, heard->start + DCF_PLCP, now) &&
        passes_thresholds(station, now)) {
        if (station->options.is_captured && (heard->frame || heard->kind >= M6_DCF_CTS))
            dcf_host(station)->capture(station->context, heard, signal->watts,
                                       m6_dcf_interference_at(station, now - 1));
        m6_dcf_on_frame(station, signal, now);
    } else {
        station->access.needs_eifs = true;
    }
    m6_dcf_signals_prune(station, now);
    if (station->signals.arrived > 0)
        sense_carrier(station, now);
}

static void end_transmission(struct m6_dcf_station *station, m6_dcf_time now)
{
    enter_phase(&station->receiver, DCF_LISTENING, DCF_NEVER);
    m6_dcf_signals_prune(station, now);
    m6_dcf_on_transmission_end(station, now);
    sense_above(station, now, dcf_settings(station)->energy_detect_watts);
}

static void end_preamble(struct m6_dcf_station *station, m6_dcf_time now)
{
    enter_phase(&station->receiver, DCF_IN_HEADER, now + DCF_PLCP - DCF_PREAMBLE);
    report_busy(station, now, station->receiver.phase_end);
}

/* Ends the present phase, and those that follow it in a reception, up to and including `until`. */
static void end_phases(struct m6_dcf_station *station, m6_dcf_time until)
{
    const struct dcf_receiver *receiver = &station->receiver;

    if (receiver->phase == DCF_DETECTING)
        end_detection(station, receiver->phase_end);
    if (receiver->phase == DCF_IN_PREAMBLE && receiver->phase_end <= until)
        end_preamble(station, receiver->phase_end);
    if (receiver->phase == DCF_IN_HEADER && receiver->phase_end <= until)
        end_header(station, receiver->phase_end);
    if (receiver->phase == DCF_IN_PAYLOAD && receiver->phase_end <= until)
        end_payload(station, receiver->phase_end);
    else if (receiver->phase == DCF_TRANSMITTING)
        end_transmission(station, receiver->phase_end);
}

void m6_dcf_catch_up(struct m6_dcf_station *station, m6_dcf_time now)
{
    const struct dcf_signals *signals = &station->signals;

    for (;;) {
        m6_dcf_time arrival = signals->arrived < signals->count
                                  ? signals->list[signals->arrived].heard.start
                                  : DCF_NEVER;
        m6_dcf_time reset = station->access.nav_reset_at;
        m6_dcf_time phases_until = dcf_earlier(arrival, dcf_earlier(reset, now) - 1);

        if (station->receiver.phase_end <= phases_until)
            end_phases(station, phases_until);
        else if (reset < now && reset <= arrival)
            m6_dcf_reset_nav(station, reset);
        else if (arrival < now)
            on_arrival(station, arrival);
        else
            return;
    }
}

void m6_dcf_finish_what_ends(struct m6_dcf_station *station, m6_dcf_time now)
{
    if (station->access.nav_reset_at == now)
        m6_dcf_reset_nav(station, now);
    if (station->receiver.phase_end == now && station->receiver.phase != DCF_DETECTING)
        end_phases(station, now);
}

void m6_dcf_turn_to_transmit(struct m6_dcf_station *station, m6_dcf_time now, m6_dcf_time end)
{
    stop_detecting(&station->signals);
    enter_phase(&station->receiver, DCF_TRANSMITTING, end);
    station->access.needs_eifs = false;
    dcf_count_slots(&station->access, now);
    station->access.transmission_end = end;
    extend(&station->receiver.usage.transmitting, now, end);
    extend(&station->receiver.usage.active, now, end);
}
