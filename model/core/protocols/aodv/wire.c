#include "wire.h"

enum {
    RREQ_GRATUITOUS = 0x20,
    RREQ_DEST_ONLY = 0x10,
    RREQ_UNKNOWN_SEQNO = 0x08,
    RREQ_STRONG_DAD = 0x04,
    RREQ_WEAK_DAD = 0x02,
    RREQ_TESTS_LINKS = 0x01,
    RREP_WANTS_ACK = 0x40,
    RREP_STRONG_DAD = 0x20,
    RREP_WEAK_DAD = 0x10,
    RREP_ANSWERS_PROBES = 0x01,
    RERR_NO_DELETE = 0x80,
};

enum {
    EXTENSION_HELLO_INTERVAL_RFC = 1, /* RFC 3561 9.1 */
    EXTENSION_HELLO_INTERVAL = 2,     /* the number that Wireshark and AODV-UU use */
    EXTENSION_KEY = 5,
    EXTENSION_DAD = 6,
    EXTENSION_FIRST_MANDATORY = 128,
};

/* An IPv4 message's type (1 to 4) plus this offset is the IPv6 message's type. */
#define IPV4_TYPE_OFFSET 15
#define IPV4_RERR_ENTRY_SIZE 8

/* In IPv6 messages a sequence number comes before its address, and in IPv4 messages after it. */
static void read_seqno_and_addr(struct m6_reader *in, uint32_t *seqno, struct m6_addr *addr)
{
    if (in->is_ipv4)
        *addr = m6_read_addr(in);
    *seqno = m6_read_u32(in);
    if (!in->is_ipv4)
        *addr = m6_read_addr(in);
}

static void write_seqno_and_addr(struct m6_writer *out, uint32_t seqno, const struct m6_addr *addr)
{
    if (out->is_ipv4)
        m6_write_addr(out, addr);
    m6_write_u32(out, seqno);
    if (!out->is_ipv4)
        m6_write_addr(out, addr);
}

static size_t entry_size(const struct aodv_rerr *rerr)
{
    return rerr->has_ipv4_entries ? IPV4_RERR_ENTRY_SIZE : AODV_RERR_ENTRY_SIZE;
}

static bool parse_rreq(struct m6_reader *in, struct aodv_rreq *rreq)
{
    uint8_t flags = m6_read_u8(in);

    rreq->gratuitous = flags & RREQ_GRATUITOUS;
    rreq->dest_only = flags & RREQ_DEST_ONLY;
    rreq->unknown_seqno = flags & RREQ_UNKNOWN_SEQNO;
    rreq->tests_links = flags & RREQ_TESTS_LINKS;
    rreq->guided_within = m6_read_u8(in);
    rreq->hops = m6_read_u8(in);
    rreq->id = m6_read_u32(in);
    if (in->is_ipv4) {
        read_seqno_and_addr(in, &rreq->dest_seqno, &rreq->dest);
        read_seqno_and_addr(in, &rreq->orig_seqno, &rreq->orig);
    } else {
        rreq->dest_seqno = m6_read_u32(in);
        rreq->orig_seqno = m6_read_u32(in);
        rreq->dest = m6_read_addr(in);
        rreq->orig = m6_read_addr(in);
    }
    return rreq->hops < UINT8_MAX && m6_addr_is_routable(&rreq->dest) &&
           m6_addr_is_routable(&rreq->orig);
}

static bool parse_rrep(struct m6_reader *in, struct aodv_rrep *rrep)
{
    uint8_t flags = m6_read_u8(in);

    rrep->wants_ack = flags & RREP_WANTS_ACK;
    rrep->answers_probes = flags & RREP_ANSWERS_PROBES;
    m6_read_u8(in); /* the prefix size is ignored: every route is a host route */
    rrep->hops = m6_read_u8(in);
    read_seqno_and_addr(in, &rrep->dest_seqno, &rrep->dest);
    rrep->orig = m6_read_addr(in);
    rrep->lifetime_ms = m6_read_u32(in);
    return rrep->hops < UINT8_MAX && m6_addr_is_routable(&rrep->dest);
}

