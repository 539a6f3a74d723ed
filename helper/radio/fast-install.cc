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

#include <set>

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

/// The types that ns-3 would make an ad hoc 802.11b device of.
const std::set<std::string> REPLACED_TYPES = {"ns3::AdhocWifiMac",
                                              "ns3::ConstantRateWifiManager",
                                              "ns3::FcfsWifiQueueScheduler",
                                              "ns3::RegularWifiMac",
                                              "ns3::ThresholdPreambleDetectionModel",
                                              "ns3::Txop",
                                              "ns3::WifiMac",
                                              "ns3::WifiMacQueue",
                                              "ns3::WifiNetDevice",
                                              "ns3::WifiPhy",
                                              "ns3::WifiRemoteStationManager"};
/// Those of their attributes that the fast engine follows.
const std::set<std::string> FOLLOWED_DEFAULTS = {"CcaEdThreshold",
                                                 "CcaSensitivity",
                                                 "MaxDelay",
                                                 "MaxSize",
                                                 "MaxSlrc",
                                                 "MaxSsrc",
                                                 "Mtu",
                                                 "RxGain",
                                                 "RxNoiseFigure",
                                                 "RxSensitivity",
                                                 "TxGain"};

bool
HasChangedDefault(const TypeId::AttributeInformation& attribute)
{
    return attribute.initialValue != attribute.originalInitialValue &&
           attribute.initialValue->SerializeToString(attribute.checker) !=
               attribute.originalInitialValue->SerializeToString(attribute.checker);
}

void
RefuseChangedDefaults()
{
    for (const std::string& name : REPLACED_TYPES)
    {
        TypeId type;
        size_t count = TypeId::LookupByNameFailSafe(name, &type) ? type.GetAttributeN() : 0;
        for (size_t i = 0; i < count; i++)
        {
            TypeId::AttributeInformation attribute = type.GetAttribute(i);
            NS_ABORT_MSG_IF(FOLLOWED_DEFAULTS.count(attribute.name) == 0 &&
                                HasChangedDefault(attribute),
                            "manet6: the fast engine lacks " << name << "::" << attribute.name);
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
