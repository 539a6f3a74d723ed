#include "wire.h"

enum {
    HELLO_HAS_GATEWAY = 0x80,
    HELLO_LISTS_SOURCE = 0x02, /* as if it were the last contributor */
    HELLO_ANSWERS_PROBES = 0x01,
    HEADER_IS_FRAGMENT = 0x80,
    HEADER_HAS_ANCHOR = 0x40,
    HEADER_REPAIRS = 0x07
};

_Static_assert(sizeof(double) == sizeof(uint64_t), "the field is an IEEE 754 double");

/* In a `struct m6_addr`, an IPv4 address is in the last four bytes. */
static uint8_t start_of_address(bool is_ipv4)
{
    return is_ipv4 ? M6_IPV4_AT : 0;
}

/* The leading bytes that all addresses share with `base` are left out. */
static bool parse_list(struct m6_reader *in, const struct m6_addr *base, uint8_t max_count,
                       struct heat_list *list)
{
    list->count = m6_read_u8(in);

    size_t shared = (size_t)m6_read_u8(in) + start_of_address(in->is_ipv4);

    if (list->count > max_count || shared >= sizeof *base ||
        list->count * (sizeof *base - shared) > HEAT_MAX_FULL_ADDRESSES * sizeof *base)
        return false;
    for (uint8_t i = 0; i < list->count; i++) {
        const uint8_t *rest = m6_read_bytes(in, sizeof *base - shared);

        if (!rest)
            return false;
        list->at[i] = *base;
        memcpy(list->at[i].bytes + shared, rest, sizeof *base - shared);
        if (!m6_addr_is_routable(&list->at[i]))
            return false;
    }
    return true;
}

uint8_t m6_heat_list_shared(const struct heat_list *list, const struct m6_addr *base)
{
    uint8_t shared = sizeof *base - 1;

    for (uint8_t i = 0; i < list->count; i++) {
        while (memcmp(&list->at[i], base, shared) != 0)
            shared--;
    }
    return shared;
}

static void write_list(struct m6_writer *out, const struct m6_addr *base,
                       const struct heat_list *list)
{
    uint8_t shared =
        (uint8_t)m6_max(m6_heat_list_shared(list, base), start_of_address(out->is_ipv4));

    m6_write_u8(out, list->count);
    m6_write_u8(out, (uint8_t)(shared - start_of_address(out->is_ipv4)));
    for (uint8_t i = 0; i < list->count; i++)
        m6_write_bytes(out, list->at[i].bytes + shared, sizeof *base - shared);
}

static bool parse_routable(struct m6_reader *in, struct m6_addr *addr)
{
    *addr = m6_read_addr(in);
    return m6_addr_is_routable(addr);
}

static bool parse_hello(struct m6_reader *in, const struct m6_addr *sender,
                        struct heat_message *message)
{
    struct heat_hello *hello = &message->hello;
    uint8_t flags = m6_read_u8(in);

    *hello = (struct heat_hello){.answers_probes = flags & HELLO_ANSWERS_PROBES};
    hello->hops = m6_read_u8(in);
    hello->epoch = m6_read_u32(in);

    uint64_t bits = m6_read_u64(in);

    memcpy(&hello->field, &bits, sizeof bits);
    if (!(hello->field >= 0 && hello->field <= 1) ||
        (flags & HELLO_HAS_GATEWAY && !parse_routable(in, &hello->gateway)) ||
        !parse_list(in, sender, HEAT_MAX_CONTRIBUTORS, &message->list))
        return false;
    if (flags & HELLO_LISTS_SOURCE && message->list.count > 0)
        hello->source = message->list.at[--message->list.count];
    return true;
}

