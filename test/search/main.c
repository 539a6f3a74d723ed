/*
 * manet6-loop-search drives the core through every run within a bound, on three or four nodes, and
 * looks for a cycle of next hops. doc/loop-search.md says what that shows.
 */
#include "trace.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments)
{
    static struct start starts[MAX_STARTS];
    struct totals totals = {0};
    char *trace = NULL;

    options_read(count, arguments);
    options_print();

    size_t start_count = start_list(starts);
    int depth = options.depth;

    for (size_t i = 0; i < start_count && depth >= 0; i++) {
        struct world first;
        struct run run;

        start_build(starts[i], &first);
        if (search(&first, depth, &totals, &run)) {
            free(trace);
            trace = trace_tell(starts[i], &first, &run);
            /* Another start may have a shorter run. */
            depth = run.length - 1;
        }
        node_forget();
    }
    if (trace) {
        printf("%s", trace);
        free(trace);
        return EXIT_LOOP;
    }
    printf("No loop: %zu starts, %" PRIu64 " states, %" PRIu64 " steps\n", start_count,
           totals.states, totals.steps);
    return EXIT_SUCCESS;
}
