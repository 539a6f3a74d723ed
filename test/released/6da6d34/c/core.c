/*
 * A user's program that uses every public declaration of the core. It asserts only what any correct
 * version does. Its argument is parameters.txt.
 */
#undef NDEBUG
#include <manet6/addr.h>
#include <manet6/clock.h>
#include <manet6/core.h>
#include <manet6/event.h>
#include <manet6/host.h>
#include <manet6/libc.h>
#include <manet6/params.h>
#include <manet6/router.h>
#include <manet6/sharing.h>

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define NODES 3
#define MAX_FRAMES 1024
#define UDP 17
#define AODV_PORT 654
#define RREQ 16
#define RREP_ACK 19

/* Limits may rise. */
_Static_assert(M6_LINK_ADDR_MAX >= 8 && M6_MAX_PARAMS >= 64 && M6_MAX_PREFIX_LENGTH >= 126, "");
_Static_assert(M6_MAX_INTERFACES >= 16 && M6_MAX_ADDRESSES >= 8, "");
_Static_assert(M6_MAX_NAME >= 255 && M6_MAX_KEYWORDS >= 8 && M6_MAX_RESULTS >= 256, "");
_Static_assert(M6_MAX_OBJECT_SIZE >= 268435456, "");
_Static_assert(M6_EVENT_COUNT >= 35 && M6_DROP_CAUSE_COUNT >= 8, "");

_Static_assert(M6_IPV4_AT == 12 && M6_UPLINK == 255 && M6_DIGEST_SIZE == 32, "");
_Static_assert(M6_MS == 1000000 && M6_SECOND == 1000000000 && M6_NEVER == INT64_MAX, "");
_Static_assert(M6_ONE == 1000000 && M6_PRESET_BEST == 0 && M6_PRESET_CLASSIC == 1, "");
_Static_assert(M6_UNIT_FLAG == 0 && M6_UNIT_COUNT == 1, "");
_Static_assert(M6_UNIT_TIME == 2 && M6_UNIT_FRACTION == 3, "");
_Static_assert(M6_FACT_NONE == 0 && M6_FACT_NUMBER == 1, "");
_Static_assert(M6_FACT_ADDRESS == 2 && M6_FACT_TEXT == 3, "");

static bool same(const char *one, const char *other)
{
    return one && strcmp(one, other) == 0;
}

