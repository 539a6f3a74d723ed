/* What the protocols' logs share: finding their datagrams, counting by name, and JSON. */
#ifndef M6_PRINT_H
#define M6_PRINT_H

#include "../../model/core/addr.h"
#include "../system/dissect.h"

#include <stdio.h>

#define TALLY_MAX_NAMES 32

/* All zeros is empty. The names must outlive it. */
struct tally {
    const char *names[TALLY_MAX_NAMES];
    unsigned long long counts[TALLY_MAX_NAMES];
};

void tally_count(struct tally *tally, const char *name);

/* As a JSON object. */
void tally_print(const struct tally *tally, FILE *out);

/* Ends the program if `memory` is NULL. */
void *must_have(void *memory);

static inline struct m6_addr addr_at(const uint8_t *bytes)
{
    struct m6_addr addr;

    memcpy(&addr, bytes, sizeof addr);
    return addr;
}

void print_address(FILE *out, const char *before, const void *address);

/* A capture does not show the subnet, so any IPv4 address that ends in 255 counts. */
static inline bool is_broadcast(const struct m6_ip_parts *packet)
{
    return packet->dest[packet->is_ipv4 ? 15 : 0] == 0xff;
}

bool is_datagram_of(const struct m6_ip_parts *packet, uint16_t port);

/* Why the datagram's payload cannot be read, "truncated" or "malformed"; or NULL. */
const char *datagram_fault(const struct m6_ip_parts *packet);

#endif
