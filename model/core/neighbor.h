/**
 * @file
 * Neighbours and the quality of the links to them. A link is lost when frames to it keep failing,
 * or when a watched neighbour stays silent. The neighbours of an interface that goes down are
 * removed without a call of `link_lost`. link/ implements this header.
 */
#ifndef M6_NEIGHBOR_H
#define M6_NEIGHBOR_H

#include "host.h"
#include "table.h"

/** The router owns it. A pointer to one is valid until the protocol's function returns. */
struct m6_neighbor {
    struct m6_entry entry;
    struct m6_link link;
    struct m6_addr addr;     /**< All zeros until a routing message tells it. */
    m6_time heard_at;        /**< When it was last heard, or acknowledged a frame. */
    m6_time allowed_silence; /**< See m6_neighbor_watch(). */
    m6_time hello_interval;  /**< For the protocol to set; 0 until then. */
    uint8_t failures;        /**< Frames that have failed since the last that got through. */
};

/** The neighbour as a next hop, for m6_forward() and m6_unicast(). */
static inline struct m6_hop m6_neighbor_hop(const struct m6_neighbor *neighbor)
{
    struct m6_hop hop = {neighbor->link, neighbor->addr};

    return hop;
}

/** The cost of a link on which every transmission arrives. */
#define M6_GOOD_LINK 16
/** The highest cost of a link. */
#define M6_WORST_LINK (32 * M6_GOOD_LINK)

/** What is known of a link. Devices differ in how much they tell. */
struct m6_link_quality {
    int8_t signal;    /**< Of its last frame, in dBm; 0 if the device tells none. */
    int margin;       /**< How many dB the signal is above what data needs; large if unknown. */
    uint8_t failures; /**< Frames that have failed since the last that got through. */
    /** The expected transmissions of a unicast, times M6_GOOD_LINK. It changes with hysteresis. */
    int cost;
    /** The router tests the link when it is in doubt, and hides a neighbour that fails. */
    bool is_supervised;
};

/**
 * Adds or refreshes the sender of a routing message. Returns NULL if the table is full. A
 * neighbour that is not watched is forgotten after ten seconds of silence.
 */
struct m6_neighbor *m6_neighbor_spoke(struct m6_router *router, const struct m6_hop *sender);
/** The same for any other frame, which does not tell the neighbour's address. */
struct m6_neighbor *m6_neighbor_heard(struct m6_router *router, const struct m6_link *link);

/** From now on the link is lost after this much silence. 0 ends the watch. */
void m6_neighbor_watch(struct m6_router *router, struct m6_neighbor *neighbor, m6_time silence);

/** Returns NULL if there is no such neighbour. */
struct m6_neighbor *m6_neighbor_find(const struct m6_router *router, const struct m6_link *link);
/** The oldest neighbour, or NULL. m6_table_next() gives the next. */
struct m6_neighbor *m6_neighbor_first(const struct m6_router *router);
/** How many neighbours there are. */
size_t m6_neighbor_count(const struct m6_router *router);

/** What is known of the link now. */
struct m6_link_quality m6_link_quality(const struct m6_router *router, const struct m6_link *link);
/** The `cost` of m6_link_quality() alone, which is faster. */
int m6_link_cost(const struct m6_router *router, const struct m6_link *link);

/** Gives a link up: calls `link_lost`, then routes `failed` (or NULL) and its queue again. */
void m6_neighbor_lose(struct m6_router *router, const struct m6_link *link,
                      struct m6_packet *failed);

/** Says that the protocol sends a unicast at least this often on every link that it uses. */
void m6_expect_unicasts(struct m6_router *router, m6_time interval);

/** Says that every neighbour broadcasts at least this often, so that gaps show a lossy link. */
void m6_expect_broadcasts(struct m6_router *router, m6_time interval);

/**
 * Inside `hear`: false if a unicast has crossed the message's link within `max_age`, or if the link
 * cannot be tested. Otherwise ignore the message: it comes again if the link passes a test.
 */
bool m6_hear_after_test(struct m6_router *router, const struct m6_message *message,
                        m6_time max_age);

/**
 * How full the air is: the recent percentage of time in which frames waited in this node's device,
 * or in that of a neighbour that has told it. It is 0 without YieldToData.
 */
int m6_air_load(const struct m6_router *router);
/** The same for this node's device alone. */
int m6_own_load(const struct m6_router *router);
/** A wait or a pause between messages, made up to four times as long by that load. */
m6_time m6_back_off(const struct m6_router *router, m6_time wait);
/** How long a message and its answer may wait in queues at that load; up to a second. */
m6_time m6_queueing_time(const struct m6_router *router);

/** Inside `hear`: how long the message was kept while its link was probed. Usually 0. */
m6_time m6_message_age(const struct m6_router *router);

#endif
