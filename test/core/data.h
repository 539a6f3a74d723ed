/* The in-memory network's data packets, and what a host does with their bytes. */
#ifndef TEST_DATA_H
#define TEST_DATA_H

#include "net.h"

struct data {
    struct m6_packet packet;
    size_t number; /* SIZE_MAX if a router has made it */
    char path[sizeof((struct fate *)0)->path];
    uint8_t *bytes; /* of the exact size, so that the sanitizer sees any read beyond them */
};

struct data *data_copy(const struct data *data);
void data_free(struct data *data);

struct fate *data_fate(const struct data *data);

/* Makes `node` hear it. */
void net_receive_data(int node, struct data *data, const struct m6_link *from);

/* Of the payload, and of the type of its first header. */
uint32_t data_digest(const struct data *data);

/* Fills in the host's functions that concern only packets. */
void data_offer_editing(struct m6_host *host);

#endif
