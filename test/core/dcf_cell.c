#include "dcf_cell.h"

#include "suites.h"

#include <math.h>
#include <stdlib.h>

#define MOST_WAKES 256

struct cell cell;

static struct m6_dcf_medium *medium;
static unsigned frames_alive;
static unsigned wake_count;
static struct {
    m6_dcf_time at;
    struct cell_station *station;
} wakes[MOST_WAKES];

static double bits_success(enum m6_dcf_rate rate, double sinr, uint64_t bits)
{
    (void)rate;
    return sinr >= 4 ? 1 : pow(0.5, (double)bits);
}

static uint64_t count_bits(enum m6_dcf_rate rate, m6_dcf_time duration)
{
    static const double megabits[] = {1, 2, 5.5, 11};

    return (uint64_t)(megabits[rate] * (double)duration / US);
}

static void free_frame(struct m6_dcf_frame *frame)
{
    frames_alive--;
    free(frame);
}

static uint32_t draw_slots(void *context, uint32_t window)
{
    struct cell_station *station = context;

    station->windows[station->backoffs++ % 16] = window;
    station->slots += station->slots_step;
    return station->slots % (window + 1);
}

static void wake_at(void *context, m6_dcf_time at)
{
    assert_true(at >= cell.now && wake_count < MOST_WAKES);
    wakes[wake_count].at = at;
    wakes[wake_count++].station = context;
}

static const struct m6_dcf_path *transmit(void *context, const struct m6_dcf_transmission *sent,
                                          size_t *count)
{
    static struct m6_dcf_path paths[CELL_STATIONS];

    (void)context;
    assert_true(sent->start == cell.now && cell.sent < CELL_LOG);
    cell.log[cell.sent++] = *sent;
    *count = 0;
    for (uint32_t to = 0; to < CELL_STATIONS; to++) {
        if (cell.watts[sent->from][to] > 0)
            paths[(*count)++] = (struct m6_dcf_path){cell.stations[to].engine,
                                                     cell.watts[sent->from][to], cell.delay};
    }
    return paths;
}

static void receive(void *context, const struct m6_dcf_transmission *data, double watts)
{
    struct cell_station *station = context;

    assert_true(data->end == cell.now && data->frame->bytes == data->bytes);
    assert_true(watts == cell.watts[data->from][station - cell.stations]);
    station->received++;
    station->received_from = data->from;
}

static void miss(void *context, const struct m6_dcf_frame *frame)
{
    assert_ptr_equal(frame, m6_dcf_first_queued(((struct cell_station *)context)->engine));
}

static void finish(void *context, struct m6_dcf_frame *frame, enum m6_dcf_outcome outcome)
{
    (void)frame;
    ((struct cell_station *)context)->outcomes[outcome]++;
}

static const struct m6_dcf_host host = {.bits_success = bits_success,
                                        .count_bits = count_bits,
                                        .free_frame = free_frame,
                                        .out_of_memory = abort,
                                        .draw_slots = draw_slots,
                                        .wake_at = wake_at,
                                        .transmit = transmit,
                                        .receive = receive,
                                        .miss = miss,
                                        .finish = finish};

void cell_reset(void)
{
    memset(&cell, 0, sizeof cell);
    cell.settings = (struct m6_dcf_settings){.rts_threshold = UINT32_MAX,
                                             .short_retry_limit = 7,
                                             .long_retry_limit = 4,
                                             .queue_limit = 500,
                                             .queue_lifetime = 500000 * US,
                                             .noise_watts = 1,
                                             .carrier_sense_watts = CARRIER_SENSE,
                                             .energy_detect_watts = 100};
    wake_count = frames_alive = 0;
}

void cell_link(uint32_t a, uint32_t b, double watts)
{
    cell.watts[a][b] = cell.watts[b][a] = watts;
}

void cell_start(void)
{
    medium = m6_dcf_medium_create(&host, &cell.settings);
    for (uint32_t id = 0; id < CELL_STATIONS; id++) {
        struct m6_dcf_generator generator = {{1, 2, id}, {3, 4, id}};

        cell.stations[id].engine = m6_dcf_create(medium, id, &cell.stations[id]);
        m6_dcf_start(cell.stations[id].engine, &generator, 0);
    }
}

void cell_stop(void)
{
    for (uint32_t id = 0; id < CELL_STATIONS; id++)
        m6_dcf_destroy(cell.stations[id].engine);
    m6_dcf_medium_destroy(medium);
    assert_int_equal(frames_alive, 0);
}

void cell_run_until(m6_dcf_time until)
{
    while (wake_count > 0) {
        unsigned next = 0;

        for (unsigned i = 1; i < wake_count; i++)
            next = wakes[i].at < wakes[next].at ? i : next;
        if (wakes[next].at > until)
            break;

        struct cell_station *station = wakes[next].station;

        cell.now = wakes[next].at;
        memmove(&wakes[next], &wakes[next + 1], (--wake_count - next) * sizeof *wakes);
        station->wakes++;
        m6_dcf_wake(station->engine, cell.now);
    }
    cell.now = until;
}

struct m6_dcf_frame *cell_send(m6_dcf_time at, uint32_t from, uint32_t to, uint32_t bytes)
{
    cell_run_until(at);

    struct m6_dcf_frame *frame = calloc(1, sizeof *frame);

    frame->to = to;
    frame->bytes = bytes;
    if (!m6_dcf_enqueue(cell.stations[from].engine, frame, at)) {
        free(frame);
        return NULL;
    }
    frames_alive++;
    return frame;
}
