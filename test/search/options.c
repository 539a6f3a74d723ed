#include "options.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct options options;

static const struct flag {
    const char *name;
    int *value;
    int usual;
    int least;
    int most;
    const char *help;
} flags[] = {
    {"--nodes", &options.nodes, 3, 3, MAX_NODES, "routers in the network"},
    {"--depth", &options.depth, 6, 1, MAX_DEPTH, "most steps in a run"},
    {"--losses", &options.budgets[LOSSES], 1, 0, MAX_DEPTH, "most losses on working links"},
    {"--changes", &options.budgets[CHANGES], 1, 0, MAX_DEPTH, "most changes of links and uplinks"},
    {"--packets", &options.budgets[PACKETS], 1, 0, MAX_DEPTH, "most new data packets"},
    {"--waits", &options.budgets[WAITS], 0, 0, MAX_DEPTH,
     "most seconds that pass in one step each"},
    {"--reboots", &options.budgets[REBOOTS], 0, 0, MAX_DEPTH, "most reboots"},
    {"--targets", &options.targets, 1, 1, MAX_NODES, "how many nodes packets are sent to"},
    {"--delay", &options.delay_ms, 1000, 0, 3600000, "longest time of a frame in flight, in ms"},
    {"--jitter", &options.jitter_percent, 50, 0, 99, "each random number, in percent of its range"},
    {"--feedback", &options.feedback, 1, 0, 1, "whether devices report failed frames"},
};

#define FLAG_COUNT (sizeof flags / sizeof flags[0])

void give_up(const char *reason)
{
    (void)fprintf(stderr, "manet6-loop-search: the search is unfinished: %s\n", reason);
    exit(EXIT_UNFINISHED);
}

__attribute__((format(printf, 1, 2), noreturn)) static void refuse(const char *format, ...)
{
    va_list arguments;

    (void)fputs("manet6-loop-search: ", stderr);
    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    (void)fputs("; see --help\n", stderr);
    exit(EXIT_USAGE);
}

static void print_help(void)
{
    puts("usage: manet6-loop-search aodv6|heat [OPTION NUMBER]...\n"
         "Tries every run within these bounds, and looks for a cycle of next hops.\n");
    for (const struct flag *flag = flags; flag < flags + FLAG_COUNT; flag++)
        printf("  %-11s %s (default %d)\n", flag->name, flag->help, flag->usual);
    puts("\nExit status: 0 no loop, 1 a loop, 2 bad arguments, 3 unfinished.");
}

static void read_flag(const char *name, const char *text)
{
    const struct flag *flag = flags;
    char *end = NULL;

    while (strcmp(flag->name, name) != 0) {
        if (++flag == flags + FLAG_COUNT)
            refuse("there is no option %s", name);
    }

    long value = strtol(text, &end, 10);

    if (end == text || *end || value < flag->least || value > flag->most)
        refuse("%s needs a number from %d to %d", name, flag->least, flag->most);
    *flag->value = (int)value;
}

static void read_protocol(const char *name)
{
    if (options.protocol)
        refuse("\"%s\" is one argument too many", name);
    if (strcmp(name, m6_aodv6.name) == 0)
        options.protocol = &m6_aodv6;
    else if (strcmp(name, m6_heat.name) == 0)
        options.protocol = &m6_heat;
    else
        refuse("the protocol must be aodv6 or heat, not \"%s\"", name);
}

void options_read(int count, char **arguments)
{
    for (const struct flag *flag = flags; flag < flags + FLAG_COUNT; flag++)
        *flag->value = flag->usual;
    for (int i = 1; i < count; i++) {
        const char *word = arguments[i];

        if (strcmp(word, "--help") == 0) {
            print_help();
            exit(EXIT_SUCCESS);
        }
        if (word[0] == '-')
            read_flag(word, ++i < count ? arguments[i] : "");
        else
            read_protocol(word);
    }
    if (!options.protocol)
        refuse("name a protocol, aodv6 or heat");
    if (options.targets > options.nodes)
        refuse("--targets must not exceed --nodes");
}

void options_print(void)
{
    printf("%s", options.protocol->name);
    for (const struct flag *flag = flags; flag < flags + FLAG_COUNT; flag++)
        printf(" %s %d", flag->name, *flag->value);
    putchar('\n');
}
