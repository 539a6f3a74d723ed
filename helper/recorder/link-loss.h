// Internal. A link's fault, with the detail that the link map knows.
#ifndef MANET6_LINK_LOSS_H
#define MANET6_LINK_LOSS_H

#include "link-fault.h"

namespace ns3::manet6
{

/// A unicast's collision gets no detail here, because only the sender knows what went unanswered.
inline Loss
FindLinkLoss(const LinkMap& links, const LostFrame& frame)
{
    Outcome cause = FindLinkFault(links, frame);
    uint32_t a = frame.sender;
    uint32_t b = frame.receiver;
    if (cause == Outcome::COLLISION)
    {
        return {cause, frame.isBroadcast ? Detail::BROADCAST : Detail::NONE};
    }
    if (cause == Outcome::GREY_ZONE)
    {
        return {cause, links.IsUsable(a, b) ? Detail::LOSSY : Detail::UNUSABLE};
    }
    if (!links.IsOn(b))
    {
        return {cause, Detail::NEIGHBOR_OFF};
    }
    if (links.IsBlocked(a, b) || links.IsBlocked(b, a))
    {
        return {cause, Detail::CUT};
    }
    return {cause, links.IsUsable(a, b) ? Detail::NONE : Detail::OUT_OF_RANGE};
}

} // namespace ns3::manet6

#endif
