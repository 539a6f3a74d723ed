// Internal. A unicast over a topology's link, tried as often as 802.11 would try it.
#ifndef MANET6_LOSSY_LINK_H
#define MANET6_LOSSY_LINK_H

#include "measured-links.h"

#include <cmath>

namespace ns3::manet6
{

constexpr int UNICAST_ATTEMPTS = 7;
/// What 802.11 adds to a packet: the headers of the MAC and of LLC, and the checksum.
constexpr uint32_t MAC_BYTES = 24 + 8 + 4;
/// The packet size that decides whether a link is usable: IPv6, UDP and 512 bytes.
constexpr uint32_t USABLE_BYTES = 40 + 8 + 512;
/// A link's broadcasts count as heard if at least this share arrives.
constexpr double LEAST_BROADCAST_SHARE = 0.1;

/// A link is usable if this share of its unicasts arrives.
constexpr double USABLE_DELIVERY = 0.9;

/// The delivery ratio at which a unicast arrives nine times in ten.
inline double
LeastUsableShare()
{
    static const double share = 1 - std::pow(0.1, 1.0 / UNICAST_ATTEMPTS);
    return share;
}

/// The chance that one attempt at a unicast arrives. Nothing if it is that of a broadcast.
inline std::optional<double>
FindMeasuredAttempt(const LinkMap& links, uint32_t sender, uint32_t receiver)
{
    auto measured = links.GetObject<MeasuredLinks>();
    return measured && !links.IsBlocked(sender, receiver)
               ? measured->GetUnicastAttempt(sender, receiver)
               : std::nullopt;
}

/// Whether any of the sender's frames arrive over a topology's link.
inline bool
IsHeardAtAll(const LinkMap& links, uint32_t sender, uint32_t receiver)
{
    return links.GetDelivery(sender, receiver) > 0 ||
           FindMeasuredAttempt(links, sender, receiver).value_or(0) > 0;
}

struct Exchange
{
    int attempts{0};
    bool arrived{false};
    bool acked{false};
};

/// \param draw gives a uniform number from 0 up to 1
template <typename Draw>
Exchange
DrawExchange(const LinkMap& links, uint32_t sender, uint32_t receiver, Draw draw)
{
    double forth = links.GetDelivery(sender, receiver);
    double back = links.GetDelivery(receiver, sender);
    // A measurement does not tell which acknowledgements were lost.
    if (auto measured = FindMeasuredAttempt(links, sender, receiver))
    {
        forth = *measured;
        back = IsHeardAtAll(links, receiver, sender) ? 1 : 0;
    }
    Exchange exchange;
    for (; exchange.attempts < UNICAST_ATTEMPTS && !exchange.acked; exchange.attempts++)
    {
        bool arrives = draw() < forth;
        exchange.arrived |= arrives;
        exchange.acked = arrives && draw() < back;
    }
    return exchange;
}

} // namespace ns3::manet6

#endif
