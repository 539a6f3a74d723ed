/* Deadlines that live in the structs they belong to, ordered by a pairing heap: no allocation. */
#ifndef M6_TIMER_H
#define M6_TIMER_H

#include "clock.h"

#include <stdbool.h>
#include <stddef.h>

#define M6_CONTAINER(pointer, type, member)                                                        \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

struct m6_router;
struct m6_timer;

typedef void m6_timer_fn(struct m6_router *router, struct m6_timer *timer);

/* All zeros is an idle timer. */
struct m6_timer {
    m6_time due;
    m6_timer_fn *fire; /* NULL while idle */
    struct m6_timer *child;
    struct m6_timer *sibling;
    struct m6_timer *previous; /* the elder sibling, or the parent of a first child */
};

struct m6_timers {
    struct m6_timer *earliest;
};

/* Replaces any deadline that the timer had. */
void m6_timer_arm(struct m6_timers *timers, struct m6_timer *timer, m6_time due, m6_timer_fn *fire);

/* Leaves an earlier deadline standing. For lifetimes that grow per packet: `fire` checks again. */
void m6_timer_arm_by(struct m6_timers *timers, struct m6_timer *timer, m6_time due,
                     m6_timer_fn *fire);

void m6_timer_cancel(struct m6_timers *timers, struct m6_timer *timer);

static inline bool m6_timer_is_armed(const struct m6_timer *timer)
{
    return timer->fire != NULL;
}

static inline m6_time m6_timers_next(const struct m6_timers *timers)
{
    return timers->earliest ? timers->earliest->due : M6_NEVER;
}

/* Fires, earliest first, every timer due by `now`. */
void m6_timers_run(struct m6_timers *timers, struct m6_router *router, m6_time now);

#endif
