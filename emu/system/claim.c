#include "claim.h"

#include "dissect.h"

#include <errno.h>
#include <linux/nl80211.h>
#include <stdio.h>
#include <string.h>

static bool fail_as_missing(const char *name, struct m6_fault *fault)
{
    struct if_nameindex *all = if_nameindex();
    char names[300] = "";

    for (const struct if_nameindex *at = all; at && at->if_name; at++) {
        size_t used = strlen(names);

        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", at->if_name);
    }
    if (all)
        if_freenameindex(all);
    return m6_fail(fault, M6_BAD_INPUT, "there is no interface %s; name one of: %s", name, names);
}

static bool plan_cell(struct m6_claim *claim, const struct m6_wifi_state *found,
                      const struct m6_cell *cell, struct m6_fault *fault)
{
    const char *name = claim->state.name;
    bool ad_hoc = found->mode == NL80211_IFTYPE_ADHOC;

    if (!cell->ssid[0] && !ad_hoc)
        return m6_fail(fault, M6_BAD_INPUT,
                       "%s is not in ad hoc mode; give --ssid NAME to manet6 node, or run: iw %s "
                       "set type ibss && ip link set %s up && iw %s ibss join NAME 2412",
                       name, name, name, name);
    if (!cell->ssid[0] || (ad_hoc && strcmp(found->cell.ssid, cell->ssid) == 0 &&
                           found->cell.frequency == cell->frequency))
        return true;
    /* We could not restore an existing connection afterwards. */
    if (found->cell.ssid[0] && ad_hoc)
        return m6_fail(fault, M6_BAD_INPUT, "%s is in another cell; first run: iw %s ibss leave",
                       name, name);
    if (found->cell.ssid[0])
        return m6_fail(fault, M6_BAD_INPUT,
                       "%s is in use for another network; first run: nmcli device set %s managed "
                       "no, or stop whatever else manages it",
                       name, name);
    claim->joining = *cell;
    return true;
}

static bool find(struct m6_claim *claim, const char *name, struct m6_fault *fault)
{
    memset(claim, 0, sizeof *claim);
    claim->index = strlen(name) < IF_NAMESIZE ? (int)if_nametoindex(name) : 0;
    if (claim->index == 0)
        return fail_as_missing(name, fault);
    return m6_interface_describe(claim->index, &claim->state) ||
           m6_fail_to(fault, "read the state of", name);
}

bool m6_claim_prepare_uplink(struct m6_claim *claim, const char *name, unsigned families,
                             struct m6_fault *fault)
{
    if (!find(claim, name, fault))
        return false;
    claim->is_uplink = true;
    return m6_forwarding_save(claim->index, families, &claim->forwarding) ||
           m6_fail_to(fault, "save the forwarding settings of", name);
}

bool m6_claim_prepare(struct m6_claim *claim, const char *name, const struct m6_cell *cell,
                      bool for_ipv4, struct m6_fault *fault)
{
    struct m6_family wifi;
    struct m6_wifi_state found;

    if (!find(claim, name, fault))
        return false;

    m6_family_open(&wifi, M6_WIFI_FAMILY);
    claim->is_wifi = m6_wifi_describe(&wifi, claim->index, &found);
    claim->wifi_mode = found.mode;
    m6_family_close(&wifi);
    if (claim->is_wifi && !plan_cell(claim, &found, cell, fault))
        return false;
    if (!claim->is_wifi && !claim->state.is_ethernet)
        return m6_fail(fault, M6_BAD_INPUT, "%s is neither wifi nor Ethernet; choose another",
                       name);
    if (claim->state.mtu < M6_IPV6_MIN_MTU)
        return m6_fail(fault, M6_BAD_INPUT,
                       "%s's MTU is too small for IPv6; run: ip link set %s mtu 1500", name, name);

    if (for_ipv4 && m6_interface_has_ipv4_address(claim->index))
        return m6_fail(fault, M6_BAD_INPUT,
                       "%s has an IPv4 address, so the kernel would take the router's packets too; "
                       "first run: ip -4 address flush dev %s",
                       name, name);
    claim->rp_filter = for_ipv4 ? m6_interface_option(claim->index, "ipv4", "rp_filter") : -1;
    claim->ipv6_disabled = m6_interface_option(claim->index, "ipv6", "disable_ipv6");
    claim->offloads = m6_interface_offloads(claim->index);
    if (claim->ipv6_disabled < 0 || !m6_ipv6_config_save(claim->index, &claim->ipv6))
        return m6_fail_to(fault, "save the IPv6 settings of", name);
    return true;
}

