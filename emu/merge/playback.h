// Plays the laptops' events to a tracker in the order of time, as if a testbed had seen them.
#ifndef MANET6_MERGE_PLAYBACK_H
#define MANET6_MERGE_PLAYBACK_H

#include "../../helper/scenario/summary.h"
#include "../testbed/tracker.h"
#include "timeline.h"

namespace ns3::manet6
{

class Playback : public World
{
  public:
    /// \param plan with the measured links as its radio
    Playback(const Json& plan, const Timeline& timeline);

    /// Runs the simulator.
    Findings Run();

    std::optional<Ipv6Address> GetChosenAddress(uint32_t) const override
    {
        return std::nullopt;
    }

    Mac48Address GetMac(uint32_t node) const override;

  private:
    void OnPower(uint32_t, bool, bool) override
    {
    }

    void Play(uint32_t node, const Event& event);
    void PlayOut(uint32_t node, const Event& event);
    /// Whether no frame has crossed between two nodes, in either direction, for a while from now
    /// on.
    bool IsSilent(uint32_t a, uint32_t b, double now) const;
    void PlayIn(uint32_t node, const Event& event);
    /// Whether the logs show if the packet has arrived.
    bool IsKnown(const PacketRecord& packet, const FlowRecord& flow) const;
    void AddLastRecords(Findings& findings) const;

    const Json& m_plan;
    const Timeline& m_timeline;
    Tracker m_tracker;
    Ledger& m_ledger;
    std::map<std::pair<uint32_t, uint32_t>, std::set<double>> m_crossings; ///< by the two nodes
    std::map<const Event*, Ledger::Id> m_copies; ///< of the frames that were sent
};

} // namespace ns3::manet6

#endif
