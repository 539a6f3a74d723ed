#include "deputy.h"

#include "binding.h"

/* Just below the anycast addresses of RFC 2526. The last 16 bits are the poller's subnet. */
#define POLL_IDENTIFIER UINT64_C(0xfdfffffffffe0000)
#define POLL_SEQUENCE 1
#define MOST_UNANSWERED 3
/* An unanswered poll is repeated after this part of the interval. */
#define RETRY_DIVISOR 4

static struct mip6_peer *peer_for(const struct mip6 *self, const struct m6_addr *addr)
{
    uint64_t prefix = m6_addr_half(addr, 0);

    return m6_table_find(&self->peers, &prefix);
}

static bool is_other_subnet(const struct mip6 *self, const struct m6_addr *addr)
{
    return self->is_agent && m6_addr_shares_prefix(addr, &self->care_of, MIP6_SITE_BITS) &&
           !m6_addr_shares_prefix(addr, &self->care_of, 64);
}

bool m6_mip6_deputy_acts_for(const struct mip6 *self, const struct m6_addr *addr)
{
    if (!is_other_subnet(self, addr))
        return false;

    const struct mip6_peer *peer = peer_for(self, addr);

    return self->is_only_agent || (peer && peer->is_replaced);
}

static struct m6_addr polled_home(const struct mip6 *self, uint64_t prefix)
{
    return m6_addr_join(prefix, POLL_IDENTIFIER | (uint16_t)m6_addr_half(&self->care_of, 0));
}

static void register_over_uplink(struct mip6 *self, struct mip6_message update)
{
    update.type = MIP6_UPDATE;
    update.dest = mip6_agent_of(&update.home);
    update.is_home_registration = true;

    struct m6_packet *packet = m6_mip6_packet_of(self, &update);

    if (packet)
        m6_hand_out(self->router, packet, NULL);
}

static bool is_of(const struct mip6_peer *peer, const struct mip6_binding *binding)
{
    return binding->is_registration && m6_addr_half(&binding->home, 0) == peer->prefix;
}

static bool has_visitors(const struct mip6_peer *peer)
{
    const struct mip6_binding *at = m6_table_first(&peer->owner->bindings);

    while (at && !is_of(peer, at))
        at = m6_table_next(at);
    return at;
}

static void replace(struct mip6_peer *peer)
{
    struct mip6 *self = peer->owner;
    struct m6_addr agent = m6_addr_join(peer->prefix, MIP6_AGENT_IDENTIFIER);

    if (peer->is_replaced)
        return;
    peer->is_replaced = true;
    m6_note(self->router, M6_EVENT_HANDOVER, &agent);
}

static void on_poll_due(struct m6_router *router, struct m6_timer *timer)
{
    struct mip6_peer *peer = m6_entry_of_timer(timer);
    struct mip6 *self = peer->owner;
    m6_time interval = self->settings.poll_interval;

    if (!has_visitors(peer) || !router->has_uplink || interval == 0) {
        m6_table_remove(&self->peers, peer);
        return;
    }
    if (peer->unanswered == MOST_UNANSWERED)
        replace(peer);
    else
        peer->unanswered++;
    m6_arm(router, timer, router->now + (peer->is_replaced ? interval : interval / RETRY_DIVISOR),
           on_poll_due);
    register_over_uplink(
        self,
        (struct mip6_message){.source = mip6_agent_of(&self->care_of),
                              .home = polled_home(self, peer->prefix),
                              .sequence = POLL_SEQUENCE,
                              .lifetime = (uint16_t)(self->settings.lifetime / MIP6_LIFETIME_UNIT),
                              .wants_ack = true});
}

static struct mip6_peer *obtain(struct mip6 *self, const struct m6_addr *addr,
                                m6_time first_poll_in)
{
    uint64_t prefix = m6_addr_half(addr, 0);
    struct mip6_peer *peer =
        self->settings.poll_interval > 0 && self->router->has_uplink && is_other_subnet(self, addr)
            ? m6_table_obtain(&self->peers, &prefix, MIP6_MAX_PEERS)
            : NULL;

    if (peer && !peer->owner) {
        peer->owner = self;
        m6_arm(self->router, &peer->entry.timer, self->router->now + first_poll_in, on_poll_due);
    }
    return peer;
}

void m6_mip6_deputy_note_visitor(struct mip6 *self, const struct mip6_message *update)
{
    if (self->routing->reaches(self->router, &update->source) && obtain(self, &update->home, 0))
        m6_mip6_binding_note_visitor(self, update);
}

bool m6_mip6_deputy_take_over(struct mip6 *self, const struct m6_addr *dest)
{
    struct mip6_peer *peer = obtain(self, dest, self->settings.poll_interval);

    if (peer)
        replace(peer);
    return peer;
}

static void repeat_registrations(struct mip6 *self, const struct mip6_peer *peer)
{
    for (const struct mip6_binding *at = m6_table_first(&self->bindings); at;
         at = m6_table_next(at)) {
        m6_time left = at->entry.timer.due - self->router->now;

        if (is_of(peer, at) && self->routing->reaches(self->router, &at->care_of))
            register_over_uplink(
                self, (struct mip6_message){.source = at->care_of,
                                            .home = at->home,
                                            .sequence = at->sequence,
                                            .lifetime = (uint16_t)(left / MIP6_LIFETIME_UNIT + 1)});
    }
}

bool m6_mip6_deputy_hear(struct mip6 *self, const struct mip6_message *message)
{
    struct mip6_peer *peer = peer_for(self, &message->home);
    struct m6_addr polled = polled_home(self, m6_addr_half(&message->home, 0));

    if (!self->is_agent || !m6_addr_equal(&message->home, &polled))
        return false;
    if (!peer || message->type != MIP6_ACK)
        return true;
    if (peer->is_replaced || message->status < MIP6_FIRST_REJECTION)
        repeat_registrations(self, peer);
    peer->is_replaced = false;
    peer->unanswered = 0;
    m6_arm(self->router, &peer->entry.timer, self->router->now + self->settings.poll_interval,
           on_poll_due);
    return true;
}