static void write_hello(struct m6_writer *out, const struct m6_addr *sender,
                        const struct heat_message *message)
{
    const struct heat_hello *hello = &message->hello;
    bool has_gateway = !m6_addr_is_unspecified(&hello->gateway);
    bool lists_source =
        !m6_addr_is_unspecified(&hello->source) && message->list.count < HEAT_MAX_CONTRIBUTORS;
    struct heat_list list;
    uint64_t bits;

    list.count = message->list.count;
    memcpy(list.at, message->list.at, list.count * sizeof *list.at);
    if (lists_source)
        list.at[list.count++] = hello->source;
    memcpy(&bits, &hello->field, sizeof bits);
    m6_write_u8(out, (uint8_t)((has_gateway ? HELLO_HAS_GATEWAY : 0) |
                               (lists_source ? HELLO_LISTS_SOURCE : 0) |
                               (hello->answers_probes ? HELLO_ANSWERS_PROBES : 0)));
    m6_write_u8(out, hello->hops);
    m6_write_u32(out, hello->epoch);
    m6_write_u64(out, bits);
    if (has_gateway)
        m6_write_addr(out, &hello->gateway);
    write_list(out, sender, &list);
}

static bool parse_announce(struct m6_reader *in, struct heat_announce *announce)
{
    announce->anchor_count = m6_read_u8(in);
    announce->key = m6_read_u64(in);
    if (announce->anchor_count > HEAT_MAX_ANCHORS || !parse_routable(in, &announce->node))
        return false;
    for (uint8_t i = 0; i < announce->anchor_count; i++) {
        if (!parse_routable(in, &announce->anchors[i]))
            return false;
    }
    return true;
}

static void write_announce(struct m6_writer *out, const struct heat_announce *announce)
{
    m6_write_u8(out, announce->anchor_count);
    m6_write_u64(out, announce->key);
    m6_write_addr(out, &announce->node);
    for (uint8_t i = 0; i < announce->anchor_count; i++)
        m6_write_addr(out, &announce->anchors[i]);
}

static bool parse_seek(struct m6_reader *in, struct heat_seek *seek)
{
    seek->id = m6_read_u32(in);
    return parse_routable(in, &seek->seeker) && parse_routable(in, &seek->target);
}

static bool parse_path(struct m6_reader *in, const struct m6_addr *base, struct heat_list *path)
{
    return parse_list(in, base, HEAT_MAX_HOPS, path) && path->count > 0;
}

static bool parse_body(struct m6_reader *in, const struct m6_addr *source,
                       struct heat_message *message)
{
    message->type = (enum heat_type)m6_read_u8(in);
    message->list.count = 0;
    switch (message->type) {
    case HEAT_HELLO:
        return parse_hello(in, source, message);
    case HEAT_ANNOUNCE:
        return parse_announce(in, &message->announce) &&
               parse_path(in, &message->announce.node, &message->list);
    case HEAT_REQUEST:
        message->requested_epoch = m6_read_u32(in);
        return true;
    case HEAT_SEEK:
        return parse_seek(in, &message->seek);
    case HEAT_FOUND:
        return parse_seek(in, &message->seek) &&
               parse_path(in, &message->seek.target, &message->list);
    case HEAT_CLAIM:
    case HEAT_CLAIM_ACK:
        message->claim.key = m6_read_u64(in);
        return parse_routable(in, &message->claim.node);
    default:
        return false;
    }
}

bool m6_heat_wire_parse(const uint8_t *bytes, size_t length, const struct m6_addr *source,
                        struct heat_message *message)
{
    struct m6_reader in = {.at = bytes, .left = length, .is_ipv4 = m6_addr_is_ipv4(source)};

    return parse_body(&in, source, message) && !in.overrun && in.left == 0;
}

size_t m6_heat_wire_write(const struct heat_message *message, const struct m6_addr *source,
                          uint8_t bytes[HEAT_MAX_SIZE])
{
    struct m6_writer out = {.capacity = HEAT_MAX_SIZE, .is_ipv4 = m6_addr_is_ipv4(source)};

    out.start = bytes;
    m6_write_u8(&out, (uint8_t)message->type);
    if (message->type == HEAT_HELLO) {
        write_hello(&out, source, message);
    } else if (message->type == HEAT_ANNOUNCE) {
        write_announce(&out, &message->announce);
        write_list(&out, &message->announce.node, &message->list);
    } else if (message->type == HEAT_REQUEST) {
        m6_write_u32(&out, message->requested_epoch);
    } else if (message->type == HEAT_SEEK || message->type == HEAT_FOUND) {
        m6_write_u32(&out, message->seek.id);
        m6_write_addr(&out, &message->seek.seeker);
        m6_write_addr(&out, &message->seek.target);
        if (message->type == HEAT_FOUND)
            write_list(&out, &message->seek.target, &message->list);
    } else {
        m6_write_u64(&out, message->claim.key);
        m6_write_addr(&out, &message->claim.node);
    }
    return out.length;
}

