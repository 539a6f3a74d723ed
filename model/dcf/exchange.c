#include "exchange.h"

#include "air.h"
#include "backoff.h"
#include "queue.h"

/* A station that waits for an answer hears any frame to its end, and gives up this long after. */
#define TIMEOUT_AFTER_FRAME 400

static void enter_state(struct m6_dcf_station *station, enum dcf_state state, m6_dcf_time deadline)
{
    station->state = state;
    station->deadline = deadline;
    if (state == DCF_CONTENDING || state == DCF_CLEARED_TO_SEND)
        station->plan = station->medium->plans++;
}

static uint16_t in_microseconds(m6_dcf_time time)
{
    return (uint16_t)(time / DCF_US);
}

/* An answer has the rate of the frame that asks for it. */
static m6_dcf_time answer_time(unsigned rate)
{
    return DCF_SIFS + dcf_airtime(DCF_ANSWER_BYTES, rate);
}

static bool uses_rts(const struct m6_dcf_station *station, const struct m6_dcf_frame *frame)
{
    return frame->to != M6_DCF_EVERYONE && frame->bytes > dcf_settings(station)->rts_threshold;
}

/* After every exchange there is a backoff, even if no frame waits. */
static void release_medium(struct m6_dcf_station *station, m6_dcf_time now)
{
    enter_state(station, DCF_RESTING, DCF_NEVER);
    dcf_draw_backoff(station, now);
    m6_dcf_queue_expire(station, now);
}

static void await(struct m6_dcf_station *station, enum dcf_state state,
                  struct m6_dcf_transmission *sent, m6_dcf_time now)
{
    enter_state(station, state, now + dcf_airtime(sent->bytes, sent->rate) + DCF_ANSWER_TIMEOUT);
    station->access.timeout_end = station->deadline;
    m6_dcf_transmit(station, sent, now);
}

static void send_data(struct m6_dcf_station *station, m6_dcf_time now)
{
    struct m6_dcf_frame *frame = station->first;
    struct m6_dcf_transmission sent = {.frame = frame,
                                       .to = frame->to,
                                       .bytes = (uint16_t)frame->bytes,
                                       .kind = M6_DCF_DATA,
                                       .is_retry = frame->was_sent};

    if (!frame->was_sent)
        frame->sequence = station->next_sequence++ % DCF_SEQUENCES;
    frame->was_sent = true;
    if (frame->to == M6_DCF_EVERYONE) {
        sent.rate = (uint8_t)station->options.broadcast_rate;
        enter_state(station, DCF_BROADCASTING, DCF_NEVER);
        m6_dcf_transmit(station, &sent, now);
        m6_dcf_queue_finish(station, frame, M6_DCF_BROADCAST);
        return;
    }
    sent.rate = (uint8_t)dcf_settings(station)->data_rate;
    sent.nav_us = in_microseconds(answer_time(sent.rate));
    await(station, DCF_AWAITING_ACK, &sent, now);
}

static void send_rts(struct m6_dcf_station *station, m6_dcf_time now)
{
    const struct m6_dcf_settings *settings = dcf_settings(station);
    struct m6_dcf_frame *frame = station->first;
    m6_dcf_time rest = answer_time(settings->rts_rate) + DCF_SIFS +
                       dcf_airtime(frame->bytes, settings->data_rate) +
                       answer_time(settings->data_rate);
    struct m6_dcf_transmission sent = {.frame = frame,
                                       .to = frame->to,
                                       .bytes = DCF_RTS_BYTES,
                                       .nav_us = in_microseconds(rest),
                                       .kind = M6_DCF_RTS,
                                       .rate = (uint8_t)settings->rts_rate};

    await(station, DCF_AWAITING_CTS, &sent, now);
}

/*
 * The retries of a frame that has expired count against the next one, as on ns-3's engine. With
 * RTS/CTS they do so only if that is for the same neighbour.
 */
