#include "frame-success.h"

#include "ns3/dsss-error-rate-model.h"
#include "ns3/wifi-utils.h"

namespace ns3::manet6
{

namespace
{

// ns-3's defaults for 802.11b. A test compares the result with frames that are really sent.
constexpr double NOISE_FIGURE_DB = 7;
constexpr double NOISE_WIDTH_HZ = 20e6;
constexpr double THERMAL_NOISE_W_PER_HZ = 1.3803e-23 * 290;

constexpr uint32_t PLCP_HEADER_BITS = 48;
/// MAC and LLC headers and the frame check sequence.
constexpr uint32_t MAC_BYTES = 24 + 8 + 4;

} // namespace

double
FrameSuccess(const WifiSettings& wifi, double signalDbm, uint32_t bytes, bool isBroadcast)
{
    double rate = isBroadcast ? wifi.broadcastRate : wifi.dataRate;
    using Model = DsssErrorRateModel;
    if (signalDbm < SENSITIVITY_DBM)
    {
        return 0;
    }
    double snr =
        DbmToW(signalDbm) / (DbToRatio(NOISE_FIGURE_DB) * THERMAL_NOISE_W_PER_HZ * NOISE_WIDTH_HZ);
    auto success = rate == 1     ? Model::GetDsssDbpskSuccessRate
                   : rate == 2   ? Model::GetDsssDqpskSuccessRate
                   : rate == 5.5 ? Model::GetDsssDqpskCck5_5SuccessRate
                                 : Model::GetDsssDqpskCck11SuccessRate;
    return Model::GetDsssDbpskSuccessRate(snr, PLCP_HEADER_BITS) *
           success(snr, uint64_t{8} * (bytes + MAC_BYTES));
}

} // namespace ns3::manet6
