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

double
FindWeakestSignal(const std::function<bool(double)>& isEnough)
{
    double weak = -200;
    double strong = 100;
    for (int i = 0; i < 44; i++)
    {
        double middle = (weak + strong) / 2;
        (isEnough(middle) ? strong : weak) = middle;
    }
    return strong;
}

} // namespace

double
UsableSignal(const WifiSettings& wifi)
{
    return FindWeakestSignal([&wifi](double signal) {
        double failure = 1 - FrameSuccess(wifi, signal, USABLE_BYTES, false);
        return 1 - std::pow(failure, UnicastAttempts(wifi, USABLE_BYTES)) >= 0.9;
    });
}

double
BroadcastSignal(const WifiSettings& wifi)
{
    return FindWeakestSignal([&wifi](double signal) {
        return FrameSuccess(wifi, signal, REQUEST_BYTES, true) >= LEAST_BROADCAST_SHARE;
    });
}

double
ReachOf(const Manet6RadioHelper::Propagation& propagation, double dbm)
{
    double spare = propagation.txPower - propagation.referenceLoss - dbm;
    return spare < 0 ? 0 : std::pow(10, spare / (10 * propagation.exponent));
}

} // namespace ns3::manet6