const char *m6_heat_wire_name(const uint8_t *bytes, size_t length, const struct m6_addr *source,
                              bool broadcast)
{
    static const char *const names[] = {
        [HEAT_HELLO] = "hello",        [HEAT_ANNOUNCE] = "announce", [HEAT_REQUEST] = "request",
        [HEAT_SEEK] = "seek",          [HEAT_FOUND] = "found",       [HEAT_CLAIM] = "claim",
        [HEAT_CLAIM_ACK] = "claim_ack"};
    struct heat_message message;

    if (!m6_heat_wire_parse(bytes, length, source, &message))
        return NULL;
    return message.type == HEAT_HELLO && !broadcast ? "answer" : names[message.type];
}

size_t m6_heat_header_parse(const uint8_t *bytes, size_t length, const struct m6_addr *source,
                            const struct m6_addr *dest, struct heat_header *header)
{
    size_t size = heat_header_is_ours(bytes, length) ? 8 + 8 * (size_t)bytes[1] : SIZE_MAX;

    if (size > length)
        return 0;

    struct m6_reader in = {.at = bytes + 6, .left = size - 6, .is_ipv4 = m6_addr_is_ipv4(source)};
    bool is_record = bytes[4] == HEAT_RECORD;

    header->next_header = bytes[0];
    header->segments_left = bytes[3];
    header->type = is_record ? HEAT_RECORD : HEAT_FORWARD;
    header->is_fragment = bytes[5] & HEADER_IS_FRAGMENT;
    header->repairs = bytes[5] & HEADER_REPAIRS;
    header->anchor = (struct m6_addr){{0}};
    header->key = 0;
    if (bytes[4] != header->type || !parse_path(&in, is_record ? source : dest, &header->path))
        return 0;
    if (bytes[5] & HEADER_HAS_ANCHOR) {
        if (!parse_routable(&in, &header->anchor))
            return 0;
        header->key = is_record ? m6_read_u64(&in) : 0;
    }
    return !in.overrun && header->segments_left < (is_record ? 1 : header->path.count) ? size : 0;
}

size_t m6_heat_header_write(const struct heat_header *header, const struct m6_addr *source,
                            const struct m6_addr *dest, uint8_t bytes[HEAT_MAX_SIZE])
{
    struct m6_writer out = {.capacity = HEAT_MAX_SIZE, .is_ipv4 = m6_addr_is_ipv4(source)};
    bool has_anchor = !m6_addr_is_unspecified(&header->anchor);

    out.start = bytes;
    m6_write_u8(&out, header->next_header);
    m6_write_u8(&out, 0);
    m6_write_u8(&out, HEAT_ROUTING_TYPE);
    m6_write_u8(&out, header->segments_left);
    m6_write_u8(&out, (uint8_t)header->type);
    m6_write_u8(&out, (uint8_t)((header->is_fragment ? HEADER_IS_FRAGMENT : 0) |
                                (has_anchor ? HEADER_HAS_ANCHOR : 0) | header->repairs));
    write_list(&out, header->type == HEAT_RECORD ? source : dest, &header->path);
    if (has_anchor)
        m6_write_addr(&out, &header->anchor);
    if (has_anchor && header->type == HEAT_RECORD)
        m6_write_u64(&out, header->key);
    while (out.length % 8 != 0)
        m6_write_u8(&out, 0);
    bytes[1] = (uint8_t)(out.length / 8 - 1);
    return out.length;
}
