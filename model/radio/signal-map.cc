#include "signal-map.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/random-variable-stream.h"

#include <algorithm>
#include <cmath>

namespace ns3::manet6
{

namespace
{

constexpr double FARTHEST_M = 1e8;

} // namespace

SignalMap::SignalMap(const NodeContainer& nodes, Settings settings)
    : m_settings(std::move(settings)),
      m_probes{CreateObject<ConstantPositionMobilityModel>(),
               CreateObject<ConstantPositionMobilityModel>()}
{
    // Equal cards make no random variable, since that would renumber ns-3's automatic streams.
    Ptr<UniformRandomVariable> uniform;
    if (!IsSymmetric())
    {
        uniform = CreateObject<UniformRandomVariable>();
        uniform->SetStream(m_settings.powerStream);
    }
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        uint32_t id = (*node)->GetId();
        double offset = uniform ? m_settings.powerSpreadDb * uniform->GetValue(-0.5, 0.5) : 0;
        m_cards.resize(std::max<size_t>(m_cards.size(), id + 1));
        m_cards[id] = {(*node)->GetObject<MobilityModel>(), m_settings.txPowerDbm + offset};
    }
    m_shadows.resize(m_settings.shadowing ? m_cards.size() : 0);
}

bool
SignalMap::IsEven() const
{
    return IsSymmetric() && !m_settings.shadowing && m_settings.walls.empty() &&
           m_settings.ceiling == 0;
}

bool
SignalMap::IsSymmetric() const
{
    return m_settings.powerSpreadDb == 0;
}

double
SignalMap::GetTxPower(uint32_t node) const
{
    return m_cards.at(node).txPowerDbm;
}

double
SignalMap::GetPathLoss(double metres, double height, double otherHeight) const
{
    double rise = otherHeight - height;
    double along = rise == 0 ? metres : std::sqrt(std::max(metres * metres - rise * rise, 0.0));
    m_probes[0]->SetPosition({0, 0, height});
    m_probes[1]->SetPosition({along, 0, otherHeight});
    return -m_settings.pathLoss->CalcRxPower(0, m_probes[0], m_probes[1]);
}

const Shadowing::Sample&
SignalMap::GetSample(uint32_t node, const Vector& place) const
{
    auto& [last, sample] = m_shadows[node];
    if (!last || last->x != place.x || last->y != place.y || last->z != place.z)
    {
        last = place;
        sample = m_settings.shadowing->SampleAt(place);
    }
    return sample;
}

double
SignalMap::GetLoss(uint32_t a, uint32_t b) const
{
    return GetLoss({a, m_cards.at(a).mobility->GetPosition()},
                   {b, m_cards.at(b).mobility->GetPosition()});
}

double
SignalMap::GetLoss(const End& one, const End& other) const
{
    // Not even rounding may differ between the directions.
    const auto& [a, here] = one.node < other.node ? one : other;
    const auto& [b, there] = one.node < other.node ? other : one;
    double metres = CalculateDistance(here, there);
    double loss = GetPathLoss(metres,
                              std::clamp(here.z, 0.0, m_settings.ceiling),
                              std::clamp(there.z, 0.0, m_settings.ceiling));
    for (const Wall& wall : m_settings.walls)
    {
        loss += wall.GetLoss(here, there);
    }
    if (m_settings.shadowing)
    {
        loss -= m_settings.shadowing->GetGain(GetSample(a, here), GetSample(b, there), metres);
    }
    return loss;
}

double
SignalMap::GetSignal(uint32_t sender, uint32_t receiver) const
{
    return GetTxPower(sender) - GetLoss(sender, receiver);
}

double
SignalMap::GetLossOnGround(double metres) const
{
    return GetPathLoss(metres, 0, 0);
}

double
SignalMap::GetLeastLoss(double metres) const
{
    double height = std::min(m_settings.ceiling, FARTHEST_M);
    return GetPathLoss(metres, height, height) -
           (m_settings.shadowing ? m_settings.shadowing->GetLargestGain() : 0);
}

double
SignalMap::GetLongestLink(double dbm) const
{
    double budget = m_settings.txPowerDbm + m_settings.powerSpreadDb / 2 - dbm;
    double within = 0;
    double beyond = FARTHEST_M;
    while (beyond - within > 1e-3)
    {
        double middle = (within + beyond) / 2;
        (GetLeastLoss(middle) <= budget ? within : beyond) = middle;
    }
    return beyond;
}

} // namespace ns3::manet6
