/* The Binding Cache of a home agent or a correspondent node (RFC 6275, sections 9.1 and 10.1). */
#ifndef M6_MIP6_BINDING_H
#define M6_MIP6_BINDING_H

#include "state.h"

struct mip6_binding {
    struct m6_entry entry;
    struct mip6 *owner;
    struct m6_addr home;
    struct m6_addr care_of;
    bool is_registration; /* with the home agent, and not a direct route */
    uint16_t sequence;    /* of the last update that was accepted */
    m6_time redirected_at;
    m6_time failing_since; /* when packets began to come back from `care_of` */
    m6_time retry_at; /* suspended until then; 0 if no packet came back since the last update */
};

struct mip6_binding *m6_mip6_binding_find(const struct mip6 *self, const struct m6_addr *home);

void m6_mip6_binding_hear_update(struct mip6 *self, const struct mip6_message *update);

/* Ours: an agent tells the node at `sender` of a binding that it has just sent a packet by. */
void m6_mip6_binding_redirect(struct mip6 *self, struct mip6_binding *binding,
                              const struct m6_addr *sender);

/* Keeps the binding of a registration that is on its way to another agent. */
void m6_mip6_binding_note_visitor(struct mip6 *self, const struct mip6_message *update);

/*
 * Ours: a packet has come back from the care-of address, so the binding is suspended for a short
 * time. Returns true if the packet should wait for an update, and false once packets have been
 * coming back for MaxQueueTime.
 */
bool m6_mip6_binding_suspend(struct mip6 *self, struct mip6_binding *binding);

/* Whether packets must wait. If so, the routing protocol's `retry` is called when the wait ends. */
bool m6_mip6_binding_is_suspended(struct mip6 *self, const struct mip6_binding *binding);

#endif
