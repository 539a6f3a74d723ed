/* What the AODV messages of a capture add up to: counts, discoveries and errors. */
#ifndef M6_AODV_LOG_H
#define M6_AODV_LOG_H

#include "print.h"

struct aodv_log;

/* It ends the program if memory runs out. */
struct aodv_log *aodv_log_create(void);

/* Returns false, and does nothing, unless the packet is a datagram of AODV's. */
bool aodv_log_add(struct aodv_log *log, double time, const struct m6_ip_parts *packet,
                  bool is_retry);

/* As members of a JSON object. */
void aodv_log_print(const struct aodv_log *log, FILE *out);

void aodv_log_destroy(struct aodv_log *log);

#endif
