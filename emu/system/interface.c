#include "interface.h"

#include <errno.h>
#include <linux/ethtool.h>
#include <linux/if_packet.h>
#include <linux/rtnetlink.h>
#include <linux/sockios.h>
#include <net/if_arp.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define RECEIVE_BUFFER (1 << 20)

/* Always returns -1. */
static int close_keeping_errno(int fd)
{
    int reason = errno;

    close(fd);
    errno = reason;
    return -1;
}

static bool control(int index, unsigned long command, struct ifreq *request)
{
    int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    bool done = fd >= 0 && if_indextoname((unsigned)index, request->ifr_name) &&
                ioctl(fd, command, request) == 0;

    if (fd >= 0)
        close_keeping_errno(fd);
    return done;
}

static bool ethtool(int index, struct ethtool_value *value)
{
    return control(index, SIOCETHTOOL, &(struct ifreq){.ifr_data = (void *)value});
}

/* IFF_RUNNING follows the carrier up to a second late, and a supplicant may have left it off. */
static bool has_carrier(int index, short flags)
{
    struct ethtool_value link = {ETHTOOL_GLINK, 0};

    return ethtool(index, &link) ? link.data : flags & IFF_RUNNING;
}

bool m6_interface_describe(int index, struct m6_interface_state *state)
{
    struct ifreq flags = {0};
    struct ifreq address = {0};
    struct ifreq mtu = {0};

    *state = (struct m6_interface_state){0};
    if (!control(index, SIOCGIFFLAGS, &flags) || !control(index, SIOCGIFHWADDR, &address) ||
        !control(index, SIOCGIFMTU, &mtu))
        return false;
    memcpy(state->name, flags.ifr_name, sizeof state->name);
    memcpy(state->mac, address.ifr_hwaddr.sa_data, sizeof state->mac);
    state->up = flags.ifr_flags & IFF_UP;
    state->running = state->up && has_carrier(index, flags.ifr_flags);
    state->is_ethernet = address.ifr_hwaddr.sa_family == ARPHRD_ETHER;
    state->mtu = mtu.ifr_mtu;
    return true;
}

bool m6_interface_set_up(int index, bool up)
{
    struct ifreq request = {0};

    if (!control(index, SIOCGIFFLAGS, &request))
        return false;
    request.ifr_flags = (short)(up ? request.ifr_flags | IFF_UP : request.ifr_flags & ~IFF_UP);
    return control(index, SIOCSIFFLAGS, &request);
}

bool m6_interface_set_mtu(int index, int mtu)
{
    return control(index, SIOCSIFMTU, &(struct ifreq){.ifr_mtu = mtu});
}

bool m6_interface_has_ipv4_address(int index)
{
    return control(index, SIOCGIFADDR, &(struct ifreq){0});
}

bool m6_interface_rename(int index, const char *name)
{
    struct ifreq request = {0};

    snprintf(request.ifr_newname, sizeof request.ifr_newname, "%s", name);
    return control(index, SIOCSIFNAME, &request);
}

static uint32_t ethtool_get(int index, uint32_t command)
{
    struct ethtool_value value = {command, 0};

    return ethtool(index, &value) ? value.data : 0;
}

unsigned m6_interface_offloads(int index)
{
    return (ethtool_get(index, ETHTOOL_GGRO) ? M6_OFFLOAD_GRO : 0) |
           (ethtool_get(index, ETHTOOL_GFLAGS) & ETH_FLAG_LRO ? M6_OFFLOAD_LRO : 0);
}

bool m6_interface_set_offloads(int index, unsigned offloads)
{
    unsigned changing = m6_interface_offloads(index) ^ offloads;
    struct ethtool_value gro = {ETHTOOL_SGRO, (offloads & M6_OFFLOAD_GRO) != 0};
    struct ethtool_value lro = {ETHTOOL_SFLAGS, ethtool_get(index, ETHTOOL_GFLAGS) ^ ETH_FLAG_LRO};

    return (!(changing & M6_OFFLOAD_GRO) || ethtool(index, &gro)) &&
           (!(changing & M6_OFFLOAD_LRO) || ethtool(index, &lro));
}

