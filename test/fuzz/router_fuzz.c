/*
 * libFuzzer's entry for the protocol that `m6_plugin` names. The input is a script of frames and
 * time steps for a few routers. The script can change and replay the routers' own frames, so it
 * reaches the code behind parsers and handshakes. The test network checks what the routers send,
 * and checks for leaks.
 */
#include "../network/private.h"
#include "script.h"

#include <stdlib.h>

/* This node has no router, so it never answers. */
#define STRANGER NODES
#define LONGEST_RUN (150 * M6_SECOND)
#define PACKETS_KEPT 16
#define MOST_PAYLOAD (NET_MTU - M6_IPV6_HEADER_SIZE)
#define RANGE 250

struct m6_reader fuzz_script;
static struct {
    struct data *data;
    int heard_by;
    struct m6_link from;
} kept[PACKETS_KEPT];
static size_t packets_heard;

static struct m6_addr next_address(void)
{
    uint8_t choice = next_byte();
    int node = choice / 8 % (STRANGER + 1);

    switch (choice % 8) {
    case 0:
        return net_addr(node);
    case 1:
        return net_link_local(node);
    case 2:
    case 3:
        return net.nodes[node].assigned[choice % 2];
    case 4:
        return net_addr(INTERNET);
    case 5:
        return net_uplink_addr(node);
    case 6:
        return (struct m6_addr){{0xff, node % 2 ? 0x02 : 0x05, [15] = 1}};
    default:
        return m6_read_addr(&fuzz_script);
    }
}

/* Overwrites some bytes or addresses, and may change the length. Returns the new length. */
static size_t alter(uint8_t bytes[MOST_PAYLOAD], size_t length)
{
    uint8_t plan = next_byte();

    if (plan & 0x80)
        length = m6_read_u16(&fuzz_script) % (MOST_PAYLOAD + 1);
    for (int i = 0; i < (plan & 7); i++) {
        uint8_t at = next_byte();

        bytes[at] = next_byte();
    }
    if (plan & 8) {
        struct m6_addr addr = next_address();
        size_t start = m6_addr_is_ipv4(&addr) ? M6_IPV4_AT : 0;

        memcpy(bytes + next_byte(), addr.bytes + start, sizeof addr - start);
    }
    return length;
}

static size_t take_bytes(uint8_t bytes[MOST_PAYLOAD])
{
    size_t length = next_byte();

    for (size_t i = 0; i < length; i++)
        bytes[i] = next_byte();
    return length;
}

static void hear(struct m6_message message, const uint8_t *bytes)
{
    int node = next_node();
    int from = next_byte() % (STRANGER + 2);
    /* Of the exact size, so that the sanitizer sees any read beyond it. */
    uint8_t *exact = malloc(message.length ? message.length : 1);

    message.bytes = memcpy(exact, bytes, message.length);
    message.link = from > STRANGER ? (struct m6_link){.iface = M6_UPLINK} : net_link_to(node, from);
    m6_router_hear(net_router(node), &message, net.now);
    free(exact);
}

static void invent_message(void)
{
    uint8_t bytes[MOST_PAYLOAD];
    uint8_t kind = next_byte();
    /* The ports of the protocol, of link probes, and of file sharing. */
    uint16_t ports[M6_MAX_PORTS] = {0};
    size_t port_count = m6_protocol_ports(net.protocol, ports);
    struct m6_message message = {.port = ports[kind & 1                     ? 1
                                               : kind & 4 && port_count > 2 ? 2
                                                                            : 0],
                                 .broadcast = kind & 2,
                                 .hop_limit = next_byte()};

    message.source = next_address();
    message.dest = next_address();
    message.length = take_bytes(bytes);
    hear(message, bytes);
}

static void replay_message(void)
{
    if (net.log_length == 0)
        return;

    const struct sent *sent = net.log[net.log_length - 1 - next_byte() % net.log_length];
    uint8_t bytes[MOST_PAYLOAD] = {0};
    struct m6_message message = {.port = sent->port,
                                 .broadcast = sent->to == EVERYONE,
                                 .source = next_byte() & 1 ? next_address() : sent->source,
                                 .dest = sent->dest,
                                 .hop_limit = sent->hop_limit};

    message.length = alter(memcpy(bytes, sent->bytes, sent->length), sent->length);
    hear(message, bytes);
}

static void invent_header(struct m6_packet *packet)
{
    packet->source = next_address();
    packet->dest = next_address();
    packet->hop_limit = next_byte();
    packet->next_header = next_byte();
}

/* From a neighbour, from the node's own host or uplink, or through another gateway's tunnel. */
static void hand_over(const struct m6_packet *packet, uint8_t *bytes, int node,
                      const struct m6_link *from)
{
    struct data *data =
        data_copy(&(struct data){.packet = *packet, .number = SIZE_MAX, .bytes = bytes});
    uint8_t way = next_byte();
    struct m6_addr peer = net_uplink_addr(way / 4 % (STRANGER + 1));

    if (way % 4 == 3)
        m6_router_take_from_peer(net_router(node), &data->packet, &peer, net.now);
    else if (way % 4 == 2)
        m6_router_send(net_router(node), &data->packet, net.now);
    else
        net_receive_data(node, data, from);
}

static void invent_packet(void)
{
    uint8_t bytes[MOST_PAYLOAD];
    struct m6_packet packet = {.length = (uint32_t)take_bytes(bytes)};
    int node = next_node();
    struct m6_link from = net_link_to(node, next_byte() % (STRANGER + 1));

    invent_header(&packet);
    hand_over(&packet, bytes, node, &from);
}

