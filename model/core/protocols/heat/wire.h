/*
 * HEAT's messages and routing header as checked structs. They carry what the thesis's do (sections
 * 4.3.1 and 4.3.2), but the layouts are ours; doc/heat.md has them.
 */
#ifndef M6_HEAT_WIRE_H
#define M6_HEAT_WIRE_H

#include "../../protocol.h"

#include <stddef.h>

#define HEAT_PORT 6540
/* A Routing header (RFC 8200, section 4.4) of a type that RFC 4727 reserves for experiments. */
#define HEAT_ROUTING_TYPE 253
#define HEAT_MAX_HOPS 128
/* A longer list fits only because its addresses share their first half. */
#define HEAT_MAX_FULL_ADDRESSES 64
#define HEAT_MAX_CONTRIBUTORS 15
#define HEAT_MAX_ANCHORS 4
#define HEAT_MAX_REPAIRS 7
/* The most bytes in a message or a routing header. With the IPv6 header it fits the minimum MTU. */
#define HEAT_MAX_SIZE (32 + 16 * (HEAT_MAX_ANCHORS + HEAT_MAX_FULL_ADDRESSES))

/* The first four are numbered as in the thesis (section 4.5.1). The others are ours. */
enum heat_type {
    HEAT_HELLO = 0,
    HEAT_ANNOUNCE = 1,
    HEAT_RECORD = 2,  /* in a routing header: the packet records its path */
    HEAT_FORWARD = 3, /* in a routing header: the packet follows a source route */
    HEAT_REQUEST = 4,
    HEAT_SEEK = 5,
    HEAT_FOUND = 6,
    HEAT_CLAIM = 7,
    HEAT_CLAIM_ACK = 8
};

struct heat_list {
    uint8_t count;
    struct m6_addr at[HEAT_MAX_HOPS];
};

struct heat_hello {
    bool answers_probes; /* its sender answers link probes */
    uint8_t hops;        /* to a gateway, along the next hops */
    uint32_t epoch;
    double field;           /* the thesis's "field intensity", from 0 to 1 */
    struct m6_addr source;  /* that gateway's address in the mesh, or all zeros */
    struct m6_addr gateway; /* that gateway's address on its uplink, or all zeros */
};

struct heat_announce {
    struct m6_addr node;
    uint64_t key;
    uint8_t anchor_count;
    struct m6_addr anchors[HEAT_MAX_ANCHORS];
};

/* The fields of HEAT_SEEK and HEAT_FOUND. */
struct heat_seek {
    uint32_t id;
    struct m6_addr seeker;
    struct m6_addr target;
};

/* The fields of HEAT_CLAIM and HEAT_CLAIM_ACK. */
struct heat_claim {
    struct m6_addr node;
    uint64_t key;
};

struct heat_message {
    enum heat_type type;
    union {
        struct heat_hello hello;
        struct heat_announce announce;
        uint32_t requested_epoch;
        struct heat_seek seek;
        struct heat_claim claim;
    };
    /* In a hello: the contributors. In an announce or a found: the nodes that have sent it. */
    struct heat_list list;
};

/* The routing header of a data packet in the mesh. */
struct heat_header {
    enum heat_type type; /* HEAT_RECORD or HEAT_FORWARD */
    uint8_t next_header;
    bool is_fragment;
    uint8_t repairs;       /* how often its source route was replaced */
    uint8_t segments_left; /* HEAT_FORWARD: the hops that follow the frame's receiver */
    struct m6_addr anchor; /* the gateway where it must leave or has entered, or all zeros */
    uint64_t key;          /* the source's key; only in a HEAT_RECORD with an anchor */
    struct heat_list path; /* HEAT_RECORD: the senders so far. HEAT_FORWARD: all receivers */
};

/* `source` is the datagram's. It gives the IP version, and the base for a hello's address list. */
bool m6_heat_wire_parse(const uint8_t *bytes, size_t length, const struct m6_addr *source,
                        struct heat_message *message);
size_t m6_heat_wire_write(const struct heat_message *message, const struct m6_addr *source,
                          uint8_t bytes[HEAT_MAX_SIZE]);

/* How many leading bytes all addresses of the list have in common with `base`; at most 15. */
uint8_t m6_heat_list_shared(const struct heat_list *list, const struct m6_addr *base);

const char *m6_heat_wire_name(const uint8_t *bytes, size_t length, const struct m6_addr *source,
                              bool broadcast);

/* Whether a Routing header, of which these are the first bytes, has our type. */
static inline bool heat_header_is_ours(const uint8_t *bytes, size_t length)
{
    return length >= 3 && bytes[2] == HEAT_ROUTING_TYPE;
}

/* Both take the packet's addresses and return the header's length, or 0 if it is malformed. */
size_t m6_heat_header_parse(const uint8_t *bytes, size_t length, const struct m6_addr *source,
                            const struct m6_addr *dest, struct heat_header *header);
size_t m6_heat_header_write(const struct heat_header *header, const struct m6_addr *source,
                            const struct m6_addr *dest, uint8_t bytes[HEAT_MAX_SIZE]);

#endif
