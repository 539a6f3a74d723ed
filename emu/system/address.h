/* The kernel's addresses and routes. One of IPv4 is mapped, and its prefix longer by 96 bits. */
#ifndef M6_ADDRESS_H
#define M6_ADDRESS_H

#include <stdbool.h>
#include <stdint.h>

enum m6_address_use {
    M6_ADDRESS_PREFERRED,
    M6_ADDRESS_LAST_RESORT, /* the kernel sends from it only if it has no other */
    M6_ADDRESS_DEMOTED      /* the same, for one that the interface has already */
};

/* Usable at once. Failures set errno. */
bool m6_address_add(int index, const uint8_t address[16], uint8_t prefix_length,
                    enum m6_address_use use);
bool m6_address_remove(int index, const uint8_t address[16], uint8_t prefix_length);
bool m6_address_add_default_route(int index, bool is_ipv4, uint32_t metric);
/* For ff05::/16, the groups of a site. */
bool m6_address_add_site_route(int index);

/* Keeps `address` if the interface has it; else gives a global one that it has, or all zeros. */
void m6_address_pick(int index, bool is_ipv4, uint8_t address[16]);

bool m6_address_is_ipv4(const uint8_t address[16]);

#endif
