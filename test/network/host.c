/* What each router's host does: memory, sending, delivering, and answering its questions. */
#include "private.h"

#include <malloc.h>
#include <stdlib.h>

static int node_of(void *context)
{
    return (int)((struct node *)context - net.nodes);
}

bool net_allocation_fails(void)
{
    net.allocations++;
    return net_chance(net.failed_allocation_percent) ||
           (net.allocations >= net.first_failed_allocation &&
            net.allocations <= net.last_failed_allocation);
}

static void *on_allocate(void *context, size_t size)
{
    struct node *node = context;
    void *memory = net_allocation_fails() ? NULL : malloc(size);

    net.live_blocks += memory != NULL;
    node->bytes += malloc_usable_size(memory);
    if (node->bytes > node->most_bytes)
        node->most_bytes = node->bytes;
    return memory;
}

static void on_release(void *context, void *memory)
{
    ((struct node *)context)->bytes -= malloc_usable_size(memory);
    net.live_blocks--;
    free(memory);
}

static uint32_t on_random(void *context)
{
    (void)context;
    return net_random(UINT32_MAX);
}

static void on_send_message(void *context, const struct m6_message *message)
{
    bool is_wired = message->link.iface == M6_UPLINK;
    struct sent *sent = malloc(sizeof *sent + message->length);

    *sent = (struct sent){.at = net.now,
                          .from = node_of(context),
                          .to = message->broadcast ? EVERYONE
                                : is_wired         ? message->dest.bytes[15]
                                                   : message->link.bytes[0],
                          .source = message->source,
                          .dest = message->dest,
                          .iface = message->link.iface,
                          .hop_limit = message->hop_limit,
                          .port = message->port,
                          .length = message->length};
    memcpy(sent->bytes, message->bytes, message->length);
    sent->name = m6_protocol_name(net.protocol, message);
    /* The log's capacity doubles at each power of two. */
    if ((net.log_length & (net.log_length - 1)) == 0)
        net.log = realloc(net.log, (2 * net.log_length + 1) * sizeof(struct sent *));
    net.log[net.log_length++] = sent;
    if (!sent->name)
        net_fail("node %c sent a message that is malformed, or is not in the table's `messages`",
                 net_letter(sent->from));

    for (int to = 0; to < net.count; to++) {
        if (to == sent->to || (sent->to == EVERYONE && net.hears[sent->from][to] &&
                               net.facing[sent->from][to] == sent->iface))
            net_transmit((struct frame){
                .from = sent->from, .to = to, .message = sent, .is_wired = is_wired});
    }
}

static void multicast(int from, uint8_t iface, struct data *data)
{
    data_fate(data)->times_sent[from]++;
    for (int to = 0; to < net.count; to++) {
        if (net.hears[from][to] && net.facing[from][to] == iface)
            net_transmit((struct frame){.from = from, .to = to, .data = data_copy(data)});
    }
    data_free(data);
}

static void on_forward(void *context, struct m6_packet *packet, const struct m6_hop *hop)
{
    int from = node_of(context);
    int to = hop->link.bytes[0];
    struct data *data = (struct data *)packet;
    size_t size =
        (net.protocol->is_ipv4 ? M6_IPV4_HEADER_SIZE : M6_IPV6_HEADER_SIZE) + packet->length;

    if (size > NET_MTU)
        net_fail("node %c forwarded a packet of %zu bytes, which exceeds the MTU; see m6_room_on()",
                 net_letter(from), size);
    if (hop->link.length == 0) {
        multicast(from, hop->link.iface, data);
        return;
    }
    if (to >= NET_MAX_NODES || hop->link.iface != net.facing[from][to])
        net_fail("node %c forwarded a packet to a link that does not exist", net_letter(from));
    data->has_left[from] = true;
    net_transmit((struct frame){.from = from, .to = to, .data = data});
}

static void on_deliver(void *context, struct m6_packet *packet)
{
    struct data *data = (struct data *)packet;
    struct fate *fate = data_fate(data);

    if (fate->digest && data_digest(data) != fate->digest)
        net_fail("node %c delivered a packet whose payload has changed, or that still has a header "
                 "of the protocol",
                 net_letter(node_of(context)));
    fate->times_received[node_of(context)]++;
    if (fate->delivered++ == 0) {
        memcpy(fate->path, data->path, sizeof fate->path);
        fate->ended = net.now;
        fate->last_node = node_of(context);
    }
    data_free(data);
}