static bool parse_rerr(struct m6_reader *in, struct aodv_rerr *rerr)
{
    rerr->no_delete = m6_read_u8(in) & RERR_NO_DELETE;
    m6_read_u8(in);
    rerr->count = m6_read_u8(in);
    rerr->has_ipv4_entries = in->is_ipv4;
    rerr->entries = m6_read_bytes(in, rerr->count * entry_size(rerr));
    return rerr->count > 0;
}

static bool parse_extension(struct m6_reader *in, struct aodv_message *message)
{
    uint8_t type = m6_read_u8(in);
    uint8_t length = m6_read_u8(in);
    struct m6_reader body = {.at = m6_read_bytes(in, length), .left = length};

    /* RFC 3561 9: types 128 to 255 must not be skipped, and we implement none of them. */
    if (in->overrun || length == 0 || type >= EXTENSION_FIRST_MANDATORY)
        return false;
    if (message->type == AODV_RREP && length == 4 &&
        (type == EXTENSION_HELLO_INTERVAL || type == EXTENSION_HELLO_INTERVAL_RFC))
        message->rrep.hello_interval_ms = m6_read_u32(&body);

    bool is_request = message->type == AODV_RREQ;

    if (message->is_ipv4 || !(is_request || message->type == AODV_RREP))
        return true;
    /* If the length differs, another implementation uses this type number for something else. */
    if (type == EXTENSION_KEY && length == sizeof(struct aodv_key))
        memcpy(is_request ? &message->rreq.key : &message->rrep.key, body.at, length);
    return type != EXTENSION_DAD || length != AODV_DAD_SIZE ||
           m6_aodv_dad_parse(body.at, is_request,
                             is_request ? &message->rreq.dad : &message->rrep.dad);
}

static bool parse_body(struct m6_reader *in, struct aodv_message *message)
{
    int type = m6_read_u8(in);

    in->is_ipv4 = type < AODV_RREQ;
    type += in->is_ipv4 ? IPV4_TYPE_OFFSET : 0;
    *message = (struct aodv_message){.type = (enum aodv_type)type, .is_ipv4 = in->is_ipv4};
    switch (type) {
    case AODV_RREQ:
        return parse_rreq(in, &message->rreq);
    case AODV_RREP:
        return parse_rrep(in, &message->rrep);
    case AODV_RERR:
        return parse_rerr(in, &message->rerr);
    case AODV_RREP_ACK:
        m6_read_u8(in);
        return true;
    default:
        return false;
    }
}

bool m6_aodv_wire_parse(const uint8_t *bytes, size_t length, struct aodv_message *message)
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

/* The S and W flags that the draft of dad.h defines. Our receivers read only the extensions. */
static int dad_flags(const struct aodv_key *key, const struct aodv_dad_message *dad, int strong,
                     int weak)
{
    bool is_strong = dad->kind == AODV_AREQ || dad->kind == AODV_AREP;

    return is_strong ? strong : dad->kind || aodv_key_is_known(key) ? weak : 0;
}

static void write_dad_extensions(struct m6_writer *out, const struct aodv_key *key,
                                 const struct aodv_dad_message *dad)
{
    if (aodv_key_is_known(key)) {
        m6_write_u8(out, EXTENSION_KEY);
        m6_write_u8(out, sizeof *key);
        m6_write_bytes(out, key->bytes, sizeof *key);
    }
    if (dad->kind) {
        uint8_t bytes[AODV_DAD_SIZE];

        m6_aodv_dad_write(dad, bytes);
        m6_write_u8(out, EXTENSION_DAD);
        m6_write_u8(out, sizeof bytes);
        m6_write_bytes(out, bytes, sizeof bytes);
    }
}

static void write_rreq(struct m6_writer *out, const struct aodv_rreq *rreq)
{
    m6_write_u8(out, (uint8_t)((rreq->gratuitous ? RREQ_GRATUITOUS : 0) |
                               (rreq->dest_only ? RREQ_DEST_ONLY : 0) |
                               (rreq->unknown_seqno ? RREQ_UNKNOWN_SEQNO : 0) |
                               (rreq->tests_links ? RREQ_TESTS_LINKS : 0) |
                               dad_flags(&rreq->key, &rreq->dad, RREQ_STRONG_DAD, RREQ_WEAK_DAD)));
    m6_write_u8(out, rreq->guided_within);
    m6_write_u8(out, rreq->hops);
    m6_write_u32(out, rreq->id);
    if (out->is_ipv4) {
        write_seqno_and_addr(out, rreq->dest_seqno, &rreq->dest);
        write_seqno_and_addr(out, rreq->orig_seqno, &rreq->orig);
    } else {
        m6_write_u32(out, rreq->dest_seqno);
        m6_write_u32(out, rreq->orig_seqno);
        m6_write_addr(out, &rreq->dest);
        m6_write_addr(out, &rreq->orig);
    }
    write_dad_extensions(out, &rreq->key, &rreq->dad);
}

