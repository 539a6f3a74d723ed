// Internal. The modes of ns-3 in which a wifi of WifiSettings sends its frames.
#ifndef MANET6_WIFI_MODES_H
#define MANET6_WIFI_MODES_H

#include "ns3/manet6-wifi-settings.h"
#include "ns3/wifi-tx-vector.h"

namespace ns3::manet6
{

/// Under rate control, the lowest mode. These abort for a rate that the standard lacks.
WifiMode UnicastModeOf(const WifiSettings& wifi);
WifiMode BroadcastModeOf(const WifiSettings& wifi);

/// The broadcasts' mode, unless that would give an RTS a shorter range than its data.
WifiMode RtsModeOf(const WifiSettings& wifi);

bool IsDsss(const WifiMode& mode);
WifiTxVector TxVectorOf(const WifiMode& mode);

} // namespace ns3::manet6

#endif
