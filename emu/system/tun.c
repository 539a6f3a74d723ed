#include "tun.h"

#include "interface.h"
#include "ipv6_config.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/if_link.h>
#include <linux/if_tun.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static bool configure(int index, const struct m6_tun_plan *plan)
{
    /* Without a link-local address the kernel sends nothing of its own accord. */
    return m6_interface_set_mtu(index, plan->mtu) &&
           m6_interface_set_option(index, "ipv6", "addr_gen_mode", IN6_ADDR_GEN_MODE_NONE) &&
           m6_interface_set_option(index, "ipv6", "disable_ipv6", 0) &&
           m6_interface_set_up(index, true) &&
           (!plan->prefix_length ||
            m6_ipv6_add_address(index, plan->address, plan->prefix_length, false)) &&
           (!plan->has_site_groups || m6_ipv6_add_site_route(index)) &&
           (!plan->default_metric || m6_ipv6_add_default_route(index, plan->default_metric));
}

bool m6_tun_open(struct m6_tun *tun, const struct m6_tun_plan *plan, struct m6_fault *fault)
{
    struct ifreq request = {.ifr_flags = IFF_TUN | IFF_NO_PI};

    snprintf(request.ifr_name, sizeof request.ifr_name, "%s", plan->name);
    tun->fd = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (tun->fd < 0 && (errno == ENOENT || errno == ENODEV))
        return m6_fail(fault, M6_FAILED, "there is no /dev/net/tun; try: modprobe tun");
    if (tun->fd < 0)
        return m6_fail_to(fault, "open", "/dev/net/tun");
    if (ioctl(tun->fd, TUNSETIFF, &request) != 0 ||
        !configure((int)if_nametoindex(request.ifr_name), plan)) {
        m6_fail_to(fault, "set up", "the virtual interface");
        close(tun->fd);
        return false;
    }
    memcpy(tun->name, request.ifr_name, sizeof tun->name);
    return true;
}
