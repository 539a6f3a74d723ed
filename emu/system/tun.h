/* The virtual interface through which the host's programs use the mesh. */
#ifndef M6_TUN_H
#define M6_TUN_H

#include "fault.h"

#include <net/if.h>
#include <stdint.h>

struct m6_tun_plan {
    const char *name;      /* may hold a %d */
    uint8_t address[16];   /* see address.h; with a mapped address the interface is for IPv4 */
    uint8_t prefix_length; /* 0 for no address */
    int mtu;
    uint32_t default_metric; /* of a default route through it; 0 for none */
    bool has_site_groups;
    bool is_on_gateway; /* IPv4 forwarding is a setting of each interface */
};

/* The interface, its address and its route last as long as the descriptor. */
struct m6_tun {
    int fd;
    char name[IF_NAMESIZE];
};

bool m6_tun_open(struct m6_tun *tun, const struct m6_tun_plan *plan, struct m6_fault *fault);

/* An Ethernet interface that is still down. Returns the descriptor of its frames, or -1. */
int m6_tap_open(const char *name, const uint8_t mac[6], int mtu);

#endif
