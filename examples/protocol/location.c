/*
 * The location service, which is not part of the paper. It tells a source where its destination is.
 *
 * A lookup floods a query while the packets are held. The target sends its reply by GPSR, or
 * floods it if the query is a repeated one. Three things then keep the position fresh:
 *
 *   - The destination sends an update when it is far from the position in a packet's header.
 *   - A node that finds no way for a packet sends a failure report, which starts a new lookup.
 *   - The source starts a new lookup when the position is older than LocationRefresh.
 *
 * During these later lookups the source holds nothing, and goes on using the old position.
 */
#include "gpsr.h"

#define MAX_QUERIES_PER_SECOND 10
/* The least time between two reports to one source, and before a report can start a lookup. */
#define REPORT_GAP M6_SECOND

static struct location *find_location(const struct m6_router *router, const struct m6_addr *addr)
{
    return m6_table_find(&gpsr_of(router)->locations, addr);
}

static void flood(struct m6_router *router, struct message *message, uint8_t hop_limit)
{
    uint8_t bytes[MAX_MESSAGE_SIZE];

    if (own_point(router, &message->sender))
        m6_flood_send(router, hop_limit, bytes, write_message(message, bytes));
}

static void start_flood(struct m6_router *router, struct message *message)
{
    message->id = m6_flood_next_id(router);
    if (own_point(router, &message->originator_position))
        flood(router, message, M6_HOP_LIMIT);
}

/* Sends the held packets, or drops them if the position is still unknown. */
static void end_lookup(struct m6_router *router, struct m6_timer *timer)
{
    struct lookup *lookup = m6_entry_of_timer(timer);
    const struct location *location = find_location(router, &lookup->target);
    struct m6_packet *packets = m6_held_take(router, &lookup->target);

    if (lookup->is_discovery)
        m6_note(router, location ? M6_EVENT_DISCOVERY_SUCCEEDED : M6_EVENT_DISCOVERY_FAILED,
                &lookup->target);
    m6_table_remove(&gpsr_of(router)->lookups, lookup);
    for (struct m6_packet *packet; (packet = m6_packets_pop(&packets));) {
        if (location)
            send_to_position(router, packet, CONTENT_DATA, location->position);
        else
            m6_drop(router, packet, M6_DROP_NO_ROUTE);
    }
}

static void on_query_due(struct m6_router *router, struct m6_timer *timer)
{
    struct gpsr *self = gpsr_of(router);
    struct lookup *lookup = m6_entry_of_timer(timer);

    if (lookup->queries_sent > m6_setting(router, QUERY_RETRIES) || !m6_is_up(router)) {
        struct location *location = find_location(router, &lookup->target);

        if (location)
            m6_table_remove(&self->locations, location);
        m6_count(router, COUNT_FAILED_LOOKUPS);
        end_lookup(router, timer);
    } else if (!m6_rate_limit_take(&self->query_limit, MAX_QUERIES_PER_SECOND, router->now)) {
        m6_note(router, M6_EVENT_RATE_LIMITED, &lookup->target);
        m6_arm(router, timer, router->now + M6_SECOND / MAX_QUERIES_PER_SECOND, on_query_due);
    } else {
        start_flood(router, &(struct message){.type = MESSAGE_QUERY,
                                              .is_repeated = lookup->queries_sent > 0,
                                              .originator = *m6_main_address(router),
                                              .target = lookup->target});
        m6_arm(router, timer,
               router->now + (m6_setting(router, QUERY_TIMEOUT) << lookup->queries_sent++),
               on_query_due);
    }
}

/* Does nothing if a lookup is running. Returns false if the table is full. */
static bool start_lookup(struct m6_router *router, const struct m6_addr *target)
{
    struct lookup *lookup =
        m6_table_obtain(&gpsr_of(router)->lookups, target, m6_setting(router, MAX_LOCATIONS));

    if (lookup && !m6_timer_is_armed(&lookup->entry.timer)) {
        m6_count(router, COUNT_LOOKUPS);
        lookup->is_discovery = !find_location(router, target);
        if (lookup->is_discovery)
            m6_note(router, M6_EVENT_DISCOVERY_STARTED, target);
        m6_arm(router, &lookup->entry.timer, router->now, on_query_due);
    }
    return lookup != NULL;
}

static void on_location_idle(struct m6_router *router, struct m6_timer *timer)
{
    struct location *location = m6_entry_of_timer(timer);
    m6_time expiry = location->used_at + m6_setting(router, LOCATION_TIMEOUT);

    if (expiry > router->now)
        m6_arm(router, timer, expiry, on_location_idle);
    else
        m6_table_remove(&gpsr_of(router)->locations, location);
}

