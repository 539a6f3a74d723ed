#include "level.h"

#include "link.h"

/*
 * How much an outcome speaks against a threshold, in quarters of a natural logarithm of the odds.
 * A failure counts less than a success, because it may be a collision.
 */
#define FAILURE_EVIDENCE 8
#define SUCCESS_EVIDENCE 12
/* A threshold is ruled out by more evidence than this, beyond that against the likeliest. */
#define DOUBT 5
/* At this many outcomes for one signal both counts are halved, so that old ones fade. */
#define MEMORY 16
#define DEVIATION_MEMORY 256
#define THRESHOLDS_IN_MEAN 32

static int slot(int signal)
{
    return signal - GREY_WEAKEST;
}

/*
 * Without fading, any outcome on the wrong side of the threshold counts in full. With fading the
 * evidence grows over a range of signals around the threshold.
 */
static int evidence_against(const struct grey_level *level, int threshold)
{
    int half_range = grey_level_fading(level) / 2;
    int range = 2 * half_range + 1;
    int evidence = 0;

    for (int signal = level->weakest; signal <= level->strongest; signal++) {
        int above = (int)m6_min(m6_max(signal - threshold + half_range + 1, 0), range);

        evidence +=
            level->failed[slot(signal)] * FAILURE_EVIDENCE * above * above +
            level->acked[slot(signal)] * SUCCESS_EVIDENCE * (range - above) * (range - above);
    }
    return evidence / (range * range);
}

/* The strongest signal is never excluded: failures there have another cause. */
static void find_threshold(struct grey_level *level)
{
    int16_t evidence[-GREY_WEAKEST];
    int least = INT16_MAX;

    for (int signal = level->weakest; signal <= level->strongest; signal++) {
        evidence[slot(signal)] = (int16_t)m6_min(evidence_against(level, signal), INT16_MAX);
        least = (int)m6_min(least, evidence[slot(signal)]);
    }
    level->lowest = level->weakest;
    level->highest = level->strongest;
    while (evidence[slot(level->lowest)] > least + DOUBT)
        level->lowest++;
    while (evidence[slot(level->highest)] > least + DOUBT)
        level->highest--;
}

void m6_grey_level_start(struct grey_level *level, int signal)
{
    *level = (struct grey_level){
        .weakest = signal, .strongest = signal, .lowest = signal, .highest = signal};
}

void m6_grey_level_hear(struct grey_level *level, int signal)
{
    if (signal >= level->weakest && signal <= level->strongest)
        return;
    *(signal < level->weakest ? &level->weakest : &level->strongest) = signal;
    find_threshold(level);
}

void m6_grey_level_note_deviation(struct grey_level *level, int parts)
{
    level->deviations = (int)m6_min(level->deviations + 1, DEVIATION_MEMORY);
    level->deviation += ((parts < 0 ? -parts : parts) - level->deviation) /
                        (int)m6_max(level->deviations, DEVIATION_MEMORY / 32);
}

void m6_grey_level_hear_threshold(struct grey_level *level, int threshold)
{
    level->others_heard = (int)m6_min(level->others_heard + 1, THRESHOLDS_IN_MEAN);
    level->others += (threshold * GREY_DEVIATION_PARTS - level->others) / level->others_heard;
}

/*
 * Fading blurs what one node can learn, and routes would flock to the nodes that err on the low
 * side. So the neighbours' thresholds count too, as far as the fading can explain the difference.
 */
int m6_grey_level_threshold(const struct grey_level *level)
{
    int own = (level->lowest + level->highest) * GREY_PARTS / 2;
    int reach = grey_level_fading(level) * GREY_PARTS;
    int others = level->others / (GREY_DEVIATION_PARTS / GREY_PARTS);
    int shift = (others - own) * level->others_heard / (level->others_heard + 2);

    return own + (int)m6_min(m6_max(shift, -reach), reach);
}

void m6_grey_level_weigh(struct grey_level *level, int signal, bool is_acked)
{
    uint8_t *acked = &level->acked[slot(signal)];
    uint8_t *failed = &level->failed[slot(signal)];

    if (*acked + *failed >= MEMORY) {
        *acked /= 2;
        *failed /= 2;
    }
    ++*(is_acked ? acked : failed);
    find_threshold(level);
}

/*
 * At the threshold about a third of the unicasts fail, which is six transmissions each. Under
 * Rayleigh fading the five extra ones halve with every 1.5 dB, and without fading far sooner.
 */
int m6_grey_level_cost(const struct grey_level *level, int mean_signal)
{
    int halving = (GREY_PARTS + level->deviation * GREY_PARTS / GREY_DEVIATION_PARTS) / 3;
    int above_worst = mean_signal - m6_grey_level_threshold(level) + 2 * halving;
    int extra = 4 * 5 * M6_GOOD_LINK >> m6_min(m6_max(above_worst, 0) / halving, 16);

    return M6_GOOD_LINK + extra - extra * (int)(m6_max(above_worst, 0) % halving) / (2 * halving);
}
