// Keeps the recorder's books from what can be seen of real packets: at the sockets, in the
// routers' reports and on the medium.
#ifndef MANET6_TESTBED_TRACKER_H
#define MANET6_TESTBED_TRACKER_H

#include "../../examples/runner/world.h"
#include "../../helper/recorder/control-census.h"
#include "../../helper/recorder/flow-table.h"
#include "../report.h"
#include "../system-api.h"

namespace ns3::manet6
{

/// A udp or ping payload starts with the packet's number in its flow, in this many bytes.
constexpr size_t NUMBER_SIZE = sizeof(uint32_t);

class Tracker
{
  public:
    Tracker(const Json& plan, const Ptr<LinkMap>& links);

    /// \param refusal why the socket would not take it
    void NoteSent(uint32_t flow, std::optional<Outcome> refusal);
    void NoteReceived(uint32_t flow, uint32_t number);
    void NoteReport(const Report& report);

    /// \param receiver of a unicast, if it is a node
    void NoteFrame(m6_span packet,
                   uint32_t sender,
                   std::optional<uint32_t> receiver,
                   bool arrived,
                   bool acked);

    /// A datagram from one gateway to another, which may hold a packet.
    void NoteTunnel(const m6_ipv6_parts& datagram, uint32_t sender, uint32_t receiver);

    /// The run is over: whatever is seen from now on was in flight.
    void End()
    {
        m_hasEnded = true;
    }

    Results Finish() const;

  private:
    /// One way of one application packet.
    struct Sighting
    {
        Ledger::Id packet;
        bool isReply;
        std::optional<Datagram> segment;
        Ptr<Packet> segmentBytes;
    };

    std::optional<Sighting> Identify(m6_span packet);
    std::optional<Sighting> IdentifyNumbered(uint16_t port,
                                             FlowKind kind,
                                             m6_span payload,
                                             bool isReply) const;
    std::optional<Sighting> IdentifySegment(const m6_ipv6_parts& parts, size_t length);
    std::optional<uint32_t> FlowAt(uint16_t port, FlowKind kind) const;
    Ledger::Id& CopyAt(const Sighting& sighting, uint32_t node);

    uint32_t m_internet;
    Ledger m_ledger;
    FlowTable m_flows;
    ControlCensus m_census;
    std::vector<std::vector<Ledger::Id>> m_numbered; ///< by flow and number
    std::map<std::tuple<Ledger::Id, bool, uint32_t>, Ledger::Id> m_copies;
    bool m_hasEnded{false};
};

} // namespace ns3::manet6

#endif
