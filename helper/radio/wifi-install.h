// Internal. Makes ns-3's ad hoc wifi devices from WifiSettings.
#ifndef MANET6_WIFI_INSTALL_H
#define MANET6_WIFI_INSTALL_H

#include "ns3/manet6-wifi-settings.h"
#include "ns3/wifi-helper.h"

namespace ns3::manet6
{

/// \p phy has its channel and powers already.
NetDeviceContainer InstallWifi(const WifiSettings& settings,
                               WifiPhyHelper& phy,
                               const NodeContainer& nodes);

} // namespace ns3::manet6

#endif