static void write_rrep(struct m6_writer *out, const struct aodv_rrep *rrep)
{
    m6_write_u8(out, (uint8_t)((rrep->wants_ack ? RREP_WANTS_ACK : 0) |
                               (rrep->answers_probes ? RREP_ANSWERS_PROBES : 0) |
                               dad_flags(&rrep->key, &rrep->dad, RREP_STRONG_DAD, RREP_WEAK_DAD)));
    m6_write_u8(out, 0);
    m6_write_u8(out, rrep->hops);
    write_seqno_and_addr(out, rrep->dest_seqno, &rrep->dest);
    m6_write_addr(out, &rrep->orig);
    m6_write_u32(out, rrep->lifetime_ms);
    if (rrep->hello_interval_ms) {
        m6_write_u8(out, EXTENSION_HELLO_INTERVAL);
        m6_write_u8(out, 4);
        m6_write_u32(out, rrep->hello_interval_ms);
    }
    write_dad_extensions(out, &rrep->key, &rrep->dad);
}

static void write_rerr(struct m6_writer *out, const struct aodv_rerr *rerr)
{
    m6_write_u8(out, rerr->no_delete ? RERR_NO_DELETE : 0);
    m6_write_u8(out, 0);
    m6_write_u8(out, rerr->count);
    for (size_t i = 0; i < rerr->count; i++) {
        struct aodv_lost lost = m6_aodv_rerr_entry(rerr, i);

        write_seqno_and_addr(out, lost.seqno, &lost.dest);
    }
}

size_t m6_aodv_wire_write(const struct aodv_message *message, uint8_t bytes[AODV_MAX_SENT_SIZE])
{
    struct m6_writer out = {.capacity = AODV_MAX_SENT_SIZE, .is_ipv4 = message->is_ipv4};

    out.start = bytes;
    m6_write_u8(&out, (uint8_t)(message->type - (message->is_ipv4 ? IPV4_TYPE_OFFSET : 0)));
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

struct aodv_lost m6_aodv_rerr_entry(const struct aodv_rerr *rerr, size_t index)
{
    struct m6_reader in = {.at = rerr->entries + index * entry_size(rerr),
                           .left = entry_size(rerr),
                           .is_ipv4 = rerr->has_ipv4_entries};
    struct aodv_lost lost;

    read_seqno_and_addr(&in, &lost.seqno, &lost.dest);
    return lost;
}

void m6_aodv_rerr_write_entry(uint8_t *entries, size_t index, const struct aodv_lost *lost)
{
    struct m6_writer out = {.capacity = AODV_RERR_ENTRY_SIZE};

    out.start = entries + index * AODV_RERR_ENTRY_SIZE;
    write_seqno_and_addr(&out, lost->seqno, &lost->dest);
}

const struct aodv_dad_message *m6_aodv_message_dad(const struct aodv_message *message)
{
    if (message->type == AODV_RREQ && message->rreq.dad.kind)
        return &message->rreq.dad;
    return message->type == AODV_RREP && message->rrep.dad.kind ? &message->rrep.dad : NULL;
}

const char *m6_aodv_message_name(const struct aodv_message *message, bool broadcast)
{
    const struct aodv_dad_message *dad = m6_aodv_message_dad(message);

    if (dad)
        return m6_aodv_dad_name(dad);
    if (message->type == AODV_RREP)
        return aodv_rrep_is_hello(&message->rrep, broadcast) ? "hello" : "rrep";
    if (message->type == AODV_RREQ)
        return "rreq";
    return message->type == AODV_RERR ? "rerr" : "rrep_ack";
}
