#include "wifi-install.h"

#include "../../model/radio/wifi-monitor.h"
#include "wifi-modes.h"

#include "ns3/abort.h"
#include "ns3/wifi-mac-helper.h"

namespace ns3::manet6
{

namespace
{

using RateControl = WifiSettings::RateControl;
using Standard = WifiSettings::Standard;

void
SetRateControl(WifiHelper& wifi, const WifiSettings& settings)
{
    WifiModeValue broadcastMode(BroadcastModeOf(settings));
    if (settings.rateControl == RateControl::CONSTANT)
    {
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     WifiModeValue(UnicastModeOf(settings)),
                                     "ControlMode",
                                     WifiModeValue(RtsModeOf(settings)),
                                     "NonUnicastMode",
                                     broadcastMode);
        return;
    }
    bool isHt = settings.standard == Standard::N;
    NS_ABORT_MSG_IF(isHt && settings.rateControl == RateControl::ARF,
                    "ns-3's ARF does not know the rates of 802.11n");
    NS_ABORT_MSG_IF(versions::LACKS_CCK && !isHt,
                    "ns-3.41 and 3.42 receive no frame at 5.5 or 11 Mb/s, which rate control uses");
    wifi.SetRemoteStationManager(settings.rateControl == RateControl::ARF ? "ns3::ArfWifiManager"
                                 : settings.rateControl == RateControl::IDEAL
                                     ? "ns3::IdealWifiManager"
                                 : isHt ? "ns3::MinstrelHtWifiManager"
                                        : "ns3::MinstrelWifiManager",
                                 "NonUnicastMode",
                                 broadcastMode);
}

} // namespace

NetDeviceContainer
InstallWifi(const WifiSettings& settings, WifiPhyHelper& phy, const NodeContainer& nodes)
{
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(settings.standard == Standard::B   ? WIFI_STANDARD_80211b
                     : settings.standard == Standard::G ? WIFI_STANDARD_80211g
                                                        : versions::STANDARD_N_AT_2_4_GHZ);
    SetRateControl(wifi, settings);
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    for (auto each = devices.Begin(); each != devices.End(); ++each)
    {
        if (settings.rtsThreshold)
        {
            DynamicCast<WifiNetDevice>(*each)->GetRemoteStationManager()->SetRtsCtsThreshold(
                *settings.rtsThreshold);
        }
        if (settings.rtsThreshold || settings.standard == Standard::N)
        {
            DynamicCast<WifiMonitor>(LinkMonitor::Of(*each))->KeepRetryLimits();
        }
    }
    return devices;
}

} // namespace ns3::manet6
