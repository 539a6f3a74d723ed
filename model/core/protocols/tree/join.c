#include "join.h"

#include "candidate.h"
#include "children.h"
#include "place.h"
#include "stand_in.h"

#define MAX_TRIES 2
/* With CalmJoins, a node that has heard this many joins does not send its own. */
#define ENOUGH_JOINS 3
#define MAX_CALM_DOUBLINGS 3
/* A single heartbeat may come from a neighbour at the edge of the radio range. */
#define TIMES_BEFORE_MOVING 2
/* One change near the root causes others, and each would renumber the same subtree again. */
#define HEARTBEATS_BETWEEN_MOVES 4
/* Above this many neighbours, the probability to act falls with their square, to 1 in 12. */
#define DENSE_NEIGHBORS 20
#define MAX_CONTENDERS 12
/* With each of these percentages of load, a move must gain one more hop. */
#define LOAD_PER_HOP 2

/* Ours (CalmJoins): neighbours that have heard the same message must not all act at once. */
static bool may_act_now(struct tree *self)
{
    int64_t neighbors = (int64_t)m6_neighbor_count(self->router);
    int64_t contenders =
        m6_min(neighbors * neighbors / DENSE_NEIGHBORS / DENSE_NEIGHBORS, MAX_CONTENDERS);

    return !tree_setting(self, TREE_CALM_JOINS) || contenders <= 1 ||
           m6_random(self->router) % contenders == 0;
}

/* The more neighbours a new node has heard, the longer it may wait. */
static m6_time random_wait(struct tree *self)
{
    int64_t slots = tree_setting(self, TREE_CALM_JOINS)
                        ? m6_min((int64_t)m6_neighbor_count(self->router), DENSE_NEIGHBORS / 3)
                        : 0;

    return m6_jitter(self->router, tree_setting(self, TREE_OFFER_WAIT) * m6_max(slots, 1));
}

static bool is_searching(const struct tree *self)
{
    return !tree_is_attached(self) && m6_is_up(self->router);
}

/* Ours: whether a heartbeat of a neighbour with room counts as an offer. */
static bool heartbeats_are_offers(const struct tree *self)
{
    return tree_setting(self, self->place.logical ? TREE_QUICK_REPAIR : TREE_CALM_JOINS);
}

static void note_problem(struct tree *self, enum tree_problem problem)
{
    if (problem >= self->recent_problem || tree_now(self) > self->recent_problem_until) {
        self->recent_problem = problem;
        self->recent_problem_until = tree_after(self, TREE_CACHE_TIMEOUT);
    }
}

static void on_choice_due(struct m6_router *router, struct m6_timer *timer);

static void end_attempt(struct tree *self)
{
    self->attempt.tries = 0;
    m6_cancel(self->router, &self->attempt.timer);
}

static void fail_attempt(struct tree *self, enum tree_problem problem)
{
    end_attempt(self);
    note_problem(self, problem);
    m6_tree_candidate_block(self, &self->attempt.hop.link);
    if (is_searching(self))
        m6_arm(self->router, &self->search_timer,
               tree_now(self) + (self->place.logical || !tree_setting(self, TREE_CALM_JOINS)
                                     ? 0
                                     : random_wait(self)),
               on_choice_due);
}

static uint8_t extension_flag(const struct tree *self)
{
    return tree_setting(self, TREE_STAND_IN_WAIT) > 0 ? TREE_IS_EXTENDED : 0;
}

/*
 * Ours: long after its last ack to a child, a node has no descendants.
 * A node that leaves a stand-in must not join the rest of a tree whose root has gone.
 */
static bool needs_check(const struct tree *self)
{
    bool has_lost_all =
        tree_setting(self, TREE_QUICK_REPAIR) &&
        tree_now(self) > self->child_acked_at + 2 * tree_setting(self, TREE_CHILD_TIMEOUT);

    return (self->may_have_descendants && !has_lost_all) || tree_is_stand_in(&self->place);
}

/* The accept is the paper's "RESPONSE ACK" (section 2.1.1). */
static void on_accept_due(struct m6_router *router, struct m6_timer *timer)
{
    struct tree *self = tree_of(router);

    if (self->attempt.tries++ == MAX_TRIES) {
        fail_attempt(self, TREE_UNANSWERED);
        return;
    }
    m6_arm(router, timer,
           router->now +
               m6_back_off(router, tree_setting(self, TREE_ACK_TIMEOUT) << self->attempt.tries),
           on_accept_due);
    m6_tree_unicast(self,
                    &(struct tree_message){TREE_ACCEPT,
                                           (uint8_t)((needs_check(self) ? TREE_NEEDS_CHECK : 0) |
                                                     extension_flag(self)),
                                           .ticket = self->ticket,
                                           .shared_depth = self->attempt.shared_depth},
                    &self->attempt.hop);
}

