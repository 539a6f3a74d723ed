/* An interface on which the kernel forwards, and a daemon sets the routes. Failures set errno. */
#ifndef M6_KERNEL_ROUTER_H
#define M6_KERNEL_ROUTER_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Turns on forwarding in the current namespace, brings the interface up and gives it `address`, in
 * the form of address.h. No route leads to the other addresses of the mesh.
 */
bool m6_kernel_router_prepare(int index, const uint8_t address[16]);

/* Adds permanent entries for a neighbour's `address`, and with IPv6 for its link-local one. */
bool m6_kernel_router_add_neighbor(int index, const uint8_t address[16], const uint8_t mac[6]);

#endif
