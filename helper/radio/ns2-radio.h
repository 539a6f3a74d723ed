// Internal. ns-2's default radio on ns-3's PHY. doc/radios.md lists what still differs.
#ifndef MANET6_NS2_RADIO_H
#define MANET6_NS2_RADIO_H

#include "../../model/radio/culling-phy.h"
#include "../../model/radio/fast-channel.h"
#include "../../model/radio/signal-map.h"

#include "ns3/propagation-delay-model.h"
#include "ns3/wifi-helper.h"

#include <unordered_map>

namespace ns3::manet6::ns2
{

constexpr double CARRIER_SENSE_RANGE_M = 550;
/// ns-3's model has no loss at all within half a metre.
constexpr double LEAST_RANGE_M = 1;

double TxPowerDbm();
Ptr<PropagationLossModel> MakePathLoss();

/// The threshold in dBm that an average card's signal just passes at this distance on the ground.
double ThresholdAt(const SignalMap& signals, double metres);

/// The fast engine has ns-2's receiver built in, and needs only its thresholds.
void PrepareFastEngine(FastChannel::Settings& settings, double receiveDbm, double senseDbm);

class Receiver;

/**
 * ns-2 decides by thresholds where ns-3 computes error rates. As the channel's last loss model this
 * sees every frame's power at every node, and it discards the frames that ns-2 would lose.
 */
class Reception : public Attenuator
{
  public:
    Reception(double receiveDbm, double senseDbm, const Ptr<PropagationDelayModel>& delay);
    ~Reception() override;

    /// Before the PHYs are made.
    void Prepare(WifiPhyHelper& phy) const;
    /// For each PHY, once it is made.
    void Attach(const Ptr<WifiPhy>& phy, const Ptr<MobilityModel>& mobility);

  private:
    double DoCalcRxPower(double dbm, Ptr<MobilityModel> from, Ptr<MobilityModel> to) const override;

    double m_receiveDbm;
    double m_senseDbm;
    Ptr<PropagationDelayModel> m_delay;
    std::unordered_map<const MobilityModel*, Ptr<Receiver>> m_receivers;
};

} // namespace ns3::manet6::ns2

#endif
