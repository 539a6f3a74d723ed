/**
 * @file
 * The in-memory test network: a few routers, a fake clock and a medium that a test controls. It
 * runs any protocol, in milliseconds and without ns-3. A test has one network, `net`, and checks
 * results with cmocka's `assert_` macros. The same test always gives the same result.
 *
 * Node A has the address fec0:1234::1, B has ::2, and so on; with IPv4 they are 10.0.0.1 and so on.
 * The network itself fails a test if a router leaks memory or a packet, sends a message that its
 * table cannot name, exceeds the MTU, or delivers a packet whose payload has changed.
 */
#ifndef M6_TEST_NETWORK_H
#define M6_TEST_NETWORK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <manet6/protocol.h>

#define NET_MAX_NODES 72
#define NET_MTU 1500
/** The time that a frame takes from one node to the next. */
#define NET_HOP_DELAY M6_MS

/** Nodes are numbered from 0, and the first seven have names. */
enum {
    NOBODY = -1,
    EVERYONE = -2,
    INTERNET = -3, /**< A host outside the mesh, which every gateway reaches. */
    A = 0,
    B,
    C,
    D,
    E,
    F,
    G
};

/** What happened to a data packet. */
struct fate {
    int delivered; /**< How many copies arrived. */
    bool dropped;
    enum m6_drop_cause cause; /**< If it was dropped. */
    int last_node;            /**< Where it was delivered or dropped. */
    m6_time ended;            /**< When that happened. */
    /** The nodes that the first delivered copy visited, as "ABC". A wire is shown as "-". */
    char path[NET_MAX_NODES];
    /** How often it came back to a node. A broken link starts a new path, with no visits. */
    int revisits;
    uint32_t digest;                       /**< Of the payload as it was sent; 0 to check none. */
    uint8_t times_received[NET_MAX_NODES]; /**< Of a multicast packet, by node. */
    uint8_t times_sent[NET_MAX_NODES];     /**< Of a multicast packet, by node. */
};

/** A routing message as it was sent. */
struct sent {
    m6_time at;
    int from;
    int to; /**< A node, or EVERYONE. */
    uint8_t iface;
    uint8_t hop_limit;
    uint16_t port;
    const char *name; /**< From the protocol's `messages`. */
    struct m6_addr source;
    struct m6_addr dest;
    size_t length;
    uint8_t bytes[];
};

struct node {
    struct m6_router *router;
    struct m6_interface interfaces[2]; /**< After a change, call net_apply_interfaces(). */
    bool has_uplink;                   /**< See net_set_uplink(). */
    bool hides_acks;     /**< Its device claims link feedback, but reports no acknowledgements. */
    bool hides_failures; /**< The same for frames that fail. */
    bool has_position;   /**< See net_place(). */
    struct m6_position position;
    /** m6_queue_length() gives this number plus the node's data packets that are on their way. */
    int extra_queue_length;
    /** What m6_own_battery() gives. A capacity of 0 means mains power. It does not drain. */
    struct m6_battery battery;
    struct m6_addr assigned[2]; /**< By m6_assign(): the global address, then the link-local one. */
    struct m6_addr retained;    /**< The last address given to m6_retain(). */
    size_t bytes;               /**< The memory that its router has now. */
    size_t most_bytes;          /**< The highest value of `bytes` so far. */
};

struct data;
struct frame;

struct net {
    const struct m6_protocol *protocol;
    int count;
    m6_time now;
    struct m6_config config;
    struct node nodes[NET_MAX_NODES];

    /** @name The medium. A test may change these at any time. */
    /** @{ */
    /** Whether a frame gets from [sender] to [receiver]. Links may be one-way. */
    bool hears[NET_MAX_NODES][NET_MAX_NODES];
    /** The interface of the first node on which it reaches the second. */
    uint8_t facing[NET_MAX_NODES][NET_MAX_NODES];
    /** The signal from [sender] at [receiver] in dBm, or 0 if the device reports none. */
    int8_t signals[NET_MAX_NODES][NET_MAX_NODES];
    /** With a weaker signal only broadcasts arrive, as in a grey zone. */
    int8_t least_signal;
    /** @} */

