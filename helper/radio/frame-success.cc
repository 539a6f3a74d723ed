#include "frame-success.h"

#include "../../model/radio/lossy-link.h"
#include "../../model/radio/wifi-retries.h"
#include "../../model/support/attribute-default.h"
#include "../../model/support/ns3-versions.h"
#include "wifi-modes.h"

#include "ns3/double.h"
#include "ns3/dsss-error-rate-model.h"
#include "ns3/phy-entity.h"
#include "ns3/table-based-error-rate-model.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-utils.h"

namespace ns3::manet6
{

namespace
{

// As in ns-3. A test compares the result with frames that are really sent.
constexpr double NOISE_WIDTH_HZ = 20e6;
constexpr double THERMAL_NOISE_W_PER_HZ = 1.3803e-23 * 290;

constexpr uint32_t PLCP_HEADER_BITS = 48;
constexpr uint32_t QOS_BYTES = 2;

uint32_t
FrameSize(const WifiSettings& wifi, uint32_t bytes)
{
    return bytes + MAC_BYTES + (wifi.standard == WifiSettings::Standard::N ? QOS_BYTES : 0);
}

double
DsssSuccess(const WifiMode& mode, double snr, uint32_t size)
{
    using Model = DsssErrorRateModel;
    uint64_t rate = mode.GetDataRate(TxVectorOf(mode));
    auto success = rate == 1000000   ? Model::GetDsssDbpskSuccessRate
                   : rate == 2000000 ? Model::GetDsssDqpskSuccessRate
                   : rate == 5500000 ? Model::GetDsssDqpskCck5_5SuccessRate
                                     : Model::GetDsssDqpskCck11SuccessRate;
    return Model::GetDsssDbpskSuccessRate(snr, PLCP_HEADER_BITS) * success(snr, uint64_t{8} * size);
}

// ns-3 judges each header and the payload by the bits that fit into its time.
double
OfdmSuccess(const WifiMode& mode, double snr, uint32_t size)
{
    static const auto model = CreateObject<TableBasedErrorRateModel>();
    WifiTxVector vector = TxVectorOf(mode);
    auto successOf = [&](const WifiMode& partMode, const Time& time) {
        double bits = static_cast<double>(partMode.GetDataRate(20)) * time.GetSeconds();
        return model->GetChunkSuccessRate(partMode, vector, snr, static_cast<uint64_t>(bits));
    };
    double success =
        successOf(mode, WifiPhy::GetPayloadDuration(size, vector, WIFI_PHY_BAND_2_4GHZ));
    for (const auto& [field, part] : WifiPhy::GetStaticPhyEntity(mode.GetModulationClass())
                                         ->GetPhyHeaderSections(vector, Time(0)))
    {
        if (field == WIFI_PPDU_FIELD_NON_HT_HEADER || field == WIFI_PPDU_FIELD_HT_SIG)
        {
            success *= successOf(part.second, part.first.second - part.first.first);
        }
    }
    return success;
}

} // namespace

double
PhyDefault(const std::string& name)
{
    return DefaultOf<DoubleValue>(WifiPhy::GetTypeId(), name, 0.0);
}

double
NoiseWatts(double noiseFigure)
{
    return DbToRatio(noiseFigure) * THERMAL_NOISE_W_PER_HZ * NOISE_WIDTH_HZ;
}

double
AntennaGain()
{
    return PhyDefault("TxGain") + PhyDefault("RxGain");
}

double
FrameSuccess(const WifiSettings& wifi, double signalDbm, uint32_t bytes, bool isBroadcast)
{
    WifiMode mode = isBroadcast ? BroadcastModeOf(wifi) : UnicastModeOf(wifi);
    double dbm = signalDbm + AntennaGain();
    if (dbm <
        PhyDefault("RxSensitivity") + versions::WidthPenalty(TxVectorOf(mode).GetChannelWidth()))
    {
        return 0;
    }
    double noise = NoiseWatts(PhyDefault("RxNoiseFigure"));
    auto success = IsDsss(mode) ? DsssSuccess : OfdmSuccess;
    return success(mode, DbmToW(dbm) / noise, FrameSize(wifi, bytes));
}

uint32_t
UnicastAttempts(const WifiSettings& wifi, uint32_t bytes)
{
    return RetryLimit(wifi.rtsThreshold && FrameSize(wifi, bytes) > *wifi.rtsThreshold);
}

} // namespace ns3::manet6
