#include "wifi.h"

namespace ns3::manet6
{

WifiSettings
WifiSettingsOf(const Json& radio)
{
    return {radio.at("data_rate"), radio.at("broadcast_rate")};
}

} // namespace ns3::manet6
