// Internal. Makes the devices of the fast engine, with the settings that ns-3's wifi would have.
#ifndef MANET6_FAST_INSTALL_H
#define MANET6_FAST_INSTALL_H

#include "../../model/radio/fast-channel.h"

#include "ns3/manet6-wifi-settings.h"
#include "ns3/net-device-container.h"

namespace ns3::manet6
{

/// Fills in the MAC, the receiver and the antennas. Aborts for what the engine lacks.
FastChannel::Settings MakeFastSettings(const WifiSettings& wifi);

NetDeviceContainer InstallFast(const WifiSettings& wifi, const FastChannel::Settings& settings);

} // namespace ns3::manet6

#endif
