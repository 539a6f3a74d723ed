/*
 * Ours (AgentPollInterval). An access router notes the registrations that its visitors send to
 * other home agents, and polls those agents over the uplink. It repeats the registrations to an
 * agent that has restarted, and does the work of one that is silent.
 *
 * A poll is a registration of a made-up home address, always with the same sequence number. An
 * agent that remembers the last poll rejects it, so one that accepts it has lost its bindings.
 */
#ifndef M6_MIP6_DEPUTY_H
#define M6_MIP6_DEPUTY_H

#include "state.h"

#define MIP6_MAX_PEERS 64

/* Another home agent. */
struct mip6_peer {
    struct m6_entry entry;
    struct mip6 *owner;
    uint64_t prefix;
    uint8_t unanswered; /* polls in a row */
    bool is_replaced;
};

/* True if this node is now the agent for the address's /64, although that is not its own. */
bool m6_mip6_deputy_acts_for(const struct mip6 *self, const struct m6_addr *addr);

/* A registration with another agent is leaving through the uplink. */
void m6_mip6_deputy_note_visitor(struct mip6 *self, const struct mip6_message *update);

/* The uplink has brought a packet for another agent, which must be off. False if it cannot. */
bool m6_mip6_deputy_take_over(struct mip6 *self, const struct m6_addr *dest);

/* Takes a poll of this node's that has come back, or its answer. False for any other message. */
bool m6_mip6_deputy_hear(struct mip6 *self, const struct mip6_message *message);

#endif
