#include "wire.h"

#include "../bytes.h"

#define GUIDE_IS_OFFER 0x8000
#define GUIDE_IS_QUESTION 0x4000
#define GUIDE_DISTANCE 0x3fff

static size_t guide_size(const struct grey_message *message)
{
    return sizeof(struct m6_addr) - message->shared_length + sizeof(uint16_t) + sizeof(uint8_t);
}

static bool parse_guides(struct m6_reader *in, struct grey_message *message)
{
    message->interval_ms = m6_read_u16(in);
    message->load = m6_read_u8(in);
    message->threshold = -(int)m6_read_u8(in);
    message->count = m6_read_u8(in);
    message->shared_length = m6_read_u8(in);
    if (message->shared_length > sizeof(struct m6_addr))
        return false;
    message->shared = m6_read_bytes(in, message->shared_length);
    message->listed = m6_read_bytes(in, message->count * guide_size(message));
    return !in->overrun && in->left == 0;
}

struct grey_guide m6_grey_wire_guide_at(const struct grey_message *message, uint8_t index)
{
    struct m6_reader in = {.at = message->listed + index * guide_size(message),
                           .left = guide_size(message)};
    uint16_t distance = m6_read_u16(&in);
    struct grey_guide guide = {.distance = distance & GUIDE_DISTANCE,
                               .is_offer = distance & GUIDE_IS_OFFER,
                               .is_question = distance & GUIDE_IS_QUESTION};

    guide.excess = (uint8_t)m6_min(m6_read_u8(&in), 100);
    memcpy(guide.dest.bytes, message->shared, message->shared_length);
    memcpy(guide.dest.bytes + message->shared_length, in.at, in.left);
    return guide;
}

size_t m6_grey_wire_write_guides(const struct grey_message *header, const struct grey_guide *guides,
                                 uint8_t bytes[GREY_MAX_SIZE])
{
    uint8_t count = header->count;
    struct m6_writer out = {.capacity = GREY_MAX_SIZE};
    uint8_t shared = count > 0 ? sizeof(struct m6_addr) : 0;

    for (uint8_t i = 1; i < count; i++) {
        while (memcmp(&guides[i].dest, &guides[0].dest, shared) != 0)
            shared--;
    }
    out.start = bytes;
    m6_write_u8(&out, GREY_PROBE);
    m6_write_u8(&out, GREY_HAS_GUIDES);
    m6_write_u16(&out, header->interval_ms);
    m6_write_u8(&out, header->load);
    m6_write_u8(&out, (uint8_t)-header->threshold);
    m6_write_u8(&out, count);
    m6_write_u8(&out, shared);
    m6_write_bytes(&out, guides[0].dest.bytes, shared);
    for (const struct grey_guide *at = guides; at < guides + count; at++) {
        m6_write_u16(&out, (uint16_t)(m6_min(at->distance, GUIDE_DISTANCE) |
                                      (at->is_question ? GUIDE_IS_QUESTION : 0) |
                                      (at->is_offer ? GUIDE_IS_OFFER : 0)));
        m6_write_u8(&out, at->excess);
        m6_write_bytes(&out, at->dest.bytes + shared, sizeof at->dest - shared);
    }
    return out.length;
}

bool m6_grey_wire_parse(const uint8_t *bytes, size_t length, struct grey_message *message)
{
    struct m6_reader in = {.at = bytes, .left = length};
    uint8_t type = m6_read_u8(&in);

    *message = (struct grey_message){.type = type == GREY_PROBE ? GREY_PROBE : GREY_HELLO};
    if (type != GREY_HELLO) {
        message->flags = m6_read_u8(&in);
        return type == GREY_PROBE &&
               (!(message->flags & GREY_HAS_GUIDES) || parse_guides(&in, message));
    }
    message->count = m6_read_u8(&in);
    message->sequence = m6_read_u16(&in);
    message->interval_ms = m6_read_u16(&in);
    message->listed = m6_read_bytes(&in, message->count * sizeof(struct m6_addr));
    return !in.overrun && in.left == 0 && message->interval_ms > 0;
}

size_t m6_grey_wire_write_hello(const struct grey_message *hello, uint8_t bytes[GREY_MAX_SIZE])
{
    struct m6_writer out = {.capacity = GREY_MAX_SIZE};

    out.start = bytes;
    m6_write_u8(&out, GREY_HELLO);
    m6_write_u8(&out, hello->count);
    m6_write_u16(&out, hello->sequence);
    m6_write_u16(&out, hello->interval_ms);
    m6_write_bytes(&out, hello->listed, hello->count * sizeof(struct m6_addr));
    return out.length;
}

const char *m6_grey_wire_name(const uint8_t *bytes, size_t length)
{
    struct grey_message message;

    if (!m6_grey_wire_parse(bytes, length, &message))
        return NULL;
    if (message.type == GREY_HELLO)
        return "link_hello";
    if (message.flags & GREY_HAS_GUIDES)
        return "link_guide";
    return message.flags & GREY_IS_ANSWER ? "link_answer" : "link_probe";
}
