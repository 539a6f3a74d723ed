// Internal. Tells which application packet a datagram is, at its source and at its destination.
#ifndef MANET6_FLOW_TABLE_H
#define MANET6_FLOW_TABLE_H

#include "ledger.h"

#include <map>
#include <tuple>

namespace ns3::manet6
{

/// An IP packet's payload between two nodes.
struct Datagram
{
    uint32_t from;
    uint32_t to;
    uint8_t protocol;
    const Packet& payload;
};

class FlowTable
{
  public:
    explicit FlowTable(Ledger& ledger);

    /// The flow's number, which is new if it has not been seen or declared.
    uint32_t Obtain(FlowKind kind, uint32_t from, uint32_t to, uint16_t port);

    /// The same, and its packets stay in this flow if their address passes to another node.
    uint32_t Declare(FlowKind kind, uint32_t from, uint32_t to, uint16_t port);

    /// For a datagram to an address that has had several owners: its flow's destination node.
    uint32_t FindAddressee(const Datagram& datagram) const;

    /// The flow of a UDP datagram.
    uint32_t Obtain(const Datagram& datagram);

    /// The number of a flow's next packet, which is then used up.
    uint64_t TakeNumber(uint32_t flow)
    {
        return m_nextSeq[flow]++;
    }

    /// Adds the next packet of a flow to the ledger. \param bytes its payload
    Ledger::Id OpenPacket(uint32_t flow, uint32_t bytes = 0);

    /// The same for a packet that its socket refused. If a TCP flow has sent no data yet, it is an
    /// attempt to connect.
    Ledger::Id OpenRefused(uint32_t flow);

    /// The packet that is being sent, new or not; NONE if the datagram is no application's.
    Ledger::Id OnSend(const Datagram& datagram);

    /// A whole datagram has come to the node that has its address.
    void OnDeliver(const Datagram& datagram, Ledger::Id copy);

    /// Whether the datagram is one of an application's packets, in a flow that has been seen.
    bool Follows(const Datagram& datagram) const;

    /// Whether OnSend would make room for a flow or a connection that has not been seen.
    bool WouldStartFlow(const Datagram& datagram) const;

    /// The flows, and the connections that were attempted.
    size_t CountKnown() const
    {
        return std::max(m_flows.size(), m_nextAttempt.size());
    }

    FlowKind GetKind(Ledger::Id packet) const;

    /**
     * Adds the flows to results that the ledger has closed. Attempts to connect count as packets
     * only in a flow that never connected, which would otherwise seem to have lost nothing.
     */
    void Close(Results& results) const;

    /// Traces what finds a TCP segment in a capture, since its payload has no number.
    void TraceSegment(const Datagram& datagram, Ledger::Id copy) const;

    const std::vector<FlowRecord>& GetFlows() const
    {
        return m_flows;
    }

  private:
    /// The ends of a flow, and two of its 16-bit fields.
    using Key = std::tuple<uint32_t, uint32_t, uint16_t, uint16_t>;

    /// A connection's packets, by the stream offset just after each one's last byte.
    using Segments = std::map<int64_t, Ledger::Id>;

    using FlowKey = std::tuple<FlowKind, uint32_t, uint32_t, uint16_t>;

    struct Headers;

    Ledger::Id OnSendEcho(const Datagram& datagram, const Headers& headers);
    Ledger::Id OnSendSegment(const Datagram& datagram, const Headers& headers);
    Ledger::Id OnSendHandshake(const Datagram& datagram, const Headers& headers);
    Ledger::Id OpenAttempt(const FlowKey& flow);
    static FlowRecord RecordOf(const FlowKey& key);

    Ledger& m_ledger;
    std::vector<FlowRecord> m_flows;
    std::vector<FlowKey> m_keys;
    std::vector<uint64_t> m_nextSeq;
    std::map<FlowKey, uint32_t> m_numbers;
    std::multimap<uint16_t, uint32_t> m_declared; ///< by port
    std::map<Key, Ledger::Id> m_echoes;           ///< by identifier and sequence number
    std::map<Key, Segments> m_connections;        ///< by source and destination port
    std::map<Key, Ledger::Id> m_handshakes;       ///< by source and destination port
    /// The packets that stand for attempts to connect. Their flows may have no number yet.
    std::map<Ledger::Id, FlowKey> m_attempts;
    std::map<FlowKey, uint64_t> m_nextAttempt;
};

} // namespace ns3::manet6

#endif
