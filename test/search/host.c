#include "host.h"

#include "arena.h"
#include "set.h"

#include <manet6/internal.h>

#define PAYLOAD 16

/* Packets are in the arena too, so those that a router holds are part of its snapshot. */
struct data {
    struct m6_packet packet;
    uint8_t bytes[160];
};

static struct set frames;
static int running_node;
static struct sent *outbox;

static struct m6_router *router(void)
{
    return arena_first_block();
}

static struct m6_addr address_of(int node)
{
    return node == INTERNET ? (struct m6_addr){{0x3f, 0xff, [15] = 1}}
                            : (struct m6_addr){{0xfd, [15] = (uint8_t)(node + 1)}};
}

static struct m6_link link_to(uint32_t node)
{
    return (struct m6_link){0, 1, {(uint8_t)node}};
}

static void transmit(struct frame *frame, const uint8_t *bytes, size_t length)
{
    bool is_new;

    if (outbox->count == MAX_SENT || length > MTU)
        give_up("a router sent too much at once");
    frame->sent_at = router()->now;
    frame->from = (uint8_t)running_node;
    frame->length = (uint16_t)length;
    memcpy(frame->bytes, bytes, length);
    outbox->frames[outbox->count++] =
        set_add(&frames, frame, offsetof(struct frame, bytes) + length, &is_new);
}

static void on_send_message(void *context, const struct m6_message *message)
{
    struct frame frame = {.source = message->source,
                          .dest = message->dest,
                          .port = message->port,
                          .is_broadcast = message->broadcast,
                          .hop_limit = message->hop_limit};

    (void)context;
    if (message->link.iface == M6_UPLINK)
        return;
    for (; frame.to < options.nodes; frame.to++) {
        if (message->broadcast ? frame.to != running_node : frame.to == message->link.bytes[0])
            transmit(&frame, message->bytes, message->length);
    }
}

static void on_forward(void *context, struct m6_packet *packet, const struct m6_hop *hop)
{
    struct frame frame = {.source = packet->source,
                          .dest = packet->dest,
                          .to = hop->link.bytes[0],
                          .hop_limit = packet->hop_limit,
                          .next_header = packet->next_header,
                          .reroutes = packet->reroutes};

    (void)context;
    transmit(&frame, ((struct data *)packet)->bytes, packet->length);
    arena_release(packet);
}

static void *on_allocate(void *context, size_t size)
{
    (void)context;
    return arena_allocate(size);
}

static void on_release(void *context, void *memory)
{
    (void)context;
    arena_release(memory);
}

/* With one value, timers of different nodes fall due together, and fire in every order. */
static uint32_t on_random(void *context)
{
    (void)context;
    return UINT32_MAX / 100 * (uint32_t)options.jitter_percent;
}

static void on_end(void *context, struct m6_packet *packet)
{
    on_release(context, packet);
}

static void on_hand_out(void *context, struct m6_packet *packet, const struct m6_addr *peer)
{
    (void)peer;
    on_end(context, packet);
}

static void on_drop(void *context, struct m6_packet *packet, enum m6_drop_cause cause)
{
    (void)cause;
    on_end(context, packet);
}

static void on_peek(void *context, const struct m6_packet *packet, uint8_t *bytes, size_t count)
{
    (void)context;
    memcpy(bytes, ((const struct data *)packet)->bytes, count);
}

static void on_edit(void *context, struct m6_packet *packet, size_t front, size_t back,
                    const uint8_t *bytes, size_t count)
{
    struct data *data = (struct data *)packet;
    size_t kept = packet->length - front - back;

    (void)context;
    if (count + kept > sizeof data->bytes)
        give_up("a data packet has grown too long");
    memmove(data->bytes + count, data->bytes + front, kept);
    if (count > 0)
        memcpy(data->bytes, bytes, count);
    packet->length = (uint32_t)(count + kept);
    memset(data->bytes + packet->length, 0, sizeof data->bytes - packet->length);
}

static struct m6_packet *on_create(void *context)
{
    return on_allocate(context, sizeof(struct data));
}

static struct m6_packet *on_copy(void *context, const struct m6_packet *packet)
{
    struct m6_packet *copy = memcpy(on_create(context), packet, sizeof(struct data));

    copy->next = NULL;
    return copy;
}

static void on_append(void *context, struct m6_packet *packet, const struct m6_packet *tail)
{
    (void)context, (void)packet, (void)tail;
    give_up("a router reassembles a packet, but none is big enough for fragments");
}

/* Every frame is already on the air, and fails or arrives by itself. */
static struct m6_packet *on_recall(void *context, const struct m6_link *link)
{
    (void)context, (void)link;
    return NULL;
}

static void on_addresses(void *context, const struct m6_addr *addresses, size_t count)
{
    (void)context, (void)addresses, (void)count;
}

static void on_note(void *context, enum m6_event event, const struct m6_addr *subject)
{
    (void)context, (void)event, (void)subject;
}

