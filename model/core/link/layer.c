/* The table through which the router reaches this folder, and what others may ask about links. */
#include "link.h"
#include "wire.h"

static void start(struct m6_router *router)
{
    links_of(router)->neighbors = M6_TABLE(router, struct m6_neighbor, link);
    m6_grey_start(router);
    m6_guides_start(router);
}

static void stop(struct m6_router *router)
{
    m6_grey_stop(router);
    m6_guides_stop(router);
    m6_feedback_stop(router);
    m6_table_clear(&links_of(router)->neighbors);
    links_of(router)->load = (struct m6_load){0};
}

static void note_unicast(struct m6_router *router, const struct m6_link *to, bool is_data)
{
    m6_load_note_given(router, to->iface);
    m6_feedback_note_unicast(router, to->iface);
    m6_grey_trial_note_use(router, to, is_data);
}

static int excess(const struct m6_router *router, const struct m6_addr *dest)
{
    return m6_setting(router, M6_SHED_EXCESS) ? m6_guides_excess(router, dest) : 0;
}

const struct m6_link_layer m6_link_layer = {
    .state_size = sizeof(struct m6_links),
    .port = GREY_PORT,
    .start = start,
    .stop = stop,
    .reconfigure = m6_grey_reconfigure,
    .forget_interface = m6_neighbors_forget_interface,
    .note_unicast = note_unicast,
    .excess = excess,
    .hear = m6_grey_hear,
    .admits = m6_grey_admits,
    .name_message = m6_grey_wire_name,
};

struct m6_link_quality m6_link_quality(const struct m6_router *router, const struct m6_link *link)
{
    const struct m6_neighbor *neighbor = m6_neighbor_find(router, link);
    const struct grey_link *known = grey_link_find(router, link);

    return (struct m6_link_quality){.signal = m6_grey_signal_of(router, link),
                                    .margin = m6_grey_margin(router, link),
                                    .failures = neighbor ? neighbor->failures : 0,
                                    .cost = m6_grey_estimate_cost(router, known),
                                    .is_supervised =
                                        known && m6_setting(router, M6_LINK_TEST_INTERVAL) > 0 &&
                                        m6_grey_trial_is_possible(router, known)};
}

int m6_link_cost(const struct m6_router *router, const struct m6_link *link)
{
    return m6_grey_estimate_cost(router, grey_link_find(router, link));
}

m6_time m6_message_age(const struct m6_router *router)
{
    return links_of(router)->grey.message_age;
}

void m6_router_each_neighbor(const struct m6_router *router, m6_neighbor_fn *visit, void *context)
{
    for (const struct m6_neighbor *at = m6_neighbor_first(router); at; at = m6_table_next(at))
        visit(context, &(struct m6_neighbor_info){{at->link, at->addr},
                                                  at->heard_at,
                                                  m6_grey_signal_of(router, &at->link)});
}

int8_t m6_router_usable_signal(const struct m6_router *router, uint8_t iface)
{
    return m6_grey_usable_signal(router, iface);
}
