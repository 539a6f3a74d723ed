#include "services.h"

#include "internal.h"

#define LINK_LOCAL_PREFIX (UINT64_C(0xfe80) << 48)

void *m6_allocate(struct m6_router *router, size_t size)
{
    void *memory = m6_host_of(router)->allocate(m6_host_of(router)->context, size);

    if (memory)
        memset(memory, 0, size);
    return memory;
}

void m6_release(struct m6_router *router, void *memory)
{
    if (memory)
        m6_host_of(router)->release(m6_host_of(router)->context, memory);
}

void m6_arm(struct m6_router *router, struct m6_timer *timer, m6_time due, m6_timer_fn *fire)
{
    m6_timer_arm(&m6_internal(router)->timers, timer, due, fire);
}

void m6_arm_by(struct m6_router *router, struct m6_timer *timer, m6_time due, m6_timer_fn *fire)
{
    m6_timer_arm_by(&m6_internal(router)->timers, timer, due, fire);
}

void m6_cancel(struct m6_router *router, struct m6_timer *timer)
{
    m6_timer_cancel(&m6_internal(router)->timers, timer);
}

uint32_t m6_random(struct m6_router *router)
{
    return m6_host_of(router)->random(m6_host_of(router)->context);
}

m6_time m6_jitter(struct m6_router *router, m6_time limit)
{
    /* Sixteen random bits are enough, and keep the product from overflowing. */
    return limit * (m6_random(router) >> 16) / 65536;
}

void m6_note(struct m6_router *router, enum m6_event event, const struct m6_addr *subject)
{
    m6_internal(router)->events[event]++;
    m6_host_of(router)->note(m6_host_of(router)->context, event, subject);
}

void m6_count(struct m6_router *router, int counter)
{
    if (counter >= 0 && counter < M6_MAX_COUNTERS)
        m6_internal(router)->counters[counter]++;
}

bool m6_own_position(const struct m6_router *router, struct m6_position *position)
{
    const struct m6_host *host = m6_host_of(router);

    return (router->protocol->needs & M6_NEEDS_POSITION) && host->position &&
           host->position(host->context, position);
}

int m6_queue_length(const struct m6_router *router, uint8_t iface)
{
    const struct m6_host *host = m6_host_of(router);

    return (router->protocol->needs & M6_NEEDS_QUEUE_LENGTH) && host->queue_length &&
                   m6_interface_is_active(router, iface)
               ? host->queue_length(host->context, iface)
               : -1;
}

bool m6_own_battery(const struct m6_router *router, struct m6_battery *battery)
{
    const struct m6_host *host = m6_host_of(router);

    return (router->protocol->needs & M6_NEEDS_BATTERY) && host->battery &&
           host->battery(host->context, battery);
}

void m6_retain(struct m6_router *router, const struct m6_addr *addresses, size_t count)
{
    m6_host_of(router)->retain(m6_host_of(router)->context, addresses, count);
}

static bool has_assigned(const struct m6_router *router)
{
    return router->protocol->assigns_addresses && !m6_addr_is_unspecified(&router->assigned);
}

void m6_assign(struct m6_router *router, const struct m6_addr *addr)
{
    if (addr ? m6_addr_equal(addr, &router->assigned) : !has_assigned(router))
        return;
    router->assigned = addr ? *addr : (struct m6_addr){{0}};

    struct m6_addr both[] = {router->assigned,
                             m6_addr_join(LINK_LOCAL_PREFIX, m6_addr_half(&router->assigned, 1))};

    m6_host_of(router)->assign(m6_host_of(router)->context, both,
                               !addr                                 ? 0
                               : router->protocol->carries_multicast ? 2
                                                                     : 1);
    m6_note(router, M6_EVENT_ADDRESS_CHANGED, &router->assigned);
}

bool m6_is_interface_address(const struct m6_router *router, const struct m6_addr *addr)
{
    for (uint8_t iface = 0; iface < router->interface_end; iface++) {
        const struct m6_interface *interface = &router->interfaces[iface];

        for (uint8_t i = 0; i < interface->address_count; i++) {
            if (m6_addr_equal(&interface->addresses[i], addr))
                return true;
        }
    }
    return false;
}

/* True if its first `bits` bits equal those of an address that the protocol has chosen. */
static bool matches_chosen(const struct m6_router *router, const struct m6_addr *addr, uint8_t bits)
{
    return router->protocol->assigns_addresses &&
           ((has_assigned(router) && m6_addr_shares_prefix(&router->assigned, addr, bits)) ||
            (!m6_addr_is_unspecified(&router->temporary) &&
             m6_addr_shares_prefix(&router->temporary, addr, bits)));
}

bool m6_owns(const struct m6_router *router, const struct m6_addr *addr)
{
    return matches_chosen(router, addr, 128) || m6_is_interface_address(router, addr);
}

