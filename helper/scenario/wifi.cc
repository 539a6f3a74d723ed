#include "wifi.h"

#include "../../model/radio/interface-queue.h"
#include "../recorder/control-census.h"

namespace ns3::manet6
{

WifiSettings
WifiSettingsOf(const Json& radio)
{
    using RateControl = WifiSettings::RateControl;
    using Standard = WifiSettings::Standard;
    std::string standard = radio.value("standard", "b");
    std::string control = radio.value("rate_control", "constant");
    WifiSettings wifi;
    wifi.standard = standard == "n" ? Standard::N : standard == "g" ? Standard::G : Standard::B;
    wifi.rateControl = control == "arf"        ? RateControl::ARF
                       : control == "minstrel" ? RateControl::MINSTREL
                       : control == "ideal"    ? RateControl::IDEAL
                                               : RateControl::CONSTANT;
    // Under rate control this is the highest rate.
    wifi.dataRate = radio.value("data_rate", standard == "n" ? 65.0 : standard == "g" ? 54 : 11);
    wifi.broadcastRate = radio.at("broadcast_rate");
    if (radio.value("rts_threshold", Json()).is_number())
    {
        wifi.rtsThreshold = radio["rts_threshold"].get<uint32_t>();
    }
    return wifi;
}

void
InstallQueue(const Json& radio, const Ptr<NetDevice>& device, const m6_protocol* protocol)
{
    InstallQueue(radio, device, ControlCensus::MakeFilter(protocol));
}

void
InstallQueue(const Json& radio, const Ptr<NetDevice>& device, const LinkMonitor::Filter& isControl)
{
    InterfaceQueue::Settings settings;
    if (radio.contains("queue"))
    {
        settings.limit = radio["queue"].get<uint32_t>();
    }
    if (radio.value("routing_first", false))
    {
        settings.isUrgent = isControl;
    }
    if (settings.limit || settings.isUrgent)
    {
        settings.dataRate = WifiSettingsOf(radio).dataRate;
        InterfaceQueue::Install(device, settings);
    }
}

} // namespace ns3::manet6
