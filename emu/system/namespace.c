#include "namespace.h"

#include "interface.h"
#include "netlink.h"

#include <fcntl.h>
#include <linux/rtnetlink.h>
#include <linux/veth.h>
#include <sched.h>

int m6_namespace_enter_new(void)
{
    if (unshare(CLONE_NEWNET) != 0 || !m6_interface_set_up((int)if_nametoindex("lo"), true))
        return -1;
    return open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
}

static void describe_link(struct nl_msg *request, const char *name)
{
    struct ifinfomsg header = {0};

    nlmsg_append(request, &header, sizeof header, NLMSG_ALIGNTO);
    nla_put_string(request, IFLA_IFNAME, name);
}

bool m6_namespace_connect(int namespace_fd, const char *name, const char *peer,
                          const uint8_t mac[6])
{
    struct nl_msg *request = nlmsg_alloc_simple(RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL);

    describe_link(request, name);

    struct nlattr *kind = nla_nest_start(request, IFLA_LINKINFO);

    nla_put_string(request, IFLA_INFO_KIND, "veth");

    struct nlattr *data = nla_nest_start(request, IFLA_INFO_DATA);
    struct nlattr *other_end = nla_nest_start(request, VETH_INFO_PEER);

    describe_link(request, peer);
    nla_put(request, IFLA_ADDRESS, 6, mac);
    nla_put_u32(request, IFLA_NET_NS_FD, (uint32_t)namespace_fd);
    nla_nest_end(request, other_end);
    nla_nest_end(request, data);
    nla_nest_end(request, kind);

    return m6_netlink_change(request);
}
