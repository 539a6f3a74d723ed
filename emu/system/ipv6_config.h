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

#endif
