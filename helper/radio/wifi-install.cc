#include "wifi-install.h"

#include "../../model/support/ns3-versions.h"

#include "ns3/abort.h"
#include "ns3/dsss-phy.h"
#include "ns3/wifi-mac-helper.h"

namespace ns3::manet6
{

namespace
{

WifiMode
DsssModeFor(double megabits)
{
    NS_ABORT_MSG_UNLESS(megabits == 1 || megabits == 2 || megabits == 5.5 || megabits == 11,
                        "802.11b sends at 1, 2, 5.5 or 11 Mb/s, not " << megabits);
    NS_ABORT_MSG_IF(versions::LACKS_CCK && megabits > 2,
                    "ns-3.41 and 3.42 receive no frame at 5.5 or 11 Mb/s; use another version, or "
                    "rates of 1 and 2");
    return DsssPhy::GetDsssRate(static_cast<uint64_t>(megabits * 1e6));
}

} // namespace

NetDeviceContainer
InstallWifi(const WifiSettings& settings, WifiPhyHelper& phy, const NodeContainer& nodes)
{
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 WifiModeValue(DsssModeFor(settings.dataRate)),
                                 "ControlMode",
                                 WifiModeValue(DsssModeFor(settings.broadcastRate)),
                                 "NonUnicastMode",
                                 WifiModeValue(DsssModeFor(settings.broadcastRate)));
    return wifi.Install(phy, mac, nodes);
}

} // namespace ns3::manet6
