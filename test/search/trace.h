/* Tells a run that ends in a loop, step by step. */
#ifndef SEARCH_TRACE_H
#define SEARCH_TRACE_H

#include "search.h"
#include "start.h"

/* `first` is the state in which the search began. The caller frees the text. */
char *trace_tell(struct start start, const struct world *first, const struct run *run);

#endif
