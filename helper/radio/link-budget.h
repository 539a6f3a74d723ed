// Internal. Which signals carry frames under log-distance loss, by ns-3's own error model.
#ifndef MANET6_LINK_BUDGET_H
#define MANET6_LINK_BUDGET_H

#include "../manet6-radio-helper.h"

namespace ns3::manet6
{

/// The dBm from which a 512-byte unicast, with its retries, gets through nine times in ten.
double UsableSignal(const WifiSettings& wifi);

/// The dBm from which a route request is heard at least one time in ten.
double BroadcastSignal(const WifiSettings& wifi);

/// The metres at which the path loss leaves this signal; 0 if it never does.
double ReachOf(const Manet6RadioHelper::Propagation& propagation, double dbm);

} // namespace ns3::manet6

#endif