static void check_names(void)
{
#define EVENT(value, number, name) assert((value) == (number) && same(m6_event_name(value), name))
#define CAUSE(value, number, name)                                                                 \
    assert((value) == (number) && same(m6_drop_cause_name(value), name))
#define OUTCOME(value, number, name)                                                               \
    assert((value) == (number) && same(m6_share_outcome_name(value), name))
    EVENT(M6_EVENT_ROUTE_CHANGED, 0, "route_changed");
    EVENT(M6_EVENT_DISCOVERY_STARTED, 1, "discovery_started");
    EVENT(M6_EVENT_DISCOVERY_SUCCEEDED, 2, "discovery_succeeded");
    EVENT(M6_EVENT_DISCOVERY_FAILED, 3, "discovery_failed");
    EVENT(M6_EVENT_REPAIR_STARTED, 4, "repair_started");
    EVENT(M6_EVENT_REPAIR_SUCCEEDED, 5, "repair_succeeded");
    EVENT(M6_EVENT_REPAIR_FAILED, 6, "repair_failed");
    EVENT(M6_EVENT_SHORTENING_STARTED, 7, "shortening_started");
    EVENT(M6_EVENT_SHORTENING_SUCCEEDED, 8, "shortening_succeeded");
    EVENT(M6_EVENT_LINK_LOST, 9, "link_lost");
    EVENT(M6_EVENT_BLACKLISTED, 10, "blacklisted");
    EVENT(M6_EVENT_PACKET_REROUTED, 11, "packet_rerouted");
    EVENT(M6_EVENT_REQUEST_SUPPRESSED, 12, "request_suppressed");
    EVENT(M6_EVENT_RATE_LIMITED, 13, "rate_limited");
    EVENT(M6_EVENT_MALFORMED, 14, "malformed");
    EVENT(M6_EVENT_TABLE_FULL, 15, "table_full");
    EVENT(M6_EVENT_ROUTE_RECORDED, 16, "route_recorded");
    EVENT(M6_EVENT_BAD_SOURCE_ROUTE, 17, "bad_source_route");
    EVENT(M6_EVENT_PACKET_SPLIT, 18, "packet_split");
    EVENT(M6_EVENT_HANDOVER, 19, "handover");
    EVENT(M6_EVENT_ADDRESS_CHANGED, 20, "address_changed");
    EVENT(M6_EVENT_JOIN_FAILED, 21, "join_failed");
    EVENT(M6_EVENT_STALE, 22, "stale");
    EVENT(M6_EVENT_DETOUR, 23, "detour");
    EVENT(M6_EVENT_MULTICAST_REPEATED, 24, "multicast_repeated");
    EVENT(M6_EVENT_DUPLICATE_SUPPRESSED, 25, "duplicate_suppressed");
    EVENT(M6_EVENT_BINDING_CHANGED, 26, "binding_changed");
    EVENT(M6_EVENT_PACKET_RETURNED, 27, "packet_returned");
    EVENT(M6_EVENT_WEAK_LINK_IGNORED, 28, "weak_link_ignored");
    EVENT(M6_EVENT_WEAK_LINK_USED, 29, "weak_link_used");
    EVENT(M6_EVENT_ADDRESS_TAKEN, 30, "address_taken");
    EVENT(M6_EVENT_ADDRESS_CONFLICT, 31, "address_conflict");
    EVENT(M6_EVENT_AUTOCONF_FAILED, 32, "autoconf_failed");
    EVENT(M6_EVENT_RENUMBERED, 33, "renumbered");
    EVENT(M6_EVENT_PEER_RENUMBERED, 34, "peer_renumbered");

    CAUSE(M6_DROP_NO_ROUTE, 0, "no_route");
    CAUSE(M6_DROP_LINK_BREAK, 1, "link_break");
    CAUSE(M6_DROP_QUEUE, 2, "queue");
    CAUSE(M6_DROP_HOP_LIMIT, 3, "hop_limit");
    CAUSE(M6_DROP_NODE_DOWN, 4, "node_down");
    CAUSE(M6_DROP_MALFORMED, 5, "malformed");
    CAUSE(M6_DROP_INCOMPLETE, 6, "incomplete");
    CAUSE(M6_DROP_TOO_BIG, 7, "too_big");

    OUTCOME(M6_SHARE_OK, 0, "ok");
    OUTCOME(M6_SHARE_NOT_FOUND, 1, "not_found");
    OUTCOME(M6_SHARE_NO_ANSWER, 2, "no_answer");
    OUTCOME(M6_SHARE_PARTIAL, 3, "partial");
    OUTCOME(M6_SHARE_BROKEN, 4, "broken");
    OUTCOME(M6_SHARE_CORRUPT, 5, "corrupt");
    OUTCOME(M6_SHARE_CANCELLED, 6, "cancelled");
    OUTCOME(M6_SHARE_INVALID, 7, "invalid");
    OUTCOME(M6_SHARE_NO_ROOM, 8, "no_room");
    OUTCOME(M6_SHARE_UNSUPPORTED, 9, "unsupported");
}

