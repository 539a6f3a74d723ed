/* What HEAT's frames in a capture add up to: counts, each node's field, and the routes carried. */
#ifndef M6_HEAT_LOG_H
#define M6_HEAT_LOG_H

#include "print.h"

struct heat_log;

/* It ends the program if memory runs out. */
struct heat_log *heat_log_create(void);

/* Returns false, and does nothing, unless the packet is a datagram of HEAT's or has its header. */
bool heat_log_add(struct heat_log *log, double time, const struct m6_ip_parts *packet);

/* As a JSON object. */
void heat_log_print(const struct heat_log *log, FILE *out);

void heat_log_destroy(struct heat_log *log);

#endif