bool m6_interface_stop_checksum_offload(int index)
{
    return !ethtool_get(index, ETHTOOL_GTXCSUM) ||
           ethtool(index, &(struct ethtool_value){ETHTOOL_STXCSUM, 0});
}

static FILE *open_option(int index, const char *family, const char *option, const char *mode)
{
    char name[IF_NAMESIZE] = "all";
    char path[128];

    if (index != M6_ALL_INTERFACES && !if_indextoname((unsigned)index, name))
        return NULL;
    snprintf(path, sizeof path, "/proc/sys/net/%s/conf/%s/%s", family, name, option);
    return fopen(path, mode);
}

int m6_interface_option(int index, const char *family, const char *option)
{
    FILE *file = open_option(index, family, option, "re");
    char text[16];
    int value = file && fgets(text, sizeof text, file) ? (int)strtol(text, NULL, 10) : -1;

    if (file)
        fclose(file);
    return value;
}

bool m6_interface_set_option(int index, const char *family, const char *option, int value)
{
    if (m6_interface_option(index, family, option) == value)
        return true;

    FILE *file = open_option(index, family, option, "we");

    if (file)
        fprintf(file, "%d\n", value);
    return file && fclose(file) == 0;
}

int m6_interface_open_frames(int index, uint16_t ethertype)
{
    /* The protocol is 0 until bind, or the socket would get other interfaces' frames first. */
    int fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    struct sockaddr_ll where = {
        .sll_family = AF_PACKET, .sll_protocol = htons(ethertype), .sll_ifindex = index};
    struct packet_mreq groups = {.mr_ifindex = index, .mr_type = PACKET_MR_ALLMULTI};
    int room = RECEIVE_BUFFER;

    if (fd < 0)
        return -1;
    if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof room) != 0)
        setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &room, sizeof room);
    if (bind(fd, (struct sockaddr *)&where, sizeof where) != 0 ||
        setsockopt(fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, &groups, sizeof groups) != 0)
        return close_keeping_errno(fd);
    return fd;
}

int m6_interface_open_changes(void)
{
    int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
    struct sockaddr_nl links = {.nl_family = AF_NETLINK,
                                .nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR};

    return fd < 0 || bind(fd, (struct sockaddr *)&links, sizeof links) == 0
               ? fd
               : close_keeping_errno(fd);
}

void m6_interface_drain_changes(int changes)
{
    char ignored;

    while (recv(changes, &ignored, sizeof ignored, 0) >= 0 || errno == ENOBUFS)
        continue;
}

bool m6_interface_ask_for_status(int frames)
{
    return setsockopt(frames, SOL_SOCKET, SO_WIFI_STATUS, &(int){1}, sizeof(int)) == 0;
}

ssize_t m6_interface_read_status(int frames, uint8_t *bytes, size_t room, bool *is_acked)
{
    for (;;) {
        _Alignas(struct cmsghdr) uint8_t space[256];
        struct iovec part = {.iov_len = room};
        struct msghdr message = {.msg_iov = &part,
                                 .msg_iovlen = 1,
                                 .msg_control = space,
                                 .msg_controllen = sizeof space};

        part.iov_base = bytes;

        ssize_t length = recvmsg(frames, &message, MSG_ERRQUEUE);

        if (length < 0)
            return length;
        for (struct cmsghdr *at = CMSG_FIRSTHDR(&message); at; at = CMSG_NXTHDR(&message, at)) {
            if (at->cmsg_level == SOL_SOCKET && at->cmsg_type == SCM_WIFI_STATUS) {
                int status = 0;

                memcpy(&status, CMSG_DATA(at), sizeof status);
                *is_acked = status != 0;
                return length;
            }
        }
    }
}

uint32_t m6_interface_take_overruns(int frames)
{
    struct tpacket_stats counts = {0};
    socklen_t size = sizeof counts;

    getsockopt(frames, SOL_PACKET, PACKET_STATISTICS, &counts, &size);
    return counts.tp_drops;
}