static void check_addresses(void)
{
    const uint64_t prefix = UINT64_C(0xfd00000000000000);
    struct m6_addr one = m6_addr_join(prefix, 1), two = {.bytes = {0xfd, [15] = 2}};
    struct m6_addr mapped = m6_addr_of_ipv4((const uint8_t[]){10, 0, 0, 7});
    struct m6_addr none = {{0}}, local = {{0xfe, 0x80}}, group = {{0xff, 0x05}};
    struct m6_link link = {.iface = 1, .length = 1, .bytes = {9}}, other = {.iface = 2};

    assert(m6_addr_half(&two, 0) == prefix && m6_addr_half(&two, 1) == 2);
    assert(m6_addr_equal(&one, &(struct m6_addr){{0xfd, [15] = 1}}) && !m6_addr_equal(&one, &two));
    assert(m6_addr_shares_prefix(&one, &two, 126) && !m6_addr_shares_prefix(&one, &two, 127));
    assert(m6_addr_is_ipv4(&mapped) && !m6_addr_is_ipv4(&one) && mapped.bytes[M6_IPV4_AT] == 10);
    assert(m6_addr_is_unspecified(&none) && !m6_addr_is_unspecified(&one));
    assert(m6_addr_is_link_local(&local) && !m6_addr_is_link_local(&one));
    assert(m6_addr_is_wide_group(&group) && !m6_addr_is_wide_group(&one));
    assert(m6_addr_is_routable(&one) && !m6_addr_is_routable(&local));
    assert(m6_link_equal(&link, &(struct m6_link){1, 1, {9}}) && !m6_link_equal(&link, &other));
    assert(m6_min(-1, 2) == -1 && m6_max(-1, 2) == 2);
}

static const struct m6_protocol *protocol_named(const char *name)
{
    const struct {
        const char *name;
        const struct m6_protocol *protocol;
    } all[] = {{"aodv6", &m6_aodv6}, {"autoconf", &m6_aodv6_auto}, {"aodv4", &m6_aodv4},
               {"heat", &m6_heat},   {"heat4", &m6_heat4},         {"tree", &m6_tree},
               {"orion", &m6_orion}};

    for (size_t i = 0; i < COUNT(all); i++) {
        if (same(all[i].name, name))
            return all[i].protocol;
    }
    abort();
}

static void check_parameter(const struct m6_protocol *protocol, const char *name, const char *unit,
                            int64_t min, int64_t max)
{
    static const char *const units[] = {"flag", "count", "time", "fraction"};
    int index = m6_param_find(protocol, name);

    assert(index >= 0 && (size_t)index < m6_param_count(protocol));
    const struct m6_param *param = m6_param_at(protocol, (size_t)index);
    enum m6_unit its_unit = param->unit;

    assert(same(param->name, name) && its_unit < COUNT(units) && same(units[its_unit], unit));
    assert(param->min <= min && param->max >= max);
    assert(param->help[0] && (!param->formula || param->formula[0]));
    assert(m6_param_default(param, M6_PRESET_BEST) == param->best);
    assert(m6_param_default(param, M6_PRESET_CLASSIC) == param->classic);
    for (enum m6_preset preset = M6_PRESET_BEST; preset <= M6_PRESET_CLASSIC; preset++) {
        struct m6_config config = m6_config_preset(protocol, preset);

        assert(config.value[index] == m6_param_default(param, preset));
        assert(m6_config_is_valid(protocol, &config));
        config.value[index] = min;
        assert(m6_config_is_valid(protocol, &config));
        config.value[index] = max;
        assert(m6_config_is_valid(protocol, &config));
        config.value[index] = param->min - 1;
        assert(!m6_config_is_valid(protocol, &config));
    }
}

static void check_parameters(const char *path)
{
    FILE *table = fopen(path, "r");
    char name[64], unit[16], min[24], max[24], routers[128];
    int rows = 0;

    assert(table && fscanf(table, "%*[^\n]") == 0);
    for (; fscanf(table, "%63s %15s %23s %23s %127s %*s", name, unit, min, max, routers) == 5;
         rows++) {
        for (const char *each = strtok(routers, ","); each; each = strtok(NULL, ",")) {
            printf("%s of %s\n", name, each);
            check_parameter(protocol_named(each), name, unit, strtoll(min, NULL, 10),
                            strtoll(max, NULL, 10));
        }
    }
    assert(rows > 0 && feof(table) && m6_param_find(&m6_aodv6, "no such name") == -1);
    fclose(table);
}

/* The host: three nodes in a row, each of which hears only the next. */

struct datagram {
    struct m6_packet packet;
    struct m6_message message;
    bool is_message;
    struct node *sender, *receiver;
    uint8_t payload[2048];
};

