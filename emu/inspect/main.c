/*
 * manet6-inspect DESCRIPTOR[,DESCRIPTOR]... [FOLDER LIBRARY]...
 *
 * Internal: `./manet6 inspect` starts it. It prints the report that report.h describes, for the
 * captures that are open as these descriptors. Each pair of arguments after them is a plugin: its
 * folder, for messages, and its compiled library.
 */
#include "../system/fault.h"
#include "entries.h"
#include "plugins.h"
#include "reader.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The exit status that tells a refused plugin from a bad capture. */
#define BAD_PLUGIN 3

/* Whatever a plugin prints then goes to standard error, and cannot damage the report. */
static FILE *reserve_standard_output(void)
{
    int copy = dup(STDOUT_FILENO);

    setvbuf(stdout, NULL, _IOLBF, 0);
    return copy >= 0 && dup2(STDERR_FILENO, STDOUT_FILENO) >= 0 ? fdopen(copy, "w") : NULL;
}

static bool load_plugins(char **pairs, size_t count, const struct m6_protocol **plugins)
{
    for (size_t i = 0; i < count; i++) {
        plugins[i] = load_plugin(pairs[2 * i], pairs[2 * i + 1], plugins, stderr);
        if (!plugins[i])
            return false;
    }
    return true;
}

/* NULL ends the list. */
static FILE **open_captures(char *descriptors)
{
    FILE **files = allocate_or_exit((strlen(descriptors) + 1) * sizeof(FILE *));

    for (FILE **file = files; descriptors; file++)
        *file = fdopen((int)strtol(strsep(&descriptors, ","), NULL, 10), "r");
    return files;
}

int main(int argc, char **argv)
{
    if (argc % 2 != 0) {
        fputs("usage: manet6-inspect DESCRIPTOR[,DESCRIPTOR]... [FOLDER LIBRARY]...\n", stderr);
        return M6_BAD_INPUT;
    }

    FILE *out = reserve_standard_output();

    if (!out) {
        perror("cannot open standard output");
        return M6_FAILED;
    }

    size_t count = (size_t)argc / 2 - 1;
    FILE **files = open_captures(argv[1]);
    const struct m6_protocol **plugins =
        allocate_or_exit((count + 1) * sizeof(const struct m6_protocol *));
    int status = load_plugins(argv + 2, count, plugins) ? read_captures(files, plugins, out, stderr)
                                                        : BAD_PLUGIN;

    free(files);
    free(plugins);
    return fclose(out) == 0 ? status : M6_FAILED;
}