/*
 * Ours (QuickRepair): a check may end at a common ancestor, if this node's descendants all have
 * addresses below its present one. A span makes the depth of one node's address that of several.
 */
static uint8_t shared_depth(const struct tree *self, const struct tree_candidate *candidate)
{
    int depth = tree_common_depth(self->place.logical, candidate->place.logical);

    if (!tree_setting(self, TREE_QUICK_REPAIR) ||
        !tree_is_same_tree(&self->place, &candidate->place) ||
        tree_now(self) < self->placed_at + tree_setting(self, TREE_HEARTBEAT_INTERVAL))
        return 0;
    return (uint8_t)m6_min(depth, tree_depth(self->place.logical) - 1);
}

static void attempt(struct tree *self, const struct tree_candidate *candidate)
{
    m6_cancel(self->router, &self->search_timer);
    self->ticket++;
    self->attempt.hop = candidate->hop;
    self->attempt.cost = candidate->cost;
    self->attempt.shared_depth = shared_depth(self, candidate);
    on_accept_due(self->router, &self->attempt.timer);
}

static void on_join_due(struct m6_router *router, struct m6_timer *timer)
{
    struct tree *self = tree_of(router);

    /* With CalmJoins offers are broadcast, so this node also hears those for other nodes' joins. */
    if (!tree_setting(self, TREE_CALM_JOINS) || self->other_joins < ENOUGH_JOINS)
        m6_tree_broadcast(
            self, &(struct tree_message){
                      .type = TREE_JOIN,
                      .flags = (uint8_t)(extension_flag(self)
                                             ? TREE_IS_EXTENDED |
                                                   (self->failed_searches ? TREE_HAS_FAILED : 0)
                                             : 0)});
    self->other_joins = 0;
    self->has_asked = true;
    m6_arm(router, timer, tree_after(self, TREE_OFFER_WAIT), on_choice_due);
}

static void fail_search(struct tree *self)
{
    struct m6_router *router = self->router;
    m6_time offer_wait = tree_setting(self, TREE_OFFER_WAIT);
    m6_time interval = tree_setting(self, TREE_JOIN_INTERVAL);
    m6_time pause = m6_max(interval - offer_wait, 0) + m6_jitter(router, offer_wait / 4);

    if (tree_setting(self, TREE_CALM_JOINS) && !self->place.logical)
        pause += m6_jitter(router, interval << m6_min(self->failed_searches, MAX_CALM_DOUBLINGS));
    self->failed_searches = (uint8_t)m6_min(self->failed_searches + 1, UINT8_MAX);
    self->problem =
        router->now <= self->recent_problem_until ? self->recent_problem : TREE_NONE_HEARD;
    self->has_asked = false;
    m6_arm(router, &self->search_timer, router->now + pause, on_join_due);
    m6_note(router, M6_EVENT_JOIN_FAILED, &router->assigned);
    m6_tree_place_announce_adrift(self);
}

static void on_choice_due(struct m6_router *router, struct m6_timer *timer)
{
    struct tree *self = tree_of(router);
    const struct tree_candidate *best = m6_tree_candidate_best(self, heartbeats_are_offers(self));

    /* A node that has lost its own parent acts at once: no neighbour has the same reason to act. */
    if (best && ((self->place.logical && !tree_has_parent(self)) || may_act_now(self)))
        attempt(self, best);
    else if (best)
        m6_arm(router, timer, router->now + random_wait(self), on_choice_due);
    else if (self->has_asked)
        fail_search(self);
    else
        on_join_due(router, timer);
}

void m6_tree_join_update(struct tree *self)
{
    struct m6_router *router = self->router;
    bool is_calm = tree_setting(self, TREE_CALM_JOINS) && !self->place.logical;

    if (tree_is_real_root(self) || !m6_is_up(router))
        end_attempt(self);
    if (!is_searching(self)) {
        m6_cancel(router, &self->search_timer);
        self->has_asked = false;
        self->failed_searches = self->other_joins = 0;
    } else if (self->attempt.tries > 0 || m6_timer_is_armed(&self->search_timer)) {
        return;
    } else if (self->place.logical && tree_setting(self, TREE_QUICK_REPAIR)) {
        m6_arm(router, &self->search_timer, router->now, on_choice_due);
    } else {
        m6_arm(router, &self->search_timer,
               router->now + m6_jitter(router, is_calm ? tree_setting(self, TREE_JOIN_INTERVAL)
                                                       : tree_setting(self, TREE_OFFER_WAIT) / 2),
               on_join_due);
    }
}

