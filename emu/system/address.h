/* The kernel's addresses and routes. IPv4 addresses are mapped, with 96 added to the length. */
#ifndef M6_ADDRESS_H
#define M6_ADDRESS_H

#include <stdbool.h>
#include <stdint.h>

enum m6_address_use {
    M6_ADDRESS_PREFERRED,
    M6_ADDRESS_LAST_RESORT, /* the kernel sends from it only if it has no other */
    M6_ADDRESS_DEMOTED      /* the same, for an address that the interface already has */
};

/* The address is usable at once, without duplicate detection. Failures set errno. */
bool m6_address_add(int index, const uint8_t address[16], uint8_t prefix_length,
                    enum m6_address_use use);
bool m6_address_remove(int index, const uint8_t address[16], uint8_t prefix_length);
bool m6_address_add_default_route(int index, bool is_ipv4, uint32_t metric);
bool m6_address_add_host_route(int index, const uint8_t address[16]);
/* Adds a route for ff05::/16, the site-local multicast groups. */
bool m6_address_add_site_route(int index);

/* Keeps `address` if the interface has it. Else sets it to a global address there, or to zeros. */
void m6_address_pick(int index, bool is_ipv4, uint8_t address[16]);

bool m6_address_is_ipv4(const uint8_t address[16]);

#endif
