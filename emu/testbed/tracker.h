// Fills the recorder's tables from what can be seen of real packets: at the sockets, in the
// routers' reports and on the medium.
#ifndef MANET6_TESTBED_TRACKER_H
#define MANET6_TESTBED_TRACKER_H

#include "../../helper/recorder/tables.h"
#include "../../helper/scenario/world.h"
#include "dissector.h"
#include "witness.h"

namespace ns3::manet6
{

class Tracker : public Witness
{
  public:
    Tracker(const Json& plan, const Ptr<LinkMap>& links);

    void NoteSent(uint32_t flow, Instant, std::optional<Outcome> refusal) override;
    void NoteReceived(uint32_t flow, uint32_t number) override;
    void NoteReport(const Report& report, m6_span packet) override;
    void NoteWire(m6_span packet, uint32_t sender, uint32_t receiver) override;

    /// What a node's router has done with a packet. \p cause is for Report::DROPPED.
    void NoteRouting(Report::Kind kind, uint32_t node, const Label& label, m6_drop_cause cause);

    /// The node gives the packet to its card. \return its copy there, or NONE
    Ledger::Id NoteLeaving(uint32_t node, const Label& label);
    /// The copy, which may be NONE, is on the air.
    void NoteOnAir(Ledger::Id copy, uint32_t bytes);
    /// The receiver has heard the sender's copy, which may be NONE. \return the receiver's
    Ledger::Id NoteArrival(Ledger::Id copy, uint32_t receiver, const Label& label);
    /// The copy, which may be NONE, was not acknowledged. \param receiver if it is a node
    void NoteFailure(Ledger::Id copy, std::optional<uint32_t> receiver, uint32_t bytes);
    /// A frame with this name, which may be empty, is on the air.
    void NoteControl(const std::string& name, uint32_t bytes);

    /// The run is over: whatever is seen from now on was in flight.
    void End()
    {
        m_hasEnded = true;
    }

    Dissector& GetDissector()
    {
        return m_dissector;
    }

    const std::shared_ptr<Tables>& GetTables() const
    {
        return m_tables;
    }

    Results Finish() const;

  private:
    /// One application packet that has been seen. A ping and its reply are two directions of it.
    struct Sighting
    {
        Ledger::Id packet;
        Label label;
        std::optional<Datagram> segment;
        Ptr<Packet> segmentBytes;
    };

    std::optional<Sighting> Find(const Label& label);
    std::optional<Sighting> FindSegment(const Label& label);
    Ledger::Id& CopyAt(const Sighting& sighting, uint32_t node);
    /// The nodes at which this direction of the packet starts and ends.
    std::pair<uint32_t, uint32_t> GetEnds(const Sighting& sighting) const;
    void Reach(const Sighting& sighting, Ledger::Id copy);
    void NoteToHost(const Sighting& sighting, Ledger::Id copy);
    void NoteToKernel(const Sighting& sighting, Ledger::Id copy);

    Dissector m_dissector;
    bool m_isDaemon;
    uint32_t m_internet;
    std::shared_ptr<Tables> m_tables;
    Ledger& m_ledger;
    FlowTable& m_flows;
    FloodTable& m_floods;
    std::map<std::string, uint64_t> m_control;
    uint64_t m_controlBytes{0};
    std::vector<std::vector<Ledger::Id>> m_numbered; ///< by flow and number
    std::map<std::tuple<Ledger::Id, bool, uint32_t>, Ledger::Id> m_copies;
    std::set<Ledger::Id> m_wired; ///< copies that a gateway's router will still get from its kernel
    bool m_hasEnded{false};
};

} // namespace ns3::manet6

#endif