    /** @name Faults. All are off at the start. */
    /** @{ */
    unsigned loss_percent;
    unsigned duplicate_percent;
    /** Each frame is delayed by a random time up to this, so frames are reordered. */
    m6_time extra_delay;
    unsigned failed_allocation_percent;
    long first_failed_allocation; /**< Allocations are counted from 1. */
    long last_failed_allocation;
    /** Loses each message for which it returns true. */
    bool (*is_lost)(const struct sent *message);
    /** @} */

    /** Called after each frame, timer and new packet. Set it to net_check_loops, for example. */
    void (*after_event)(void);
    /** Internal: called before a node receives a data packet. */
    void (*on_data)(int node, const struct data *data, const struct m6_link *from);

    /** @name Records. A test only reads these. */
    /** @{ */
    struct sent **log; /**< Every routing message so far, oldest first. */
    size_t log_length;
    struct fate *fates; /**< Of every data packet so far, by its number. */
    size_t fate_count;
    struct fate signalling; /**< One record for all packets that routers create themselves. */
    long allocations;
    long live_blocks;
    long live_packets;
    int seed;     /**< See net_set_seed(). */
    double range; /**< See net_set_range(). */
    /** @} */

    /** @name Internal */
    /** @{ */
    struct frame *frames;
    uint64_t random_state;
    char revisiting_path[NET_MAX_NODES]; /**< Of the first packet that came back to a node. */
    /** @} */
};

extern struct net net;

/** @name Writing a test */
/** @{ */
/** The table that the plugin names with M6_PLUGIN. */
extern const struct m6_protocol *const m6_plugin;

/**
 * Defines a test of a plugin: `NET_CASE(name) { ... }`. `manet6 plugin test` runs every such test
 * and calls net_stop() after it, so the files need no `main`.
 */
