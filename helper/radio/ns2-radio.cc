#include "ns2-radio.h"

#include "frame-success.h"

#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/error-rate-model.h"
#include "ns3/wifi-utils.h"

#include <algorithm>

namespace ns3::manet6::ns2
{

namespace
{

constexpr double FREQUENCY_HZ = 914e6;
constexpr double TX_POWER_W = 0.28183815;
constexpr double ANTENNA_HEIGHT_M = 1.5;
constexpr double CAPTURE_DB = 10;

/// In a channel of 20 MHz.
constexpr double THERMAL_NOISE_DBM = -101;
/// ns-2 has no noise. Ours is this far below the weakest frame that is received.
constexpr double LEAST_SNR_DB = 40;

/// In dB.
double
NoiseFigureFor(double receiveDbm)
{
    return receiveDbm - LEAST_SNR_DB - THERMAL_NOISE_DBM;
}

/// Takes the place of ns-3's error rates for OFDM, whose fast rates need far more than 10 dB.
class AnyRateIsEqual : public ErrorRateModel
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::manet6::AnyRateIsEqual")
                                .SetParent<ErrorRateModel>()
                                .SetGroupName("Manet6")
                                .AddConstructor<AnyRateIsEqual>();
        return tid;
    }

  private:
    double DoGetChunkSuccessRate(WifiMode,
                                 const WifiTxVector&,
                                 double snr,
                                 uint64_t,
                                 uint8_t,
                                 WifiPpduField,
                                 uint16_t) const override
    {
        return snr >= 1 ? 1 : 0;
    }
};

} // namespace

/**
 * One node's receiver. When idle it locks on to the next frame, even one that it only senses. That
 * frame survives a later one only if it is 10 dB stronger, and the later one is always lost.
 */
class Receiver : public ErrorModel
{
  public:
    struct Frame
    {
        Time start;
        Time end;
        double dbm{0};
    };

    Receiver(WifiPhy* phy, double receiveDbm)
        : m_phy(phy),
          m_receiveDbm(receiveDbm)
    {
    }

    WifiPhy& GetPhy() const
    {
        return *m_phy;
    }

    /// Frames are announced when they are sent, and may arrive in another order.
    void Expect(const Frame& frame)
    {
        CatchUp();
        auto isLater = [&frame](const Frame& other) { return other.start > frame.start; };
        m_expected.insert(std::find_if(m_expected.begin(), m_expected.end(), isLater), frame);
    }

  private:
    void CatchUp()
    {
        auto frame = m_expected.begin();
        for (Time now = Simulator::Now(); frame != m_expected.end() && frame->start < now; ++frame)
        {
            Arrive(*frame);
        }
        m_expected.erase(m_expected.begin(), frame);
    }

    void Arrive(const Frame& frame)
    {
        if (frame.start >= m_locked.end)
        {
            m_locked = frame;
            m_isIntact = frame.dbm >= m_receiveDbm;
        }
        else if (m_locked.dbm - frame.dbm < CAPTURE_DB)
        {
            m_isIntact = false;
            m_locked = frame.end > m_locked.end ? frame : m_locked;
        }
    }

    bool DoCorrupt(Ptr<Packet>) override
    {
        CatchUp();
        // ns-3's PHY may have chosen another frame. An OFDM header gives the end to within 4 us.
        return !m_isIntact || Abs(m_phy->GetLastRxEndTime() - m_locked.end) > MicroSeconds(4);
    }

    void DoReset() override
    {
        m_isIntact = false;
    }

    WifiPhy* m_phy; ///< it holds this
    double m_receiveDbm;
    std::vector<Frame> m_expected; ///< by their start
    Frame m_locked;
    bool m_isIntact{false};
};

double
TxPowerDbm()
{
    return WToDbm(TX_POWER_W);
}

Ptr<PropagationLossModel>
MakePathLoss()
{
    auto loss = CreateObject<TwoRayGroundPropagationLossModel>();
    loss->SetAttribute("Frequency", DoubleValue(FREQUENCY_HZ));
    loss->SetAttribute("HeightAboveZ", DoubleValue(ANTENNA_HEIGHT_M));
    return loss;
}

double
ThresholdAt(const SignalMap& signals, double metres)
{
    // Rounding must not cut a link of exactly this length.
    return TxPowerDbm() - signals.GetLossOnGround(metres) - 1e-11;
}

void
PrepareFastEngine(FastChannel::Settings& settings, double receiveDbm, double senseDbm)
{
    settings.weakestDbm = senseDbm;
    settings.dcf.noise_watts = NoiseWatts(NoiseFigureFor(receiveDbm));
    // Each frame that is noticed keeps the medium busy.
    settings.dcf.carrier_sense_watts = settings.dcf.energy_detect_watts = 0;
    settings.dcf.least_payload_watts = DbmToW(receiveDbm);
    settings.dcf.capture_ratio = DbToRatio(CAPTURE_DB);
}

Reception::Reception(double receiveDbm, double senseDbm, const Ptr<PropagationDelayModel>& delay)
    : m_receiveDbm(receiveDbm),
      m_senseDbm(senseDbm),
      m_delay(delay)
{
}

Reception::~Reception() = default;

void
Reception::Prepare(WifiPhyHelper& phy) const
{
    phy.SetErrorRateModel(AnyRateIsEqual::GetTypeId().GetName());
    phy.Set("RxNoiseFigure", DoubleValue(NoiseFigureFor(m_receiveDbm)));
}

void
Reception::Attach(const Ptr<WifiPhy>& phy, const Ptr<MobilityModel>& mobility)
{
    // These thresholds vary with a frame's width. So they let all pass, and DoCalcRxPower decides.
    // Before ns-3.37 there is no CcaSensitivity.
    for (const char* threshold : {"RxSensitivity", "CcaEdThreshold", "CcaSensitivity"})
    {
        phy->SetAttributeFailSafe(threshold, DoubleValue(m_senseDbm - 10));
    }
    auto receiver = CreateObject<Receiver>(PeekPointer(phy), m_receiveDbm);
    phy->SetPostReceptionErrorModel(receiver);
    m_receivers[PeekPointer(mobility)] = receiver;
}

double
Reception::DoCalcRxPower(double dbm, Ptr<MobilityModel> from, Ptr<MobilityModel> to) const
{
    if (dbm < m_senseDbm)
    {
        return SILENCE_DBM;
    }
    auto sender = m_receivers.find(PeekPointer(from));
    auto receiver = m_receivers.find(PeekPointer(to));
    if (sender != m_receivers.end() && receiver != m_receivers.end() &&
        sender->second->GetPhy().IsStateTx())
    {
        Time start = Simulator::Now() + m_delay->GetDelay(from, to);
        Time duration = sender->second->GetPhy().GetDelayUntilIdle();
        receiver->second->Expect({start, start + duration, dbm});
    }
    return dbm;
}

} // namespace ns3::manet6::ns2
