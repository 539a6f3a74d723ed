/* AODV's entries of `struct m6_protocol`, on which autoconfiguration and ORION build. */
#ifndef M6_AODV_H
#define M6_AODV_H

#include "forward.h"

void aodv_start(struct m6_router *router, bool rebooted);
void aodv_stop(struct m6_router *router);
void aodv_reconfigure(struct m6_router *router);
void aodv_link_lost(struct m6_router *router, const struct m6_link *link);
bool aodv_hear(struct m6_router *router, const struct m6_message *heard);
bool aodv_needs(const struct m6_router *router, const struct m6_message *heard);
void aodv_message_failed(struct m6_router *router, const struct m6_message *sent);
const char *aodv_name_ipv6_message(const uint8_t *bytes, size_t length, bool broadcast);
bool aodv_next_hop(const struct m6_router *router, const struct m6_addr *dest, struct m6_hop *hop);
void aodv_each_route(const struct m6_router *router, m6_route_fn *visit, void *context);

#define AODV_IN_ANY_FORM                                                                           \
    .port = AODV_PORT, .params = aodv_params, .data_heard = aodv_forward_data_heard,               \
    .link_lost = aodv_link_lost, .hear = aodv_hear, .needs = aodv_needs,                           \
    .message_failed = aodv_message_failed, .next_hop = aodv_next_hop,                              \
    .each_route = aodv_each_route

#define AODV_WITH_GIVEN_ADDRESSES                                                                  \
    AODV_IN_ANY_FORM, .state_size = sizeof(struct aodv), .param_end = AODV_PARAM_END,              \
                      .derive = aodv_settings_derive, .check = aodv_settings_check,                \
                      .start = aodv_start, .stop = aodv_stop, .reconfigure = aodv_reconfigure,     \
                      .use_route = aodv_forward_use_route,                                         \
                      .route_packet = aodv_forward_route_packet

#endif
