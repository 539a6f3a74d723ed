#include "held.h"

#include "internal.h"

static void on_too_old(struct m6_router *router, struct m6_timer *timer);

static struct m6_held *held_of(const struct m6_router *router)
{
    return &m6_internal(router)->held;
}

static m6_time expiry(const struct m6_router *router, const struct m6_packet *packet)
{
    return packet->held_at + m6_setting(router, M6_MAX_QUEUE_TIME);
}

void m6_held_watch_age(struct m6_router *router)
{
    struct m6_held *held = held_of(router);

    if (held->oldest)
        m6_arm(router, &held->timer, expiry(router, held->oldest), on_too_old);
    else
        m6_cancel(router, &held->timer);
}

/* `before` is the packet ahead of the one to remove, or NULL for the oldest. */
static struct m6_packet *remove_after(struct m6_held *held, struct m6_packet *before)
{
    struct m6_packet *packet = m6_packets_pop(before ? &before->next : &held->oldest);

    if (packet == held->newest)
        held->newest = before;
    held->count--;
    return packet;
}

static void insert_after(struct m6_held *held, struct m6_packet *before, struct m6_packet *packet)
{
    struct m6_packet **slot = before ? &before->next : &held->oldest;

    packet->next = *slot;
    *slot = packet;
    if (!packet->next)
        held->newest = packet;
    held->count++;
}

static void on_too_old(struct m6_router *router, struct m6_timer *timer)
{
    (void)timer;
    while (held_of(router)->oldest && expiry(router, held_of(router)->oldest) <= router->now)
        m6_drop(router, remove_after(held_of(router), NULL), M6_DROP_NO_ROUTE);
    m6_held_watch_age(router);
}

/* Boyer-Moore majority vote. Without a majority it returns any destination in the queue. */
static struct m6_addr busiest_dest(const struct m6_held *held)
{
    struct m6_addr leader = held->oldest->dest;
    size_t lead = 0;

    for (const struct m6_packet *packet = held->oldest; packet; packet = packet->next) {
        if (lead == 0)
            leader = packet->dest;
        lead = m6_addr_equal(&packet->dest, &leader) ? lead + 1 : lead - 1;
    }
    return leader;
}

/* One unreachable destination must not push out the packets of all others. */
static void drop_one(struct m6_router *router)
{
    struct m6_addr dest = busiest_dest(held_of(router));
    struct m6_packet *before = NULL;

    for (struct m6_packet *at = held_of(router)->oldest; at; before = at, at = at->next) {
        if (m6_addr_equal(&at->dest, &dest)) {
            m6_drop(router, remove_after(held_of(router), before), M6_DROP_QUEUE);
            return;
        }
    }
}

void m6_held_add(struct m6_router *router, struct m6_packet *packet)
{
    struct m6_held *held = held_of(router);

    while (held->oldest && (int64_t)held->count >= m6_setting(router, M6_MAX_QUEUE_LEN))
        drop_one(router);
    packet->held_at = router->now;
    packet->awaited_link = NULL;
    insert_after(held, held->newest, packet);
    m6_held_watch_age(router);
}

void m6_held_restore(struct m6_router *router, struct m6_packet *packets)
{
    struct m6_packet *before = NULL;
    struct m6_packet *after = held_of(router)->oldest;

    for (struct m6_packet *packet; (packet = m6_packets_pop(&packets)); before = packet) {
        for (; after && after->held_at <= packet->held_at; after = after->next)
            before = after;
        insert_after(held_of(router), before, packet);
    }
    m6_held_watch_age(router);
}

struct m6_packet *m6_held_take_if(struct m6_router *router, m6_packet_test *test,
                                  const void *context)
{
    struct m6_packet *taken = NULL;
    struct m6_packet **end = &taken;
    struct m6_packet *before = NULL;

    for (struct m6_packet *at = held_of(router)->oldest, *next; at; at = next) {
        next = at->next;
        if (!test(router, at, context)) {
            before = at;
            continue;
        }
        *end = remove_after(held_of(router), before);
        end = &at->next;
    }
    m6_held_watch_age(router);
    return taken;
}

static bool is_for(const struct m6_router *router, const struct m6_packet *packet, const void *dest)
{
    (void)router;
    return !dest || (m6_addr_equal(&packet->dest, dest) && !packet->awaited_link);
}

struct m6_packet *m6_held_take(struct m6_router *router, const struct m6_addr *dest)
{
    return m6_held_take_if(router, is_for, dest);
}

bool m6_held_has(const struct m6_router *router, const struct m6_addr *dest)
{
    for (const struct m6_packet *packet = held_of(router)->oldest; packet; packet = packet->next) {
        if (m6_addr_equal(&packet->dest, dest) && !packet->awaits_rest && !packet->awaited_link)
            return true;
    }
    return false;
}

static bool wants_a_route(const struct m6_router *router, const struct m6_packet *packet,
                          const void *context)
{
    (void)router;
    (void)context;
    return !packet->awaits_rest && !packet->awaited_link;
}

void m6_held_retry(struct m6_router *router,
                   bool (*send)(struct m6_router *router, struct m6_packet *packet))
{
    struct m6_packet *packets = m6_held_take_if(router, wants_a_route, NULL);
    struct m6_packet *kept = NULL;
    struct m6_packet **end = &kept;

    for (struct m6_packet *packet; (packet = m6_packets_pop(&packets));) {
        if (!send(router, packet)) {
            *end = packet;
            end = &packet->next;
        }
    }
    m6_held_restore(router, kept);
}

size_t m6_held_count(const struct m6_router *router)
{
    return held_of(router)->count;
}
