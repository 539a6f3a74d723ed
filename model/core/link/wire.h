/* The messages about links as checked structs. doc/links.md has the layouts. */
#ifndef M6_GREY_WIRE_H
#define M6_GREY_WIRE_H

#include "../settings.h"

#define GREY_PORT 6542
#define GREY_MAX_LISTED 72
#define GREY_MAX_GUIDES 48
#define GREY_MAX_SIZE M6_MAX_LINK_MESSAGE

enum grey_type {
    GREY_HELLO = 1,
    GREY_PROBE = 2
};

/* In the second byte of a probe. A router that knows none of them ignores the probe. */
enum grey_flag {
    GREY_WANTS_ANSWER = 0x80,
    GREY_IS_ANSWER = 0x40,
    GREY_HAS_GUIDES = 0x20
};

struct grey_message {
    enum grey_type type;
    uint8_t flags;
    uint16_t sequence;
    uint16_t interval_ms;
    uint8_t count;
    const uint8_t *listed; /* `count` addresses, or guides */
    const uint8_t *shared; /* the bytes with which every guide's address starts */
    uint8_t shared_length;
    uint8_t load;  /* of the sender, in percent */
    int threshold; /* the weakest signal that carries its data, in dBm; 0 if it does not know */
};

struct grey_guide {
    struct m6_addr dest;
    int distance;
    uint8_t excess;   /* the percentage of packets that the queues on the way would drop */
    bool is_offer;    /* the sender is on no path to `dest`, but could shorten one */
    bool is_question; /* its path has broken, and it wants offers below this distance */
};

bool m6_grey_wire_parse(const uint8_t *bytes, size_t length, struct grey_message *message);
size_t m6_grey_wire_write_hello(const struct grey_message *hello, uint8_t bytes[GREY_MAX_SIZE]);
/* Of `header` it writes `interval_ms`, `load`, `threshold` and `count`. */
size_t m6_grey_wire_write_guides(const struct grey_message *header, const struct grey_guide *guides,
                                 uint8_t bytes[GREY_MAX_SIZE]);
struct grey_guide m6_grey_wire_guide_at(const struct grey_message *message, uint8_t index);
const char *m6_grey_wire_name(const uint8_t *bytes, size_t length);

#endif
