/* What the tree's frames in a capture add up to: counts, each node's place, and the bindings. */
#ifndef M6_TREE_LOG_H
#define M6_TREE_LOG_H

#include "print.h"

struct tree_log;

/* It ends the program if memory runs out. */
struct tree_log *tree_log_create(void);

/* Returns false, and does nothing, unless the packet is one that the tree understands. */
bool tree_log_add(struct tree_log *log, double time, const struct m6_ip_parts *packet);

/* As a JSON object. */
void tree_log_print(const struct tree_log *log, FILE *out);

void tree_log_destroy(struct tree_log *log);

#endif
