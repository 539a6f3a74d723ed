#include "wire.h"

/* In `vacated`, which has a bit to spare. */
#define IS_COMPACT 0x8000

bool m6_dht_split_read(struct m6_reader *body, struct dht_split *split)
{
    *split = (struct dht_split){.place = m6_read_u64(body)};
    split->version = m6_read_u8(body);
    split->vacated = m6_read_u16(body);
    split->is_compact = split->vacated & IS_COMPACT;
    split->vacated &= IS_COMPACT - 1;

    uint8_t count = m6_read_u8(body);

    if (count > TREE_MAX_CHILDREN || !tree_is_logical(split->place))
        return false;
    for (uint8_t i = 0; i < count; i++) {
        split->weights[i] = m6_read_u16(body);
        if (split->weights[i] > 0 && !dht_split_child(split, i + 1))
            return false;
    }
    return !body->overrun;
}

bool m6_dht_split_write(struct m6_writer *body, const struct dht_split *split)
{
    size_t before = body->length;
    uint8_t count = TREE_MAX_CHILDREN;

    while (count > 0 && split->weights[count - 1] == 0)
        count--;
    m6_write_u64(body, split->place);
    m6_write_u8(body, split->version);
    m6_write_u16(body, (uint16_t)(split->vacated | (split->is_compact ? IS_COMPACT : 0)));
    m6_write_u8(body, count);
    for (uint8_t i = 0; i < count; i++)
        m6_write_u16(body, split->weights[i]);
    return m6_share_keep_if_complete(body, before);
}

static bool is_provider_and_record(const struct share_format *format, struct m6_reader body)
{
    struct share_record record;

    m6_read_u64(&body);
    return m6_share_record_read(&body, share_flags_of(format), &record) &&
           format->is_place(record.provider) && body.left == 0;
}

static bool is_provider(const struct share_format *format, struct m6_reader body)
{
    (void)format;
    return body.left == sizeof(uint64_t);
}

static bool is_one_split(const struct share_format *format, struct m6_reader body)
{
    struct dht_split split;

    (void)format;
    return m6_dht_split_read(&body, &split) && body.left == 0;
}

static bool is_list_of_splits(const struct share_format *format, struct m6_reader body)
{
    (void)format;
    for (struct dht_split split; body.left > 0;) {
        if (!m6_dht_split_read(&body, &split))
            return false;
    }
    return true;
}

/* In the order of `enum dht_type`. */
static const struct share_layout layouts[] = {
    {"share_publish", SHARE_FIELD_KEY, is_provider_and_record},
    {"share_withdraw", SHARE_FIELD_KEY | SHARE_FIELD_OBJECT, is_provider},
    {"share_stored", SHARE_FIELD_KEY | SHARE_FIELD_OBJECT, NULL},
    {"share_report", 0, is_one_split},
    {"share_bulletin", 0, is_list_of_splits},
};

const struct share_format m6_dht_format = {.is_place = tree_is_logical,
                                           .own_layouts = layouts,
                                           .own_layout_count = sizeof layouts / sizeof layouts[0]};

const char *m6_dht_wire_name(const uint8_t *bytes, size_t length)
{
    return m6_share_message_name(&m6_dht_format, bytes, length);
}