static struct node {
    struct m6_router *router;
    struct m6_addr address, assigned;
    struct m6_link link;
    int delivered, handed_out, dropped[M6_DROP_CAUSE_COUNT], noted[M6_EVENT_COUNT];
} nodes[NODES];

static const struct m6_protocol *running;
static struct datagram *on_air[MAX_FRAMES];
static size_t sent_frames, heard_frames;
static m6_time clock_now;
static int live_blocks, live_packets, requests_heard;

static struct datagram *whole(struct m6_packet *packet)
{
    return (struct datagram *)packet;
}

static void *on_allocate(void *node, size_t size)
{
    assert(node);
    live_blocks++;
    return malloc(size);
}

static void on_release(void *node, void *memory)
{
    assert(node);
    live_blocks -= memory != NULL;
    free(memory);
}

static uint32_t on_random(void *node)
{
    static uint32_t state = 1;

    assert(node);
    state ^= state << 13;
    state ^= state >> 17;
    return state ^= state << 5;
}

static struct m6_packet *on_create(void *node)
{
    struct datagram *made = calloc(1, sizeof *made);

    assert(node && made);
    live_packets++;
    return &made->packet;
}

static struct m6_packet *on_copy(void *node, const struct m6_packet *packet)
{
    struct m6_packet *made = on_create(node);

    *whole(made) = *(const struct datagram *)packet;
    return made;
}

static void on_discard(void *node, struct m6_packet *packet)
{
    assert(node);
    live_packets--;
    free(packet);
}

static void on_peek(void *node, const struct m6_packet *packet, uint8_t *bytes, size_t count)
{
    assert(node && count <= packet->length);
    memcpy(bytes, ((const struct datagram *)packet)->payload, count);
}

static void on_edit(void *node, struct m6_packet *packet, size_t front, size_t back,
                    const uint8_t *bytes, size_t count)
{
    uint8_t *payload = whole(packet)->payload;

    assert(node && front + back <= packet->length);
    packet->length -= (uint32_t)(front + back);
    memmove(payload + count, payload + front, packet->length);
    for (size_t i = 0; i < count; i++, packet->length++)
        payload[i] = bytes[i];
}

static void on_append(void *node, struct m6_packet *packet, const struct m6_packet *tail)
{
    on_peek(node, tail, whole(packet)->payload + packet->length, tail->length);
    packet->length += tail->length;
}

static void put_on_air(struct node *sender, struct m6_packet *packet, const struct m6_link *to)
{
    for (struct node *each = nodes; each < nodes + NODES; each++) {
        if (labs(each - sender) == 1 && (to->length == 0 || m6_link_equal(to, &each->link))) {
            struct datagram *frame = whole(on_copy(sender, packet));

            frame->sender = sender;
            frame->receiver = each;
            on_air[sent_frames++ % MAX_FRAMES] = frame;
            assert(sent_frames - heard_frames <= MAX_FRAMES);
        }
    }
    on_discard(sender, packet);
}

static void on_send_message(void *node, const struct m6_message *message)
{
    struct datagram *made = whole(on_create(node));

    assert(m6_protocol_listens_at(running, message->port) && m6_protocol_name(running, message));
    assert(message->broadcast == (message->link.length == 0) || message->link.iface == M6_UPLINK);
    made->is_message = true;
    made->message = *message;
    memcpy(made->payload, message->bytes, message->length);
    if (message->link.iface == M6_UPLINK)
        on_discard(node, &made->packet);
    else
        put_on_air(node, &made->packet, &message->link);
}

static void on_forward(void *node, struct m6_packet *packet, const struct m6_hop *hop)
{
    put_on_air(node, packet, &hop->link);
}

static bool is_intact(struct m6_packet *packet)
{
    return packet->next_header == UDP && packet->length == 16 && whole(packet)->payload[15] == 7;
}

static void on_deliver(void *node, struct m6_packet *packet)
{
    ((struct node *)node)->delivered += is_intact(packet);
    on_discard(node, packet);
}

static void on_hand_out(void *node, struct m6_packet *packet, const struct m6_addr *peer)
{
    ((struct node *)node)->handed_out += !peer && is_intact(packet);
    on_discard(node, packet);
}

