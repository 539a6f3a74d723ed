/* Network and link addresses. */
#ifndef M6_ADDR_H
#define M6_ADDR_H

#include "libc.h"

#include <stdbool.h>
#include <stdint.h>

#define M6_LINK_ADDR_MAX 8

/* An IPv4 address is held mapped, as ::ffff:a.b.c.d, and its prefix is longer by these bytes. */
#define M6_IPV4_AT 12

struct m6_addr {
    uint8_t bytes[16];
};

/* A neighbour's radio as one of our interfaces sees it. Unused bytes are zero: it is a key. */
struct m6_link {
    uint8_t iface;
    uint8_t length;
    uint8_t bytes[M6_LINK_ADDR_MAX];
};

/*
 * Where to hand a packet. The link address spares the host any neighbour discovery. A multicast
 * has none, and the group as its address.
 */
struct m6_hop {
    struct m6_link link;
    struct m6_addr addr;
};

static inline bool m6_addr_equal(const struct m6_addr *a, const struct m6_addr *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

static inline bool m6_link_equal(const struct m6_link *a, const struct m6_link *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

static inline struct m6_addr m6_addr_of_ipv4(const uint8_t bytes[4])
{
    struct m6_addr addr = {{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff}};

    memcpy(addr.bytes + M6_IPV4_AT, bytes, 4);
    return addr;
}

static inline bool m6_addr_is_ipv4(const struct m6_addr *addr)
{
    static const uint8_t mapped[M6_IPV4_AT] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff};

    return memcmp(addr->bytes, mapped, sizeof mapped) == 0;
}

static inline bool m6_addr_is_link_local(const struct m6_addr *addr)
{
    return addr->bytes[0] == 0xfe && (addr->bytes[1] & 0xc0) == 0x80;
}

static inline bool m6_addr_is_unspecified(const struct m6_addr *addr)
{
    static const struct m6_addr zeros = {{0}};

    return m6_addr_equal(addr, &zeros);
}

static inline bool m6_addr_shares_prefix(const struct m6_addr *a, const struct m6_addr *b,
                                         uint8_t bits)
{
    return memcmp(a, b, bits / 8) == 0 &&
           (bits % 8 == 0 || (a->bytes[bits / 8] ^ b->bytes[bits / 8]) >> (8 - bits % 8) == 0);
}

/* The first 64 bits, which are the prefix, or with `half` 1 the interface identifier. */
static inline uint64_t m6_addr_half(const struct m6_addr *addr, int half)
{
    uint64_t bits = 0;

    for (int i = 0; i < 8; i++)
        bits = bits << 8 | addr->bytes[8 * half + i];
    return bits;
}

static inline struct m6_addr m6_addr_join(uint64_t prefix, uint64_t identifier)
{
    struct m6_addr addr;

    for (int i = 0; i < 8; i++) {
        addr.bytes[i] = (uint8_t)(prefix >> (56 - 8 * i));
        addr.bytes[8 + i] = (uint8_t)(identifier >> (56 - 8 * i));
    }
    return addr;
}

/* True for a multicast group whose scope is wider than one link. */
static inline bool m6_addr_is_wide_group(const struct m6_addr *addr)
{
    return addr->bytes[0] == 0xff && (addr->bytes[1] & 0x0f) > 2;
}

/* False for multicast, link-local, ::, ::1 and their like in IPv4: no route may lead there. */
static inline bool m6_addr_is_routable(const struct m6_addr *addr)
{
    static const uint8_t zeros[15] = {0};
    uint8_t first = addr->bytes[M6_IPV4_AT];

    if (addr->bytes[0] == 0xff || m6_addr_is_link_local(addr))
        return false;
    if (m6_addr_is_ipv4(addr))
        return first != 0 && first != 127 && first < 224;
    return addr->bytes[15] > 1 || memcmp(addr->bytes, zeros, sizeof zeros) != 0;
}

#endif
