#include "wifi-modes.h"

#include "../../model/support/ns3-versions.h"

#include "ns3/abort.h"
#include "ns3/dsss-phy.h"
#include "ns3/erp-ofdm-phy.h"
#include "ns3/ht-phy.h"
#include "ns3/table-based-error-rate-model.h"

#include <algorithm>
#include <array>

namespace ns3::manet6
{

namespace
{

using Standard = WifiSettings::Standard;

// In Mb/s.
constexpr std::array<double, 4> DSSS_RATES = {1, 2, 5.5, 11};
constexpr std::array<double, 8> OFDM_RATES = {6, 9, 12, 18, 24, 36, 48, 54};
constexpr std::array<double, 8> HT_RATES = {6.5, 13, 19.5, 26, 39, 52, 58.5, 65};

template <size_t SIZE>
size_t
IndexOf(double rate, const std::array<double, SIZE>& rates)
{
    return std::find(rates.begin(), rates.end(), rate) - rates.begin();
}

WifiMode
NonHtMode(Standard standard, double megabits)
{
    auto bits = static_cast<uint64_t>(megabits * 1e6);
    if (IndexOf(megabits, DSSS_RATES) < DSSS_RATES.size())
    {
        NS_ABORT_MSG_IF(versions::LACKS_CCK && megabits > 2,
                        "ns-3.41 and 3.42 receive no frame at 5.5 or 11 Mb/s; use another version, "
                        "or rates of 1 and 2");
        return DsssPhy::GetDsssRate(bits);
    }
    NS_ABORT_MSG_IF(standard == Standard::B,
                    "802.11b sends at 1, 2, 5.5 or 11 Mb/s, not " << megabits);
    NS_ABORT_MSG_IF(IndexOf(megabits, OFDM_RATES) == OFDM_RATES.size(),
                    "802.11g has no rate of " << megabits << " Mb/s");
    return ErpOfdmPhy::GetErpOfdmRate(bits);
}

double
NeededSnr(const WifiMode& mode)
{
    constexpr double BIT_ERROR_RATE = 1e-4;
    return CreateObject<TableBasedErrorRateModel>()->CalculateSnr(TxVectorOf(mode), BIT_ERROR_RATE);
}

} // namespace

WifiMode
UnicastModeOf(const WifiSettings& wifi)
{
    bool isConstant = wifi.rateControl == WifiSettings::RateControl::CONSTANT;
    if (wifi.standard != Standard::N)
    {
        return NonHtMode(wifi.standard, isConstant ? wifi.dataRate : DSSS_RATES.front());
    }
    size_t mcs = isConstant ? IndexOf(wifi.dataRate, HT_RATES) : 0;
    NS_ABORT_MSG_IF(mcs == HT_RATES.size(), "802.11n has no rate of " << wifi.dataRate << " Mb/s");
    return HtPhy::GetHtMcs(mcs);
}

WifiMode
BroadcastModeOf(const WifiSettings& wifi)
{
    return NonHtMode(wifi.standard, wifi.broadcastRate);
}

WifiMode
RtsModeOf(const WifiSettings& wifi)
{
    WifiMode broadcast = BroadcastModeOf(wifi);
    WifiMode data = UnicastModeOf(wifi);
    if (!wifi.rtsThreshold || NeededSnr(broadcast) <= NeededSnr(data))
    {
        return broadcast;
    }
    return NonHtMode(wifi.standard, IsDsss(data) ? DSSS_RATES.front() : OFDM_RATES.front());
}

bool
IsDsss(const WifiMode& mode)
{
    return mode.GetModulationClass() == WIFI_MOD_CLASS_DSSS ||
           mode.GetModulationClass() == WIFI_MOD_CLASS_HR_DSSS;
}

WifiTxVector
TxVectorOf(const WifiMode& mode)
{
    WifiTxVector vector;
    vector.SetMode(mode);
    vector.SetPreambleType(mode.GetModulationClass() == WIFI_MOD_CLASS_HT ? WIFI_PREAMBLE_HT_MF
                                                                          : WIFI_PREAMBLE_LONG);
    vector.SetChannelWidth(IsDsss(mode) ? 22 : 20);
    return vector;
}

} // namespace ns3::manet6