#define NET_CASE(name)                                                                             \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void add_##name(void)                                      \
    {                                                                                              \
        net_add_case(#name, name);                                                                 \
    }                                                                                              \
    static void name(void)
void net_add_case(const char *name, void (*run)(void));

/** For a program with its own list of cmocka tests: an entry that calls net_stop() at its end. */
#define NET_TEST(function) cmocka_unit_test_teardown(function, net_teardown)
int net_teardown(void **state);

/** Fails the test with a message, to which it adds the seed and the time. */
__attribute__((format(printf, 1, 2), noreturn)) void net_fail(const char *format, ...);

#define assert_path(fate, expected) assert_string_equal((fate).path, expected)

#define assert_dropped(ending, node, expected)                                                     \
    do {                                                                                           \
        struct fate found = (ending);                                                              \
        assert_true(found.dropped && !found.delivered);                                            \
        assert_int_equal(found.last_node, node);                                                   \
        assert_int_equal(found.cause, expected);                                                   \
    } while (0)
/** @} */

/** @name Routers */
/** @{ */
/**
 * Starts `count` routers at time 0, with no links. With M6_PRESET_BEST their devices report failed
 * frames (link feedback), and with M6_PRESET_CLASSIC they do not.
 */
void net_start_with(const struct m6_protocol *protocol, int count, enum m6_preset preset);
/** Destroys the routers, and fails the test if they leave memory or a packet behind. */
void net_stop(void);

/** Sets a parameter on every node. Times are in nanoseconds. */
void net_set(int param, int64_t value);
void net_set_node(int node, int param, int64_t value);
void net_set_feedback(int node, bool has_feedback);
/** Makes the node a gateway. Wires connect all gateways to each other and to INTERNET. */
void net_set_uplink(int node, bool is_up);
/** Tells the router of a change to `net.nodes[node].interfaces`. */
void net_apply_interfaces(int node);
/** The router loses its state, as in a power cycle. */
void net_reboot(int node);
/** Gives the node a new router with this address. One that autoconfigures tries it first. */
void net_replace_router(int node, const struct m6_protocol *protocol, struct m6_addr address);

struct m6_addr net_addr(int node);
struct m6_addr net_link_local(int node);
struct m6_addr net_uplink_addr(int node);
/** The link to `neighbor`, as `node` sees it. Its first byte is the neighbour's number. */
struct m6_link net_link_to(int node, int neighbor);

static inline struct m6_router *net_router(int node)
{
    return net.nodes[node].router;
}
/** @} */

/** @name Links and positions */
/** @{ */
/** Makes links in both directions: "AB BC" links A with B, and B with C. */
void net_link(const char *pairs);
void net_cut(const char *pairs);
/** Links each node with the next. */
void net_link_chain(void);

/** Puts or moves a node to a position in metres, which m6_own_position() then gives. */
void net_place(int node, double x, double y);
/** From now on, two nodes with positions are linked if they are at most this far apart. */
void net_set_range(double metres);
/** @} */

/** @name Time and traffic */
/** @{ */
/** Advances the clock, and handles the frames and timers that are due. */
void net_run(m6_time duration);

/** A data packet to send. Fields that are left out give a small UDP datagram. */
struct parcel {
    int from;    /**< A node, or INTERNET. */
    int to;      /**< A node, INTERNET, or EVERYONE for a multicast packet. */
    int gateway; /**< Where a packet from INTERNET enters the mesh. */
    uint8_t hop_limit;
    uint8_t next_header;
    const uint8_t *bytes;
    size_t length;
    const struct m6_addr *dest;   /**< Replaces the address of `to`. */
    const struct m6_addr *source; /**< Replaces the address that the router chooses. */
};

/** Sends a packet without advancing the clock. Returns its number, for net_fate(). */
size_t net_send(int from, int to);
size_t net_send_limited(int from, int to, uint8_t hop_limit);
size_t net_post(struct parcel parcel);
/** Runs until the packet is delivered or dropped. Fails the test after 100 s. */
struct fate net_await(size_t packet);
/** Sends one packet, and runs until it is delivered or dropped. */
struct fate net_probe(int from, int to);
/** Sends four packets a second, and returns how many of them did not arrive. */
int net_stream(int from, int to, m6_time duration);

/** Makes `at` receive a packet from `neighbor`, even without a link. Returns its number. */
size_t net_inject_parcel(int neighbor, int at, struct parcel parcel);
/** Makes `to` hear a routing message from `from`, even without a link. */
void net_inject_message(int from, int to, const uint8_t *bytes, size_t length, uint8_t hop_limit);
/** The same with a hop limit of 1. */
void net_inject_bytes(int from, int to, const uint8_t *bytes, size_t length);
/** @} */

/** @name Results */
/** @{ */
static inline struct fate net_fate(size_t packet)
{
    return net.fates[packet];
}

/** The node that the protocol's `next_hop` gives, or NOBODY. */
int net_next_hop(int node, int dest);
/** How many messages with this name a node, or EVERYONE, has sent. */
int net_count_sent(int from, const char *name);
/** The message with this index among those. Fails the test if there is none. */
const struct sent *net_nth_sent(int from, const char *name, int index);
const struct sent *net_last_sent(int from, const char *name);
/** One of the protocol's `counters`, or an event such as "link_lost"; of a node or EVERYONE. */
uint64_t net_counter(int node, const char *name);

/**
 * Fails the test if following `next_hop` from node to node leads in a circle, for any destination.
 * For a protocol without `next_hop`, it fails the test if a packet has visited a node twice.
 */
void net_check_loops(void);
/** @} */

/** @name Random tests */
/** @{ */
/** Seeds the random numbers of the network and its routers. Call it after net_start_with(). */
void net_set_seed(int seed);
/** Uniform from 0 to `limit` - 1. */
uint32_t net_random(uint32_t limit);
bool net_chance(unsigned percent);
int net_any_node(void);
int net_other_node(int node);
/** Makes or cuts a random link, so that each node has about three neighbours. */
void net_change_a_link(void);

/**
 * Chooses random links, and random rates of loss, duplication, delay and failed allocation. With
 * M6_NEEDS_POSITION it chooses positions and a range, and the links follow from those.
 */
void net_begin_faults(void);
/** Ends the faults, and arranges the nodes in a chain. */
void net_end_faults(void);
/** Runs with random traffic, reboots, and links that change or nodes that move. */
void net_stir(m6_time duration);

/**
 * For each seed from 1 to `seeds`: stirs a network of 4 to 10 nodes with faults for a minute, and
 * calls `after_event`, unless it is NULL. The network must then recover as a chain, and have
 * delivered or dropped every packet. Every third network has no link feedback. If the protocol
 * needs a gateway or a root, A is the gateway.
 */
void net_stir_networks(const struct m6_protocol *protocol, int seeds, void (*after_event)(void));
/** @} */

#endif
