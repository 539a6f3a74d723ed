#include "fast-install.h"

#include "../../model/radio/fast-net-device.h"
#include "../../model/radio/wifi-retries.h"
#include "../../model/support/attribute-default.h"
#include "../../model/support/ns3-versions.h"
#include "frame-success.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-utils.h"

namespace ns3::manet6
{

namespace
{

constexpr uint16_t DSSS_WIDTH_MHZ = 22;

m6_dcf_rate
RateOf(double megabits)
{
    std::optional<m6_dcf_rate> rate = FindDcfRate(megabits);
    NS_ABORT_MSG_UNLESS(rate, "802.11b sends at 1, 2, 5.5 or 11 Mb/s, not " << megabits);
    return rate.value_or(M6_DCF_1_MBPS);
}

void
RefuseChangedDefaults()
{
    for (const auto& [typeName, name] :
         {std::pair("ns3::WifiRemoteStationManager", "FragmentationThreshold"),
          {"ns3::WifiRemoteStationManager", "RtsCtsThreshold"},
          {"ns3::WifiPhy", "ShortPlcpPreambleSupported"},
          {"ns3::WifiPhy", "FrameCaptureModel"},
          {"ns3::WifiPhy", "PostReceptionErrorModel"},
          {"ns3::WifiMac", "QosSupported"},
          {"ns3::FcfsWifiQueueScheduler", "DropPolicy"}})
    {
        TypeId type;
        auto index = TypeId::LookupByNameFailSafe(typeName, &type) ? FindAttribute(type, name)
                                                                   : std::nullopt;
        if (index)
        {
            TypeId::AttributeInformation attribute = type.GetAttribute(*index);
            NS_ABORT_MSG_IF(
                attribute.initialValue->SerializeToString(attribute.checker) !=
                    attribute.originalInitialValue->SerializeToString(attribute.checker),
                "manet6: the fast engine lacks " << typeName << "::" << name);
        }
    }
}

} // namespace

FastChannel::Settings
MakeFastSettings(const WifiSettings& wifi)
{
    NS_ABORT_MSG_UNLESS(wifi.standard == WifiSettings::Standard::B,
                        "manet6: the fast engine lacks 802.11g and 802.11n");
    NS_ABORT_MSG_UNLESS(wifi.rateControl == WifiSettings::RateControl::CONSTANT,
                        "manet6: the fast engine lacks rate control");
    RefuseChangedDefaults();

    FastChannel::Settings settings;
    settings.gain = AntennaGain();
    settings.weakestDbm = PhyDefault("RxSensitivity") + versions::WidthPenalty(DSSS_WIDTH_MHZ);

    m6_dcf_settings& dcf = settings.dcf;
    dcf.data_rate = RateOf(wifi.dataRate);
    // As RtsModeOf: an RTS reaches at least as far as its data.
    dcf.rts_rate = RateOf(wifi.broadcastRate <= wifi.dataRate ? wifi.broadcastRate : 1);
    dcf.rts_threshold = wifi.rtsThreshold.value_or(UINT32_MAX);
    dcf.short_retry_limit = RetryLimit(false);
    dcf.long_retry_limit = RetryLimit(true);

    TypeId queue = WifiMacQueue::GetTypeId();
    QueueSize size = DefaultOf<QueueSizeValue>(queue, "MaxSize", QueueSize("500p"));
    NS_ABORT_MSG_UNLESS(size.GetUnit() == PACKETS && size.GetValue() > 0,
                        "manet6: ns3::WifiMacQueue::MaxSize must be a number of packets");
    dcf.queue_limit = size.GetValue();
    dcf.queue_lifetime =
        DefaultOf<TimeValue>(queue, "MaxDelay", MilliSeconds(500)).GetNanoSeconds();

    dcf.noise_watts = NoiseWatts(PhyDefault("RxNoiseFigure"));
    dcf.energy_detect_watts = DbmToW(PhyDefault("CcaEdThreshold"));
    // Before ns-3.37 there is only the other threshold.
    dcf.carrier_sense_watts = DbmToW(DefaultOf<DoubleValue>(WifiPhy::GetTypeId(),
                                                            "CcaSensitivity",
                                                            PhyDefault("CcaEdThreshold")));
    return settings;
}

NetDeviceContainer
InstallFast(const WifiSettings& wifi, const FastChannel::Settings& settings)
{
    NetDeviceContainer devices;
    for (const auto& device : FastNetDevice::Install(settings, RateOf(wifi.broadcastRate)))
    {
        device->SetMtu(
            DefaultOf<UintegerValue>(WifiNetDevice::GetTypeId(), "Mtu", device->GetMtu()));
        devices.Add(device);
    }
    return devices;
}

} // namespace ns3::manet6