void host_create(int node, m6_time now, struct sent *sent)
{
    static const struct m6_host host = {.allocate = on_allocate,
                                        .release = on_release,
                                        .random = on_random,
                                        .send_message = on_send_message,
                                        .forward = on_forward,
                                        .deliver = on_end,
                                        .hand_out = on_hand_out,
                                        .drop = on_drop,
                                        .discard = on_end,
                                        .peek = on_peek,
                                        .edit = on_edit,
                                        .create = on_create,
                                        .copy = on_copy,
                                        .append = on_append,
                                        .recall = on_recall,
                                        .assign = on_addresses,
                                        .retain = on_addresses,
                                        .note = on_note};
    struct m6_config config = m6_config_preset(options.protocol, M6_PRESET_BEST);
    struct m6_interface interface = {.routing = true,
                                     .has_feedback = options.feedback,
                                     .mtu = MTU,
                                     .address_count = 1,
                                     .addresses = {address_of(node)},
                                     .prefix_lengths = {64},
                                     .link_local = {{0xfe, 0x80, [15] = (uint8_t)(node + 1)}}};

    running_node = node;
    outbox = sent;
    if (m6_router_create(options.protocol, &host, &config, now) != router())
        give_up("a router could not be created");
    m6_router_set_interface(router(), 0, &interface, now);
}

static struct m6_packet *packet_of(const struct frame *frame)
{
    struct m6_packet *packet = on_create(NULL);

    packet->source = frame->source;
    packet->dest = frame->dest;
    packet->hop_limit = frame->hop_limit;
    packet->next_header = frame->next_header;
    on_edit(NULL, packet, 0, 0, frame->bytes, frame->length);
    return packet;
}

static void pass_frame(struct event event)
{
    struct frame frame;

    /* A copy, because the set moves when the router sends. */
    memcpy(&frame, frame_of(event.subject), set_key_size(&frames, event.subject));

    struct m6_message message = {.link = link_to(event.kind == RECEIVE ? frame.from : frame.to),
                                 .port = frame.port,
                                 .broadcast = frame.is_broadcast,
                                 .source = frame.source,
                                 .dest = frame.dest,
                                 .hop_limit = frame.hop_limit,
                                 .bytes = frame.bytes,
                                 .length = frame.length};

    if (frame.port && event.kind == RECEIVE) {
        m6_router_hear(router(), &message, event.now);
    } else if (frame.port) {
        m6_router_message_failed(router(), &message, event.now);
    } else if (event.kind == RECEIVE) {
        m6_router_receive(router(), packet_of(&frame), &message.link, event.now);
    } else {
        struct m6_packet *packet = packet_of(&frame);

        packet->reroutes = frame.reroutes;
        m6_router_packet_failed(router(), packet, &message.link, event.now);
    }
}

static void send_packet(int dest, m6_time now)
{
    struct frame frame = {.source = address_of(running_node),
                          .dest = address_of(dest),
                          .length = PAYLOAD,
                          .hop_limit = 64,
                          .next_header = M6_NEXT_UDP};

    m6_router_send(router(), packet_of(&frame), now);
}

void host_pass(int node, struct event event, struct sent *sent)
{
    struct m6_addr uplink = {{0x3f, 0xff, [14] = 1, [15] = (uint8_t)node}};
    struct m6_link neighbor = link_to(event.subject);
    struct m6_router_internal *whole = m6_internal(router());

    running_node = node;
    outbox = sent;
    switch ((enum event_kind)event.kind) {
    case RECEIVE:
    case FAILED:
        pass_frame(event);
        break;
    case ACKED:
        m6_router_frame_acked(router(), &neighbor, event.now);
        break;
    case SEND:
        send_packet((int)event.subject, event.now);
        break;
    case UPLINK:
        m6_router_set_uplink(router(), event.subject ? &uplink : NULL, event.now);
        break;
    case TIMER:
        m6_router_advance(router(), event.now);
        break;
    case REBOOT:
        m6_router_reboot(router(), event.now);
        break;
    }
    /* Counters decide nothing, but would make equal states differ. */
    memset(whole->events, 0, sizeof whole->events);
    memset(whole->counters, 0, sizeof whole->counters);
}

int host_next_hop(int dest)
{
    struct m6_addr address = address_of(dest);
    struct m6_hop hop;

    return m6_router_next_hop(router(), &address, &hop) ? hop.link.bytes[0] : NOBODY;
}

m6_time host_deadline(void)
{
    return m6_router_deadline(router());
}

const struct frame *frame_of(uint32_t id)
{
    return set_key(&frames, id);
}

const char *frame_name(const struct frame *frame)
{
    struct m6_message message = {.port = frame->port,
                                 .broadcast = frame->is_broadcast,
                                 .source = frame->source,
                                 .bytes = frame->bytes,
                                 .length = frame->length};
    const char *name = frame->port ? m6_protocol_name(options.protocol, &message) : "data";

    return name ? name : "message";
}

int frame_compare(uint32_t a, uint32_t b)
{
    if (frame_of(a)->sent_at != frame_of(b)->sent_at)
        return frame_of(a)->sent_at < frame_of(b)->sent_at ? -1 : 1;
    if (frame_of(a)->length != frame_of(b)->length)
        return frame_of(a)->length - frame_of(b)->length;
    return memcmp(set_key(&frames, a), set_key(&frames, b), set_key_size(&frames, a));
}

void host_forget(void)
{
    set_clear(&frames);
}
