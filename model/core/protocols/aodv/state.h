/* A router's state, which aodv.c explains, and the functions that send messages. */
#ifndef M6_AODV_STATE_H
#define M6_AODV_STATE_H

#include "../../guide.h"
#include "../../protocol.h"
#include "settings.h"
#include "wire.h"

#define AODV_ALL_INTERFACES UINT16_MAX

_Static_assert(M6_MAX_INTERFACES <= 16, "sets of interfaces are 16-bit masks");

struct aodv_hello_state {
    struct m6_timer timer;
    m6_time last_broadcast;
    m6_time needed_until; /* a neighbour that expects hellos sends data through us until then */
};

struct aodv;
struct aodv_route;

/* Lets an addition handle the extensions of dad.h. Without hooks they are only forwarded. */
struct aodv_hooks {
    /* Sees each message first. Returns true if AODV must ignore the message. */
    bool (*filter_message)(struct aodv *self, const struct aodv_message *message,
                           const struct m6_hop *sender);
    /*
     * Answers, in AODV's place, a RREQ that carries a DAD message. `reverse` is the route to the
     * originator. Returns true if the RREQ must not be rebroadcast.
     */
    bool (*answer_dad_request)(struct aodv *self, const struct aodv_rreq *rreq,
                               struct aodv_route *reverse);
    /* Takes a RREP for this node that carries a DAD message. */
    void (*receive_dad_reply)(struct aodv *self, const struct aodv_rrep *rrep);
};

struct aodv {
    struct m6_router *router;
    const struct aodv_hooks *hooks; /* NULL in plain AODV */
    uint32_t seqno;                 /* this router's own */
    uint32_t request_id;            /* of the last RREQ that it originated */
    struct m6_table routes;
    struct m6_table discoveries;
    struct m6_table requests;
    struct m6_table blacklist;
    struct m6_rate_limit request_rate;
    struct m6_rate_limit error_rate;
    struct m6_timer reboot_wait;
    m6_time rebooted_at;
    struct aodv_key key; /* this node's interface key; all zeros if it sends none */
    struct aodv_hello_state hellos[M6_MAX_INTERFACES];
};

static inline struct aodv *aodv_of(const struct m6_router *router)
{
    return router->state;
}

static inline int64_t aodv_setting(const struct aodv *self, int param)
{
    return m6_setting(self->router, param);
}

static inline m6_time aodv_now(const struct aodv *self)
{
    return self->router->now;
}

/* The present time plus the value of a time parameter. */
static inline m6_time aodv_after(const struct aodv *self, int duration)
{
    return aodv_now(self) + aodv_setting(self, duration);
}

/* RFC 3561 6.13: after a reboot a router forwards nothing, and sends only RERRs. */
static inline bool aodv_is_in_reboot_wait(const struct aodv *self)
{
    return m6_timer_is_armed(&self->reboot_wait);
}

/*
 * Ours (QuickGateway): a gateway ends the paths to the outside, so it cannot close a loop on them.
 * It may serve them in its reboot wait, once no RREQ that it relayed before is still on its way.
 */
static inline bool aodv_is_early_gateway(const struct aodv *self)
{
    return self->router->has_uplink && aodv_setting(self, AODV_QUICK_GATEWAY) &&
           aodv_now(self) >= self->rebooted_at + aodv_setting(self, AODV_NET_TRAVERSAL_TIME);
}

static inline uint32_t aodv_milliseconds(m6_time duration)
{
    return (uint32_t)m6_min(m6_max(duration / M6_MS, 0), UINT32_MAX);
}

/* The address that names this node in messages on an interface, which must be active. */
const struct m6_addr *m6_aodv_own_address(const struct aodv *self, uint8_t iface);

/* The hop limit of a network-wide RREQ. A NetDiameter below the usual one is meant as a limit. */
static inline int64_t aodv_widest_ttl(const struct aodv *self)
{
    int64_t diameter = aodv_setting(self, AODV_NET_DIAMETER);

    return aodv_setting(self, AODV_PERSISTENT_SEARCH) && diameter >= AODV_USUAL_DIAMETER ? UINT8_MAX
                                                                                         : diameter;
}

void m6_aodv_unicast_within(struct aodv *self, const struct aodv_message *message,
                            const struct m6_hop *to, uint8_t hop_limit);
void m6_aodv_unicast(struct aodv *self, const struct aodv_message *message,
                     const struct m6_hop *to);
/* `interfaces` has one bit for each interface to send on. */
void m6_aodv_broadcast(struct aodv *self, const struct aodv_message *message, uint16_t interfaces,
                       uint8_t hop_limit);

#endif