/* The internet routes a prefix to the gateway whose own address is in that prefix. */
static int gateway_for(const struct m6_addr *dest)
{
    for (int node = 0; node < net.count; node++) {
        if (net.nodes[node].has_uplink &&
            m6_addr_shares_prefix(dest, &net.nodes[node].interfaces[0].addresses[0],
                                  net.nodes[node].interfaces[0].prefix_lengths[0]))
            return node;
    }
    return INTERNET;
}

/* The first gateway's prefix, when no gateway has it and the sender has another. */
static bool is_of_stopped_gateway(const struct m6_addr *dest)
{
    const struct m6_interface *first = &net.nodes[A].interfaces[0];

    return m6_addr_shares_prefix(dest, &first->addresses[0], first->prefix_lengths[0]);
}

static void on_drop(void *context, struct m6_packet *packet, enum m6_drop_cause cause);

static void on_hand_out(void *context, struct m6_packet *packet, const struct m6_addr *peer)
{
    int to = peer ? peer->bytes[15] % net.count : gateway_for(&packet->dest);

    if (!net.nodes[node_of(context)].has_uplink)
        net_fail("node %c called m6_hand_out(), but is not a gateway",
                 net_letter(node_of(context)));
    if (to == INTERNET && is_of_stopped_gateway(&packet->dest)) {
        on_drop(context, packet, M6_DROP_NO_ROUTE);
        return;
    }
    if (to == INTERNET) {
        on_deliver(context, packet);
        return;
    }
    data_extend_path((struct data *)packet, '-');
    net_transmit((struct frame){.from = node_of(context),
                                .to = to,
                                .data = (struct data *)packet,
                                .is_wired = true,
                                .is_tunnelled = peer});
}

static void on_drop(void *context, struct m6_packet *packet, enum m6_drop_cause cause)
{
    data_drop((struct data *)packet, node_of(context), cause);
}

static struct m6_packet *on_recall(void *context, const struct m6_link *link)
{
    return net_recall(node_of(context), link->bytes[0]);
}

static void on_assign(void *context, const struct m6_addr *addresses, size_t count)
{
    struct node *node = context;

    assert_true(count <= 2);
    memset(node->assigned, 0, sizeof node->assigned);
    memcpy(node->assigned, addresses, count * sizeof *addresses);
}

static void on_retain(void *context, const struct m6_addr *addresses, size_t count)
{
    ((struct node *)context)->retained = count > 0 ? addresses[count - 1] : (struct m6_addr){{0}};
}

static void on_note(void *context, enum m6_event event, const struct m6_addr *subject)
{
    if (!subject && event != M6_EVENT_RATE_LIMITED && event != M6_EVENT_TABLE_FULL)
        net_fail("node %c called m6_note() for \"%s\" without an address",
                 net_letter(node_of(context)), m6_event_name(event));
}

static bool on_position(void *context, struct m6_position *position)
{
    const struct node *node = context;

    *position = node->position;
    return node->has_position;
}

static int on_queue_length(void *context, uint8_t iface)
{
    int node = node_of(context);
    int length = net.nodes[node].extra_queue_length;

    for (const struct frame *frame = net.frames; frame; frame = frame->next)
        length += frame->data && frame->from == node && !frame->is_wired && !frame->is_duplicate &&
                  net.facing[node][frame->to] == iface;
    return length;
}

static bool on_battery(void *context, struct m6_battery *battery)
{
    const struct node *node = context;

    if (node->battery.capacity > 0)
        *battery = node->battery;
    return node->battery.capacity > 0;
}

struct m6_host net_host_of(struct node *node)
{
    struct m6_host host = {.context = node,
                           .allocate = on_allocate,
                           .release = on_release,
                           .random = on_random,
                           .send_message = on_send_message,
                           .forward = on_forward,
                           .deliver = on_deliver,
                           .hand_out = on_hand_out,
                           .drop = on_drop,
                           .recall = on_recall,
                           .assign = on_assign,
                           .retain = on_retain,
                           .note = on_note,
                           .position = on_position,
                           .queue_length = on_queue_length,
                           .battery = on_battery};

    data_offer_editing(&host);
    return host;
}