static void on_drop(void *node, struct m6_packet *packet, enum m6_drop_cause cause)
{
    ((struct node *)node)->dropped[cause]++;
    on_discard(node, packet);
}

static struct m6_packet *on_recall(void *node, const struct m6_link *link)
{
    assert(node && link);
    return NULL;
}

static void on_assign(void *node, const struct m6_addr *addresses, size_t count)
{
    ((struct node *)node)->assigned = count > 0 ? addresses[0] : (struct m6_addr){{0}};
}

static void on_retain(void *node, const struct m6_addr *addresses, size_t count)
{
    assert(node && (addresses || count == 0));
}

static void on_note(void *node, enum m6_event event, const struct m6_addr *subject)
{
    assert(subject || event != M6_EVENT_DISCOVERY_STARTED);
    ((struct node *)node)->noted[event]++;
}

static struct m6_addr address_of(uint8_t network, uint8_t host)
{
    return running == &m6_aodv4 || running == &m6_heat4
               ? m6_addr_of_ipv4((const uint8_t[]){10, network, 0, host})
               : (struct m6_addr){{0xfd, network, [15] = host}};
}

static void start_node(uint8_t number, const struct m6_config *config)
{
    struct node *node = &nodes[number];
    /* It outlives the router, which may keep a pointer. */
    static struct m6_host hosts[NODES];

    *node = (struct node){.address = address_of(0, number + 1), .link = {0, 1, {number}}};
    hosts[number] = (struct m6_host){.context = node,
                                     .allocate = on_allocate,
                                     .release = on_release,
                                     .random = on_random,
                                     .send_message = on_send_message,
                                     .forward = on_forward,
                                     .deliver = on_deliver,
                                     .hand_out = on_hand_out,
                                     .drop = on_drop,
                                     .discard = on_discard,
                                     .peek = on_peek,
                                     .edit = on_edit,
                                     .create = on_create,
                                     .copy = on_copy,
                                     .append = on_append,
                                     .recall = on_recall,
                                     .assign = on_assign,
                                     .retain = on_retain,
                                     .note = on_note};
    struct m6_interface radio = {.routing = true,
                                 .has_feedback = true,
                                 .mtu = 1500,
                                 .address_count = running != &m6_aodv6_auto,
                                 .addresses = {node->address},
                                 .prefix_lengths = {m6_addr_is_ipv4(&node->address) ? 120 : 64},
                                 .link_local = {{0xfe, 0x80, [15] = number + 1}}};

    node->router = m6_router_create(running, &hosts[number], config, clock_now);
    assert(node->router);
    m6_router_set_interface(node->router, 0, &radio, clock_now);
}

static void start_row(const char *name)
{
    printf("a row of %s\n", name);
    running = protocol_named(name);
    struct m6_config config = m6_config_preset(running, M6_PRESET_BEST);

    for (uint8_t number = 0; number < NODES; number++)
        start_node(number, &config);
}

/* Node 0 leaves it to the core to sort its packets. The others sort theirs. */
static void take_packet(struct node *node, struct m6_packet *packet, const struct m6_link *from)
{
    packet->reroutes = 0;
    if (node == nodes || running == &m6_tree) {
        m6_router_receive(node->router, packet, from, clock_now);
    } else if (!m6_addr_equal(&packet->dest, &node->address)) {
        m6_router_relay(node->router, packet, from, clock_now);
    } else if (m6_protocol_may_wrap(running, packet->next_header)) {
        m6_router_unwrap(node->router, packet, from, clock_now);
    } else {
        m6_router_arrived(node->router, &packet->source, from, clock_now);
        on_deliver(node, packet);
    }
}

