// Fills the recorder's tables from what can be seen of real packets: at the sockets, in the
// routers' reports and on the medium.
#ifndef MANET6_TESTBED_TRACKER_H
#define MANET6_TESTBED_TRACKER_H

#include "../../helper/recorder/control-census.h"
#include "../../helper/recorder/flood-table.h"
#include "../../helper/scenario/world.h"
#include "../device/system-api.h"
#include "../node/report.h"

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
                   const std::vector<uint32_t>& hearers,
                   bool acked);

    /// Between two gateways: a data packet, or a datagram that may hold a data packet.
    void NoteWire(m6_span packet, uint32_t sender, uint32_t receiver);

    /// The run is over: whatever is seen from now on was in flight.
    void End()
    {
        m_hasEnded = true;
    }

    /// Of the IP version that the routers carry.
    uint16_t GetEthertype() const
    {
        return m_ethertype;
    }

    Results Finish() const;

  private:
    /// One application packet that has been seen. A ping and its reply are two directions of it.
    struct Sighting
    {
        Ledger::Id packet;
        bool isReply;
        std::optional<Datagram> segment;
        Ptr<Packet> segmentBytes;
        bool isInTunnel{false};
    };

    /**
     * m6_dissect_ip, which also steps over a protocol's own header. That header must start as RFC
     * 6564 asks, with the next header's type and its own length. \p parts may point into \p copy.
     */
    bool Dissect(m6_span packet, std::vector<uint8_t>& copy, m6_ip_parts& parts) const;
    std::optional<Sighting> Identify(m6_span packet);
    std::optional<Sighting> IdentifyBare(const m6_ip_parts& parts);
    std::optional<Sighting> IdentifyNumbered(uint16_t port,
                                             FlowKind kind,
                                             m6_span payload,
                                             bool isReply) const;
    std::optional<Sighting> IdentifySegment(const m6_ip_parts& parts, size_t length);
    std::optional<uint32_t> FlowAt(uint16_t port, FlowKind kind) const;
    Ledger::Id& CopyAt(const Sighting& sighting, uint32_t node);
    /// The nodes at which this direction of the packet starts and ends.
    std::pair<uint32_t, uint32_t> GetEnds(const Sighting& sighting) const;
    void Reach(const Sighting& sighting, Ledger::Id copy);
    void NoteToHost(const Sighting& sighting, Ledger::Id copy);

    uint16_t m_ethertype;
    std::set<const m6_protocol*> m_protocols;
    uint32_t m_internet;
    Ptr<LinkMap> m_links;
    Ledger m_ledger;
    FlowTable m_flows;
    FloodTable m_floods;
    std::vector<ControlCensus> m_censuses;           ///< by node
    std::vector<std::vector<Ledger::Id>> m_numbered; ///< by flow and number
    std::map<std::tuple<Ledger::Id, bool, uint32_t>, Ledger::Id> m_copies;
    std::set<Ledger::Id> m_wired; ///< copies that a gateway's router will still get from its kernel
    Time m_warmup;
    bool m_hasEnded{false};
};

} // namespace ns3::manet6

#endif
