/* Learns, from the outcomes of one interface's unicasts, the weakest signal that carries data. */
#ifndef M6_GREY_LEVEL_H
#define M6_GREY_LEVEL_H

#include <stdbool.h>
#include <stdint.h>

#define GREY_WEAKEST (-128)
#define GREY_DEVIATION_PARTS 4096

/* Signals are in dBm, from GREY_WEAKEST to -1. */
struct grey_level {
    uint8_t acked[-GREY_WEAKEST];
    uint8_t failed[-GREY_WEAKEST];
    int weakest; /* of all that were heard */
    int strongest;
    int deviation; /* the mean distance of a signal from its link's mean, in GREY_DEVIATION_PARTS */
    int deviations; /* how many are in that mean */
    /* The outcomes allow any threshold from `lowest` to `highest`. */
    int lowest;
    int highest;
    int others; /* the mean of the neighbours' thresholds, in GREY_DEVIATION_PARTS */
    int others_heard;
};

void m6_grey_level_start(struct grey_level *level, int signal);
void m6_grey_level_hear(struct grey_level *level, int signal);
void m6_grey_level_note_deviation(struct grey_level *level, int parts);
void m6_grey_level_hear_threshold(struct grey_level *level, int threshold);
void m6_grey_level_weigh(struct grey_level *level, int signal, bool is_acked);

/* Some signals are known to be too weak. */
static inline bool grey_level_has_threshold(const struct grey_level *level)
{
    return level->lowest > level->weakest;
}

/* The threshold in 1/16 dB, and in whole dB. */
int m6_grey_level_threshold(const struct grey_level *level);

static inline int grey_level_guess(const struct grey_level *level)
{
    return -((8 - m6_grey_level_threshold(level) - 1) / 16);
}

/* By how many dB the signal is too weak; 0 or less if it is not. */
static inline int grey_level_deficit(const struct grey_level *level, int signal)
{
    return (grey_level_has_threshold(level) ? grey_level_guess(level) : GREY_WEAKEST) - signal;
}

/* The mean deviation of the signals, in whole dB. */
static inline int grey_level_fading(const struct grey_level *level)
{
    return level->deviation / GREY_DEVIATION_PARTS;
}

/* How many dB above the threshold a link should be. Fading needs a larger margin. */
static inline int grey_level_margin(const struct grey_level *level)
{
    return 1 + grey_level_fading(level) / 2;
}

/* True if a probe at this signal would narrow the range of the threshold. */
static inline bool grey_level_is_unsure(const struct grey_level *level, int signal)
{
    return signal >= level->lowest && signal < level->highest &&
           level->highest - level->lowest > grey_level_fading(level);
}

/* The cost of a link with this mean signal, which is in 1/16 dB. There must be a threshold. */
int m6_grey_level_cost(const struct grey_level *level, int mean_signal);

#endif
