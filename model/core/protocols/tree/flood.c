#include "flood.h"

#include "children.h"
#include "wrap.h"

#define REMEMBERED_AT_LEAST_FOR (5 * M6_SECOND)
/* Stops a flood that is still going round after nodes have forgotten it. */
#define MAX_HOPS 64

/* A duplicate may arrive after going up to the root and down again, with jitter at each hop. */
static m6_time expiry_time(const struct m6_router *router)
{
    return router->now + m6_max(REMEMBERED_AT_LEAST_FOR,
                                m6_setting(router, TREE_MULTICAST_JITTER) * 2 * TREE_MAX_DEPTH);
}

static void on_expired(struct m6_router *router, struct m6_timer *timer)
{
    m6_table_remove(&tree_of(router)->floods, m6_entry_of_timer(timer));
}

/* Returns NULL, having dropped the packet, if the table is full. */
static struct tree_flood *remember(struct tree *self, struct m6_packet *packet, uint16_t sequence)
{
    struct tree_flood *flood =
        m6_table_obtain(&self->floods, &(struct tree_flood_key){packet->source, sequence},
                        tree_setting(self, TREE_MAX_MULTICASTS));

    if (flood)
        m6_arm(self->router, &flood->entry.timer, expiry_time(self->router), on_expired);
    else
        m6_drop(self->router, packet, M6_DROP_QUEUE);
    return flood;
}

static void broadcast(struct m6_router *router, struct m6_packet *packet)
{
    struct m6_hop to = {.addr = packet->dest};

    for (; to.link.iface < router->interface_end; to.link.iface++) {
        struct m6_packet *copy =
            m6_interface_is_active(router, to.link.iface) ? m6_packet_copy(router, packet) : NULL;

        if (copy)
            m6_forward(router, copy, &to);
    }
    m6_discard(router, packet);
}

/* Each fragment has its own sequence number, so only the source can fragment a multicast. */
void m6_tree_flood_start(struct tree *self, struct m6_packet *packet)
{
    struct m6_router *router = self->router;
    struct tree_header header = {0};

    for (struct m6_packet *all =
             m6_tree_fragment(router, packet, &header, m6_room_anywhere(router));
         (packet = m6_packets_pop(&all));) {
        header.sequence = self->flood_sequence++;
        if (remember(self, packet, header.sequence)) {
            m6_tree_wrap(router, packet, &header);
            broadcast(router, packet);
        }
    }
}

static bool is_copy_of(const struct m6_router *router, const struct m6_packet *packet,
                       const void *context)
{
    const struct tree_flood_key *key = context;
    struct tree_header header;

    return m6_addr_is_wide_group(&packet->dest) && m6_addr_equal(&packet->source, &key->source) &&
           !packet->awaits_rest && m6_tree_peek_header(router, packet, &header) &&
           header.sequence == key->sequence;
}

static void on_repeat_due(struct m6_router *router, struct m6_timer *timer)
{
    struct tree_flood *flood = m6_entry_of_timer(timer);

    m6_arm(router, timer, expiry_time(router), on_expired);
    for (struct m6_packet *held = m6_held_take_if(router, is_copy_of, &flood->key); held;) {
        m6_note(router, M6_EVENT_MULTICAST_REPEATED, &flood->key.source);
        broadcast(router, m6_packets_pop(&held));
    }
}

static void repeat_soon(struct tree *self, struct tree_flood *flood, const struct m6_packet *packet,
                        struct tree_header header)
{
    struct m6_router *router = self->router;
    struct m6_packet *copy = m6_packet_copy(router, packet);

    if (!copy || (tree_setting(self, TREE_COUNT_EVERY_HOP) && !m6_spend_hop(router, copy)))
        return;
    header.distance++;
    m6_tree_wrap(router, copy, &header);
    m6_held_add(router, copy);
    m6_arm(router, &flood->entry.timer,
           router->now + m6_jitter(router, tree_setting(self, TREE_MULTICAST_JITTER)),
           on_repeat_due);
}

void m6_tree_flood_hear(struct tree *self, struct m6_packet *packet, struct tree_header *header)
{
    struct m6_router *router = self->router;

    if (m6_table_find(&self->floods, &(struct tree_flood_key){packet->source, header->sequence})) {
        m6_note(router, M6_EVENT_DUPLICATE_SUPPRESSED, &packet->source);
        m6_discard(router, packet);
        return;
    }

    struct tree_flood *flood = remember(self, packet, header->sequence);

    if (!flood)
        return;
    if (m6_tree_children_size(self) > 1 && header->distance < MAX_HOPS)
        repeat_soon(self, flood, packet, *header);
    if ((packet = m6_tree_reassemble(router, packet, header)))
        m6_deliver(router, packet);
}
