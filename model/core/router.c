#include "router.h"

#include "internal.h"

static void adopt_config(struct m6_router *router, const struct m6_config *config)
{
    router->config = *config;
    if (router->protocol->derive)
        router->protocol->derive(&router->config);
}

static void drop_held(struct m6_router *router)
{
    for (struct m6_packet *packets = m6_held_take(router, NULL); packets;)
        m6_drop(router, m6_packets_pop(&packets), M6_DROP_NODE_DOWN);
}

static void start(struct m6_router *router, bool rebooted)
{
    router->protocol->links->start(router);
    m6_floods_start(router);
    if (router->share)
        router->protocol->sharing->start(router);
    if (router->protocol->start)
        router->protocol->start(router, rebooted);
}

static void stop(struct m6_router *router)
{
    drop_held(router);
    if (router->share)
        router->protocol->sharing->stop(router);
    if (router->protocol->stop)
        router->protocol->stop(router);
    m6_floods_stop(router);
    router->protocol->links->stop(router);
    /* The protocol's state is about to be cleared, so none of its timers may stay in the heap. */
    while (m6_internal(router)->timers.earliest)
        m6_cancel(router, m6_internal(router)->timers.earliest);
}

static void reconfigure(struct m6_router *router)
{
    if (router->protocol->port != 0)
        router->protocol->links->reconfigure(router);
    m6_tell_reconfigured(router);
}

static void release(struct m6_router *router)
{
    m6_release(router, m6_internal(router)->links);
    m6_release(router, router->share);
    m6_release(router, router->state);
    m6_release(router, router);
}

struct m6_router *m6_router_create(const struct m6_protocol *protocol, const struct m6_host *host,
                                   const struct m6_config *config, m6_time now)
{
    if (m6_protocol_check_functions(protocol).problem || !m6_config_is_valid(protocol, config))
        return NULL;

    struct m6_router_internal *whole = host->allocate(host->context, sizeof *whole);

    if (!whole)
        return NULL;
    *whole =
        (struct m6_router_internal){.visible = {.protocol = protocol, .now = now}, .host = *host};

    struct m6_router *router = &whole->visible;

    whole->links = m6_allocate(router, protocol->links->state_size);
    /* A protocol without state gets one byte, since an allocator may refuse 0. */
    router->state = m6_allocate(router, protocol->state_size ? protocol->state_size : 1);
    router->share = protocol->sharing ? m6_allocate(router, protocol->sharing->state_size) : NULL;
    if (!whole->links || !router->state || (protocol->sharing && !router->share)) {
        release(router);
        return NULL;
    }
    adopt_config(router, config);
    start(router, false);
    return router;
}

void m6_router_destroy(struct m6_router *router)
{
    stop(router);
    release(router);
}

void m6_router_reboot(struct m6_router *router, m6_time now)
{
    router->now = now;
    stop(router);
    m6_assign(router, NULL);
    memset(router->state, 0, router->protocol->state_size);
    start(router, true);
    reconfigure(router);
}

bool m6_router_configure(struct m6_router *router, const struct m6_config *config, m6_time now)
{
    if (!m6_config_is_valid(router->protocol, config))
        return false;
    router->now = now;
    adopt_config(router, config);
    m6_held_watch_age(router);
    reconfigure(router);
    return true;
}

void m6_router_set_interface(struct m6_router *router, uint8_t iface,
                             const struct m6_interface *state, m6_time now)
{
    router->now = now;
    router->interfaces[iface] = *state;
    if (iface >= router->interface_end)
        router->interface_end = (uint8_t)(iface + 1);
    if (!m6_interface_is_active(router, iface))
        router->protocol->links->forget_interface(router, iface);
    if (!m6_is_up(router))
        drop_held(router);
    reconfigure(router);
}

void m6_router_set_uplink(struct m6_router *router, const struct m6_addr *address, m6_time now)
{
    router->now = now;
    router->has_uplink = address != NULL;
    router->uplink_address = address ? *address : (struct m6_addr){{0}};
    reconfigure(router);
}

