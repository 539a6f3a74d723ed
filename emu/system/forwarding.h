/* The kernel's forwarding between the virtual interface and a gateway's uplink. */
#ifndef M6_FORWARDING_H
#define M6_FORWARDING_H

#include <stdbool.h>

/* How the settings were found. */
struct m6_forwarding {
    int ipv6;
    int accept_ra;
    int ipv4; /* -1 if it is to be left alone */
};

/* Failures set errno. `index` is the uplink's. */
bool m6_forwarding_save(int index, bool with_ipv4, struct m6_forwarding *found);
bool m6_forwarding_enable(int index, const struct m6_forwarding *found);
bool m6_forwarding_restore(int index, const struct m6_forwarding *found);

#endif
