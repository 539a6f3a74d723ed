/* The tree's state, and helpers that all its files use. The main file explains the data model. */
#ifndef M6_TREE_STATE_H
#define M6_TREE_STATE_H

#include "../../guide.h"
#include "../../mip6/mip6.h"
#include "settings.h"
#include "wire.h"

#define TREE_MAX_CANDIDATES 8
/* Five levels of 14; see slot.h. */
#define TREE_MAX_SLOTS 70
#define TREE_MAX_SHELVED 8
#define TREE_MAX_TARGETS 8

struct tree_parent {
    bool is_known;
    bool is_lost; /* an ack can still make it the parent again */
    struct m6_hop hop;
    uint32_t ticket;         /* of the join that made it the parent */
    uint32_t version;        /* of its last ack */
    struct tree_place place; /* as its ack gives it: the base of this node's address */
    int cost;                /* of its path to the root */
    m6_time seen_until;      /* until then, its own heartbeats show that it has this place */
};

enum tree_child_state {
    TREE_CHILD_FREE,
    TREE_CHILD_CHECKING, /* it has accepted, and waits for the verdict of its check */
    TREE_CHILD_JOINED,
    TREE_CHILD_LOST /* its digit is not reused yet, because the child may still use it */
};

struct tree_child {
    enum tree_child_state state;
    struct m6_hop hop;
    uint16_t size; /* the number of nodes in its subtree */
    bool is_extended;
    uint32_t ticket;
    m6_time heard_at;
};

struct tree_candidate {
    struct m6_hop hop;
    struct tree_place place; /* its `logical` is 0 in an unused entry */
    int cost;                /* of its path to the root */
    int rank;                /* the higher, the sooner it makes room for another */
    uint8_t times_heard;
    m6_time offered_until;
    m6_time heard_at;
    m6_time blocked_until;
};

/* A join at one candidate, from the first accept until the ack. */
struct tree_attempt {
    uint8_t tries; /* 0 while no attempt is under way */
    struct m6_hop hop;
    int cost; /* the candidate's */
    uint8_t shared_depth;
    struct m6_timer timer;
};

/* The lower part of a check's path, which waits here for the verdict. */
struct tree_shelved {
    uint64_t below;
    uint32_t ticket;
    uint8_t slot; /* 0 in an unused entry */
    uint8_t visits;
};

/* A parent has said that its frames to this node often fail, which this node cannot see. */
struct tree_poor_link {
    struct m6_link link;
    int cost;
    m6_time until;
};

/* Why a node finds no parent. If several apply, the last in this list is reported. */
enum tree_problem {
    TREE_NONE_HEARD,
    TREE_ALL_ADRIFT,
    TREE_ALL_TOO_DEEP,
    TREE_ALL_FULL,
    TREE_REFUSED,
    TREE_UNANSWERED
};

/* A recent destination, and the best known neighbour for it. */
struct tree_target {
    tree_logical logical;
    struct m6_link via;
    uint8_t left; /* tree hops from that neighbour */
    m6_time until;
};

struct tree {
    struct m6_router *router;
    uint32_t own_tree_id; /* the tree's id while this node is a root */
    bool is_root;
    struct tree_place place;
    uint8_t span;
    m6_time placed_at;
    struct m6_timer stand_in_timer;
    uint32_t version;
    struct m6_timer adrift_timer; /* armed while it is adrift */
    bool announces_adrift;        /* its acks say so; set when a search has failed */

    struct tree_parent parent;
    struct m6_timer heartbeat_timer;
    struct m6_timer ack_timer;
    m6_time broadcast_at;
    bool is_heartbeat_early;
    uint8_t misses; /* acks of the parent that were missed in a row */

    struct tree_poor_link poor_link;

    struct tree_child children[TREE_MAX_SLOTS]; /* at slot - 1 */
    uint8_t slots_used;                         /* all slots above this are free */
    bool is_wide;
    m6_time widens_until;     /* it has offered a slot that needs a wider numbering */
    m6_time unanswered_until; /* it has had no room for a join */
    struct tree_shelved shelved[TREE_MAX_SHELVED];
    uint8_t next_shelved;
    struct m6_timer child_timer;
    bool may_have_descendants; /* some node may believe that this node is its parent */
    m6_time child_acked_at;
    struct m6_timer offer_timer;
    uint8_t other_offers; /* heard since the offer timer was set */

    struct tree_candidate candidates[TREE_MAX_CANDIDATES];
    struct tree_attempt attempt;
    uint32_t ticket; /* of the latest attempt */
    struct m6_timer search_timer;
    bool has_asked; /* a join was due in this search */
    uint8_t failed_searches;
    uint8_t other_joins;              /* heard since this node's last join was due */
    enum tree_problem recent_problem; /* the highest one seen within CacheTimeout */
    m6_time recent_problem_until;
    enum tree_problem problem; /* of the last search that failed */

    struct m6_timer guide_timer; /* packets wait for the neighbours to offer a way */
    struct m6_table cache;
    struct tree_target targets[TREE_MAX_TARGETS];
    m6_time targets_until; /* the last of theirs */
    struct m6_table floods;
    uint16_t flood_sequence;
    struct mip6 mobility;

    /* For an addition, or NULL: called whenever the place or the children may have changed. */
    void (*on_change)(struct m6_router *router);
};

static inline struct tree *tree_of(const struct m6_router *router)
{
    return router->state;
}

static inline int64_t tree_setting(const struct tree *self, int param)
{
    return m6_setting(self->router, param);
}

static inline m6_time tree_now(const struct tree *self)
{
    return self->router->now;
}

/* The current time plus the value of a parameter. */
static inline m6_time tree_after(const struct tree *self, int duration)
{
    return tree_now(self) + tree_setting(self, duration);
}

static inline void tree_note_change(struct tree *self)
{
    if (self->on_change)
        self->on_change(self->router);
}

static inline bool tree_has_parent(const struct tree *self)
{
    return self->parent.is_known && !self->parent.is_lost;
}

static inline bool tree_is_parent(const struct tree *self, const struct m6_link *link)
{
    return self->parent.is_known && m6_link_equal(&self->parent.hop.link, link);
}

/* True if the node has a place and is not adrift. */
static inline bool tree_is_attached(const struct tree *self)
{
    return self->place.logical && !m6_timer_is_armed(&self->adrift_timer);
}

/* A root that has an uplink, or has been told to be one. */
static inline bool tree_is_real_root(const struct tree *self)
{
    return self->is_root && !tree_is_stand_in(&self->place);
}

/* After a reboot, tickets and versions start anywhere. So only a slightly older one is stale. */
static inline bool tree_is_stale(uint32_t number, uint32_t latest)
{
    return latest - number - 1 < 1024;
}

/* True if the address has this tree's prefix, and its identifier is a valid logical address. */
bool m6_tree_contains(const struct m6_router *router, const struct m6_addr *addr);

/* The home address: the one that the host has set, unless it is a logical address. Or NULL. */
const struct m6_addr *m6_tree_home(const struct m6_router *router);

/* The cost of the link to a parent or a candidate, in its worse direction. */
int m6_tree_link_cost(const struct tree *self, const struct m6_link *link);
/* The cost of this node's path to the root. */
int m6_tree_path_cost(const struct tree *self);
/* Puts that cost into a heartbeat or an offer, unless the router is to be as in the paper. */
void m6_tree_tell_cost(const struct tree *self, struct tree_message *message);

void m6_tree_unicast(struct tree *self, const struct tree_message *message,
                     const struct m6_hop *to);
void m6_tree_broadcast(struct tree *self, const struct tree_message *message);

#endif
