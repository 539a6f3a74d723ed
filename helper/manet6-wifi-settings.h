/**
 * @file
 * The settings of the wifi that Manet6RadioHelper makes.
 */
#ifndef MANET6_WIFI_SETTINGS_H
#define MANET6_WIFI_SETTINGS_H

#include <cstdint>
#include <optional>

namespace ns3::manet6
{

/// The MAC and its rates. Manet6RadioHelper::Install aborts for a combination that ns-3 lacks.
struct WifiSettings
{
    /// All use a channel of 20 MHz at 2.4 GHz, and one antenna.
    enum class Standard
    {
        B, ///< 1, 2, 5.5 and 11 Mb/s
        G, ///< those, and 6, 9, 12, 18, 24, 36, 48 and 54
        N  ///< unicasts at 6.5, 13, 19.5, 26, 39, 52, 58.5 and 65; broadcasts as G
    };

    /// How the rate of a unicast is chosen.
    enum class RateControl
    {
        CONSTANT, ///< always dataRate
        ARF,      ///< ns-3's ArfWifiManager; not for Standard::N
        MINSTREL, ///< ns-3's MinstrelWifiManager or MinstrelHtWifiManager
        IDEAL     ///< ns-3's IdealWifiManager
    };

    double dataRate{11};                            ///< Of unicasts, in Mb/s, if that is constant.
    double broadcastRate{1};                        ///< Of broadcasts and RTS frames, in Mb/s.
    Standard standard{Standard::B};                 ///< Which 802.11.
    RateControl rateControl{RateControl::CONSTANT}; ///< For unicasts.
    /// A unicast whose MAC frame has more bytes than this uses RTS/CTS. Empty is never.
    std::optional<uint32_t> rtsThreshold{};
};

} // namespace ns3::manet6

#endif
