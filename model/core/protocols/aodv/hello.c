#include "hello.h"

#include "blacklist.h"
#include "discovery.h"

/* The interval of a hello that has no Hello Interval extension (RFC 3561 9.1 and 10). */
#define STANDARD_INTERVAL M6_SECOND
/* Ours: forged hellos with longer intervals would keep the tables full for hours. */
#define MAX_ACCEPTED_INTERVAL (30 * M6_SECOND)
/*
 * Ours: each hello is early by up to a tenth of the interval, so that routers do not synchronise.
 */
#define JITTER_DIVISOR 10

bool m6_aodv_hello_detects_breaks(const struct aodv *self, uint8_t iface)
{
    return aodv_setting(self, AODV_ENABLE_HELLO) &&
           !m6_interface_uses_feedback(self->router, iface);
}

static bool should_send_hellos(const struct aodv *self, uint8_t iface)
{
    return aodv_setting(self, AODV_ENABLE_HELLO) && m6_interface_is_active(self->router, iface) &&
           !aodv_is_in_reboot_wait(self) &&
           (m6_aodv_hello_detects_breaks(self, iface) ||
            self->hellos[iface].needed_until > aodv_now(self));
}

static void send_hello(struct aodv *self, uint8_t iface)
{
    m6_time interval = aodv_setting(self, AODV_HELLO_INTERVAL);
    const struct m6_addr *own = m6_aodv_own_address(self, iface);
    struct aodv_message message = {.type = AODV_RREP};

    message.rrep = (struct aodv_rrep){
        .answers_probes = aodv_setting(self, M6_LINK_TEST_INTERVAL) > 0,
        .dest_seqno = self->seqno,
        .dest = *own,
        .orig = *own,
        .lifetime_ms = aodv_milliseconds(aodv_setting(self, AODV_ALLOWED_HELLO_LOSS) * interval),
        .hello_interval_ms = interval == STANDARD_INTERVAL ? 0 : aodv_milliseconds(interval),
        .key = self->key,
    };
    m6_aodv_broadcast(self, &message, (uint16_t)(1U << iface), 1);
}

static void on_hello_due(struct m6_router *router, struct m6_timer *timer)
{
    struct aodv *self = aodv_of(router);
    struct aodv_hello_state *hello = M6_CONTAINER(timer, struct aodv_hello_state, timer);
    uint8_t iface = (uint8_t)(hello - self->hellos);
    m6_time interval = aodv_setting(self, AODV_HELLO_INTERVAL);
    m6_time slack = interval / JITTER_DIVISOR;

    if (!should_send_hellos(self, iface))
        return;
    /* RFC 3561 6.9: any other broadcast in the last interval replaces the hello. */
    if (hello->last_broadcast == 0 || hello->last_broadcast + interval - slack <= router->now)
        send_hello(self, iface);
    m6_arm(router, timer, hello->last_broadcast + interval - m6_jitter(router, slack),
           on_hello_due);
}

static void start_within(struct aodv *self, uint8_t iface, m6_time spread)
{
    m6_arm_by(self->router, &self->hellos[iface].timer,
              aodv_now(self) + m6_jitter(self->router, spread), on_hello_due);
}

/* RFC 3561 6.9: the link is lost after AllowedHelloLoss intervals without any frame. */
static void watch(struct aodv *self, struct m6_neighbor *neighbor)
{
    m6_time interval = neighbor->hello_interval ? neighbor->hello_interval
                                                : aodv_setting(self, AODV_HELLO_INTERVAL);

    m6_neighbor_watch(self->router, neighbor,
                      m6_aodv_hello_detects_breaks(self, neighbor->link.iface)
                          ? aodv_setting(self, AODV_ALLOWED_HELLO_LOSS) * interval
                          : 0);
}

struct m6_neighbor *m6_aodv_hello_frame_heard(struct aodv *self, const struct m6_link *link)
{
    struct m6_neighbor *neighbor = m6_neighbor_heard(self->router, link);

    if (neighbor)
        watch(self, neighbor);
    return neighbor;
}

/*
 * An interface may gain or lose link feedback. When it loses feedback, we must start to watch every
 * next hop now: a neighbour that has already left sends no frame that would start the watch.
 */
static void update_watches(struct aodv *self)
{
    for (struct m6_neighbor *at = m6_neighbor_first(self->router); at; at = m6_table_next(at)) {
        if (at->allowed_silence && !m6_aodv_hello_detects_breaks(self, at->link.iface))
            watch(self, at);
    }
    for (const struct aodv_route *at = m6_table_first(&self->routes); at; at = m6_table_next(at)) {
        const struct m6_neighbor *next = m6_neighbor_find(self->router, &at->next.link);

        if (at->valid && m6_aodv_hello_detects_breaks(self, at->next.link.iface) &&
            !(next && next->allowed_silence))
            m6_aodv_hello_frame_heard(self, &at->next.link);
    }
}

void m6_aodv_hello_schedule(struct aodv *self)
{
    update_watches(self);
    for (uint8_t iface = 0; iface < self->router->interface_end; iface++) {
        if (should_send_hellos(self, iface))
            start_within(self, iface, aodv_setting(self, AODV_HELLO_INTERVAL));
    }
}

void m6_aodv_hello_send_for_upstream(struct aodv *self, const struct m6_neighbor *upstream)
{
    uint8_t iface = upstream->link.iface;

    if (!upstream->hello_interval)
        return;
    self->hellos[iface].needed_until = aodv_after(self, AODV_ACTIVE_ROUTE_TIMEOUT);
    if (!m6_timer_is_armed(&self->hellos[iface].timer) && should_send_hellos(self, iface))
        start_within(self, iface, aodv_setting(self, AODV_MAX_JITTER));
}

void m6_aodv_hello_hear(struct aodv *self, const struct aodv_rrep *hello,
                        const struct m6_hop *sender, struct m6_neighbor *neighbor)
{
    m6_time longest = m6_max(aodv_setting(self, AODV_HELLO_INTERVAL), MAX_ACCEPTED_INTERVAL);
    m6_time interval = hello->hello_interval_ms ? m6_min(hello->hello_interval_ms * M6_MS, longest)
                                                : STANDARD_INTERVAL;
    struct aodv_offer offer = {.dest = hello->dest,
                               .seqno = hello->dest_seqno,
                               .key = &hello->key,
                               .hops = 1,
                               .via = *sender,
                               .lifetime = aodv_setting(self, AODV_ALLOWED_HELLO_LOSS) * interval};

    if (neighbor) {
        neighbor->hello_interval = interval;
        watch(self, neighbor);
    }
    if (m6_aodv_blacklist_has(self, &sender->link))
        return;
    m6_aodv_route_to_neighbor(self, &(struct m6_hop){sender->link, hello->dest}, offer.lifetime);
    m6_aodv_route_update(self, &offer);
    m6_aodv_discovery_end_if_found(self, &hello->dest);
}
