/*
 * Internal. Guides tell the neighbours of a path in use how far its destination is. With them a
 * repair or a short cut needs no flood. They are hints, and may be out of date: a protocol either
 * confirms the way with its own messages, or limits what a wrong guide can do to a packet.
 * link/ implements this header, and doc/links.md describes the method.
 */
#ifndef M6_GUIDE_H
#define M6_GUIDE_H

#include "host.h"

/* Added to `hops` on a path whose length is not known. Neighbours then offer any way they have. */
#define M6_UNKNOWN_HOPS 512

struct m6_router;

/* A distance is the sum of the links' costs. */
struct m6_way {
    const struct m6_hop *hop; /* NULL if no way is known; valid until the next message */
    int distance;
    bool is_used; /* data takes it now */
};

/* Is called for a way that is clearly cheaper than the path in use, or that was asked for. */
typedef void m6_way_fn(struct m6_router *router, const struct m6_addr *dest, struct m6_way way);

/* `interval` is the shortest time between two guides of this node; 0 turns them off. */
void m6_guide_configure(struct m6_router *router, m6_time interval, m6_way_fn *on_way);

/* A data packet goes to `next`, and has `hops` to go. */
void m6_guide_note_use(struct m6_router *router, const struct m6_addr *dest,
                       const struct m6_hop *next, int hops);

/* The path in use, or else the best other way; unless it starts with `avoid`, which may be NULL. */
struct m6_way m6_guide_way(const struct m6_router *router, const struct m6_addr *dest,
                           const struct m6_link *avoid);

/* The distance on the path that was last in use, even if it has just broken; 0 for none. */
int m6_guide_used_distance(const struct m6_router *router, const struct m6_addr *dest);

/*
 * Asks the neighbours for a way, if a steady path has just broken. Returns until when the protocol
 * should wait for `on_way`, or 0 if there is nothing to wait for.
 */
m6_time m6_guide_ask(struct m6_router *router, const struct m6_addr *dest);

/*
 * For a protocol that sends data along guides unconfirmed: the path in use, or a clearly better
 * way, or after a break one that is no longer. The way becomes the path in use.
 */
struct m6_way m6_guide_choose(struct m6_router *router, const struct m6_addr *dest,
                              const struct m6_link *avoid);

/* True if a path of known length is in use. */
bool m6_guide_is_followed(const struct m6_router *router, const struct m6_addr *dest);

/* The ways to `dest` have proved wrong. */
void m6_guide_forget(struct m6_router *router, const struct m6_addr *dest);

#endif
