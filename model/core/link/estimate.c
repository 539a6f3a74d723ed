#include "estimate.h"

#include "learn.h"

#define GREY_OUTCOME 64
#define MOST_OUTCOMES (48 * GREY_OUTCOME)
#define HALVED_EVERY (12 * M6_SECOND)
/* The first guess weighs as much as this many outcomes. */
#define GUESS_WEIGHT (5 * GREY_OUTCOME)
#define BROADCASTS_IN_SHARE 16
/* Collisions take some broadcasts from any link. */
#define USUAL_MISSES (M6_ONE / 8)
/* The cost changes when the estimate is off by more than this part of it. */
#define HYSTERESIS_DIVISOR 4
/* A link is broken when its failures in a row have less than this chance of being bad luck. */
#define SURPRISE (M6_ONE / 200)
#define MOST_PATIENCE 3

/* 802.11 tries a frame seven times, so it fails with the chance (1 - 1 / cost)^7. */
static const struct {
    int cost;
    int failures; /* in parts of M6_ONE */
} curve[] = {{M6_GOOD_LINK, 0},           {M6_GOOD_LINK * 3 / 2, 460}, {2 * M6_GOOD_LINK, 7800},
             {3 * M6_GOOD_LINK, 58500},   {4 * M6_GOOD_LINK, 133000},  {6 * M6_GOOD_LINK, 279000},
             {10 * M6_GOOD_LINK, 478000}, {16 * M6_GOOD_LINK, 636000}, {M6_WORST_LINK, M6_ONE}};

static int64_t between(int64_t x, int64_t x0, int64_t x1, int64_t y0, int64_t y1)
{
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0);
}

static int64_t failures_at(int64_t cost)
{
    size_t i = 1;

    while (curve[i].cost < cost)
        i++;
    return between(cost, curve[i - 1].cost, curve[i].cost, curve[i - 1].failures,
                   curve[i].failures);
}

static int64_t cost_at(int64_t failures)
{
    size_t i = 1;

    while (curve[i].failures < failures)
        i++;
    return between(failures, curve[i - 1].failures, curve[i].failures, curve[i - 1].cost,
                   curve[i].cost);
}

/* Only one direction is heard. The other is taken to be the same until unicasts show more. */
static int64_t cost_by_broadcasts(const struct grey_estimate *estimate)
{
    int64_t heard = m6_max(M6_ONE - m6_max(estimate->missed_share - USUAL_MISSES, 0), 1);

    return (int64_t)M6_GOOD_LINK * M6_ONE / heard * M6_ONE / heard;
}

static int64_t first_guess(const struct m6_router *router, const struct grey_link *link)
{
    return m6_min(link->signal ? m6_grey_learn_cost(router, link)
                               : cost_by_broadcasts(&link->estimate),
                  M6_WORST_LINK);
}

/* The chance that the next unicast fails, with `excused` of the failures left out. */
static int64_t failure_chance(const struct grey_estimate *estimate, int64_t guess, int excused)
{
    int64_t failed = m6_max(estimate->failed - excused, 0);

    return (GUESS_WEIGHT * failures_at(guess) + failed * M6_ONE) /
           (GUESS_WEIGHT + estimate->acked + failed);
}

static void fade(const struct m6_router *router, struct grey_estimate *estimate)
{
    int64_t halvings = (router->now - estimate->faded_at) / HALVED_EVERY;

    estimate->acked = (uint16_t)(estimate->acked >> m6_min(halvings, 16));
    estimate->failed = (uint16_t)(estimate->failed >> m6_min(halvings, 16));
    estimate->faded_at += halvings * HALVED_EVERY;
}

static void update_cost(const struct m6_router *router, struct grey_link *link)
{
    struct grey_estimate *estimate = &link->estimate;
    int64_t guess = first_guess(router, link);
    int64_t old = M6_GOOD_LINK + estimate->extra_cost;
    /* One failure may be a collision. */
    int64_t cost = guess == M6_GOOD_LINK && estimate->failed <= GREY_OUTCOME
                       ? M6_GOOD_LINK
                       : cost_at(failure_chance(estimate, guess, GREY_OUTCOME));

    if (cost == M6_GOOD_LINK || m6_max(cost - old, old - cost) > old / HYSTERESIS_DIVISOR)
        estimate->extra_cost = (uint16_t)(cost - M6_GOOD_LINK);
}

/* Decided at the first failure of a run, so that the run cannot excuse itself. */
static void choose_patience(const struct m6_router *router, struct grey_link *link)
{
    struct grey_estimate *estimate = &link->estimate;
    int64_t chance = failure_chance(estimate, first_guess(router, link), 0);

    estimate->patience = 0;
    for (int64_t run = chance; run > SURPRISE && estimate->patience < MOST_PATIENCE;
         run = run * chance / M6_ONE)
        estimate->patience++;
}

/* In full air, a failure on a link that seems good is more likely a collision. */
static void note_failure(struct m6_router *router, struct grey_link *link)
{
    bool seems_lossy = first_guess(router, link) > M6_GOOD_LINK;
    int64_t percent = seems_lossy ? 100 : m6_max(100 - 3 * m6_air_load(router), 0);

    links_of(router)->load.has_lossy_link |= seems_lossy;
    if (link->failures == 0)
        choose_patience(router, link);
    /* It has broken although it seemed good. Its past successes may have been small frames. */
    else if (link->failures > link->estimate.patience && !seems_lossy)
        link->estimate.acked = (uint16_t)(link->estimate.acked * (100 - percent) / 100);
    link->estimate.failed += (uint16_t)(GREY_OUTCOME * percent / 100);
}

void m6_grey_estimate_note_outcome(struct m6_router *router, struct grey_link *link, bool is_acked)
{
    struct grey_estimate *estimate = &link->estimate;

    if (!m6_setting(router, M6_LINK_COSTS))
        return;
    fade(router, estimate);
    if (estimate->acked + estimate->failed > MOST_OUTCOMES) {
        estimate->acked = (uint16_t)(estimate->acked * 3 / 4);
        estimate->failed = (uint16_t)(estimate->failed * 3 / 4);
    }
    if (is_acked)
        estimate->acked += GREY_OUTCOME;
    else
        note_failure(router, link);
    update_cost(router, link);
}

static void count_missed_broadcasts(const struct m6_router *router, struct grey_estimate *estimate)
{
    m6_time interval = links_of(router)->grey.broadcast_interval;
    int64_t missed = interval > 0 && estimate->broadcast_at > 0
                         ? (router->now - estimate->broadcast_at - interval / 2) / interval
                         : 0;

    for (int64_t i = 0; i < m6_min(missed, BROADCASTS_IN_SHARE); i++)
        estimate->missed_share += (M6_ONE - estimate->missed_share) / BROADCASTS_IN_SHARE;
    estimate->missed_share -= estimate->missed_share / BROADCASTS_IN_SHARE;
    estimate->broadcast_at = router->now;
}

void m6_grey_estimate_note_broadcast(struct m6_router *router, struct grey_link *link)
{
    if (!m6_setting(router, M6_LINK_COSTS))
        return;
    if (link->estimate.acked || link->estimate.failed)
        fade(router, &link->estimate);
    if (!link->signal)
        count_missed_broadcasts(router, &link->estimate);
    update_cost(router, link);
}

int m6_grey_estimate_cost(const struct m6_router *router, const struct grey_link *link)
{
    return M6_GOOD_LINK +
           (link && m6_setting(router, M6_LINK_COSTS) ? link->estimate.extra_cost : 0);
}