static void hear(struct datagram *frame)
{
    struct node *sender = frame->sender, *receiver = frame->receiver;

    if (!frame->is_message || !frame->message.broadcast)
        m6_router_frame_acked(sender->router, &receiver->link, clock_now);
    m6_router_signal(receiver->router, &sender->link, -50, clock_now);
    if (!frame->is_message) {
        take_packet(receiver, &frame->packet, &sender->link);
        return;
    }
    struct m6_message message = {.link = sender->link,
                                 .port = frame->message.port,
                                 .broadcast = frame->message.broadcast,
                                 .source = frame->message.source,
                                 .dest = frame->message.dest,
                                 .hop_limit = frame->message.hop_limit,
                                 .bytes = frame->payload,
                                 .length = frame->message.length};

    requests_heard += same(m6_protocol_name(running, &message), "rreq");
    m6_router_hear(receiver->router, &message, clock_now);
    on_discard(receiver, &frame->packet);
}

static void wait_seconds(int seconds)
{
    for (m6_time end = clock_now + seconds * M6_SECOND; clock_now < end; clock_now += M6_MS) {
        for (struct node *each = nodes; each < nodes + NODES; each++) {
            if (m6_router_deadline(each->router) <= clock_now)
                m6_router_advance(each->router, clock_now);
        }
        while (heard_frames < sent_frames)
            hear(on_air[heard_frames++ % MAX_FRAMES]);
    }
}

/* Every packet has come back, and all memory. */
static void end_row(void)
{
    for (struct node *each = nodes; each < nodes + NODES; each++)
        m6_router_destroy(each->router);
    while (heard_frames < sent_frames)
        on_discard(nodes, &on_air[heard_frames++ % MAX_FRAMES]->packet);
    assert(live_packets == 0 && live_blocks == 0);
}

static struct m6_packet *make_packet(struct m6_addr source, struct m6_addr dest)
{
    struct m6_packet *packet = on_create(nodes);

    *packet = (struct m6_packet){
        .source = source, .dest = dest, .hop_limit = 64, .next_header = UDP, .length = 16};
    memset(whole(packet)->payload, 7, packet->length);
    return packet;
}

static void send_packet(struct node *node, struct m6_addr dest)
{
    m6_router_send(node->router, make_packet(node->address, dest), clock_now);
}

static void keep_route_to_last(void *kept, const struct m6_route_info *route)
{
    if (m6_addr_equal(&route->dest, &nodes[2].address))
        *(struct m6_route_info *)kept = *route;
}

static void keep_neighbor(void *kept, const struct m6_neighbor_info *neighbor)
{
    *(struct m6_neighbor_info *)kept = *neighbor;
}

static void check_discovery(void)
{
    struct m6_router *first = nodes[0].router;
    m6_route_fn *visit_route = keep_route_to_last;
    m6_neighbor_fn *visit_neighbor = keep_neighbor;
    struct m6_route_info route = {.valid = false}, again = {.seqno = UINT32_MAX};
    struct m6_neighbor_info neighbor = {.signal = 0};
    struct m6_hop hop;

    assert(!m6_router_next_hop(first, &nodes[2].address, &hop));
    send_packet(nodes, nodes[2].address);
    const struct m6_packet *held = m6_router_held(first);

    assert(held && held->own && !held->awaits_rest && held->held_at == clock_now && !held->next);
    assert(m6_router_deadline(first) != M6_NEVER);
    wait_seconds(1);
    assert(nodes[2].delivered == 1 && !m6_router_held(first) && requests_heard > 0);
    assert(m6_router_count(first, M6_EVENT_DISCOVERY_SUCCEEDED) == 1);
    assert(nodes[0].noted[M6_EVENT_DISCOVERY_SUCCEEDED] == 1);

    assert(m6_router_next_hop(first, &nodes[2].address, &hop));
    assert(m6_addr_equal(&hop.addr, &nodes[1].address));
    assert(m6_router_use_route(first, &nodes[0].address, &nodes[2].address, &hop, clock_now));
    assert(m6_link_equal(&hop.link, &nodes[1].link));
    m6_router_each_route(first, visit_route, &route);
    assert(route.valid && route.hops == 2 && route.expires > clock_now);
    assert(m6_link_equal(&route.next.link, &hop.link));
    m6_router_each_route(first, visit_route, &again);
    assert(route.seqno_known && route.seqno == again.seqno);
    m6_router_each_neighbor(first, visit_neighbor, &neighbor);
    assert(m6_link_equal(&neighbor.hop.link, &hop.link) && neighbor.signal == -50);
    assert(neighbor.heard_at <= clock_now && m6_router_usable_signal(first, 0) == 0);
}

