#include "link-budget.h"

#include "../../model/radio/lossy-link.h"
#include "frame-success.h"

#include <cmath>
#include <functional>

namespace ns3::manet6
{

namespace
{

/// With IPv6 and UDP headers.
constexpr uint32_t REQUEST_BYTES = 40 + 8 + 48;

/// The greatest distance at which the signal is good enough; 0 if it never is.
double
Reach(const Manet6RadioHelper::Propagation& propagation, const std::function<bool(double)>& enough)
{
    double weak = SENSITIVITY_DBM - 1;
    double strong = SENSITIVITY_DBM + 50;
    for (int i = 0; i < 40; i++)
    {
        double middle = (weak + strong) / 2;
        (enough(middle) ? strong : weak) = middle;
    }
    double spare = propagation.txPower - propagation.referenceLoss - strong;
    return spare < 0 ? 0 : std::pow(10, spare / (10 * propagation.exponent));
}

} // namespace

double
UsableRange(const Manet6RadioHelper::Propagation& propagation, const WifiSettings& wifi)
{
    return Reach(propagation, [&wifi](double signal) {
        return 1 - std::pow(1 - FrameSuccess(wifi, signal, USABLE_BYTES, false),
                            UNICAST_ATTEMPTS) >=
               0.9;
    });
}

double
BroadcastReach(const Manet6RadioHelper::Propagation& propagation, const WifiSettings& wifi)
{
    return Reach(propagation, [&wifi](double signal) {
        return FrameSuccess(wifi, signal, REQUEST_BYTES, true) >= LEAST_BROADCAST_SHARE;
    });
}

} // namespace ns3::manet6
