// The plan's wifi settings.
#ifndef MANET6_RUNNER_WIFI_H
#define MANET6_RUNNER_WIFI_H

#include "plan.h"

#include "ns3/manet6-wifi-settings.h"

namespace ns3::manet6
{

WifiSettings WifiSettingsOf(const Json& radio);

} // namespace ns3::manet6

#endif
