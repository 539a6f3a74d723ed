// Internal. Why a link lost a frame, according to the link map.
#ifndef MANET6_LINK_FAULT_H
#define MANET6_LINK_FAULT_H

#include "../../model/radio/link-quality.h"
#include "../../model/radio/lossy-link.h"
#include "../../model/radio/radio-truth.h"
#include "outcome.h"

namespace ns3::manet6
{

struct LostFrame
{
    uint32_t sender;
    uint32_t receiver;
    uint32_t bytes; ///< from the network header on
    bool isBroadcast{false};
    bool hadAirToItself{false}; ///< too few other frames were sent meanwhile to explain it
};

/// LINK_BREAK, GREY_ZONE or COLLISION.
inline Outcome
FindLinkFault(const LinkMap& links, const LostFrame& frame)
{
    // A link that loses this share of such frames without interference counts as the cause.
    constexpr double SIGNIFICANT_LOSS = 1e-3;
    uint32_t a = frame.sender;
    uint32_t b = frame.receiver;
    if (links.IsBlocked(a, b) || links.IsBlocked(b, a))
    {
        return Outcome::LINK_BREAK;
    }
    if (links.HasTopology())
    {
        bool exists = IsHeardAtAll(links, a, b) || IsHeardAtAll(links, b, a);
        return exists ? Outcome::GREY_ZONE : Outcome::LINK_BREAK;
    }
    bool isLossy = HasLossyLinks(links);
    double success = isLossy ? GetAttemptSuccess(links, a, b, frame.bytes, frame.isBroadcast) : 1;
    if (!links.IsUsable(a, b))
    {
        // Fading carries some frames beyond any reach.
        auto isHeard = [&](uint32_t from, uint32_t to) {
            return links.HearsBroadcasts(from, to) ||
                   (isLossy && GetAttemptSuccess(links, from, to, 0, true) >= SIGNIFICANT_LOSS);
        };
        // Between unequal cards, a link may be heard in one direction only.
        return isHeard(a, b) || isHeard(b, a) ? Outcome::GREY_ZONE : Outcome::LINK_BREAK;
    }
    auto truth = links.GetObject<RadioTruth>();
    if (!truth)
    {
        return frame.hadAirToItself ? Outcome::GREY_ZONE : Outcome::COLLISION;
    }
    uint32_t attempts = frame.isBroadcast ? 1 : CountAttempts(links, frame.bytes);
    if (std::pow(1 - success, attempts) >= SIGNIFICANT_LOSS)
    {
        return Outcome::GREY_ZONE;
    }
    return truth->hasCollisions ? Outcome::COLLISION : Outcome::LINK_BREAK;
}

} // namespace ns3::manet6

#endif
