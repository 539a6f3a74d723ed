// Internal. What happened to a packet. It becomes text only in the results.
#ifndef MANET6_OUTCOME_H
#define MANET6_OUTCOME_H

#include "../../model/core/protocol.h"

#include <array>
#include <cstdint>
#include <string>

namespace ns3::manet6
{

enum class Outcome : uint8_t
{
    DELIVERED,
    UNREACHABLE,
    NO_ROUTE,
    LINK_BREAK,
    GREY_ZONE,
    COLLISION,
    QUEUE,
    HOP_LIMIT,
    TOO_BIG,
    NODE_DOWN,
    IN_FLIGHT,
    OTHER
};

/// In the order of the enumeration.
constexpr std::array<const char*, 12> OUTCOME_NAMES = {"delivered",
                                                       "unreachable",
                                                       "no_route",
                                                       "link_break",
                                                       "grey_zone",
                                                       "collision",
                                                       "queue",
                                                       "hop_limit",
                                                       "too_big",
                                                       "node_down",
                                                       "in_flight",
                                                       "other"};

inline const char*
NameOf(Outcome outcome)
{
    return OUTCOME_NAMES.at(static_cast<size_t>(outcome));
}

/// More about a cause. doc/results.md says what each means, and with which causes it goes.
enum class Detail : uint8_t
{
    NONE,
    SOURCE_OFF,
    DESTINATION_OFF,
    PARTITION,
    NO_ENTRY,
    REFUSED,
    GAVE_UP,
    EXPIRED,
    ROUTE_BUFFER,
    NEVER_SENT,
    LINK_GIVEN_UP,
    NOT_A_NEIGHBOR,
    WRONG_NODE,
    ARP,
    LOOP,
    REJECTED,
    OUT_OF_RANGE,
    CUT,
    NEIGHBOR_OFF,
    UNUSABLE,
    LOSSY,
    NO_ACK,
    NO_CTS,
    BROADCAST,
    FULL,
    UNACKNOWLEDGED,
    TOO_FAR,
    MTU,
    REASSEMBLY,
    WAS_OFF,
    STOPPED,
    QUEUED,
    REORDERING,
    TRAVELLING,
    MALFORMED,
    UNLOGGED
};

/// In the order of the enumeration.
constexpr std::array DETAIL_NAMES = {"",
                                     "source_off",
                                     "destination_off",
                                     "partition",
                                     "no_entry",
                                     "refused",
                                     "gave_up",
                                     "expired",
                                     "route_buffer",
                                     "never_sent",
                                     "link_given_up",
                                     "not_a_neighbor",
                                     "wrong_node",
                                     "arp",
                                     "loop",
                                     "rejected",
                                     "out_of_range",
                                     "cut",
                                     "neighbor_off",
                                     "unusable",
                                     "lossy",
                                     "no_ack",
                                     "no_cts",
                                     "broadcast",
                                     "full",
                                     "unacknowledged",
                                     "too_far",
                                     "mtu",
                                     "reassembly",
                                     "was_off",
                                     "stopped",
                                     "queued",
                                     "reordering",
                                     "travelling",
                                     "malformed",
                                     "unlogged"};
static_assert(DETAIL_NAMES.size() == static_cast<size_t>(Detail::UNLOGGED) + 1);

inline const char*
NameOf(Detail detail)
{
    return DETAIL_NAMES.at(static_cast<size_t>(detail));
}

struct Loss
{
    Loss(Outcome lossCause, Detail lossDetail = Detail::NONE)
        : cause(lossCause),
          detail(lossDetail)
    {
    }

    Outcome cause;
    Detail detail;
};

/// As in trace.csv: "queue:full".
inline std::string
NameOf(const Loss& loss)
{
    return std::string(NameOf(loss.cause)) + ':' + NameOf(loss.detail);
}

/// For a packet that a router has dropped. The ledger treats M6_DROP_INCOMPLETE specially.
inline Loss
LossOf(m6_drop_cause cause)
{
    switch (cause)
    {
    case M6_DROP_NO_ROUTE:
        return Outcome::NO_ROUTE;
    case M6_DROP_LINK_BREAK:
        return Outcome::LINK_BREAK;
    case M6_DROP_QUEUE:
        return {Outcome::QUEUE, Detail::ROUTE_BUFFER};
    case M6_DROP_HOP_LIMIT:
        return Outcome::HOP_LIMIT;
    case M6_DROP_NODE_DOWN:
        return Outcome::NODE_DOWN;
    case M6_DROP_INCOMPLETE:
        return {Outcome::TOO_BIG, Detail::REASSEMBLY};
    case M6_DROP_TOO_BIG:
        return {Outcome::TOO_BIG, Detail::MTU};
    case M6_DROP_MALFORMED:
        return {Outcome::OTHER, Detail::MALFORMED};
    case M6_DROP_CAUSE_COUNT:
        break;
    }
    return Outcome::OTHER;
}

} // namespace ns3::manet6

#endif
