#include "tun.h"

#include "address.h"
#include "interface.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/if_link.h>
#include <linux/if_tun.h>
#include <net/if_arp.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define LOOSE_SOURCE_CHECK 2

/* The router's ICMP errors have the host's own source address. Internet packets may have any. */
static bool open_to_ipv4(int index, const struct m6_tun_plan *plan)
{
    return m6_interface_set_option(index, "ipv4", "accept_local", 1) &&
           m6_interface_set_option(index, "ipv4", "rp_filter", LOOSE_SOURCE_CHECK) &&
           m6_interface_set_option(index, "ipv4", "send_redirects", 0) &&
           m6_interface_set_option(index, "ipv4", "forwarding", plan->is_on_gateway);
}

static bool configure(int index, const struct m6_tun_plan *plan)
{
    bool is_ipv4 = m6_address_is_ipv4(plan->address);

    /* Without a link-local address the kernel sends nothing by itself. */
    return m6_interface_set_mtu(index, plan->mtu) &&
           m6_interface_set_option(index, "ipv6", "addr_gen_mode", IN6_ADDR_GEN_MODE_NONE) &&
           m6_interface_set_option(index, "ipv6", "disable_ipv6", is_ipv4) &&
           (!is_ipv4 || open_to_ipv4(index, plan)) && m6_interface_set_up(index, true) &&
           (!plan->prefix_length ||
            m6_address_add(index, plan->address, plan->prefix_length, M6_ADDRESS_PREFERRED)) &&
           (!plan->has_site_groups || m6_address_add_site_route(index)) &&
           (!plan->default_metric ||
            m6_address_add_default_route(index, is_ipv4, plan->default_metric));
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

int m6_tap_open(const char *name, const uint8_t mac[6], int mtu)
{
    struct ifreq request = {.ifr_flags = IFF_TAP | IFF_NO_PI};
    struct ifreq address = {.ifr_hwaddr.sa_family = ARPHRD_ETHER};
    int fd = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);

    snprintf(request.ifr_name, sizeof request.ifr_name, "%s", name);
    memcpy(address.ifr_hwaddr.sa_data, mac, 6);
    if (fd >= 0 &&
        (ioctl(fd, TUNSETIFF, &request) != 0 || ioctl(fd, SIOCSIFHWADDR, &address) != 0 ||
         !m6_interface_set_mtu((int)if_nametoindex(name), mtu))) {
        int reason = errno;

        close(fd);
        errno = reason;
        return -1;
    }
    return fd;
}
