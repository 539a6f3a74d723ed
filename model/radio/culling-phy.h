// Internal. YansWifiChannel makes an event for every PHY on it, and most then find the frame too
// weak. This PHY makes the same events, in the same order, but only for the PHYs that hear it.
#ifndef MANET6_CULLING_PHY_H
#define MANET6_CULLING_PHY_H

#include "../support/ns3-versions.h"

#include "ns3/propagation-loss-model.h"

namespace ns3::manet6
{

/**
 * A loss model that draws nothing at random, and whose reach is bounded. To learn that reach, the
 * channel asks about places where no node is. No two nodes at the same distance may get more power.
 */
class Attenuator : public PropagationLossModel
{
  protected:
    static constexpr double SILENCE_DBM = -1000;

  private:
    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }
};

class Audience;

class CullingPhy : public versions::DivertedPhy
{
  public:
    static TypeId GetTypeId();

  private:
    void Transmit(const Ptr<const WifiPpdu>& ppdu, double powerDbm) override;

    Audience* m_audience{nullptr}; ///< aggregated to the channel
};

} // namespace ns3::manet6

#endif