bool m6_router_use_route(struct m6_router *router, const struct m6_addr *source,
                         const struct m6_addr *dest, struct m6_hop *hop, m6_time now)
{
    router->now = now;
    if (!router->protocol->use_route || router->protocol->links->excess(router, dest) > 0 ||
        !router->protocol->use_route(router, source, dest, hop))
        return false;
    router->protocol->links->note_unicast(router, &hop->link, true);
    return true;
}

static bool is_for_group(const struct m6_router *router, const struct m6_packet *packet)
{
    return router->protocol->carries_multicast && m6_addr_is_wide_group(&packet->dest);
}

static bool is_of_our_family(const struct m6_router *router, const struct m6_addr *addr)
{
    return m6_addr_is_ipv4(addr) == router->protocol->is_ipv4;
}

static bool has_foreign_address(const struct m6_router *router, const struct m6_packet *packet)
{
    return !is_of_our_family(router, &packet->source) || !is_of_our_family(router, &packet->dest);
}

bool m6_drop_if_unroutable(struct m6_router *router, struct m6_packet *packet)
{
    if (!m6_is_up(router))
        m6_drop(router, packet, M6_DROP_NODE_DOWN);
    else if (has_foreign_address(router, packet))
        m6_drop(router, packet, M6_DROP_MALFORMED);
    else if (!(m6_addr_is_routable(&packet->dest) || is_for_group(router, packet)) ||
             m6_owns(router, &packet->dest))
        m6_drop(router, packet, M6_DROP_NO_ROUTE);
    else
        return false;
    return true;
}

/* A gateway does not route from one outside address to another, unless its protocol serves one. */
static bool is_transit(struct m6_router *router, const struct m6_packet *packet)
{
    return m6_leaves_here(router, &packet->dest) && !m6_is_in_mesh(router, &packet->source) &&
           !(router->protocol->takes_over && router->protocol->takes_over(router, &packet->dest));
}

/* TCP slows down by itself. The loss of one fragment would waste the others. */
static bool is_shed(struct m6_router *router, const struct m6_packet *packet)
{
    int excess = router->protocol->links->excess(router, &packet->dest);

    if (excess == 0 || packet->next_header == M6_NEXT_TCP ||
        packet->next_header == M6_NEXT_FRAGMENT || (int)(m6_random(router) % 100) >= excess)
        return false;
    m6_note(router, M6_EVENT_PACKET_SHED, &packet->dest);
    return true;
}

void m6_router_send(struct m6_router *router, struct m6_packet *packet, m6_time now)
{
    router->now = now;
    packet->own = true;
    if (m6_drop_if_unroutable(router, packet))
        return;
    if (packet->hop_limit == 0) {
        m6_drop(router, packet, M6_DROP_HOP_LIMIT);
        return;
    }
    if (is_transit(router, packet))
        m6_drop(router, packet, M6_DROP_NO_ROUTE);
    else if (is_shed(router, packet))
        m6_drop(router, packet, M6_DROP_QUEUE);
    else if (router->protocol->admit)
        router->protocol->admit(router, packet);
    else
        router->protocol->route_packet(router, packet, NULL);
}

static void note_data(struct m6_router *router, const struct m6_addr *source,
                      const struct m6_link *from)
{
    if (m6_interface_is_active(router, from->iface) && router->protocol->data_heard)
        router->protocol->data_heard(router, source, from);
}

void m6_router_relay(struct m6_router *router, struct m6_packet *packet, const struct m6_link *from,
                     m6_time now)
{
    router->now = now;
    note_data(router, &packet->source, from);
    packet->own = m6_owns(router, &packet->source);
    if (m6_drop_if_unroutable(router, packet))
        return;
    if (is_for_group(router, packet) || m6_spend_hop(router, packet))
        router->protocol->route_packet(router, packet, from);
}

void m6_router_arrived(struct m6_router *router, const struct m6_addr *source,
                       const struct m6_link *from, m6_time now)
{
    router->now = now;
    note_data(router, source, from);
    if (router->protocol->data_arrived)
        router->protocol->data_arrived(router, source);
}

void m6_router_unwrap(struct m6_router *router, struct m6_packet *packet,
                      const struct m6_link *from, m6_time now)
{
    router->now = now;
    packet->own = false;
    if (has_foreign_address(router, packet))
        m6_drop(router, packet, M6_DROP_MALFORMED);
    else
        router->protocol->unwrap(router, packet, from);
}