static void begin_exchange(struct m6_dcf_station *station, m6_dcf_time now)
{
    m6_dcf_queue_expire(station, now);

    const struct m6_dcf_frame *frame = station->first;

    if (!frame) {
        release_medium(station, now);
        return;
    }
    if (frame->to != M6_DCF_EVERYONE && frame->to != station->retried_peer) {
        if (dcf_settings(station)->rts_threshold != UINT32_MAX)
            station->short_retries = station->long_retries = 0;
        station->retried_peer = frame->to;
    }
    if (uses_rts(station, frame))
        send_rts(station, now);
    else
        send_data(station, now);
}

static void end_exchange(struct m6_dcf_station *station, enum m6_dcf_outcome outcome,
                         m6_dcf_time now)
{
    station->short_retries = station->long_retries = 0;
    station->access.window = DCF_LEAST_WINDOW;
    enter_state(station, DCF_FINISHING, DCF_NEVER);
    m6_dcf_queue_finish(station, station->first, outcome);
    release_medium(station, now);
}

/*
 * Where RTS/CTS is on, ns-3's engine gives a frame up only after it has drawn a backoff and asked
 * for the medium. Doing the same keeps both engines' random numbers in step.
 */
static void give_up(struct m6_dcf_station *station, m6_dcf_time now)
{
    bool has_rts = dcf_settings(station)->rts_threshold != UINT32_MAX;

    if (has_rts)
        dcf_draw_backoff(station, now);
    end_exchange(station, M6_DCF_FAILED, now);
    if (has_rts)
        enter_state(station, DCF_CONTENDING, dcf_countdown_end(&station->access));
}

static void on_timeout(struct m6_dcf_station *station, m6_dcf_time now)
{
    const struct m6_dcf_settings *settings = dcf_settings(station);
    bool is_long = station->state == DCF_AWAITING_ACK && uses_rts(station, station->first);

    dcf_host(station)->miss(station->context, station->first);
    if (is_long ? ++station->long_retries >= settings->long_retry_limit
                : ++station->short_retries >= settings->short_retry_limit) {
        give_up(station, now);
        return;
    }
    if (station->access.window < DCF_GREATEST_WINDOW)
        station->access.window = 2 * station->access.window + 1;
    release_medium(station, now);
}

void m6_dcf_prepare_access(struct m6_dcf_station *station, m6_dcf_time now)
{
    struct dcf_access *access = &station->access;

    dcf_count_slots(access, now);
    m6_dcf_queue_expire(station, now);
    if (station->first || station->state >= DCF_BROADCASTING || access->slots > 0)
        return;
    if (dcf_is_busy(access, now))
        dcf_draw_backoff(station, now);
    else
        access->counted_until = now + DCF_DIFS;
}

void m6_dcf_contend(struct m6_dcf_station *station, m6_dcf_time now)
{
    if (station->state == DCF_RESTING && station->first)
        enter_state(station, DCF_CONTENDING, dcf_later(dcf_countdown_end(&station->access), now));
}

void m6_dcf_act(struct m6_dcf_station *station, m6_dcf_time now)
{
    if (station->answer_at <= now) {
        station->answer_at = DCF_NEVER;
        m6_dcf_transmit(station, &station->answer, now);
    }
    if (station->deadline > now)
        return;
    if (station->state == DCF_CONTENDING) {
        m6_dcf_time end = dcf_countdown_end(&station->access);

        dcf_count_slots(&station->access, now);
        if (end > now)
            enter_state(station, DCF_CONTENDING, end);
        else
            begin_exchange(station, now);
    } else if (station->state == DCF_CLEARED_TO_SEND) {
        send_data(station, now);
    } else {
        on_timeout(station, now);
    }
}

void m6_dcf_on_transmission_end(struct m6_dcf_station *station, m6_dcf_time now)
{
    if (station->state == DCF_BROADCASTING)
        release_medium(station, now);
}