bool m6_is_in_mesh(const struct m6_router *router, const struct m6_addr *addr)
{
    if (matches_chosen(router, addr, 64))
        return true;
    for (uint8_t iface = 0; iface < router->interface_end; iface++) {
        const struct m6_interface *interface = &router->interfaces[iface];

        for (uint8_t i = 0; interface->routing && i < interface->address_count; i++) {
            if (m6_addr_shares_prefix(&interface->addresses[i], addr, interface->prefix_lengths[i]))
                return true;
        }
    }
    return false;
}

bool m6_interface_is_active(const struct m6_router *router, uint8_t iface)
{
    return iface < router->interface_end && router->interfaces[iface].routing &&
           (router->protocol->assigns_addresses
                ? m6_addr_is_link_local(&router->interfaces[iface].link_local)
                : router->interfaces[iface].address_count > 0);
}

bool m6_interface_uses_feedback(const struct m6_router *router, uint8_t iface)
{
    return m6_interface_is_active(router, iface) && router->interfaces[iface].has_feedback &&
           m6_setting(router, M6_LINK_FEEDBACK) &&
           !(m6_internal(router)->doubted_feedback >> iface & 1);
}

bool m6_is_up(const struct m6_router *router)
{
    for (uint8_t iface = 0; iface < router->interface_end; iface++) {
        if (m6_interface_is_active(router, iface))
            return true;
    }
    return false;
}

const struct m6_addr *m6_main_address(const struct m6_router *router)
{
    for (uint8_t iface = 0; iface < router->interface_end; iface++) {
        if (m6_interface_is_active(router, iface) && router->interfaces[iface].address_count > 0)
            return &router->interfaces[iface].addresses[0];
    }
    return NULL;
}

const struct m6_addr *m6_control_source_address(const struct m6_router *router, uint8_t iface)
{
    const struct m6_interface *interface = &router->interfaces[iface];

    return router->protocol->assigns_addresses ? &interface->link_local : &interface->addresses[0];
}

/* ns-3's AODV does not hear 255.255.255.255 where its subnet has a broadcast address. */
static struct m6_addr broadcast_address(const struct m6_router *router, uint8_t iface)
{
    if (!router->protocol->is_ipv4)
        return (struct m6_addr){{0xff, 0x02, [15] = 0x01}};

    struct m6_addr all = router->interfaces[iface].addresses[0];
    int length = router->interfaces[iface].prefix_lengths[0];

    for (int bit = length > 8 * M6_IPV4_AT && length < 127 ? length : 8 * M6_IPV4_AT; bit < 128;
         bit++)
        all.bytes[bit / 8] |= (uint8_t)(0x80 >> bit % 8);
    return all;
}

void m6_send_on_link(struct m6_router *router, const struct m6_hop *to, uint16_t port,
                     uint8_t hop_limit, const uint8_t *bytes, size_t length)
{
    bool is_broadcast = to->link.length == 0 && m6_addr_is_unspecified(&to->addr);

    if (!is_broadcast)
        router->protocol->links->note_unicast(router, &to->link, false);
    if (m6_interface_is_active(router, to->link.iface))
        m6_host_of(router)->send_message(
            m6_host_of(router)->context,
            &(struct m6_message){.link = to->link,
                                 .port = port,
                                 .broadcast = is_broadcast,
                                 .source = *m6_control_source_address(router, to->link.iface),
                                 .dest = is_broadcast ? broadcast_address(router, to->link.iface)
                                                      : to->addr,
                                 .hop_limit = hop_limit,
                                 .bytes = bytes,
                                 .length = length});
}

void m6_unicast(struct m6_router *router, const struct m6_hop *to, uint8_t hop_limit,
                const uint8_t *bytes, size_t length)
{
    m6_send_on_link(router, to, router->protocol->port, hop_limit, bytes, length);
}

void m6_broadcast(struct m6_router *router, uint8_t iface, uint8_t hop_limit, const uint8_t *bytes,
                  size_t length)
{
    m6_unicast(router, &(struct m6_hop){.link.iface = iface}, hop_limit, bytes, length);
}

void m6_tell_neighbors(struct m6_router *router, uint16_t port, const uint8_t *bytes, size_t length)
{
    for (struct m6_hop everyone = {0}; everyone.link.iface < router->interface_end;
         everyone.link.iface++)
        m6_send_on_link(router, &everyone, port, 1, bytes, length);
}

void m6_send_to_peer(struct m6_router *router, const struct m6_addr *peer, const uint8_t *bytes,
                     size_t length)
{
    struct m6_message message = {.link = {.iface = M6_UPLINK},
                                 .port = router->protocol->port,
                                 .source = router->uplink_address,
                                 .dest = *peer,
                                 .bytes = bytes,
                                 .length = length};

    m6_host_of(router)->send_message(m6_host_of(router)->context, &message);
}
