#include "flow-table.h"

#include "../../model/frame-view.h"

namespace ns3::manet6
{

/// The first bytes of a UDP, ICMP or TCP header.
struct FlowTable::Headers
{
    explicit Headers(const Datagram& datagram)
        : protocol(datagram.protocol),
          size(datagram.payload.GetSize())
    {
        datagram.payload.CopyData(bytes, sizeof bytes);
    }

    bool IsEchoRequest() const
    {
        return (protocol == PROTOCOL_ICMPV4 && bytes[0] == 8) ||
               (protocol == PROTOCOL_ICMPV6 && bytes[0] == 128);
    }

    bool IsEchoReply() const
    {
        return (protocol == PROTOCOL_ICMPV4 && bytes[0] == 0) ||
               (protocol == PROTOCOL_ICMPV6 && bytes[0] == 129);
    }

    Key EchoKey(uint32_t asker, uint32_t target) const
    {
        return {asker, target, GetIdentifier(), ReadU16(bytes + 6)};
    }

    Key ConnectionKey(const Datagram& datagram) const
    {
        return {datagram.from, datagram.to, ReadU16(bytes), GetPort()};
    }

    uint16_t GetIdentifier() const
    {
        return ReadU16(bytes + 4);
    }

    uint16_t GetPort() const
    {
        return ReadU16(bytes + 2);
    }

    int64_t GetSegmentLength() const
    {
        return protocol == PROTOCOL_TCP ? size - int64_t{4} * (bytes[12] >> 4) : 0;
    }

    /// Sequence numbers wrap, so the offset is the one nearest to the connection's newest.
    int64_t GetSegmentEnd(const Segments& segments) const
    {
        int64_t end = ReadU32(bytes + 4) + GetSegmentLength();
        int64_t newest = segments.empty() ? end : segments.rbegin()->first;
        return newest + static_cast<int32_t>(end - newest);
    }

    uint8_t protocol;
    uint32_t size;
    uint8_t bytes[16]{};
};

FlowTable::FlowTable(Ledger& ledger)
    : m_ledger(ledger)
{
}

uint32_t
FlowTable::Obtain(FlowKind kind, uint32_t from, uint32_t to, uint16_t port)
{
    auto [slot, isNew] = m_numbers.try_emplace({kind, from, to, port}, m_flows.size());
    if (isNew)
    {
        FlowRecord& flow = m_flows.emplace_back();
        flow.kind = kind;
        flow.from = from;
        flow.to = to;
        m_nextSeq.push_back(0);
    }
    return slot->second;
}

uint32_t
FlowTable::Declare(FlowKind kind, uint32_t from, uint32_t to, uint16_t port)
{
    return m_declared.emplace(port, Obtain(kind, from, to, port))->second;
}

uint32_t
FlowTable::FindAddressee(const Datagram& datagram) const
{
    Headers headers(datagram);
    bool isReply = headers.IsEchoReply();
    FlowKind kind = datagram.protocol == PROTOCOL_UDP   ? FlowKind::UDP
                    : datagram.protocol == PROTOCOL_TCP ? FlowKind::TCP
                                                        : FlowKind::PING;
    uint32_t meant = datagram.to;
    for (auto [at, end] = m_declared.equal_range(kind == FlowKind::PING ? headers.GetIdentifier()
                                                                        : headers.GetPort());
         at != end;
         ++at)
    {
        const FlowRecord& flow = m_flows[at->second];
        auto [sender, receiver] =
            isReply ? std::pair(flow.to, flow.from) : std::pair(flow.from, flow.to);
        if (flow.kind == kind && sender == datagram.from && receiver != ALL_NODES)
        {
            meant = receiver;
            if (meant == datagram.to)
            {
                break;
            }
        }
    }
    return meant;
}

uint32_t
FlowTable::Obtain(const Datagram& datagram)
{
    return Obtain(FlowKind::UDP, datagram.from, datagram.to, Headers(datagram).GetPort());
}

Ledger::Id
FlowTable::OpenPacket(uint32_t flow)
{
    return m_ledger.Open(flow, TakeNumber(flow), m_flows[flow].from, m_flows[flow].to);
}

Ledger::Id
FlowTable::OnSend(const Datagram& datagram)
{
    Headers headers(datagram);
    if (datagram.protocol == PROTOCOL_UDP)
    {
        return OpenPacket(Obtain(datagram));
    }
    return headers.GetSegmentLength() > 0 ? OnSendSegment(datagram, headers)
                                          : OnSendEcho(datagram, headers);
}

Ledger::Id
FlowTable::OnSendEcho(const Datagram& datagram, const Headers& headers)
{
    if (headers.IsEchoRequest())
    {
        Key key = headers.EchoKey(datagram.from, datagram.to);
        return m_echoes[key] =
                   OpenPacket(Obtain(FlowKind::PING, datagram.from, datagram.to, std::get<2>(key)));
    }
    auto request = m_echoes.find(headers.EchoKey(datagram.to, datagram.from));
    return headers.IsEchoReply() && request != m_echoes.end() ? request->second : Ledger::NONE;
}

Ledger::Id
FlowTable::OnSendSegment(const Datagram& datagram, const Headers& headers)
{
    Segments& segments = m_connections[headers.ConnectionKey(datagram)];
    int64_t end = headers.GetSegmentEnd(segments);
    if (auto sentBefore = segments.lower_bound(end); sentBefore != segments.end())
    {
        return sentBefore->second;
    }
    return segments[end] =
               OpenPacket(Obtain(FlowKind::TCP, datagram.from, datagram.to, headers.GetPort()));
}

void
FlowTable::OnDeliver(const Datagram& datagram, Ledger::Id copy)
{
    Headers headers(datagram);
    Ledger::Id packet = m_ledger.Get(copy).packet;
    const FlowRecord& flow = m_flows[m_ledger.GetRecord(packet).flow];
    if (datagram.to != (headers.IsEchoReply() ? flow.from : flow.to))
    {
        m_ledger.Drop(copy, Outcome::NO_ROUTE);
        return;
    }
    if (headers.GetSegmentLength() > 0)
    {
        // A retransmission may join several packets into one segment.
        const Segments& segments = m_connections[headers.ConnectionKey(datagram)];
        int64_t end = headers.GetSegmentEnd(segments);
        for (auto at = segments.upper_bound(end - headers.GetSegmentLength());
             at != segments.end() && at->first <= end;
             ++at)
        {
            m_ledger.Reach(at->second, copy);
            m_ledger.Deliver(at->second);
        }
        return;
    }

    m_ledger.Reach(packet, copy);
    if (!headers.IsEchoRequest())
    {
        m_ledger.Deliver(packet);
    }
}

} // namespace ns3::manet6
