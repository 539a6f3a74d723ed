/* Bounds-checked steps from a frame of any bytes down to what its IP packet carries. */
#ifndef M6_DISSECT_H
#define M6_DISSECT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define M6_ETHERNET_HEADER 14
#define M6_IPV4_HEADER 20
#define M6_IPV6_HEADER 40
#define M6_IPV6_MIN_MTU 1280
#define M6_UDP_HEADER 8

struct m6_span {
    const uint8_t *bytes;
    size_t length;
};

struct m6_link_payload {
    struct m6_span packet;
    uint16_t ethertype;
    bool is_retry;
};

struct m6_ip_parts {
    bool is_ipv4; /* then the addresses are mapped */
    uint8_t source[16];
    uint8_t dest[16];
    size_t promised_length; /* of the payload, by the header */
    uint8_t hop_limit;
    uint8_t first_header; /* the one that follows IP's own */
    bool is_cut;          /* there are fewer bytes than the header says */
    bool is_fragment;
    uint16_t fragment_offset;
    struct m6_span payload; /* all that follows IP's own header */
    uint8_t protocol;       /* behind the extension headers */
    struct m6_span upper;   /* its header on; of a later fragment, just its bytes */
};

static inline uint16_t m6_u16_at(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

/* Each returns false if the frame carries no readable packet. */
bool m6_dissect_ethernet(struct m6_span frame, struct m6_link_payload *payload);
bool m6_dissect_wifi(struct m6_span frame, struct m6_link_payload *payload);
bool m6_dissect_radiotap(struct m6_span frame, struct m6_link_payload *payload);
bool m6_dissect_cooked(struct m6_span frame, struct m6_link_payload *payload);
bool m6_dissect_cooked2(struct m6_span frame, struct m6_link_payload *payload);

bool m6_dissect_ip(struct m6_span packet, struct m6_ip_parts *parts);
/* The same, and the family must be the one that the frame names. */
bool m6_dissect_typed_ip(const struct m6_link_payload *payload, struct m6_ip_parts *parts);

bool m6_is_arp_request(const struct m6_link_payload *payload);

#endif
