/* The tree's entries for a `struct m6_protocol`. An addition builds its table from them. */
#ifndef M6_TREE_H
#define M6_TREE_H

#include "forward.h"
#include "show.h"

/* As `struct m6_protocol` describes them. */
extern const struct m6_message_kind m6_tree_messages[];
extern const struct m6_inspector m6_tree_inspector;

void m6_tree_start(struct m6_router *router, bool rebooted);
void m6_tree_stop(struct m6_router *router);
void m6_tree_reconfigure(struct m6_router *router);
void m6_tree_link_lost(struct m6_router *router, const struct m6_link *link);
bool m6_tree_hear(struct m6_router *router, const struct m6_message *heard);
bool m6_tree_accepts_weak_link(const struct m6_router *router, const struct m6_message *heard);
bool m6_tree_takes_over(struct m6_router *router, const struct m6_addr *dest);
bool m6_tree_answers_probes(const struct m6_router *router, const struct m6_message *heard);
const struct m6_addr *m6_tree_choose_source(const struct m6_router *router,
                                            const struct m6_addr *dest);
bool m6_tree_next_hop(const struct m6_router *router, const struct m6_addr *dest,
                      struct m6_hop *hop);
const char *m6_tree_name_link_detection(const struct m6_config *config);

/*
 * Starts a protocol's table. The table must add `name`, `summary` and `each_fact`. An addition
 * that must follow the changes of the tree sets `on_change` in `struct tree` when it starts.
 */
#define TREE_PROTOCOL                                                                              \
    M6_PROTOCOL,                                                                                   \
        .has_classic_preset = true, .needs = M6_NEEDS_ROOT | M6_NEEDS_PREFIX_PER_GATEWAY,          \
        .root_identifier = TREE_ROOT, .params = m6_tree_params, .param_end = TREE_PARAM_END,       \
        .port = TREE_PORT, .messages = m6_tree_messages, .headers = {M6_NEXT_ROUTING},             \
        .state_size = sizeof(struct tree), .assigns_addresses = true, .carries_multicast = true,   \
        .start = m6_tree_start, .stop = m6_tree_stop, .reconfigure = m6_tree_reconfigure,          \
        .route_packet = m6_tree_forward_route_packet, .admit = m6_tree_forward_admit,              \
        .unwrap = m6_tree_forward_unwrap, .restore = m6_tree_forward_restore,                      \
        .choose_source = m6_tree_choose_source, .hear = m6_tree_hear,                              \
        .link_lost = m6_tree_link_lost, .accepts_weak_link = m6_tree_accepts_weak_link,            \
        .takes_over = m6_tree_takes_over, .answers_probes = m6_tree_answers_probes,                \
        .derive = m6_tree_settings_derive, .check = m6_tree_settings_check,                        \
        .next_hop = m6_tree_next_hop, .each_route = m6_tree_show_routes,                           \
        .name_message = m6_tree_wire_name, .name_packet = m6_tree_wire_name_packet,                \
        .is_own_header = tree_header_is_ours, .name_link_detection = m6_tree_name_link_detection,  \
        .inspector = &m6_tree_inspector

#endif