static void replay_packet(void)
{
    size_t slot = (packets_heard - 1 - next_byte()) % PACKETS_KEPT;
    const struct data *old = kept[slot].data;

    if (!old)
        return;

    /* IPv4's header leaves more room than MOST_PAYLOAD. */
    uint8_t bytes[NET_MTU] = {0};
    struct m6_packet packet = old->packet;
    struct m6_link from = kept[slot].from;

    packet.length = (uint32_t)alter(memcpy(bytes, old->bytes, packet.length), packet.length);
    if (next_byte() & 1)
        invent_header(&packet);
    hand_over(&packet, bytes, next_byte() & 1 ? next_node() : kept[slot].heard_by, &from);
}

static void keep(int node, const struct data *data, const struct m6_link *from)
{
    size_t slot = packets_heard++ % PACKETS_KEPT;

    if (kept[slot].data)
        data_free(kept[slot].data);
    kept[slot].data = data_copy(data);
    kept[slot].heard_by = node;
    kept[slot].from = *from;
}

static void send_packet(void)
{
    struct m6_addr dest = next_address();
    uint8_t kind = next_byte();
    struct parcel parcel = {.from = kind & 1 ? INTERNET : next_node(),
                            .gateway = kind & 2 ? E : A,
                            .next_header = kind & 4 ? M6_NEXT_TCP : M6_NEXT_UDP,
                            .length = MOST_PAYLOAD - (size_t)(kind / 8) * 46,
                            .dest = &dest};

    if (parcel.from != INTERNET && kind & 2 &&
        m6_addr_is_routable(&net.nodes[parcel.from].retained))
        parcel.source = &net.nodes[parcel.from].retained;

    size_t number = net_post(parcel);

    /* A forged fragment may become part of the packet, which is no fault of the router. */
    net.fates[number].digest = 0;
}

static void pass_time(void)
{
    m6_time steps = next_byte();

    net_run(m6_min(steps * steps * M6_MS / 2, LONGEST_RUN - net.now));
}

static void change_link(void)
{
    int a = next_node();
    int b = next_node();
    uint8_t state = next_byte();

    net.hears[a][b] = a != b && (state & 1);
    net.hears[b][a] = a != b && (state & 2);
    net.signals[a][b] = net.signals[b][a] = (int8_t) - (state / 4 * 2);
}

static void disturb_node(void)
{
    int node = next_node();
    uint8_t how = next_byte();
    bool is_on = how & 4;

    if (how % 4 == 0) {
        m6_router_reboot(net_router(node), net.now);
    } else if (how % 4 == 1) {
        net_set_uplink(node, is_on);
    } else if (how % 4 == 2) {
        net.nodes[node].interfaces[0].routing = is_on;
        net_set_feedback(node, how & 8);
    } else {
        net.failed_allocation_percent = is_on ? how / 8 : 0;
    }
}

/* Changes a flag, or makes a limit so small that its table becomes full. */
static void change_parameter(void)
{
    int index = (int)(next_byte() % m6_param_count(net.protocol));
    const struct m6_param *param = m6_param_at(net.protocol, (size_t)index);

    if (param->unit == M6_UNIT_FLAG || param->unit == M6_UNIT_COUNT)
        net_set(index, m6_min(m6_max(next_byte() % 4, param->min), param->max));
}

/* Nodes may share a position, which tests code that divides by a distance. */
static void move_node(void)
{
    int node = next_node();
    uint8_t place = next_byte();

    net_place(node, (place & 15) * RANGE / 4.0, (place >> 4) * RANGE / 8.0);
}

static void change_queue(void)
{
    int node = next_node();

    net.nodes[node].extra_queue_length = next_byte();
}

static void change_battery(void)
{
    int node = next_node();
    uint8_t capacity = next_byte();

    net.nodes[node].battery =
        (struct m6_battery){.remaining = capacity * (next_byte() / 255.0), .capacity = capacity};
}

static void start_network(void)
{
    static const double places[NODES][2] = {{0, 0}, {200, 0}, {300, 150}, {400, 0}, {600, 0}};

    net_start_with(m6_plugin, NODES, next_byte() & 1 ? M6_PRESET_CLASSIC : M6_PRESET_BEST);
    net.on_data = keep;
    net.least_signal = -85;
    net_set_uplink(A, true);
    /* D and E take the addresses of A and B before the links exist, which gives two conflicts. */
    if (net.protocol->autoconfigures) {
        net_replace_router(D, net.protocol, net_addr(A));
        net_replace_router(E, net.protocol, net_addr(B));
        net_run(4 * M6_SECOND);
    }
    /* The links are AB, BC, CD, DE and BD. */
    net_set_range(RANGE);
    for (int node = 0; node < NODES; node++)
        net_place(node, places[node][0], places[node][1]);
    net_run(2 * M6_SECOND);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    fuzz_step *steps[13] = {pass_time,     invent_message, replay_message,
                            invent_packet, replay_packet,  send_packet,
                            change_link,   disturb_node,   change_parameter};
    size_t step_count = 9;

    fuzz_script = (struct m6_reader){.at = bytes, .left = length};
    start_network();
#ifdef FUZZ_SHARING
    if (net.protocol->sharing)
        steps[step_count++] = fuzz_start_sharing();
#endif
    if (net.protocol->needs & M6_NEEDS_POSITION)
        steps[step_count++] = move_node;
    if (net.protocol->needs & M6_NEEDS_QUEUE_LENGTH)
        steps[step_count++] = change_queue;
    if (net.protocol->needs & M6_NEEDS_BATTERY)
        steps[step_count++] = change_battery;
    while (fuzz_script.left > 0)
        steps[next_byte() % step_count]();
    net_run(M6_SECOND);

    for (size_t slot = 0; slot < PACKETS_KEPT; slot++) {
        if (kept[slot].data)
            data_free(kept[slot].data);
        kept[slot].data = NULL;
    }
    packets_heard = 0;
    net_stop();
    return 0;
}
