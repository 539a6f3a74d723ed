// Internal. The mean signal between any two nodes of a radio with path loss. The channel and the
// link map both ask it, so they cannot disagree.
#ifndef MANET6_SIGNAL_MAP_H
#define MANET6_SIGNAL_MAP_H

#include "shadowing.h"
#include "wall.h"

#include "ns3/mobility-model.h"
#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"

#include <optional>
#include <vector>

namespace ns3::manet6
{

class SignalMap
{
  public:
    struct Settings
    {
        /// It may depend on the distance and the heights. It grows with the first only.
        Ptr<PropagationLossModel> pathLoss;
        /// The path loss sees heights from 0 up to this one.
        double ceiling{0};
        std::optional<Shadowing> shadowing;
        std::vector<Wall> walls;
        double txPowerDbm{0};
        double powerSpreadDb{0};
        int64_t powerStream{0}; ///< of ns-3's random numbers
    };

    struct End
    {
        uint32_t node;
        const Vector& place;
    };

    SignalMap(const NodeContainer& nodes, Settings settings);

    /// Whether the signal depends on the distance alone.
    bool IsEven() const;
    /// Whether each signal is the same in both directions.
    bool IsSymmetric() const;

    /// In dBm.
    double GetTxPower(uint32_t node) const;
    /// In dB, now. It is the same in both directions.
    double GetLoss(uint32_t a, uint32_t b) const;
    /// The same for a caller that knows where the nodes are now.
    double GetLoss(const End& one, const End& other) const;
    /// In dBm, now.
    double GetSignal(uint32_t sender, uint32_t receiver) const;

    /// The path loss alone, in dB, between two nodes on the ground.
    double GetLossOnGround(double metres) const;
    /// No link of this length has a lower loss.
    double GetLeastLoss(double metres) const;
    /// No link with at least this signal is longer.
    double GetLongestLink(double dbm) const;

    const std::optional<Shadowing>& GetShadowing() const
    {
        return m_settings.shadowing;
    }

  private:
    struct Card
    {
        Ptr<MobilityModel> mobility;
        double txPowerDbm{0};
    };

    struct Shadow
    {
        std::optional<Vector> place;
        Shadowing::Sample sample{};
    };

    double GetPathLoss(double metres, double height, double otherHeight) const;
    const Shadowing::Sample& GetSample(uint32_t node, const Vector& place) const;

    Settings m_settings;
    std::vector<Card> m_cards;             ///< by node
    mutable std::vector<Shadow> m_shadows; ///< by node, where it was last asked for
    /// The ends of the link that the path loss model is asked about.
    std::array<Ptr<MobilityModel>, 2> m_probes;
};

} // namespace ns3::manet6

#endif
