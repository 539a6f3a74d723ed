// Internal. Measures how long one radio transmits, and counts the frames of its MAC.
#ifndef MANET6_AIRTIME_PROBE_H
#define MANET6_AIRTIME_PROBE_H

#include "../../model/radio/wifi-queues.h"
#include "control-census.h"
#include "tables.h"

#include "ns3/wifi-psdu.h"

struct m6_dcf_transmission;

namespace ns3::manet6
{

/// Aggregated to its device, so that it lives as long as the trace source that calls it.
class AirtimeProbe : public Object
{
  public:
    static TypeId GetTypeId();

    /// Gives a probe to each of the node's devices that is ad hoc wifi or the ideal radio.
    static void Install(const Node& node, const std::shared_ptr<Tables>& tables);
    /// Empty if one of the nodes has no such device.
    static std::optional<Airtime> Sum(const NodeContainer& nodes);

    AirtimeProbe(uint32_t node, const std::shared_ptr<Tables>& tables);

  private:
    bool IsMeasuring() const;
    bool IsControl(const Frame& frame);
    void OnWifiTransmit(WifiConstPsduMap psdus, WifiTxVector vector, double);
    void OnFastTransmit(const m6_dcf_transmission& sent);
    /// The frames of an aggregate share its time by their sizes.
    void Add(const std::vector<Frame>& frames, const Time& duration);
    void DoDispose() override;

    uint32_t m_node;
    std::shared_ptr<Tables> m_tables;
    ControlCensus m_census; ///< only names the frames
    const WifiPhy* m_phy{nullptr};
    std::optional<WifiQueues> m_queues;
    Airtime m_airtime;
};

} // namespace ns3::manet6

#endif
