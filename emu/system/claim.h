/* Takes a NIC for the router, and restores its settings afterwards. */
#ifndef M6_CLAIM_H
#define M6_CLAIM_H

#include "fault.h"
#include "forwarding.h"
#include "interface.h"
#include "ipv6_config.h"
#include "wifi.h"

/* The NIC's original settings. There are no pointers, so the struct can be saved in a file. */
struct m6_claim {
    int index;
    struct m6_interface_state state;
    bool is_uplink; /* the kernel keeps using an uplink; only `forwarding` applies */
    struct m6_forwarding forwarding;
    int ipv6_disabled;
    int rp_filter; /* -1 unless the router carries IPv4 */
    unsigned offloads;
    bool is_wifi;
    uint32_t wifi_mode;
    struct m6_cell joining; /* the cell that the router joins itself, if any */
    struct m6_ipv6_config ipv6;
};

/* Checks that the NIC is suitable, and changes nothing. `cell` may have an empty SSID. */
bool m6_claim_prepare(struct m6_claim *claim, const char *name, const struct m6_cell *cell,
                      bool for_ipv4, struct m6_fault *fault);

bool m6_claim_prepare_uplink(struct m6_claim *claim, const char *name, unsigned families,
                             struct m6_fault *fault);

/* Whether or not this succeeds, `m6_claim_undo` puts everything back. */
bool m6_claim_apply(const struct m6_claim *claim, struct m6_fault *fault);

/* The part of `m6_claim_apply` that puts a wifi NIC into the cell `joining`. */
bool m6_claim_join(const struct m6_claim *claim, struct m6_fault *fault);

/* A NIC leaves its cell when it goes down; this joins the cell again once the NIC is up. */
void m6_claim_rejoin(const struct m6_claim *claim);

/* Continues after a failure, and reports the last failure. A removed NIC is skipped. */
bool m6_claim_undo(const struct m6_claim *claim, struct m6_fault *fault);

#endif
