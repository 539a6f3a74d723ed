/*
 * The tree's messages and routing header as checked structs. The paper gives no formats, so these
 * are ours; doc/tree.md has the layouts.
 */
#ifndef M6_TREE_WIRE_H
#define M6_TREE_WIRE_H

#include "../../protocol.h"
#include "logical.h"

#include <stddef.h>

#define TREE_PORT 6541
/* A Routing header (RFC 8200, section 4.4) of a type that RFC 4727 reserves for experiments. */
#define TREE_ROUTING_TYPE 254
#define TREE_HEADER_SIZE 8
#define TREE_MAX_SIZE 32
#define TREE_MAX_DETOURS 3
#define TREE_MAX_SPAN 3
/* The prefix of a root that has been given no address. */
#define TREE_DEFAULT_PREFIX (UINT64_C(0xfd00) << 48)
/* The last bits of a stand-in's prefix, and of its tree's id. */
#define TREE_STAND_IN_SUBNET 0xffff
#define TREE_STAND_IN_ID 0xff

enum tree_type {
    TREE_JOIN = 1,
    TREE_OFFER = 2,
    TREE_ACCEPT = 3,
    TREE_ACK = 4,
    TREE_HEARTBEAT = 5,
    TREE_CHECK = 6,
    TREE_VERDICT = 7
};

enum tree_flag {
    TREE_HAS_ROOM = 0x80,     /* heartbeat: the sender would take another child */
    TREE_IS_ADRIFT = 0x40,    /* heartbeat, ack: the sender has no route to the root */
    TREE_NEEDS_CHECK = 0x20,  /* accept: the sender may have descendants */
    TREE_REACHED_ROOT = 0x10, /* verdict: the check has succeeded */
    TREE_HAS_FAILED = 0x02,   /* join: the sender's last join has brought it no parent */
    TREE_IS_EXTENDED = 0x01   /* join, accept: the sender knows stand-ins */
};

/* Where a node is: in which tree, and at which logical address. */
struct tree_place {
    uint64_t prefix; /* the root's /64 */
    tree_logical logical;
    uint32_t tree_id; /* the root chooses it at random each time it starts */
};

struct tree_message {
    enum tree_type type;
    uint8_t flags;
    uint8_t digit;        /* offer, ack: the child's digit; an ack with 0 is a refusal */
    uint32_t ticket;      /* chosen by the child; identifies one join, until the child leaves */
    uint32_t version;     /* ack: increases when the sender's place or flags change */
    uint16_t size;        /* heartbeat: nodes in the sender's subtree */
    uint8_t shared_depth; /* accept, check: a node at this depth is above both; 0 for the root */
    uint8_t span;         /* ack: how many digits after its own the child gets too */
    /*
     * Heartbeat, offer: the cost of the sender's path to the root, if it tells that. Ack: the cost
     * of the link to the child. It is rounded on the wire.
     */
    bool has_cost;
    int cost;
    /* Digits down to the new child: from a check's sender, or from a verdict's receiver. */
    uint64_t path;
    struct tree_place place; /* the sender's */
};

/* The routing header of a data packet in the mesh. */
struct tree_header {
    uint8_t next_header;
    bool is_fragment;
    bool is_inside;     /* the destination has the prefix of the sender's tree */
    bool is_descending; /* the sender believes the receiver is its child on the path down */
    uint8_t detours;    /* hops so far that brought the packet no nearer */
    uint8_t distance;   /* hops from the sender to the destination; multicast: hops so far */
    bool is_guided;     /* the sender has chosen this hop by guides */
    union {
        uint16_t sequence; /* of a multicast */
        uint16_t guidance; /* of a unicast: 0 before its first guided hop; see guided.c */
    };
};

static inline struct m6_addr tree_address_of(const struct tree_place *place)
{
    return m6_addr_join(place->prefix, place->logical);
}

static inline bool tree_is_stand_in(const struct tree_place *place)
{
    return (place->prefix & TREE_STAND_IN_SUBNET) == TREE_STAND_IN_SUBNET &&
           (place->tree_id & TREE_STAND_IN_ID) == TREE_STAND_IN_ID;
}

static inline bool tree_is_same_tree(const struct tree_place *a, const struct tree_place *b)
{
    return a->tree_id == b->tree_id && a->prefix == b->prefix && a->logical && b->logical;
}

static inline bool tree_is_same_place(const struct tree_place *a, const struct tree_place *b)
{
    return a->tree_id == b->tree_id && a->prefix == b->prefix && a->logical == b->logical;
}

bool m6_tree_wire_parse(const uint8_t *bytes, size_t length, struct tree_message *message);
size_t m6_tree_wire_write(const struct tree_message *message, uint8_t bytes[TREE_MAX_SIZE]);
const char *m6_tree_wire_name(const uint8_t *bytes, size_t length, bool broadcast);

/* Whether a Routing header, of which these are the first bytes, has our type. */
static inline bool tree_header_is_ours(const uint8_t *bytes, size_t length)
{
    return length >= 3 && bytes[2] == TREE_ROUTING_TYPE;
}

bool m6_tree_header_parse(const uint8_t *bytes, size_t length, struct tree_header *header);
void m6_tree_header_write(const struct tree_header *header, uint8_t bytes[TREE_HEADER_SIZE]);

/* The name of the Mobile IPv6 message that follows our header, or NULL. */
const char *m6_tree_wire_name_packet(uint8_t next_header, const uint8_t *bytes, size_t length);

#endif
