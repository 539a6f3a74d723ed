#include "address.h"

#include "../../model/core/addr.h"
#include "netlink.h"

#include <errno.h>
#include <linux/rtnetlink.h>
#include <string.h>

bool m6_address_is_ipv4(const uint8_t address[16])
{
    return memcmp(address, m6_addr_of_ipv4(address + M6_IPV4_AT).bytes, M6_IPV4_AT) == 0;
}

static struct nl_msg *address_request(int type, int flags, int index, const uint8_t address[16],
                                      uint8_t prefix_length)
{
    int start = m6_address_is_ipv4(address) ? M6_IPV4_AT : 0;
    struct ifaddrmsg header = {start ? AF_INET : AF_INET6, (uint8_t)(prefix_length - 8 * start),
                               IFA_F_NODAD, 0, (uint32_t)index};
    struct nl_msg *request = nlmsg_alloc_simple(type, flags);

    nlmsg_append(request, &header, sizeof header, NLMSG_ALIGNTO);
    nla_put(request, IFA_LOCAL, 16 - start, address + start);
    return request;
}

bool m6_address_add(int index, const uint8_t address[16], uint8_t prefix_length,
                    enum m6_address_use use)
{
    struct nl_msg *request =
        address_request(RTM_NEWADDR, use == M6_ADDRESS_DEMOTED ? NLM_F_REPLACE : NLM_F_CREATE,
                        index, address, prefix_length);
    struct ifa_cacheinfo deprecated = {.ifa_prefered = 0, .ifa_valid = UINT32_MAX};

    if (use != M6_ADDRESS_PREFERRED)
        nla_put(request, IFA_CACHEINFO, sizeof deprecated, &deprecated);
    return m6_netlink_change(request);
}

bool m6_address_remove(int index, const uint8_t address[16], uint8_t prefix_length)
{
    return m6_netlink_change(address_request(RTM_DELADDR, 0, index, address, prefix_length));
}

static struct nl_msg *route_request(int index, struct rtmsg header)
{
    struct nl_msg *request = nlmsg_alloc_simple(RTM_NEWROUTE, NLM_F_CREATE);

    header.rtm_protocol = RTPROT_STATIC;
    nlmsg_append(request, &header, sizeof header, NLMSG_ALIGNTO);
    nla_put_u32(request, RTA_OIF, (uint32_t)index);
    return request;
}

/* The route goes in the local table, where the kernel's own route for ff00::/8 would match first.
 */
bool m6_address_add_site_route(int index)
{
    struct nl_msg *request = route_request(index, (struct rtmsg){.rtm_family = AF_INET6,
                                                                 .rtm_dst_len = 16,
                                                                 .rtm_table = RT_TABLE_LOCAL,
                                                                 .rtm_type = RTN_MULTICAST});

    nla_put(request, RTA_DST, 16, (uint8_t[16]){0xff, 0x05});
    return m6_netlink_change(request);
}

bool m6_address_add_default_route(int index, bool is_ipv4, uint32_t metric)
{
    struct nl_msg *request = route_request(
        index, (struct rtmsg){.rtm_family = is_ipv4 ? AF_INET : AF_INET6,
                              .rtm_table = RT_TABLE_MAIN,
                              .rtm_scope = is_ipv4 ? RT_SCOPE_LINK : RT_SCOPE_UNIVERSE,
                              .rtm_type = RTN_UNICAST});

    nla_put_u32(request, RTA_PRIORITY, metric);
    return m6_netlink_change(request);
}

bool m6_address_add_host_route(int index, const uint8_t address[16])
{
    int start = m6_address_is_ipv4(address) ? M6_IPV4_AT : 0;
    struct nl_msg *request =
        route_request(index, (struct rtmsg){.rtm_family = start ? AF_INET : AF_INET6,
                                            .rtm_dst_len = (unsigned char)(8 * (16 - start)),
                                            .rtm_table = RT_TABLE_MAIN,
                                            .rtm_scope = start ? RT_SCOPE_LINK : RT_SCOPE_UNIVERSE,
                                            .rtm_type = RTN_UNICAST});

    nla_put(request, RTA_DST, 16 - start, address + start);
    return m6_netlink_change(request);
}

struct picking {
    uint32_t index;
    struct m6_addr wanted;
    struct m6_addr picked;
};

static void pick(void *context, struct nlmsghdr *message)
{
    struct picking *picking = context;
    const struct ifaddrmsg *header = nlmsg_data(message);
    const struct nlattr *local = nlmsg_find_attr(message, sizeof *header, IFA_LOCAL);
    const struct nlattr *found =
        local ? local : nlmsg_find_attr(message, sizeof *header, IFA_ADDRESS);
    struct m6_addr address;

    if (!found || header->ifa_index != picking->index || header->ifa_scope != RT_SCOPE_UNIVERSE ||
        header->ifa_flags & (IFA_F_TEMPORARY | IFA_F_DADFAILED))
        return;
    if (header->ifa_family == AF_INET)
        address = m6_addr_of_ipv4(nla_data(found));
    else
        memcpy(&address, nla_data(found), sizeof address);
    if (m6_addr_is_unspecified(&picking->picked) || m6_addr_equal(&address, &picking->wanted))
        picking->picked = address;
}

void m6_address_pick(int index, bool is_ipv4, uint8_t address[16])
{
    struct nl_sock *socket = m6_netlink_open(NETLINK_ROUTE);
    struct picking picking = {.index = (uint32_t)index};

    memcpy(&picking.wanted, address, 16);
    m6_netlink_finish(
        socket,
        socket && m6_netlink_dump(socket, RTM_GETADDR, is_ipv4 ? AF_INET : AF_INET6, pick, &picking)
            ? 0
            : errno);
    memcpy(address, &picking.picked, 16);
}
