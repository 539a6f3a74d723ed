/*
 * manet6-test-air veth|hwsim DELAY_MS PID... < LINKS
 *
 * The air between laptops, for the tests of field runs. It gives the network namespace of each
 * process an interface wlan0, prints a line, and carries frames until its input ends. Each line of
 * input sets one direction of a link: "FROM TO BROADCAST_SHARE UNICAST_SHARE SIGNAL_DBM". On veth
 * each frame takes DELAY_MS.
 */
#include "../../emu/system/hwsim.h"
#include "../../emu/system/interface.h"
#include "../../emu/system/namespace.h"

#include <fcntl.h>
#include <linux/if_ether.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define MAX_LAPTOPS 8
#define MAX_DELAYED 1024

struct link {
    double shares[2]; /* of broadcasts and of unicasts */
    double credits[2];
    double signal;
};

struct delayed {
    double due;
    int receiver;
    size_t length;
    uint8_t bytes[1600];
};

static int count;
static struct link links[MAX_LAPTOPS][MAX_LAPTOPS];
static struct pollfd inputs[MAX_LAPTOPS + 1];
static struct m6_hwsim hwsim;
static struct delayed delayed[MAX_DELAYED];
static size_t first_delayed, end_of_delayed;

static void require(bool is_done, const char *what)
{
    if (!is_done) {
        perror(what);
        exit(1);
    }
}

static double now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static const uint8_t *mac_of(int laptop)
{
    static uint8_t mac[6] = {2, 0, 0, 0, 1};

    mac[5] = (uint8_t)laptop;
    return mac;
}

/* The losses are spread evenly, so that a short test sees the share that it has set. */
static bool arrives(int sender, int receiver, const uint8_t *to)
{
    bool is_unicast = (to[0] & 1) == 0;
    struct link *link = &links[sender][receiver];

    if (is_unicast && memcmp(to, mac_of(receiver), 6) != 0)
        return false;
    link->credits[is_unicast] += link->shares[is_unicast];
    if (link->credits[is_unicast] < 1)
        return false;
    link->credits[is_unicast]--;
    return true;
}

static bool carry_radio_frame(void *context, const struct m6_hwsim_frame *sent)
{
    int sender = sent->transmitter[5] % MAX_LAPTOPS;
    bool has_arrived = false;

    (void)context;
    for (int receiver = 0; receiver < count; receiver++) {
        if (arrives(sender, receiver, sent->frame.bytes + 4)) {
            m6_hwsim_deliver(&hwsim, sent, mac_of(receiver), (int)links[sender][receiver].signal);
            has_arrived = true;
        }
    }
    return has_arrived;
}

static void carry_veth_frame(int sender, double delay)
{
    struct delayed frame = {.due = now() + delay};
    ssize_t length = recv(inputs[sender].fd, frame.bytes, sizeof frame.bytes, 0);

    frame.length = (size_t)length;
    for (; length > 0 && frame.receiver < count; frame.receiver++) {
        if (arrives(sender, frame.receiver, frame.bytes))
            delayed[end_of_delayed++ % MAX_DELAYED] = frame;
    }
}

/* Returns the milliseconds until the next is due, or -1. */
static int send_due_frames(void)
{
    for (; first_delayed < end_of_delayed; first_delayed++) {
        const struct delayed *frame = &delayed[first_delayed % MAX_DELAYED];

        if (frame->due > now())
            return (int)((frame->due - now()) * 1e3);
        send(inputs[frame->receiver].fd, frame->bytes, frame->length, 0);
    }
    return -1;
}

static bool read_link(void)
{
    char line[100];
    char *at = line;

    if (!fgets(line, sizeof line, stdin))
        return false;

    size_t sender = strtoul(at, &at, 10) % MAX_LAPTOPS;
    struct link *link = &links[sender][strtoul(at, &at, 10) % MAX_LAPTOPS];

    link->shares[0] = strtod(at, &at);
    link->shares[1] = strtod(at, &at);
    link->signal = strtod(at, &at);
    return true;
}

static int add_interface(int laptop, const char *pid, bool is_wifi)
{
    char name[64];

    snprintf(name, sizeof name, "/proc/%s/ns/net", pid);

    int space = open(name, O_RDONLY);

    if (is_wifi) {
        require(m6_hwsim_add_radio(&hwsim, mac_of(laptop), "wlan0", space), "radio");
        return laptop == 0 ? m6_hwsim_descriptor(&hwsim) : -1;
    }
    snprintf(name, sizeof name, "port%d", laptop);
    require(m6_namespace_connect(space, name, "wlan0", mac_of(laptop)), "veth");

    int index = (int)if_nametoindex(name);

    require(m6_interface_set_option(index, "ipv6", "disable_ipv6", 1) &&
                m6_interface_set_up(index, true),
            "port");
    return m6_interface_open_frames(index, ETH_P_ALL);
}

int main(int argc, char **argv)
{
    count = argc - 3;
    require(count > 0 && count <= MAX_LAPTOPS && m6_namespace_enter_new() >= 0, "start");

    bool is_wifi = strcmp(argv[1], "hwsim") == 0;
    double delay = strtod(argv[2], NULL) / 1e3;

    require(!is_wifi || m6_hwsim_open(&hwsim), "hwsim");
    for (int laptop = 0; laptop < count; laptop++)
        inputs[laptop] =
            (struct pollfd){add_interface(laptop, argv[3 + laptop], is_wifi), POLLIN, 0};
    inputs[count] = (struct pollfd){STDIN_FILENO, POLLIN, 0};
    setvbuf(stdin, NULL, _IONBF, 0);
    puts("ready");
    fflush(stdout);
    do {
        poll(inputs, (nfds_t)count + 1, send_due_frames());
        for (int laptop = 0; laptop < count; laptop++) {
            if (inputs[laptop].revents && is_wifi)
                m6_hwsim_serve(&hwsim, carry_radio_frame, NULL);
            else if (inputs[laptop].revents)
                carry_veth_frame(laptop, delay);
        }
    } while (!inputs[count].revents || read_link());
    return 0;
}
