// Internal. How far 802.11b frames carry under log-distance loss, by ns-3's own error model.
#ifndef MANET6_LINK_BUDGET_H
#define MANET6_LINK_BUDGET_H

#include "../manet6-radio-helper.h"

namespace ns3::manet6
{

/// Metres within which a 512-byte unicast, with its retries, gets through nine times in ten.
double UsableRange(const Manet6RadioHelper::Propagation& propagation, const WifiSettings& wifi);

/// Metres within which a route request is heard at least one time in ten.
double BroadcastReach(const Manet6RadioHelper::Propagation& propagation, const WifiSettings& wifi);

} // namespace ns3::manet6

#endif
