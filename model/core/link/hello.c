#include "hello.h"

/* Each hello is early by up to 1/10 of the interval, so that routers do not synchronise. */
#define JITTER_DIVISOR 10

/* One hello may go missing. */
static m6_time lifetime_of(const struct grey_message *hello)
{
    return hello->interval_ms * M6_MS * 5 / 2;
}

static bool is_heard_on(const struct m6_router *router, const struct grey_link *link, uint8_t iface)
{
    return link->hop.link.iface == iface && router->now < link->hellos_until;
}

/* If the neighbours do not all fit, successive hellos list different ones. */
static uint8_t list_neighbors(const struct m6_router *router, uint8_t iface, struct m6_addr *listed)
{
    const struct m6_table *links = &links_of(router)->grey.links;
    size_t heard = 0;
    size_t number = 0;

    for (const struct grey_link *at = m6_table_first(links); at; at = m6_table_next(at))
        heard += is_heard_on(router, at, iface);
    for (const struct grey_link *at = m6_table_first(links); heard > 0 && at;
         at = m6_table_next(at)) {
        size_t place =
            (number + (size_t)links_of(router)->grey.hello_sequence * GREY_MAX_LISTED) % heard;

        if (!is_heard_on(router, at, iface))
            continue;
        number++;
        if (place < GREY_MAX_LISTED)
            listed[place] = at->hop.addr;
    }
    return (uint8_t)m6_min((int64_t)heard, GREY_MAX_LISTED);
}

static void on_due(struct m6_router *router, struct m6_timer *timer)
{
    m6_time interval = m6_setting(router, M6_LINK_HELLO_INTERVAL);
    struct m6_addr listed[GREY_MAX_LISTED];
    uint8_t bytes[GREY_MAX_SIZE];
    struct grey_message hello = {.type = GREY_HELLO,
                                 .sequence = ++links_of(router)->grey.hello_sequence,
                                 .interval_ms = (uint16_t)(interval / M6_MS),
                                 .listed = listed[0].bytes};

    for (uint8_t iface = 0; iface < router->interface_end; iface++) {
        hello.count =
            m6_setting(router, M6_NEIGHBOR_SETS) ? list_neighbors(router, iface, listed) : 0;
        m6_send_on_link(router, &(struct m6_hop){.link.iface = iface}, GREY_PORT, 1, bytes,
                        m6_grey_wire_write_hello(&hello, bytes));
    }
    m6_arm(router, timer, router->now + interval - m6_jitter(router, interval / JITTER_DIVISOR),
           on_due);
}

void m6_grey_hello_schedule(struct m6_router *router)
{
    struct m6_timer *timer = &links_of(router)->grey.hello_timer;

    if (!grey_hello_is_needed(router) || !m6_is_up(router))
        m6_cancel(router, timer);
    else if (!m6_timer_is_armed(timer))
        m6_arm(router, timer,
               router->now + m6_jitter(router, m6_setting(router, M6_LINK_HELLO_INTERVAL)), on_due);
}

void m6_grey_hello_hear(struct m6_router *router, struct grey_link *link,
                        const struct grey_message *hello)
{
    bool is_known = router->now < link->hellos_until;
    bool follows = is_known && hello->sequence == (uint16_t)(link->hello_sequence + 1);

    link->hello_streak = follows ? (uint8_t)m6_min(link->hello_streak + 1, UINT8_MAX) : 1;
    link->is_steady = (is_known && link->is_steady) ||
                      link->hello_streak >= m6_setting(router, M6_CONSECUTIVE_HELLOS);
    link->hello_sequence = hello->sequence;
    link->hellos_until = router->now + lifetime_of(hello);

    /* A full list may leave neighbours out, so only a shorter one proves that we are unheard. */
    if (hello->count < GREY_MAX_LISTED)
        link->lists_us_until = 0;
    for (uint8_t i = 0; i < hello->count; i++) {
        if (memcmp(hello->listed + i * sizeof(struct m6_addr),
                   m6_control_source_address(router, link->hop.link.iface),
                   sizeof(struct m6_addr)) == 0)
            link->lists_us_until = router->now + 2 * lifetime_of(hello);
    }
}

bool m6_grey_hello_accepts(const struct m6_router *router, const struct grey_link *link)
{
    return !grey_hello_is_needed(router) ||
           (router->now < link->hellos_until && link->is_steady &&
            (!m6_setting(router, M6_NEIGHBOR_SETS) || router->now < link->lists_us_until));
}
