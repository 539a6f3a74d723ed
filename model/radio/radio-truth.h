// Internal. What a radio of Manet6RadioHelper knows about its links beyond the link map, to which
// it is aggregated. A map of a user's own devices has none.
#ifndef MANET6_RADIO_TRUTH_H
#define MANET6_RADIO_TRUTH_H

#include "ns3/object.h"

#include <functional>
#include <memory>

namespace ns3::manet6
{

class SignalMap;

struct RadioTruth : Object
{
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::manet6::RadioTruth").SetParent<Object>().SetGroupName("Manet6");
        return tid;
    }

    bool hasCollisions{true};

    /// Null for a radio without path loss.
    std::shared_ptr<const SignalMap> signals;
    /// The weakest signals that carry unicasts and broadcasts. Only with path loss.
    double usableDbm{0};
    double broadcastDbm{0};

    /**
     * The probability that one attempt at a frame arrives if no other frame interferes; `bytes`
     * count from the network header on. Empty if every frame that is heard does.
     */
    std::function<double(double signalDbm, uint32_t bytes, bool isBroadcast)> attemptSuccess;
    /// How often a unicast of so many bytes is tried. Empty if attemptSuccess is.
    std::function<uint32_t(uint32_t bytes)> unicastAttempts;
};

} // namespace ns3::manet6

#endif
