#include "check.h"

#include "children.h"

/* A check that comes back to a node more often than its accept is sent has gone round a loop. */
#define MOST_VISITS 4

static struct tree_shelved *find_shelved(struct tree *self, uint32_t ticket)
{
    for (struct tree_shelved *at = self->shelved; at < self->shelved + TREE_MAX_SHELVED; at++) {
        if (at->slot != 0 && at->ticket == ticket)
            return at;
    }
    return NULL;
}

/* `below` is the path from the child in `slot` on, and 0 if that child is the new one. */
static bool send_verdict_down(struct tree *self, uint8_t slot, uint64_t below, uint32_t ticket,
                              uint8_t flags)
{
    const struct tree_child *child = m6_tree_children_at(self, slot);

    if (below == 0)
        return m6_tree_children_finish_check(self, slot, ticket, flags & TREE_REACHED_ROOT);
    if (child)
        m6_tree_unicast(
            self, &(struct tree_message){TREE_VERDICT, flags, .ticket = ticket, .path = below},
            &child->hop);
    return child;
}

/*
 * A path has room for 15 slots of up to 15. Ours (ElasticAddresses): if it does not fit, this node
 * keeps it for the verdict, and starts a new one. Returns 0 if the check must fail.
 */
static uint64_t extend_path(struct tree *self, uint8_t slot, uint64_t below, uint32_t ticket)
{
    /* The new child's depth is at least the path's length plus one, for this node's own digit. */
    if (slot <= TREE_MAX_CHILDREN && tree_depth(below) + 2 < TREE_MAX_DEPTH)
        return tree_child(0, slot) | below >> 4;
    if (!tree_setting(self, TREE_ELASTIC_ADDRESSES))
        return 0;

    struct tree_shelved *shelved = find_shelved(self, ticket);
    uint8_t visits = shelved ? (uint8_t)(shelved->visits + 1) : 1;

    if (visits > MOST_VISITS)
        return 0;
    if (!shelved)
        shelved = &self->shelved[self->next_shelved++ % TREE_MAX_SHELVED];
    *shelved = (struct tree_shelved){below, ticket, slot, visits};
    return tree_child(0, 1);
}

static void send_check_up(struct tree *self, uint8_t slot, uint64_t below,
                          const struct tree_message *heard)
{
    uint32_t ticket = heard->ticket;
    bool is_above_both = self->is_root || tree_depth(self->place.logical) <= heard->shared_depth;
    bool is_stable = tree_is_attached(self) && self->attempt.tries == 0;
    uint64_t path = is_stable && !is_above_both && tree_has_parent(self)
                        ? extend_path(self, slot, below, ticket)
                        : 0;
    bool fits =
        tree_depth(below) + 1 < TREE_MAX_DEPTH || tree_setting(self, TREE_ELASTIC_ADDRESSES);

    if (path)
        m6_tree_unicast(self,
                        &(struct tree_message){TREE_CHECK, .ticket = ticket,
                                               .shared_depth = heard->shared_depth, .path = path},
                        &self->parent.hop);
    else
        send_verdict_down(self, slot, below, ticket,
                          is_above_both && is_stable && fits ? TREE_REACHED_ROOT : 0);
}

void m6_tree_check_begin(struct tree *self, uint8_t slot, const struct tree_message *accept)
{
    send_check_up(self, slot, 0, accept);
}

bool m6_tree_check_hear(struct tree *self, const struct tree_message *check,
                        const struct m6_hop *from)
{
    uint8_t slot = m6_tree_children_slot_of(self, &from->link);

    if (!m6_tree_children_at(self, slot)) {
        m6_tree_unicast(
            self,
            &(struct tree_message){TREE_VERDICT, .ticket = check->ticket, .path = check->path},
            from);
        return false;
    }
    send_check_up(self, slot, check->path, check);
    return true;
}

bool m6_tree_check_hear_verdict(struct tree *self, const struct tree_message *verdict,
                                const struct m6_link *from)
{
    const struct tree_shelved *shelved = find_shelved(self, verdict->ticket);

    return tree_is_parent(self, from) &&
           send_verdict_down(self, shelved ? shelved->slot : tree_digit(verdict->path, 0),
                             shelved ? shelved->below : verdict->path << 4, verdict->ticket,
                             verdict->flags & TREE_REACHED_ROOT);
}
