#include "ipv6_config.h"

#include "netlink.h"

#include <errno.h>
#include <linux/rtnetlink.h>
#include <string.h>

struct saving {
    uint32_t index;
    struct m6_ipv6_config *config;
    bool overflowed;
};

/* What the kernel makes by itself is left to it. */
static bool is_worth_saving(struct nlmsghdr *message, uint32_t index)
{
    const struct ifaddrmsg *address = nlmsg_data(message);
    const struct rtmsg *route = nlmsg_data(message);

    if (message->nlmsg_type == RTM_NEWADDR)
        return address->ifa_index == index && !(address->ifa_flags & IFA_F_TEMPORARY);

    const struct nlattr *out = nlmsg_find_attr(message, sizeof *route, RTA_OIF);

    return out && nla_get_u32(out) == index && route->rtm_protocol != RTPROT_KERNEL &&
           route->rtm_type == RTN_UNICAST;
}

static void save(void *context, struct nlmsghdr *message)
{
    struct saving *saving = context;
    struct m6_ipv6_config *config = saving->config;

    if (!is_worth_saving(message, saving->index))
        return;
    if (config->length + NLMSG_ALIGN(message->nlmsg_len) > sizeof config->messages) {
        saving->overflowed = true;
        return;
    }
    memcpy(config->messages + config->length, message, message->nlmsg_len);
    config->length += NLMSG_ALIGN(message->nlmsg_len);
}

static bool dump(struct nl_sock *socket, int type, m6_netlink_fn *visit, void *context)
{
    struct nl_msg *request = nlmsg_alloc_simple(type, NLM_F_DUMP);
    struct rtgenmsg ipv6 = {AF_INET6};

    nlmsg_append(request, &ipv6, sizeof ipv6, NLMSG_ALIGNTO);
    return m6_netlink_ask(socket, request, visit, context);
}

bool m6_ipv6_config_save(int index, struct m6_ipv6_config *config)
{
    struct nl_sock *socket = m6_netlink_open(NETLINK_ROUTE);
    struct saving saving = {(uint32_t)index, config, false};

    config->length = 0;
    if (!socket || !dump(socket, RTM_GETADDR, save, &saving) ||
        !dump(socket, RTM_GETROUTE, save, &saving))
        return m6_netlink_finish(socket, errno);
    return m6_netlink_finish(socket, saving.overflowed ? E2BIG : 0);
}

/* Returns 0, or the errno of the last message that was refused. */
static int replay(struct nl_sock *socket, const struct m6_ipv6_config *config)
{
    int left = (int)config->length;
    int reason = 0;

    for (struct nlmsghdr *at = (struct nlmsghdr *)config->messages; nlmsg_ok(at, left);
         at = nlmsg_next(at, &left)) {
        struct nl_msg *request = nlmsg_alloc_simple(at->nlmsg_type, NLM_F_CREATE);

        nlmsg_append(request, nlmsg_data(at), (size_t)nlmsg_datalen(at), NLMSG_ALIGNTO);
        if (!m6_netlink_ask(socket, request, NULL, NULL) && errno != EEXIST)
            reason = errno;
    }
    return reason;
}

bool m6_ipv6_config_restore(const struct m6_ipv6_config *config)
{
    struct nl_sock *socket = m6_netlink_open(NETLINK_ROUTE);

    if (!socket)
        return false;
    /* A route through a gateway may come before the route to that gateway. */
    return m6_netlink_finish(socket, replay(socket, config) == 0 ? 0 : replay(socket, config));
}

static struct nl_msg *address_request(int type, int flags, int index, const uint8_t address[16],
                                      uint8_t prefix_length)
{
    struct ifaddrmsg header = {AF_INET6, prefix_length, IFA_F_NODAD, 0, (uint32_t)index};
    struct nl_msg *request = nlmsg_alloc_simple(type, flags);

    nlmsg_append(request, &header, sizeof header, NLMSG_ALIGNTO);
    nla_put(request, IFA_LOCAL, 16, address);
    return request;
}

bool m6_ipv6_add_address(int index, const uint8_t address[16], uint8_t prefix_length,
                         bool is_last_resort)
{
    struct nl_msg *request =
        address_request(RTM_NEWADDR, NLM_F_CREATE, index, address, prefix_length);
    struct ifa_cacheinfo deprecated = {.ifa_prefered = 0, .ifa_valid = UINT32_MAX};

    if (is_last_resort)
        nla_put(request, IFA_CACHEINFO, sizeof deprecated, &deprecated);
    return m6_netlink_change(request);
}

bool m6_ipv6_remove_address(int index, const uint8_t address[16], uint8_t prefix_length)
{
    return m6_netlink_change(address_request(RTM_DELADDR, 0, index, address, prefix_length));
}

static struct nl_msg *route_request(int index, struct rtmsg header)
{
    struct nl_msg *request = nlmsg_alloc_simple(RTM_NEWROUTE, NLM_F_CREATE);

    header.rtm_family = AF_INET6;
    header.rtm_protocol = RTPROT_STATIC;
    nlmsg_append(request, &header, sizeof header, NLMSG_ALIGNTO);
    nla_put_u32(request, RTA_OIF, (uint32_t)index);
    return request;
}

/* In the local table, since the kernel looks no further than its own route for ff00::/8 there. */
bool m6_ipv6_add_site_route(int index)
{
    struct nl_msg *request = route_request(
        index,
        (struct rtmsg){.rtm_dst_len = 16, .rtm_table = RT_TABLE_LOCAL, .rtm_type = RTN_MULTICAST});

    nla_put(request, RTA_DST, 16, (uint8_t[16]){0xff, 0x05});
    return m6_netlink_change(request);
}

bool m6_ipv6_add_default_route(int index, uint32_t metric)
{
    struct nl_msg *request =
        route_request(index, (struct rtmsg){.rtm_table = RT_TABLE_MAIN, .rtm_type = RTN_UNICAST});

    nla_put_u32(request, RTA_PRIORITY, metric);
    return m6_netlink_change(request);
}

struct picking {
    uint32_t index;
    uint8_t wanted[16];
    uint8_t *picked;
};

static void pick(void *context, struct nlmsghdr *message)
{
    static const uint8_t none[16] = {0};
    struct picking *picking = context;
    const struct ifaddrmsg *header = nlmsg_data(message);
    const struct nlattr *local = nlmsg_find_attr(message, sizeof *header, IFA_LOCAL);
    const struct nlattr *found =
        local ? local : nlmsg_find_attr(message, sizeof *header, IFA_ADDRESS);

    if (found && header->ifa_index == picking->index && header->ifa_scope == RT_SCOPE_UNIVERSE &&
        !(header->ifa_flags & (IFA_F_TEMPORARY | IFA_F_DADFAILED)) &&
        (memcmp(picking->picked, none, 16) == 0 || nla_memcmp(found, picking->wanted, 16) == 0))
        memcpy(picking->picked, nla_data(found), 16);
}

void m6_ipv6_pick_address(int index, uint8_t address[16])
{
    struct nl_sock *socket = m6_netlink_open(NETLINK_ROUTE);
    struct picking picking = {.index = (uint32_t)index, .picked = address};

    memcpy(picking.wanted, address, 16);
    memset(address, 0, 16);
    m6_netlink_finish(socket, socket && dump(socket, RTM_GETADDR, pick, &picking) ? 0 : errno);
}
