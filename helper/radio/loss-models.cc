#include "loss-models.h"

#include "ns3/double.h"
#include "ns3/wifi-utils.h"

namespace ns3::manet6
{

namespace
{

/// Above the -62 dBm at which a PHY senses any energy, and too weak to disturb a full signal.
constexpr double SENSED_DBM = -61;
/// A PHY that does not detect a frame's preamble stays free for the next frame.
constexpr double LEAST_PREAMBLE_DBM = SENSED_DBM + 1;

} // namespace

NodesByMobility::NodesByMobility(const NodeContainer& nodes)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        m_nodes[PeekPointer((*node)->GetObject<MobilityModel>())] = (*node)->GetId();
    }
}

std::optional<uint32_t>
NodesByMobility::Find(const Ptr<MobilityModel>& mobility) const
{
    auto found = m_nodes.find(PeekPointer(mobility));
    return found == m_nodes.end() ? std::nullopt : std::optional(found->second);
}

void
DiskLoss::Prepare(WifiPhyHelper& phy) const
{
    if (m_carrierSenseRange > m_range)
    {
        phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                      "MinimumRssi",
                                      DoubleValue(LEAST_PREAMBLE_DBM),
                                      "Threshold",
                                      DoubleValue(SILENCE_DBM));
    }
}

void
DiskLoss::Prepare(FastChannel::Settings& settings, double txPowerDbm) const
{
    settings.disk = {m_range, m_carrierSenseRange, txPowerDbm, SENSED_DBM};
    settings.dcf.least_preamble_watts =
        m_carrierSenseRange > m_range ? DbmToW(LEAST_PREAMBLE_DBM) : 0;
}

double
DiskLoss::DoCalcRxPower(double dbm, Ptr<MobilityModel> from, Ptr<MobilityModel> to) const
{
    double metres = from->GetDistanceFrom(to);
    return metres <= m_range ? dbm : metres <= m_carrierSenseRange ? SENSED_DBM : SILENCE_DBM;
}

double
MappedLoss::DoCalcRxPower(double dbm, Ptr<MobilityModel> from, Ptr<MobilityModel> to) const
{
    std::optional<uint32_t> sender = m_nodes.Find(from);
    std::optional<uint32_t> receiver = m_nodes.Find(to);
    return dbm - (sender && receiver ? m_signals->GetLoss(*sender, *receiver)
                                     : m_signals->GetLeastLoss(from->GetDistanceFrom(to)));
}

double
BlockedLinkLoss::DoCalcRxPower(double dbm, Ptr<MobilityModel> from, Ptr<MobilityModel> to) const
{
    if (dbm <= SILENCE_DBM)
    {
        return dbm;
    }
    std::optional<uint32_t> sender = m_nodes.Find(from);
    std::optional<uint32_t> receiver = m_nodes.Find(to);
    return sender && receiver && m_links->IsBlocked(*sender, *receiver) ? SILENCE_DBM : dbm;
}

} // namespace ns3::manet6
