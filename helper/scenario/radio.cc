#include "radio.h"

#include "wifi.h"

namespace ns3::manet6
{

Manet6RadioHelper
MakeRadio(const Json& plan)
{
    const Json& radio = plan.at("radio");
    auto helper = radio.at("model") == "disk" ? Manet6RadioHelper::Disk(radio.at("range"))
                  : radio.at("model") == "ideal"
                      ? Manet6RadioHelper::Ideal(radio.value("range", 0.0))
                      : Manet6RadioHelper::LogDistance({
                            radio.at("exponent"),
                            radio.at("reference_loss"),
                            radio.at("tx_power"),
                            radio.at("fading"),
                        });
    helper.SetWifi(WifiSettingsOf(radio));
    helper.SetCulling(TakesShortcuts(radio));
    return helper;
}

} // namespace ns3::manet6
