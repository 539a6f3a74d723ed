/* The command line: what is searched, and how far. */
#ifndef SEARCH_OPTIONS_H
#define SEARCH_OPTIONS_H

#include <manet6/protocol.h>

#define MAX_NODES 4
#define MAX_DEPTH 100

enum {
    EXIT_LOOP = 1,
    EXIT_USAGE = 2,
    EXIT_UNFINISHED = 3
};

/* The kinds of step that a run may take only so often. */
enum budget {
    LOSSES,
    CHANGES,
    PACKETS,
    WAITS,
    REBOOTS,
    BUDGETS
};

struct options {
    const struct m6_protocol *protocol;
    int nodes;
    int depth;
    int budgets[BUDGETS];
    int targets;
    int delay_ms;
    int jitter_percent;
    int feedback;
};

extern struct options options;

/* Exits with EXIT_USAGE if the arguments are wrong. */
void options_read(int count, char **arguments);
/* Prints every option with its value, as a command line would give it. */
void options_print(void);

/* Ends a search that cannot go on, so that it claims nothing. */
_Noreturn void give_up(const char *reason);

static inline bool has_gateways(void)
{
    return options.protocol->needs & M6_NEEDS_GATEWAY;
}

#endif
