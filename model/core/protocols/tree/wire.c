#include "wire.h"

#include "../../mip6/wire.h"

enum {
    HEADER_IS_FRAGMENT = 0x80,
    HEADER_IS_INSIDE = 0x40,
    HEADER_IS_DESCENDING = 0x20,
    HEADER_IS_GUIDED = 0x10,
    HEADER_DETOURS = 0x03
};

/* Numbers in the flags byte, and a flag that only the wire has. */
enum {
    PATH_COST_BITS = 0x1f, /* 0 for none; else 1 + the half hops above cost_of_depth() */
    LINK_COST_BITS = 0x1c, /* the transmissions beyond the first */
    LINK_COST_SHIFT = 2,
    SPAN_BITS = 0x03,
    SHARED_DEPTH_BITS = 0x1e,
    /* A heartbeat in a stand-in's tree says "adrift", so that routers that know none stay away. */
    STAND_IN_HAS_ROOM = 0x20
};

/* The optional fields of a message, in their order on the wire. */
enum field {
    DIGIT = 1 << 0,
    TICKET = 1 << 1,
    VERSION = 1 << 2,
    SIZE = 1 << 3,
    PATH = 1 << 4,
    PLACE = 1 << 5
};

static const struct {
    const char *name;
    unsigned fields;
} layouts[] = {
    [TREE_JOIN] = {"join", 0},
    [TREE_OFFER] = {"offer", DIGIT | PLACE},
    [TREE_ACCEPT] = {"accept", TICKET},
    [TREE_ACK] = {"ack", DIGIT | TICKET | VERSION | PLACE},
    [TREE_HEARTBEAT] = {"heartbeat", TICKET | SIZE | PLACE},
    [TREE_CHECK] = {"check", TICKET | PATH},
    [TREE_VERDICT] = {"verdict", TICKET | PATH},
};

static bool is_refusal(const struct tree_message *message)
{
    return message->type == TREE_ACK && message->digit == 0;
}

static bool is_valid(const struct tree_message *message, unsigned fields)
{
    struct m6_addr address = tree_address_of(&message->place);
    bool takes_child = fields & DIGIT || message->flags & TREE_HAS_ROOM;

    if (fields & PATH)
        return tree_is_logical(TREE_ROOT | message->path >> 4) && (message->path & 0x0f) == 0 &&
               (message->path != 0);
    if (!(fields & PLACE) || is_refusal(message))
        return true;
    return tree_is_logical(message->place.logical) && m6_addr_is_routable(&address) &&
           (!takes_child || tree_depth(message->place.logical) < TREE_MAX_DEPTH) &&
           (!(fields & DIGIT) ||
            (message->digit > 0 && message->digit + message->span <= TREE_MAX_CHILDREN));
}

/* A wide ancestor makes the depth more than the hops, so the wire counts from one hop less. */
static int cost_of_depth(const struct tree_message *message)
{
    return (tree_depth(message->place.logical) - 1 - message->has_cost) * M6_GOOD_LINK;
}

static void unpack_flags(struct tree_message *message)
{
    uint8_t flags = message->flags;

    if (message->type == TREE_ACK) {
        message->span = flags & SPAN_BITS;
        message->cost = (1 + ((flags & LINK_COST_BITS) >> LINK_COST_SHIFT)) * M6_GOOD_LINK;
        message->flags &= (uint8_t) ~(SPAN_BITS | LINK_COST_BITS);
    } else if (message->type == TREE_ACCEPT || message->type == TREE_CHECK) {
        message->shared_depth = (uint8_t)((flags & SHARED_DEPTH_BITS) >> 1);
        message->flags &= (uint8_t)~SHARED_DEPTH_BITS;
    } else if (message->type == TREE_HEARTBEAT || message->type == TREE_OFFER) {
        message->has_cost = flags & PATH_COST_BITS;
        message->cost = cost_of_depth(message) +
                        (int)m6_max((flags & PATH_COST_BITS) - 1, 0) * M6_GOOD_LINK / 2;
        message->flags &= (uint8_t)~PATH_COST_BITS;
    }
    if (message->type == TREE_HEARTBEAT && tree_is_stand_in(&message->place) &&
        flags & STAND_IN_HAS_ROOM)
        message->flags = TREE_HAS_ROOM;
}

static uint8_t pack_flags(const struct tree_message *message)
{
    int64_t flags = message->flags | message->shared_depth << 1;

    if (message->type == TREE_HEARTBEAT && tree_is_stand_in(&message->place))
        flags = TREE_IS_ADRIFT | (flags & TREE_HAS_ROOM ? STAND_IN_HAS_ROOM : 0);
    if (message->type == TREE_ACK)
        flags |=
            message->span |
            m6_min(m6_max(message->cost / M6_GOOD_LINK - 1, 0), LINK_COST_BITS >> LINK_COST_SHIFT)
                << LINK_COST_SHIFT;
    else if (message->has_cost)
        flags |= m6_min(1 + m6_max(message->cost - cost_of_depth(message), 0) * 2 / M6_GOOD_LINK,
                        PATH_COST_BITS);
    return (uint8_t)flags;
}

