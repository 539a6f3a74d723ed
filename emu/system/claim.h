/* Taking a NIC for the router, and giving it back as it was. */
#ifndef M6_CLAIM_H
#define M6_CLAIM_H

#include "fault.h"
#include "forwarding.h"
#include "interface.h"
#include "ipv6_config.h"
#include "wifi.h"

/* How the NIC was found. It has no pointers, so it can be stored. */
struct m6_claim {
    int index;
    struct m6_interface_state state;
    bool is_uplink; /* then it stays the kernel's, and only `forwarding` counts */
    struct m6_forwarding forwarding;
    int ipv6_disabled;
    int rp_filter; /* -1 unless the router carries IPv4 */
    unsigned offloads;
    bool is_wifi;
    uint32_t wifi_mode;
    struct m6_cell joining; /* the cell that the router joins itself, if any */
    struct m6_ipv6_config ipv6;
};

/* Checks that the NIC will do, and changes nothing. `cell` may have an empty SSID. */
bool m6_claim_prepare(struct m6_claim *claim, const char *name, const struct m6_cell *cell,
                      bool for_ipv4, struct m6_fault *fault);

bool m6_claim_prepare_uplink(struct m6_claim *claim, const char *name, unsigned families,
                             struct m6_fault *fault);

/* Whether or not this succeeds, `m6_claim_undo` puts everything back. */
bool m6_claim_apply(const struct m6_claim *claim, struct m6_fault *fault);

/* A NIC leaves its cell when it goes down; this joins it again once it is up. */
void m6_claim_rejoin(const struct m6_claim *claim);

/* Goes on after a failure, and reports the last. A NIC that has gone needs nothing. */
bool m6_claim_undo(const struct m6_claim *claim, struct m6_fault *fault);

#endif
