// Internal. What became of a packet.
#ifndef MANET6_OUTCOME_H
#define MANET6_OUTCOME_H

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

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

/// An unknown name is OTHER, which is the last.
inline Outcome
OutcomeNamed(std::string_view name)
{
    return static_cast<Outcome>(std::find(OUTCOME_NAMES.begin(), OUTCOME_NAMES.end() - 1, name) -
                                OUTCOME_NAMES.begin());
}

} // namespace ns3::manet6

#endif