static void check_faults(void)
{
    struct m6_router *first = nodes[0].router;
    struct m6_config config = m6_config_preset(running, M6_PRESET_BEST);
    int limit = m6_param_find(running, "LinkFailureLimit");
    struct m6_message message = {.link = nodes[1].link,
                                 .port = AODV_PORT,
                                 .source = nodes[1].address,
                                 .dest = nodes[0].address,
                                 .hop_limit = 1,
                                 .bytes = (const uint8_t[]){RREQ},
                                 .length = 1};
    struct m6_hop hop;

    assert(!m6_protocol_name(running, &message) && !m6_protocol_listens_at(running, 9));
    m6_router_hear(first, &message, clock_now);
    assert(m6_router_count(first, M6_EVENT_MALFORMED) == 1);

    config.value[limit] = -1;
    assert(!m6_router_configure(first, &config, clock_now));
    config.value[limit] = 1;
    assert(m6_router_configure(first, &config, clock_now));
    m6_router_frame_failed(first, &nodes[1].link, clock_now);
    message.bytes = (const uint8_t[]){RREP_ACK, 0};
    message.length = 2;
    m6_router_message_failed(first, &message, clock_now);
    m6_router_packet_failed(first, make_packet(nodes[0].address, nodes[2].address), &nodes[1].link,
                            clock_now);
    assert(m6_router_count(first, M6_EVENT_LINK_LOST) > 0);
    assert(!m6_router_next_hop(first, &nodes[2].address, &hop));

    m6_router_take_from_peer(nodes[1].router, make_packet(address_of(1, 1), nodes[2].address),
                             &nodes[0].address, clock_now);
    assert(nodes[1].dropped[M6_DROP_NO_ROUTE] == 1);

    send_packet(&nodes[2], address_of(0, 99));
    m6_router_reboot(nodes[2].router, clock_now);
    assert(nodes[2].dropped[M6_DROP_NODE_DOWN] == 1);
    assert(!m6_router_next_hop(nodes[2].router, &nodes[0].address, &hop));
}

static void make_gateway(void)
{
    m6_router_set_uplink(nodes[0].router, &(struct m6_addr){{0}}, clock_now);
    wait_seconds(15);
}

static void check_fact(void *seen, const struct m6_fact *fact)
{
    enum m6_fact_kind kind = fact->kind;

    if (same(fact->name, "field"))
        assert(kind == M6_FACT_NUMBER && fact->number > 0);
    else if (same(fact->name, "address"))
        assert(kind == M6_FACT_ADDRESS && m6_addr_is_routable(&fact->address));
    else if (same(fact->name, "logical"))
        assert(kind == M6_FACT_TEXT && fact->text[0]);
    else if (same(fact->name, "problem"))
        assert(kind == M6_FACT_NONE);
    else
        return;
    ++*(int *)seen;
}

static void check_gateway(const char *name, int facts)
{
    m6_fact_fn *visit = check_fact;
    int seen = 0;

    start_row(name);
    make_gateway();
    send_packet(&nodes[2], address_of(1, 1));
    wait_seconds(10);
    assert(nodes[0].handed_out == 1);
    m6_router_send(nodes[0].router, make_packet(address_of(1, 1), nodes[2].address), clock_now);
    wait_seconds(5);
    assert(nodes[2].delivered == 1);
    m6_router_each_fact(nodes[2].router, visit, &seen);
    assert(seen >= facts);
    const struct m6_addr *source = m6_router_choose_source(nodes[2].router, &nodes[0].address);

    assert(source ? m6_addr_is_routable(source) : running != &m6_tree);
    m6_router_set_uplink(nodes[0].router, NULL, clock_now);
    end_row();
}