struct location *learn_location(struct m6_router *router, const struct m6_addr *addr,
                                struct point position)
{
    struct gpsr *self = gpsr_of(router);
    struct lookup *lookup = m6_table_find(&self->lookups, addr);
    struct location *location =
        m6_addr_is_routable(addr) && !m6_owns(router, addr)
            ? m6_table_obtain(&self->locations, addr, m6_setting(router, MAX_LOCATIONS))
            : NULL;

    if (!location)
        return NULL;
    if (!same_point(position, location->position))
        location->failure_reported = false;
    location->position = position;
    location->learned_at = location->used_at = router->now;
    m6_arm_by(router, &location->entry.timer, router->now + m6_setting(router, LOCATION_TIMEOUT),
              on_location_idle);
    if (lookup)
        m6_arm(router, &lookup->entry.timer, router->now, end_lookup);
    return location;
}

void locate_and_send(struct m6_router *router, struct m6_packet *packet)
{
    const struct neighbor *neighbor = find_neighbor(router, &packet->dest);
    struct location *location = neighbor ? learn_location(router, &packet->dest, neighbor->position)
                                         : find_location(router, &packet->dest);

    if (location) {
        location->used_at = router->now;
        if (router->now >= location->learned_at + m6_setting(router, LOCATION_REFRESH))
            start_lookup(router, &packet->dest);
        send_to_position(router, packet, CONTENT_DATA, location->position);
    } else if (start_lookup(router, &packet->dest)) {
        m6_held_add(router, packet);
    } else {
        m6_drop(router, packet, M6_DROP_QUEUE);
    }
}

/* Sends a packet of this service. Its header tells the position of `source`, which is this node. */
static void send_report(struct m6_router *router, enum content content,
                        const struct m6_addr *source, const struct location *to,
                        const struct m6_addr *subject)
{
    struct m6_packet *packet = m6_packet_create(router);

    if (!packet)
        return;
    packet->source = *source;
    packet->dest = to->addr;
    packet->hop_limit = M6_HOP_LIMIT;
    packet->next_header = M6_NEXT_NONE;
    if (subject)
        m6_push_header(router, packet, M6_NEXT_NONE, subject->bytes, sizeof subject->bytes);
    send_to_position(router, packet, content, to->position);
}

void location_hear_flood(struct m6_router *router, struct message *message, uint8_t hop_limit)
{
    if (!m6_flood_is_new(router, &message->originator, message->id))
        return;
    if (!m6_owns(router, &message->target)) {
        if (hop_limit > 1)
            flood(router, message, (uint8_t)(hop_limit - 1));
        return;
    }

    const struct location *asker =
        learn_location(router, &message->originator, message->originator_position);

    if (message->type != MESSAGE_QUERY)
        return;
    if (asker && !message->is_repeated)
        send_report(router, CONTENT_REPLY, &message->target, asker, NULL);
    else
        start_flood(router, &(struct message){.type = MESSAGE_REPLY,
                                              .originator = message->target,
                                              .target = message->originator});
}

/* If a lookup gives the same position again, the fault lies elsewhere, and more would not help. */
static void take_failure(struct m6_router *router, const struct m6_addr *dest)
{
    struct location *location = find_location(router, dest);

    if (location && !location->failure_reported && router->now >= location->learned_at + REPORT_GAP)
        location->failure_reported = start_lookup(router, dest);
}

static bool may_report(const struct m6_router *router, struct location *to)
{
    if (!to || router->now < to->quiet_until || !m6_is_up(router))
        return false;
    to->quiet_until = router->now + REPORT_GAP;
    return true;
}

static bool is_far_from(const struct m6_router *router, struct point position)
{
    int64_t limit = m6_setting(router, UPDATE_DISTANCE) * CM_PER_METRE;
    struct point here;

    return own_point(router, &here) && distance_squared(here, position) > limit * limit;
}

void location_packet_arrived(struct m6_router *router, const struct m6_packet *packet,
                             const struct header *header)
{
    struct m6_addr dest;

    if (header->content == CONTENT_FAILURE) {
        if (m6_peek(router, packet, dest.bytes, sizeof dest.bytes) == sizeof dest.bytes)
            take_failure(router, &dest);
        return;
    }

    struct location *source = learn_location(router, &packet->source, header->source);

    if (header->content == CONTENT_DATA && is_far_from(router, header->dest) &&
        may_report(router, source))
        send_report(router, CONTENT_UPDATE, &packet->dest, source, NULL);
}

void location_packet_failed(struct m6_router *router, const struct m6_packet *packet,
                            const struct header *header)
{
    struct location *source = learn_location(router, &packet->source, header->source);

    if (m6_owns(router, &packet->source))
        take_failure(router, &packet->dest);
    else if (!m6_is_icmp_error(router, packet) && may_report(router, source))
        send_report(router, CONTENT_FAILURE, m6_main_address(router), source, &packet->dest);
}
