/* The functions of AODV's `struct m6_protocol`. Variants and additions use them in their tables. */
#ifndef M6_AODV_H
#define M6_AODV_H

#include "forward.h"

void m6_aodv_start(struct m6_router *router, bool rebooted);
void m6_aodv_stop(struct m6_router *router);
void m6_aodv_reconfigure(struct m6_router *router);
void m6_aodv_link_lost(struct m6_router *router, const struct m6_link *link);
bool m6_aodv_hear(struct m6_router *router, const struct m6_message *heard);
bool m6_aodv_answers_probes(const struct m6_router *router, const struct m6_message *heard);
bool m6_aodv_accepts_weak_link(const struct m6_router *router, const struct m6_message *heard);
void m6_aodv_message_failed(struct m6_router *router, const struct m6_message *sent);
const char *m6_aodv_name_ipv6_message(const uint8_t *bytes, size_t length, bool broadcast);
bool m6_aodv_next_hop(const struct m6_router *router, const struct m6_addr *dest,
                      struct m6_hop *hop);
void m6_aodv_each_route(const struct m6_router *router, m6_route_fn *visit, void *context);
const char *m6_aodv_name_link_detection(const struct m6_config *config);

extern const struct m6_message_kind m6_aodv_ipv6_messages[];
extern const struct m6_inspector m6_aodv_inspector;

/* clang-format off */

/* The fields that are equal in every table that is based on AODV. */
#define AODV_COMMON_FIELDS                                                                         \
    M6_PROTOCOL,                                                                                   \
    .port = AODV_PORT,                                                                             \
    .hear = m6_aodv_hear,                                                                          \
    .data_heard = m6_aodv_forward_data_heard,                                                      \
    .link_lost = m6_aodv_link_lost,                                                                \
    .message_failed = m6_aodv_message_failed,                                                      \
    .accepts_weak_link = m6_aodv_accepts_weak_link, .answers_probes = m6_aodv_answers_probes,                                                \
    .next_hop = m6_aodv_next_hop,                                                                  \
    .each_route = m6_aodv_each_route,                                                              \
    .name_link_detection = m6_aodv_name_link_detection,                                            \
    .inspector = &m6_aodv_inspector

/*
 * The other functions of plain AODV. A variant with its own state and parameters leaves these out.
 */
#define AODV_PLAIN_FIELDS                                                                          \
    .params = m6_aodv_params,                                                                      \
    .param_end = AODV_PARAM_END,                                                                   \
    .derive = m6_aodv_settings_derive,                                                             \
    .check = m6_aodv_settings_check,                                                               \
    .state_size = sizeof(struct aodv),                                                             \
    .start = m6_aodv_start,                                                                        \
    .stop = m6_aodv_stop,                                                                          \
    .reconfigure = m6_aodv_reconfigure,                                                            \
    .route_packet = m6_aodv_forward_route_packet,                                                  \
    .use_route = m6_aodv_forward_use_route

/* clang-format on */

#endif
