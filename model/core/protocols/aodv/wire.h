/*
 * AODV's messages as checked structs, and the conversion from and to bytes. The IPv4 formats are in
 * RFC 3561 5.1 to 5.4, and the IPv6 formats in the report, 6.1.1 to 6.1.4. The manual's page on the
 * protocol shows the layouts.
 */
#ifndef M6_AODV_WIRE_H
#define M6_AODV_WIRE_H

#include "dad.h"

#define AODV_PORT 654
#define AODV_RERR_ENTRY_SIZE 20
/* A RERR with this many entries fits IPv6's minimum MTU, with its IPv6 and UDP headers. */
#define AODV_RERR_MAX_SENT 60
#define AODV_MAX_SENT_SIZE (4 + AODV_RERR_MAX_SENT * AODV_RERR_ENTRY_SIZE)

/* In `guided_within`. A unicast RREQ has it. */
#define AODV_ANY_WAY UINT8_MAX

/* The type numbers of the IPv6 messages. */
enum aodv_type {
    AODV_RREQ = 16,
    AODV_RREP = 17,
    AODV_RERR = 18,
    AODV_RREP_ACK = 19
};

struct aodv_rreq {
    struct m6_addr orig; /* the originator; with `id` it identifies the RREQ */
    uint32_t id;
    bool gratuitous;    /* the G flag */
    bool dest_only;     /* the D flag */
    bool unknown_seqno; /* the U flag */
    bool tests_links;   /* ours: a receiver first tests the link back to the sender */
    /* Ours: if not 0, only a node with a way of at most so many hops passes it on, along that way.
     */
    uint8_t guided_within;
    uint8_t hops;
    uint32_t dest_seqno;
    uint32_t orig_seqno;
    struct m6_addr dest;
    struct aodv_key key; /* the originator's */
    struct aodv_dad_message dad;
};

struct aodv_rrep {
    bool wants_ack;      /* the A flag */
    bool answers_probes; /* ours, in a hello: the sender answers link probes */
    uint8_t hops;
    uint32_t dest_seqno;
    struct m6_addr dest;
    struct m6_addr orig;
    uint32_t lifetime_ms;
    uint32_t hello_interval_ms; /* from the Hello Interval extension; 0 if there is none */
    struct aodv_key key;        /* the destination's */
    struct aodv_dad_message dad;
};

/* One unreachable destination in a RERR. */
struct aodv_lost {
    uint32_t seqno; /* 0 if the sender does not know the sequence number */
    struct m6_addr dest;
};

/* The entries stay as bytes, because 255 structs would be too much for a small device's stack. */
struct aodv_rerr {
    bool no_delete; /* the N flag */
    uint8_t count;
    const uint8_t *entries;
    /* false for m6_aodv_rerr_write_entry(), which always writes IPv6's form */
    bool has_ipv4_entries;
};

struct aodv_message {
    enum aodv_type type;
    bool is_ipv4;
    union {
        struct aodv_rreq rreq;
        struct aodv_rrep rrep;
        struct aodv_rerr rerr;
    };
};

/* Returns false if the bytes are malformed. A RERR's entries point into `bytes`. */
bool m6_aodv_wire_parse(const uint8_t *bytes, size_t length, struct aodv_message *message);

/* Returns the length. A RERR must have at most AODV_RERR_MAX_SENT entries. */
size_t m6_aodv_wire_write(const struct aodv_message *message, uint8_t bytes[AODV_MAX_SENT_SIZE]);

struct aodv_lost m6_aodv_rerr_entry(const struct aodv_rerr *rerr, size_t index);
void m6_aodv_rerr_write_entry(uint8_t *entries, size_t index, const struct aodv_lost *lost);

/*
 * RFC 3561 6.9: a hello is a RREP about its sender. The RFC does not say what its originator field
 * holds, and some implementations leave the field empty.
 */
static inline bool aodv_rrep_is_hello(const struct aodv_rrep *rrep, bool broadcast)
{
    return rrep->hops == 0 && !rrep->dad.kind &&
           (broadcast || m6_addr_equal(&rrep->dest, &rrep->orig));
}

/* The DAD message in a RREQ or RREP, or NULL if there is none. */
const struct aodv_dad_message *m6_aodv_message_dad(const struct aodv_message *message);

/* One of the names in the protocol's `messages`. */
const char *m6_aodv_message_name(const struct aodv_message *message, bool broadcast);

#endif
