#include "wire.h"

#include "../bytes.h"

enum {
    RREQ_GRATUITOUS = 0x20,
    RREQ_DEST_ONLY = 0x10,
    RREQ_UNKNOWN_SEQNO = 0x08,
    RREP_WANTS_ACK = 0x40,
    RERR_NO_DELETE = 0x80,
};

enum {
    EXTENSION_HELLO_INTERVAL_RFC = 1,
    EXTENSION_HELLO_INTERVAL = 2, /* as Wireshark and AODV-UU number it */
    EXTENSION_FIRST_MANDATORY = 128,
};

static bool parse_rreq(struct m6_reader *in, struct aodv_rreq *rreq)
{
    uint8_t flags = m6_read_u8(in);

    rreq->gratuitous = flags & RREQ_GRATUITOUS;
    rreq->dest_only = flags & RREQ_DEST_ONLY;
    rreq->unknown_seqno = flags & RREQ_UNKNOWN_SEQNO;
    m6_read_u8(in);
    rreq->hops = m6_read_u8(in);
    rreq->id = m6_read_u32(in);
    rreq->dest_seqno = m6_read_u32(in);
    rreq->orig_seqno = m6_read_u32(in);
    rreq->dest = m6_read_addr(in);
    rreq->orig = m6_read_addr(in);
    return rreq->hops < UINT8_MAX && m6_addr_is_routable(&rreq->dest) &&
           m6_addr_is_routable(&rreq->orig);
}

static bool parse_rrep(struct m6_reader *in, struct aodv_rrep *rrep)
{
    rrep->wants_ack = m6_read_u8(in) & RREP_WANTS_ACK;
    m6_read_u8(in); /* the prefix size: every route is a host route */
    rrep->hops = m6_read_u8(in);
    rrep->dest_seqno = m6_read_u32(in);
    rrep->dest = m6_read_addr(in);
    rrep->orig = m6_read_addr(in);
    rrep->lifetime_ms = m6_read_u32(in);
    rrep->hello_interval_ms = 0;
    return rrep->hops < UINT8_MAX && m6_addr_is_routable(&rrep->dest);
}

static bool parse_rerr(struct m6_reader *in, struct aodv_rerr *rerr)
{
    rerr->no_delete = m6_read_u8(in) & RERR_NO_DELETE;
    m6_read_u8(in);
    rerr->count = m6_read_u8(in);
    rerr->entries = m6_read_bytes(in, (size_t)rerr->count * AODV_RERR_ENTRY_SIZE);
    return rerr->count > 0;
}

static bool parse_extension(struct m6_reader *in, struct aodv_message *message)
{
    uint8_t type = m6_read_u8(in);
    uint8_t length = m6_read_u8(in);
    struct m6_reader body = {.at = m6_read_bytes(in, length), .left = length};

    /* RFC 3561 9: the upper half of the types may not be skipped, and we know none of them. */
    if (in->overrun || length == 0 || type >= EXTENSION_FIRST_MANDATORY)
        return false;
    if (message->type == AODV_RREP && length == 4 &&
        (type == EXTENSION_HELLO_INTERVAL || type == EXTENSION_HELLO_INTERVAL_RFC))
        message->rrep.hello_interval_ms = m6_read_u32(&body);
    return true;
}

static bool parse_body(struct m6_reader *in, struct aodv_message *message)
{
    switch (m6_read_u8(in)) {
    case AODV_RREQ:
        message->type = AODV_RREQ;
        return parse_rreq(in, &message->rreq);
    case AODV_RREP:
        message->type = AODV_RREP;
        return parse_rrep(in, &message->rrep);
    case AODV_RERR:
        message->type = AODV_RERR;
        return parse_rerr(in, &message->rerr);
    case AODV_RREP_ACK:
        message->type = AODV_RREP_ACK;
        m6_read_u8(in);
        return true;
    default:
        return false;
    }
}