bool m6_tree_wire_parse(const uint8_t *bytes, size_t length, struct tree_message *message)
{
    struct m6_reader in = {.at = bytes, .left = length};
    uint8_t type = m6_read_u8(&in);

    if (type < TREE_JOIN || type > TREE_VERDICT)
        return false;

    unsigned fields = layouts[type].fields;

    *message = (struct tree_message){.type = (enum tree_type)type, .flags = m6_read_u8(&in)};
    message->digit = fields & DIGIT ? m6_read_u8(&in) : 0;
    message->ticket = fields & TICKET ? m6_read_u32(&in) : 0;
    message->version = fields & VERSION ? m6_read_u32(&in) : 0;
    message->size = fields & SIZE ? m6_read_u16(&in) : 0;
    message->path = fields & PATH ? m6_read_u64(&in) : 0;
    if (fields & PLACE) {
        message->place.prefix = m6_read_u64(&in);
        message->place.logical = m6_read_u64(&in);
        message->place.tree_id = m6_read_u32(&in);
    }
    unpack_flags(message);
    return !in.overrun && in.left == 0 && is_valid(message, fields);
}

size_t m6_tree_wire_write(const struct tree_message *message, uint8_t bytes[TREE_MAX_SIZE])
{
    struct m6_writer out = {.capacity = TREE_MAX_SIZE};
    unsigned fields = layouts[message->type].fields;

    out.start = bytes;
    m6_write_u8(&out, (uint8_t)message->type);
    m6_write_u8(&out, pack_flags(message));
    if (fields & DIGIT)
        m6_write_u8(&out, message->digit);
    if (fields & TICKET)
        m6_write_u32(&out, message->ticket);
    if (fields & VERSION)
        m6_write_u32(&out, message->version);
    if (fields & SIZE)
        m6_write_u16(&out, message->size);
    if (fields & PATH)
        m6_write_u64(&out, message->path);
    if (fields & PLACE) {
        m6_write_u64(&out, message->place.prefix);
        m6_write_u64(&out, message->place.logical);
        m6_write_u32(&out, message->place.tree_id);
    }
    return out.length;
}

const char *m6_tree_wire_name(const uint8_t *bytes, size_t length, bool broadcast)
{
    struct tree_message message;

    (void)broadcast;
    if (!m6_tree_wire_parse(bytes, length, &message))
        return NULL;
    return is_refusal(&message) ? "refusal" : layouts[message.type].name;
}

bool m6_tree_header_parse(const uint8_t *bytes, size_t length, struct tree_header *header)
{
    if (length < TREE_HEADER_SIZE || !tree_header_is_ours(bytes, length) || bytes[1] != 0 ||
        bytes[3] != 0)
        return false;
    *header = (struct tree_header){.next_header = bytes[0],
                                   .is_fragment = bytes[4] & HEADER_IS_FRAGMENT,
                                   .is_inside = bytes[4] & HEADER_IS_INSIDE,
                                   .is_descending = bytes[4] & HEADER_IS_DESCENDING,
                                   .is_guided = bytes[4] & HEADER_IS_GUIDED,
                                   .detours = bytes[4] & HEADER_DETOURS,
                                   .distance = bytes[5],
                                   .sequence = (uint16_t)(bytes[6] << 8 | bytes[7])};
    return true;
}

void m6_tree_header_write(const struct tree_header *header, uint8_t bytes[TREE_HEADER_SIZE])
{
    struct m6_writer out = {.capacity = TREE_HEADER_SIZE};

    out.start = bytes;
    m6_write_bytes(&out, (uint8_t[4]){header->next_header, 0, TREE_ROUTING_TYPE, 0}, 4);
    m6_write_u8(&out, (uint8_t)((header->is_fragment ? HEADER_IS_FRAGMENT : 0) |
                                (header->is_inside ? HEADER_IS_INSIDE : 0) |
                                (header->is_descending ? HEADER_IS_DESCENDING : 0) |
                                (header->is_guided ? HEADER_IS_GUIDED : 0) | header->detours));
    m6_write_u8(&out, header->distance);
    m6_write_u16(&out, header->sequence);
}

const char *m6_tree_wire_name_packet(uint8_t next_header, const uint8_t *bytes, size_t length)
{
    struct tree_header header;

    return next_header == M6_NEXT_ROUTING && m6_tree_header_parse(bytes, length, &header)
               ? m6_mip6_wire_name(header.next_header, bytes + TREE_HEADER_SIZE,
                                   length - TREE_HEADER_SIZE)
               : NULL;
}
