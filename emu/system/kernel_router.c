#include "kernel_router.h"

#include "../../model/core/addr.h"
#include "address.h"
#include "interface.h"
#include "netlink.h"

#include <linux/if_link.h>
#include <linux/neighbour.h>
#include <linux/rtnetlink.h>
#include <string.h>

static bool set_everywhere(int index, const char *family, const char *option, int value)
{
    return m6_interface_set_option(M6_ALL_INTERFACES, family, option, value) &&
           m6_interface_set_option(index, family, option, value);
}

/* Daemons for IPv4 want to know the mesh's subnet, and send to its broadcast address. */
static bool add_ipv4_address(int index, const uint8_t address[4])
{
    struct ifaddrmsg header = {AF_INET, 8, 0, 0, (uint32_t)index};
    struct nl_msg *request = nlmsg_alloc_simple(RTM_NEWADDR, NLM_F_CREATE | NLM_F_REPLACE);

    nlmsg_append(request, &header, sizeof header, NLMSG_ALIGNTO);
    nla_put(request, IFA_LOCAL, 4, address);
    nla_put_u32(request, IFA_FLAGS, IFA_F_NOPREFIXROUTE);
    nla_put(request, IFA_BROADCAST, 4, (uint8_t[4]){address[0], 0xff, 0xff, 0xff});
    return m6_netlink_change(request);
}

bool m6_kernel_router_prepare(int index, const uint8_t address[16])
{
    /* Frames leave through a packet socket or a tap, so the kernel must finish them itself. */
    if (!m6_interface_stop_checksum_offload(index) ||
        !set_everywhere(index, "ipv6", "forwarding", 1) ||
        !set_everywhere(index, "ipv6", "accept_dad", 0) ||
        !m6_interface_set_option(index, "ipv6", "addr_gen_mode", IN6_ADDR_GEN_MODE_EUI64) ||
        !set_everywhere(index, "ipv4", "forwarding", 1) ||
        !set_everywhere(index, "ipv4", "rp_filter", 0) ||
        !set_everywhere(index, "ipv4", "send_redirects", 0) || !m6_interface_set_up(index, true))
        return false;
    return m6_address_is_ipv4(address) ? add_ipv4_address(index, address + M6_IPV4_AT)
                                       : m6_address_add(index, address, 128, M6_ADDRESS_PREFERRED);
}

static bool add_entry(int index, const uint8_t address[16], const uint8_t mac[6])
{
    int start = m6_address_is_ipv4(address) ? M6_IPV4_AT : 0;
    struct ndmsg header = {
        .ndm_family = start ? AF_INET : AF_INET6, .ndm_ifindex = index, .ndm_state = NUD_PERMANENT};
    struct nl_msg *request = nlmsg_alloc_simple(RTM_NEWNEIGH, NLM_F_CREATE | NLM_F_REPLACE);

    nlmsg_append(request, &header, sizeof header, NLMSG_ALIGNTO);
    nla_put(request, NDA_DST, 16 - start, address + start);
    nla_put(request, NDA_LLADDR, 6, mac);
    return m6_netlink_change(request);
}

bool m6_kernel_router_add_neighbor(int index, const uint8_t address[16], const uint8_t mac[6])
{
    /* RFC 4291, appendix A. */
    uint8_t link_local[16] = {0xfe, 0x80, [11] = 0xff, 0xfe};

    memcpy(link_local + 8, mac, 3);
    memcpy(link_local + 13, mac + 3, 3);
    link_local[8] ^= 2;
    return add_entry(index, address, mac) && add_entry(index, link_local, mac);
}
