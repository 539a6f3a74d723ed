/* The host of the router in the arena: it passes events in, and collects the frames that come out.
 */
#ifndef SEARCH_HOST_H
#define SEARCH_HOST_H

#include "options.h"

/* Nodes are numbered from 0. As a destination, INTERNET is a host outside the mesh. */
enum {
    NOBODY = -1,
    A = 0,
    INTERNET = MAX_NODES
};

#define MTU 1500
#define MAX_SENT 64

/* A routing message or a data packet, on its way to one receiver. */
struct frame {
    m6_time sent_at;
    struct m6_addr source;
    struct m6_addr dest;
    uint16_t port; /* 0 for a data packet */
    uint16_t length;
    uint8_t from;
    uint8_t to;
    bool is_broadcast;
    uint8_t hop_limit;
    uint8_t next_header;
    uint8_t reroutes;
    uint8_t bytes[MTU];
};

enum event_kind {
    RECEIVE, /* the subject is a frame */
    ACKED,   /* the subject is a neighbour */
    FAILED,  /* the subject is a frame */
    SEND,    /* the subject is a destination */
    UPLINK,  /* the subject is 1 for up and 0 for down */
    TIMER,
    REBOOT
};

/* All that a router learns in one call. It has no padding, because it is part of a key. */
struct event {
    m6_time now;
    uint32_t kind;
    uint32_t subject;
};

struct sent {
    uint32_t count;
    uint32_t frames[MAX_SENT];
};

/* Both need the arena: an empty one, or one that holds this node's router. */
void host_create(int node, m6_time now, struct sent *sent);
void host_pass(int node, struct event event, struct sent *sent);
int host_next_hop(int dest);
m6_time host_deadline(void);

/* Equal frames have equal numbers. The pointer is valid until a router runs again. */
const struct frame *frame_of(uint32_t id);
const char *frame_name(const struct frame *frame);
/* Orders frames by their time, and then by their content. */
int frame_compare(uint32_t a, uint32_t b);
/* Ends the life of all frames. */
void host_forget(void);

#endif