static bool set_mode(const struct m6_family *wifi, int index, uint32_t mode)
{
    struct m6_wifi_state now;

    return m6_wifi_describe(wifi, index, &now) &&
           (now.mode == mode ||
            (m6_interface_set_up(index, false) && m6_wifi_set_mode(wifi, index, mode)));
}

bool m6_claim_join(const struct m6_claim *claim, struct m6_fault *fault)
{
    const char *name = claim->state.name;
    struct m6_family wifi;
    bool done = false;

    if (!m6_family_open(&wifi, M6_WIFI_FAMILY) ||
        !set_mode(&wifi, claim->index, NL80211_IFTYPE_ADHOC))
        m6_fail(fault, M6_FAILED, "cannot put %s in ad hoc mode: %s; \"iw list\" must show IBSS",
                name, strerror(errno));
    else if (!m6_interface_set_up(claim->index, true))
        m6_fail_to(fault, "bring up", name);
    else if (!m6_wifi_join(&wifi, claim->index, &claim->joining))
        m6_fail(fault, errno == EINVAL ? M6_BAD_INPUT : M6_FAILED,
                "%s cannot join at %u MHz: %s; use a frequency that \"iw list\" shows without "
                "\"no IR\"%s",
                name, claim->joining.frequency, strerror(errno),
                claim->joining.broadcast_rate ? ", and a BroadcastRate among its bitrates" : "");
    else
        done = true;
    m6_family_close(&wifi);
    return done;
}

bool m6_claim_apply(const struct m6_claim *claim, struct m6_fault *fault)
{
    const char *name = claim->state.name;

    if (claim->is_uplink)
        return m6_forwarding_enable(claim->index, &claim->forwarding) ||
               m6_fail_to(fault, "turn on forwarding to", name);
    /* Otherwise the kernel would also receive the router's frames, and answer them. */
    if (!m6_interface_set_option(claim->index, "ipv6", "disable_ipv6", 1))
        return m6_fail_to(fault, "turn off the kernel's IPv6 on", name);
    /* IPv4 cannot be turned off. But rp_filter drops all packets on a NIC without an address. */
    if (claim->rp_filter >= 0 && !m6_interface_set_option(claim->index, "ipv4", "rp_filter", 1))
        return m6_fail_to(fault, "turn off the kernel's IPv4 on", name);
    if (!m6_interface_set_offloads(claim->index, 0))
        return m6_fail_to(fault, "turn off receive offload on", name);
    if (claim->joining.ssid[0])
        return m6_claim_join(claim, fault);
    return m6_interface_set_up(claim->index, true) || m6_fail_to(fault, "bring up", name);
}

void m6_claim_rejoin(const struct m6_claim *claim)
{
    struct m6_interface_state now;
    struct m6_family wifi;

    if (claim->joining.ssid[0] && m6_interface_describe(claim->index, &now) && now.up &&
        !now.running && m6_family_open(&wifi, M6_WIFI_FAMILY)) {
        m6_wifi_join(&wifi, claim->index, &claim->joining);
        m6_family_close(&wifi);
    }
}

static bool leave(const struct m6_claim *claim)
{
    struct m6_family wifi;

    if (!m6_family_open(&wifi, M6_WIFI_FAMILY))
        return false;
    m6_wifi_leave(&wifi, claim->index);

    bool done = set_mode(&wifi, claim->index, claim->wifi_mode);

    m6_family_close(&wifi);
    return done;
}

bool m6_claim_undo(const struct m6_claim *claim, struct m6_fault *fault)
{
    const char *name = claim->state.name;
    struct m6_interface_state now;
    bool done = true;

    if (claim->is_uplink)
        return m6_forwarding_restore(claim->index, &claim->forwarding) ||
               m6_fail_to(fault, "restore the forwarding settings of", name);
    if (!m6_interface_describe(claim->index, &now))
        return true;
    if (claim->joining.ssid[0] && !leave(claim))
        done = m6_fail_to(fault, "restore the wifi mode of", name);
    /* A NIC stays down if the user has taken it down in the meantime. */
    if (!m6_interface_set_up(claim->index, claim->state.up && (now.up || claim->joining.ssid[0])))
        done = m6_fail_to(fault, "restore the state of", name);
    if (claim->rp_filter >= 0 &&
        !m6_interface_set_option(claim->index, "ipv4", "rp_filter", claim->rp_filter))
        done = m6_fail_to(fault, "restore the IPv4 settings of", name);
    if (!m6_interface_set_offloads(claim->index, claim->offloads))
        done = m6_fail_to(fault, "restore receive offload on", name);
    if (!m6_interface_set_option(claim->index, "ipv6", "disable_ipv6", claim->ipv6_disabled) ||
        !m6_ipv6_config_restore(&claim->ipv6))
        done = m6_fail_to(fault, "restore the IPv6 settings of", name);
    return done;
}