/* A move renumbers the subtree, so it must gain more than the estimates' noise. */
static bool is_worth_moving(const struct tree *self, const struct tree_candidate *best)
{
    bool is_fading = m6_link_quality(self->router, &self->parent.hop.link).margin < 0;
    int link_cost = m6_tree_link_cost(self, &self->parent.hop.link);
    int cost = m6_tree_candidate_cost(self, best);
    int gain = m6_tree_path_cost(self) + (is_fading ? TREE_WEAK_LINK_COST : 0) - cost;
    int noise = link_cost > M6_GOOD_LINK || cost % M6_GOOD_LINK ? cost / 7 : 0;
    bool has_kept_place =
        tree_now(self) >=
        self->placed_at + HEARTBEATS_BETWEEN_MOVES * tree_setting(self, TREE_HEARTBEAT_INTERVAL);

    return (m6_tree_candidate_has_strong_link(self, best) ||
            gain >= 2 * TREE_WEAK_LINK_COST + noise) &&
           gain >= M6_GOOD_LINK + noise + m6_air_load(self->router) * M6_GOOD_LINK / LOAD_PER_HOP &&
           (has_kept_place || is_fading || link_cost >= TREE_POOR_LINK_COST);
}

static bool is_in_better_tree(const struct tree *self, const struct tree_candidate *candidate)
{
    return tree_rank(&candidate->place) > tree_rank(&self->place);
}

void m6_tree_join_improve(struct tree *self)
{
    bool may_move_nearer = tree_setting(self, TREE_MOVE_NEARER) && !self->is_root;

    if (!tree_is_attached(self) || self->attempt.tries > 0 ||
        !(may_move_nearer || tree_is_stand_in(&self->place)))
        return;

    const struct tree_candidate *best = m6_tree_candidate_best(self, TIMES_BEFORE_MOVING);

    if (best &&
        (is_in_better_tree(self, best) || (may_move_nearer && is_worth_moving(self, best))) &&
        may_act_now(self))
        attempt(self, best);
}

static enum tree_problem problem_shown_by(const struct tree_message *heartbeat)
{
    return heartbeat->flags & TREE_IS_ADRIFT                        ? TREE_ALL_ADRIFT
           : tree_depth(heartbeat->place.logical) == TREE_MAX_DEPTH ? TREE_ALL_TOO_DEEP
                                                                    : TREE_ALL_FULL;
}

void m6_tree_join_overhear(struct tree *self, const struct tree_message *message,
                           const struct m6_hop *from)
{
    bool is_offer = message->type == TREE_OFFER;
    bool is_candidate = message->type != TREE_JOIN && m6_tree_candidate_hear(self, message, from);
    m6_time wait = tree_setting(self, TREE_OFFER_WAIT);

    if (is_candidate && tree_rank(&message->place) > tree_rank(&self->place))
        m6_tree_join_improve(self);
    if (!m6_timer_is_armed(&self->search_timer))
        return;
    if (message->type == TREE_JOIN)
        self->other_joins = (uint8_t)m6_min(self->other_joins + 1, ENOUGH_JOINS);
    else if (!is_offer && !(message->flags & TREE_HAS_ROOM))
        note_problem(self, problem_shown_by(message));
    else if (is_candidate && (is_offer || heartbeats_are_offers(self)) &&
             self->search_timer.fire != on_choice_due)
        m6_arm(self->router, &self->search_timer, tree_now(self) + wait + random_wait(self),
               on_choice_due);
}

static bool is_attempted(const struct tree *self, const struct m6_link *link)
{
    return self->attempt.tries > 0 && m6_link_equal(&self->attempt.hop.link, link);
}

bool m6_tree_join_hear_ack(struct tree *self, const struct tree_message *ack,
                           const struct m6_link *from)
{
    if (!is_attempted(self, from) || ack->ticket != self->ticket)
        return false;
    if (ack->digit == 0) {
        fail_attempt(self, TREE_REFUSED);
    } else {
        end_attempt(self);
        m6_tree_place_take_from_ack(self, ack, &self->attempt.hop);
    }
    return true;
}

void m6_tree_join_lose(struct tree *self, const struct m6_link *link)
{
    m6_tree_candidate_block(self, link);
    if (is_attempted(self, link))
        fail_attempt(self, TREE_UNANSWERED);
}

const char *m6_tree_join_problem(const struct tree *self)
{
    static const char *const texts[] = {
        [TREE_NONE_HEARD] = "no neighbour in a tree is heard",
        [TREE_ALL_ADRIFT] = "its neighbours have no route to a root",
        [TREE_ALL_TOO_DEEP] = "its neighbours are at depth 16",
        [TREE_ALL_FULL] = "its neighbours have 15 children",
        [TREE_REFUSED] = "a neighbour has refused it",
        [TREE_UNANSWERED] = "a neighbour is heard but does not answer"};

    if (self->failed_searches == 0)
        return NULL;
    if (tree_setting(self, TREE_ELASTIC_ADDRESSES) && self->problem == TREE_ALL_TOO_DEEP)
        return "its neighbours have addresses of 16 digits";
    if (tree_setting(self, TREE_ELASTIC_ADDRESSES) && self->problem == TREE_ALL_FULL)
        return "its neighbours have no room for a child";
    return texts[self->problem];
}
