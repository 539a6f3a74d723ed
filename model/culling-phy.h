// Internal. YansWifiChannel makes an event for every PHY on it, and each then finds the frame too
// weak. This PHY makes the same events, in the same order, for those alone that will not.
#ifndef MANET6_CULLING_PHY_H
#define MANET6_CULLING_PHY_H

#include "ns3/propagation-loss-model.h"
#include "ns3/yans-wifi-phy.h"

namespace ns3::manet6
{

/// A loss model that draws nothing at random and never adds power, so that reach stays bounded.
class Attenuator : public PropagationLossModel
{
};

class Audience;

class CullingPhy : public YansWifiPhy
{
  public:
    static TypeId GetTypeId();

    void StartTx(Ptr<const WifiPpdu> ppdu, const WifiTxVector& txVector) override;

  private:
    Audience* m_audience{nullptr}; ///< aggregated to the channel
};

} // namespace ns3::manet6

#endif