bool aodv_wire_parse(const uint8_t *bytes, size_t length, struct aodv_message *message)
{
    struct m6_reader in = {.at = bytes, .left = length};

    if (!parse_body(&in, message) || in.overrun)
        return false;
    while (in.left > 0) {
        if (!parse_extension(&in, message))
            return false;
    }
    return true;
}

static void write_rreq(struct m6_writer *out, const struct aodv_rreq *rreq)
{
    m6_write_u8(out, (uint8_t)((rreq->gratuitous ? RREQ_GRATUITOUS : 0) |
                               (rreq->dest_only ? RREQ_DEST_ONLY : 0) |
                               (rreq->unknown_seqno ? RREQ_UNKNOWN_SEQNO : 0)));
    m6_write_u8(out, 0);
    m6_write_u8(out, rreq->hops);
    m6_write_u32(out, rreq->id);
    m6_write_u32(out, rreq->dest_seqno);
    m6_write_u32(out, rreq->orig_seqno);
    m6_write_addr(out, &rreq->dest);
    m6_write_addr(out, &rreq->orig);
}

static void write_rrep(struct m6_writer *out, const struct aodv_rrep *rrep)
{
    m6_write_u8(out, rrep->wants_ack ? RREP_WANTS_ACK : 0);
    m6_write_u8(out, 0);
    m6_write_u8(out, rrep->hops);
    m6_write_u32(out, rrep->dest_seqno);
    m6_write_addr(out, &rrep->dest);
    m6_write_addr(out, &rrep->orig);
    m6_write_u32(out, rrep->lifetime_ms);
    if (rrep->hello_interval_ms) {
        m6_write_u8(out, EXTENSION_HELLO_INTERVAL);
        m6_write_u8(out, 4);
        m6_write_u32(out, rrep->hello_interval_ms);
    }
}

static void write_rerr(struct m6_writer *out, const struct aodv_rerr *rerr)
{
    m6_write_u8(out, rerr->no_delete ? RERR_NO_DELETE : 0);
    m6_write_u8(out, 0);
    m6_write_u8(out, rerr->count);
    m6_write_bytes(out, rerr->entries, (size_t)rerr->count * AODV_RERR_ENTRY_SIZE);
}

size_t aodv_wire_write(const struct aodv_message *message, uint8_t bytes[AODV_MAX_SENT_SIZE])
{
    struct m6_writer out = {.capacity = AODV_MAX_SENT_SIZE};

    out.start = bytes;
    m6_write_u8(&out, (uint8_t)message->type);
    switch (message->type) {
    case AODV_RREQ:
        write_rreq(&out, &message->rreq);
        break;
    case AODV_RREP:
        write_rrep(&out, &message->rrep);
        break;
    case AODV_RERR:
        write_rerr(&out, &message->rerr);
        break;
    case AODV_RREP_ACK:
        m6_write_u8(&out, 0);
        break;
    }
    return out.length;
}

struct aodv_lost aodv_rerr_entry(const struct aodv_rerr *rerr, size_t index)
{
    struct m6_reader in = {.at = rerr->entries + index * AODV_RERR_ENTRY_SIZE,
                           .left = AODV_RERR_ENTRY_SIZE};
    struct aodv_lost lost;

    lost.seqno = m6_read_u32(&in);
    lost.dest = m6_read_addr(&in);
    return lost;
}

void aodv_rerr_write_entry(uint8_t *entries, size_t index, const struct aodv_lost *lost)
{
    struct m6_writer out = {.capacity = AODV_RERR_ENTRY_SIZE};

    out.start = entries + index * AODV_RERR_ENTRY_SIZE;
    m6_write_u32(&out, lost->seqno);
    m6_write_addr(&out, &lost->dest);
}

const char *aodv_wire_name(const uint8_t *bytes, size_t length, bool broadcast)
{
    struct aodv_message message;

    if (!aodv_wire_parse(bytes, length, &message))
        return NULL;
    if (message.type == AODV_RREP)
        return aodv_rrep_is_hello(&message.rrep, broadcast) ? "hello" : "rrep";
    if (message.type == AODV_RREQ)
        return "rreq";
    return message.type == AODV_RERR ? "rerr" : "rrep_ack";
}