void m6_router_receive(struct m6_router *router, struct m6_packet *packet,
                       const struct m6_link *from, m6_time now)
{
    if (!m6_owns(router, &packet->dest)) {
        m6_router_relay(router, packet, from, now);
    } else if (m6_protocol_may_wrap(router->protocol, packet->next_header)) {
        m6_router_unwrap(router, packet, from, now);
    } else {
        m6_router_arrived(router, &packet->source, from, now);
        m6_deliver(router, packet);
    }
}

void m6_router_take_from_peer(struct m6_router *router, struct m6_packet *packet,
                              const struct m6_addr *peer, m6_time now)
{
    router->now = now;
    packet->own = false;
    if (m6_drop_if_unroutable(router, packet))
        return;
    if (router->has_uplink && router->protocol->take_from_peer)
        router->protocol->take_from_peer(router, packet, peer);
    else
        m6_drop(router, packet, M6_DROP_NO_ROUTE);
}

static bool listens_on(const struct m6_router *router, uint8_t iface)
{
    return iface == M6_UPLINK ? router->has_uplink && router->protocol->take_from_peer
                              : m6_interface_is_active(router, iface);
}

/* Returns false if the message is malformed. */
static bool take_message(struct m6_router *router, const struct m6_message *message)
{
    const struct m6_protocol *protocol = router->protocol;

    if (protocol->port == 0)
        return false;
    if (message->link.iface == M6_UPLINK)
        return protocol->hear(router, message);
    if (message->port == protocol->links->port)
        return protocol->links->hear(router, message);
    if (protocol->links->admits(router, message))
        return m6_is_sharing_port(protocol, message->port)
                   ? protocol->sharing->hear(router, message)
                   : protocol->hear(router, message);
    m6_note(router, M6_EVENT_WEAK_LINK_IGNORED, &message->source);
    return true;
}

void m6_router_hear(struct m6_router *router, const struct m6_message *message, m6_time now)
{
    router->now = now;
    /* Two of our interfaces on one channel hear each other. */
    if (!listens_on(router, message->link.iface) ||
        m6_is_interface_address(router, &message->source))
        return;

    bool from_a_node =
        is_of_our_family(router, &message->source) &&
        (m6_addr_is_routable(&message->source) || m6_addr_is_link_local(&message->source));

    if (!from_a_node || !take_message(router, message))
        m6_note(router, M6_EVENT_MALFORMED, &message->source);
}

m6_time m6_router_deadline(const struct m6_router *router)
{
    return m6_timers_next(&m6_internal(router)->timers);
}

void m6_router_advance(struct m6_router *router, m6_time now)
{
    router->now = now;
    m6_timers_run(&m6_internal(router)->timers, router, now);
}

bool m6_router_next_hop(const struct m6_router *router, const struct m6_addr *dest,
                        struct m6_hop *hop)
{
    return router->protocol->next_hop && router->protocol->next_hop(router, dest, hop);
}

const struct m6_addr *m6_router_choose_source(const struct m6_router *router,
                                              const struct m6_addr *dest)
{
    return router->protocol->choose_source ? router->protocol->choose_source(router, dest) : NULL;
}

void m6_router_each_route(const struct m6_router *router, m6_route_fn *visit, void *context)
{
    if (router->protocol->each_route)
        router->protocol->each_route(router, visit, context);
}

void m6_router_each_fact(const struct m6_router *router, m6_fact_fn *visit, void *context)
{
    if (router->protocol->each_fact)
        router->protocol->each_fact(router, visit, context);
}

const struct m6_packet *m6_router_held(const struct m6_router *router)
{
    return m6_internal(router)->held.oldest;
}

uint64_t m6_router_count(const struct m6_router *router, enum m6_event event)
{
    return m6_internal(router)->events[event];
}

void m6_router_each_counter(const struct m6_router *router, m6_counter_fn *visit, void *context)
{
    const struct m6_router_internal *whole = m6_internal(router);

    for (int event = 0; event < M6_EVENT_COUNT; event++)
        visit(context, m6_event_name((enum m6_event)event), whole->events[event]);
    for (size_t i = 0; i < M6_MAX_COUNTERS && router->protocol->counters[i]; i++)
        visit(context, router->protocol->counters[i], whole->counters[i]);
}