void m6_dcf_on_header(struct m6_dcf_station *station, m6_dcf_time now, m6_dcf_time end)
{
    if (dcf_awaits_answer(station))
        station->deadline = end + TIMEOUT_AFTER_FRAME;
    if (station->state == DCF_AWAITING_ACK)
        station->access.timeout_end = now;
    station->access.nav_reset_at = DCF_NEVER;
}

void m6_dcf_reset_nav(struct m6_dcf_station *station, m6_dcf_time now)
{
    station->access.nav_reset_at = DCF_NEVER;
    station->access.nav_end = now;
    if (station->state == DCF_CONTENDING)
        station->deadline = dcf_earlier(station->deadline, dcf_countdown_end(&station->access));
}

static void update_nav(struct dcf_access *access, const struct m6_dcf_transmission *heard)
{
    m6_dcf_time end = heard->end + (m6_dcf_time)heard->nav_us * DCF_US;

    if (end <= access->nav_end)
        return;
    access->nav_end = end;
    if (heard->kind == M6_DCF_RTS)
        access->nav_reset_at =
            heard->end + answer_time(heard->rate) + DCF_SLOT + DCF_ANSWER_TIMEOUT;
}

static void answer(struct m6_dcf_station *station, const struct m6_dcf_transmission *heard,
                   enum m6_dcf_kind kind)
{
    station->plan = station->medium->plans++;
    station->answer_at = heard->end + DCF_SIFS;
    station->answer = (struct m6_dcf_transmission){
        .to = heard->from,
        .bytes = DCF_ANSWER_BYTES,
        .nav_us = (uint16_t)(heard->nav_us - in_microseconds(answer_time(heard->rate))),
        .kind = (uint8_t)kind,
        .rate = heard->rate};
}

/* A frame comes again if its ACK was lost. This also notes the frame. */
static bool is_duplicate(struct m6_dcf_station *station, const struct m6_dcf_transmission *data)
{
    uint16_t sequence = data->frame->sequence;

    for (uint32_t i = 0; i < station->sender_count; i++) {
        struct dcf_last_sequence *last = &station->last_sequences[i];

        if (last->sender == data->from) {
            bool is_same = last->sequence == sequence;

            last->sequence = sequence;
            return is_same && data->is_retry;
        }
    }

    station->last_sequences =
        dcf_resize(dcf_host(station), station->last_sequences,
                   (station->sender_count + 1) * sizeof *station->last_sequences);
    station->last_sequences[station->sender_count++] =
        (struct dcf_last_sequence){data->from, sequence};
    return false;
}

static void on_control_frame(struct m6_dcf_station *station,
                             const struct m6_dcf_transmission *heard, m6_dcf_time now)
{
    if (heard->kind == M6_DCF_RTS && station->access.nav_end <= now) {
        answer(station, heard, M6_DCF_CTS);
    } else if (heard->kind == M6_DCF_CTS && station->state == DCF_AWAITING_CTS) {
        station->access.timeout_end = now;
        station->short_retries = 0;
        enter_state(station, DCF_CLEARED_TO_SEND, now + DCF_SIFS);
    } else if (heard->kind == M6_DCF_ACK && station->state == DCF_AWAITING_ACK) {
        station->access.timeout_end = now;
        end_exchange(station, M6_DCF_ACKED, now);
    }
}

void m6_dcf_on_frame(struct m6_dcf_station *station, const struct dcf_signal *signal,
                     m6_dcf_time now)
{
    const struct m6_dcf_transmission *heard = &signal->heard;

    if (heard->to != station->id)
        update_nav(&station->access, heard);
    if (!signal->is_wanted)
        return;
    if (heard->kind != M6_DCF_DATA) {
        on_control_frame(station, heard, now);
        return;
    }
    if (heard->to == station->id)
        answer(station, heard, M6_DCF_ACK);
    if (heard->to == M6_DCF_EVERYONE || !is_duplicate(station, heard))
        dcf_host(station)->receive(station->context, heard, signal->watts);
}