static void check_autoconfiguration(void)
{
    running = &m6_aodv6_auto;
    struct m6_config config = m6_config_preset(running, M6_PRESET_BEST);

    config.prefix = address_of(5, 0);
    config.prefix_length = 64;
    for (uint8_t number = 0; number < NODES; number++) {
        config.first_address = address_of(5, 10 + number);
        start_node(number, &config);
    }
    wait_seconds(30);
    assert(m6_addr_equal(&nodes[2].assigned, &config.first_address));
    end_row();
}

static struct {
    struct m6_object found;
    char written[8];
    int ended[4];
} shared;

static bool on_read(void *node, const struct m6_object *object, uint32_t offset, uint8_t *bytes,
                    size_t count)
{
    assert(node == nodes && offset + count <= object->size);
    memcpy(bytes, &"abc"[offset], count);
    return true;
}

static void on_found(void *node, uint64_t tag, const struct m6_object *object)
{
    assert(node == &nodes[2] && tag == 1);
    shared.found = *object;
}

static void on_write(void *node, uint64_t tag, const uint8_t *bytes, size_t count)
{
    assert(node == &nodes[2] && tag == 2 && strlen(shared.written) + count <= 3);
    memcpy(shared.written + strlen(shared.written), bytes, count);
}

static void on_end(void *node, uint64_t tag, enum m6_share_outcome outcome)
{
    assert(node == &nodes[2] && outcome == (tag == 3 ? M6_SHARE_CANCELLED : M6_SHARE_OK));
    shared.ended[tag]++;
}

static void check_sharing(const char *name)
{
    struct m6_object object = {.name = "trail-map.txt", .size = 3, .digest = {0}};
    struct m6_share_host hosts[NODES];

    memset(&shared, 0, sizeof shared);
    start_row(name);
    make_gateway();
    struct m6_router *provider = nodes[0].router, *seeker = nodes[2].router;

    assert(m6_share_search(seeker, "alps", false, 1, clock_now) == M6_SHARE_UNSUPPORTED);
    for (int i = 0; i < NODES; i++) {
        hosts[i] = (struct m6_share_host){.context = &nodes[i],
                                          .read = on_read,
                                          .found = on_found,
                                          .write = on_write,
                                          .end = on_end};
        m6_share_set_host(nodes[i].router, &hosts[i]);
    }
    m6_share_digest((const uint8_t *)"abc", 3, object.digest);
    assert(memcmp(object.digest, "\xba\x78\x16\xbf", 4) == 0);
    assert(m6_share_publish(provider, &object, (const char *const[]){"Alps"}, 1, clock_now) ==
           M6_SHARE_OK);
    wait_seconds(10);
    assert(m6_share_is_announced(provider, object.name));

    assert(m6_share_search(seeker, "alps", false, 1, clock_now) == M6_SHARE_OK);
    wait_seconds(10);
    assert(shared.ended[1] == 1 && same(shared.found.name, object.name) && shared.found.size == 3);
    assert(m6_share_retrieve(seeker, &shared.found, 2, clock_now) == M6_SHARE_OK);
    wait_seconds(10);
    assert(shared.ended[2] == 1 && same(shared.written, "abc"));

    assert(m6_share_search(seeker, "other.txt", true, 3, clock_now) == M6_SHARE_OK);
    m6_share_cancel(seeker, 3, clock_now);
    assert(shared.ended[3] == 1);
    assert(m6_share_withdraw(provider, object.name, clock_now) == M6_SHARE_OK);
    assert(m6_share_withdraw(provider, object.name, clock_now) == M6_SHARE_NOT_FOUND);
    end_row();
}

int main(int count, char **arguments)
{
    assert(count == 2);
    /* The last line tells what was being checked. */
    setvbuf(stdout, NULL, _IONBF, 0);
    check_names();
    check_addresses();
    check_parameters(arguments[1]);

    start_row("aodv6");
    check_discovery();
    check_faults();
    end_row();

    check_gateway("aodv6", 0);
    check_gateway("aodv4", 0);
    check_gateway("heat", 1);
    check_gateway("heat4", 1);
    check_gateway("tree", 3);
    check_autoconfiguration();
    check_sharing("tree");
    check_sharing("orion");
    return 0;
}
