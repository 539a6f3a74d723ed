/* An interface's IPv6 addresses and routes, which the kernel forgets when IPv6 is turned off. */
#ifndef M6_IPV6_CONFIG_H
#define M6_IPV6_CONFIG_H

#include <stdbool.h>
#include <stdint.h>

/* The kernel's own messages, one after the other. It has no pointers, so it can be stored. */
struct m6_ipv6_config {
    uint32_t length;
    uint8_t messages[32768];
};

/* Failures set errno; E2BIG if there is more than fits. */
bool m6_ipv6_config_save(int index, struct m6_ipv6_config *config);

/* Adds whatever of it is missing. */
bool m6_ipv6_config_restore(const struct m6_ipv6_config *config);

/* Usable at once. The kernel sends from one that `is_last_resort` only if it has no other. */
bool m6_ipv6_add_address(int index, const uint8_t address[16], uint8_t prefix_length,
                         bool is_last_resort);
bool m6_ipv6_remove_address(int index, const uint8_t address[16], uint8_t prefix_length);

bool m6_ipv6_add_default_route(int index, uint32_t metric);

/* For ff05::/16, the groups of a site. */
bool m6_ipv6_add_site_route(int index);

/* Keeps `address` if the interface has it; else gives a global one that it has, or all zeros. */
void m6_ipv6_pick_address(int index, uint8_t address[16]);

#endif
