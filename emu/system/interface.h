/* The kernel's network interfaces, by index, which survives a rename. Failures set errno. */
#ifndef M6_INTERFACE_H
#define M6_INTERFACE_H

#include <net/if.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct m6_interface_state {
    char name[IF_NAMESIZE];
    bool up;
    bool running;     /* up, and with a link */
    bool is_ethernet; /* also true for wifi, except in monitor mode */
    uint8_t mac[6];
    int mtu;
};

/* Receive offloads. They merge frames into packets that are too big to forward. */
enum m6_offload {
    M6_OFFLOAD_GRO = 1,
    M6_OFFLOAD_LRO = 2
};

bool m6_interface_describe(int index, struct m6_interface_state *state);
bool m6_interface_set_up(int index, bool up);
bool m6_interface_set_mtu(int index, int mtu);
bool m6_interface_has_ipv4_address(int index);
bool m6_interface_rename(int index, const char *name);

/* Sets of `enum m6_offload`. */
unsigned m6_interface_offloads(int index);
bool m6_interface_set_offloads(int index, unsigned offloads);

/* The kernel then also cuts TCP's data into segments itself. */
bool m6_interface_stop_checksum_offload(int index);

#define M6_ALL_INTERFACES 0

/* An entry of /proc/sys/net/FAMILY/conf/NAME. The getter returns -1 on failure. */
int m6_interface_option(int index, const char *family, const char *option);
bool m6_interface_set_option(int index, const char *family, const char *option, int value);

/* The descriptors from the functions below do not block, and are -1 on failure. */

/* Carries the interface's frames of one type, those of every multicast group included. */
int m6_interface_open_frames(int index, uint16_t ethertype);

/* Becomes readable when any interface or address changes. */
int m6_interface_open_changes(void);
void m6_interface_drain_changes(int changes);

/* Asks the wifi driver to return each unicast that is sent on `frames`, with its status. */
bool m6_interface_ask_for_status(int frames);

/* Reads one returned frame. Returns its length, or -1 if there is none. */
ssize_t m6_interface_read_status(int frames, uint8_t *bytes, size_t room, bool *is_acked);

/* Frames that the kernel dropped since the last call, because they were not read in time. */
uint32_t m6_interface_take_overruns(int frames);

#endif
