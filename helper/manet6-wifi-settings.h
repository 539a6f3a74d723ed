/**
 * @file
 * The settings of the wifi that Manet6RadioHelper makes.
 */
#ifndef MANET6_WIFI_SETTINGS_H
#define MANET6_WIFI_SETTINGS_H

#include <cstdint>

namespace ns3::manet6
{

/// The MAC and its rates. Manet6RadioHelper::Install aborts for a combination that ns-3 lacks.
struct WifiSettings
{
    double dataRate{11};     ///< Of unicasts, in Mb/s.
    double broadcastRate{1}; ///< Of broadcasts and RTS frames, in Mb/s.
};

} // namespace ns3::manet6

#endif
