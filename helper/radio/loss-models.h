// Internal. The loss models that Manet6RadioHelper chains on its channel.
#ifndef MANET6_LOSS_MODELS_H
#define MANET6_LOSS_MODELS_H

#include "../../model/radio/culling-phy.h"
#include "../../model/radio/fast-channel.h"
#include "../../model/radio/signal-map.h"

#include "ns3/manet6-link-map.h"
#include "ns3/wifi-helper.h"

#include <unordered_map>

namespace ns3::manet6
{

/// Tells a loss model which node a mobility model belongs to.
class NodesByMobility
{
  public:
    explicit NodesByMobility(const NodeContainer& nodes);

    /// Nothing for a place where no node is.
    std::optional<uint32_t> Find(const Ptr<MobilityModel>& mobility) const;

  private:
    std::unordered_map<const MobilityModel*, uint32_t> m_nodes;
};

/// Full strength within the range. Further out, a weak signal that is sensed but never received.
class DiskLoss : public Attenuator
{
  public:
    DiskLoss(double range, double carrierSenseRange)
        : m_range(range),
          m_carrierSenseRange(carrierSenseRange)
    {
    }

    void Prepare(WifiPhyHelper& phy) const;
    /// The same radio on the fast engine.
    void Prepare(FastChannel::Settings& settings, double txPowerDbm) const;

  private:
    double DoCalcRxPower(double dbm, Ptr<MobilityModel> from, Ptr<MobilityModel> to) const override;

    double m_range;
    double m_carrierSenseRange;
};

/// The loss that a signal map gives.
class MappedLoss : public Attenuator
{
  public:
    MappedLoss(const NodeContainer& nodes, std::shared_ptr<const SignalMap> signals)
        : m_nodes(nodes),
          m_signals(std::move(signals))
    {
    }

  private:
    double DoCalcRxPower(double dbm, Ptr<MobilityModel> from, Ptr<MobilityModel> to) const override;

    NodesByMobility m_nodes;
    std::shared_ptr<const SignalMap> m_signals;
};

/// Silences the links that the map says are cut, muted or without power.
class BlockedLinkLoss : public Attenuator
{
  public:
    explicit BlockedLinkLoss(const Ptr<LinkMap>& links)
        : m_nodes(links->GetNodes()),
          m_links(links)
    {
    }

  private:
    double DoCalcRxPower(double dbm, Ptr<MobilityModel> from, Ptr<MobilityModel> to) const override;

    NodesByMobility m_nodes;
    Ptr<LinkMap> m_links;
};

} // namespace ns3::manet6

#endif
