#include "flow-table.h"

#include "../../model/ip/frame-view.h"

#include "ns3/tcp-header.h"

#include <set>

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

    bool HasFlag(uint8_t flag) const
    {
        return protocol == PROTOCOL_TCP && (bytes[13] & flag) != 0;
    }

    Key EchoKey(uint32_t requester, uint32_t target) const
    {
        return {requester, target, GetIdentifier(), ReadU16(bytes + 6)};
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

    /// Of a UDP datagram or an echo, whose headers have the same size.
    uint32_t GetPayloadSize() const
    {
        return size - std::min(size, UDP_HEADER_SIZE);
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

FlowRecord
FlowTable::RecordOf(const FlowKey& key)
{
    FlowRecord flow;
    std::tie(flow.kind, flow.from, flow.to, std::ignore) = key;
    return flow;
}

uint32_t
FlowTable::Obtain(FlowKind kind, uint32_t from, uint32_t to, uint16_t port)
{
    auto [slot, isNew] = m_numbers.try_emplace({kind, from, to, port}, m_flows.size());
    if (isNew)
    {
        m_flows.push_back(RecordOf(slot->first));
        m_keys.push_back(slot->first);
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
FlowTable::OpenPacket(uint32_t flow, uint32_t bytes)
{
    return m_ledger.Open(flow, TakeNumber(flow), m_flows[flow].from, m_flows[flow].to, bytes);
}

Ledger::Id
FlowTable::OnSend(const Datagram& datagram)
{
    Headers headers(datagram);
    if (datagram.protocol == PROTOCOL_UDP)
    {
        return OpenPacket(Obtain(datagram), headers.GetPayloadSize());
    }
    if (datagram.protocol != PROTOCOL_TCP)
    {
        return OnSendEcho(datagram, headers);
    }
    return headers.GetSegmentLength() > 0 ? OnSendSegment(datagram, headers)
                                          : OnSendHandshake(datagram, headers);
}

Ledger::Id
FlowTable::OpenAttempt(const FlowKey& flow)
{
    auto known = m_numbers.find(flow);
    Ledger::Id packet = m_ledger.Open(known == m_numbers.end() ? UINT32_MAX : known->second,
                                      m_nextAttempt[flow]++,
                                      std::get<1>(flow),
                                      std::get<2>(flow));
    m_ledger.MarkAttempt(packet);
    m_attempts[packet] = flow;
    return packet;
}

Ledger::Id
FlowTable::OpenRefused(uint32_t flow)
{
    if (m_flows[flow].kind != FlowKind::TCP || m_nextSeq[flow] > 0)
    {
        return OpenPacket(flow);
    }
    return OpenAttempt(m_keys[flow]);
}

// An attempt to connect counts like a ping: the SYN with its repetitions, and the answer.
Ledger::Id
FlowTable::OnSendHandshake(const Datagram& datagram, const Headers& headers)
{
    auto [from, to, sourcePort, port] = headers.ConnectionKey(datagram);
    if (headers.HasFlag(TcpHeader::SYN) && !headers.HasFlag(TcpHeader::ACK))
    {
        auto [slot, isNew] = m_handshakes.try_emplace({from, to, sourcePort, port});
        return isNew ? slot->second = OpenAttempt({FlowKind::TCP, from, to, port}) : slot->second;
    }
    auto request = m_handshakes.find({to, from, port, sourcePort});
    return headers.HasFlag(TcpHeader::SYN | TcpHeader::RST) && request != m_handshakes.end()
               ? request->second
               : Ledger::NONE;
}

bool
FlowTable::Follows(const Datagram& datagram) const
{
    Headers headers(datagram);
    auto isKnown = [&](FlowKind kind, uint16_t port) {
        return m_numbers.count({kind, datagram.from, datagram.to, port}) > 0;
    };
    return (datagram.protocol == PROTOCOL_UDP && isKnown(FlowKind::UDP, headers.GetPort())) ||
           (headers.GetSegmentLength() > 0 && isKnown(FlowKind::TCP, headers.GetPort())) ||
           (headers.IsEchoRequest() && isKnown(FlowKind::PING, headers.GetIdentifier()));
}

bool
FlowTable::WouldStartFlow(const Datagram& datagram) const
{
    Headers headers(datagram);
    bool isSyn = headers.HasFlag(TcpHeader::SYN) && !headers.HasFlag(TcpHeader::ACK);
    return isSyn
               ? m_numbers.count({FlowKind::TCP, datagram.from, datagram.to, headers.GetPort()}) ==
                     0
               : !Follows(datagram) && (datagram.protocol == PROTOCOL_UDP ||
                                        headers.IsEchoRequest() || headers.GetSegmentLength() > 0);
}

FlowKind
FlowTable::GetKind(Ledger::Id packet) const
{
    return m_attempts.count(packet) > 0 ? FlowKind::TCP
                                        : m_flows[m_ledger.GetRecord(packet).flow].kind;
}

void
FlowTable::Close(Results& results) const
{
    results.flows = m_flows;
    std::set<FlowKey> connected;
    for (const auto& [packet, flow] : m_attempts)
    {
        auto known = m_numbers.find(flow);
        if (results.packets[packet].received ||
            (known != m_numbers.end() && m_nextSeq[known->second] > 0))
        {
            connected.insert(flow);
        }
    }
    std::map<FlowKey, uint32_t> numbers = m_numbers;
    for (const auto& [packet, flow] : m_attempts)
    {
        PacketRecord& record = results.packets[packet];
        if (connected.count(flow) > 0)
        {
            record.outcome.clear();
            continue;
        }
        auto [number, isNew] = numbers.try_emplace(flow, results.flows.size());
        if (isNew)
        {
            results.flows.push_back(RecordOf(flow));
        }
        record.flow = number->second;
    }
    results.packets.erase(std::remove_if(results.packets.begin(),
                                         results.packets.end(),
                                         [](const auto& each) { return each.outcome.empty(); }),
                          results.packets.end());
}

Ledger::Id
FlowTable::OnSendEcho(const Datagram& datagram, const Headers& headers)
{
    if (headers.IsEchoRequest())
    {
        Key key = headers.EchoKey(datagram.from, datagram.to);
        return m_echoes[key] =
                   OpenPacket(Obtain(FlowKind::PING, datagram.from, datagram.to, std::get<2>(key)),
                              headers.GetPayloadSize());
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
    int64_t newBytes =
        segments.empty() ? headers.GetSegmentLength() : end - segments.rbegin()->first;
    return segments[end] =
               OpenPacket(Obtain(FlowKind::TCP, datagram.from, datagram.to, headers.GetPort()),
                          newBytes);
}

void
FlowTable::TraceSegment(const Datagram& datagram, Ledger::Id copy) const
{
    if (datagram.protocol == PROTOCOL_TCP && m_ledger.GetTrace().IsOn())
    {
        Headers headers(datagram);
        m_ledger.TraceCopy(copy,
                           {"segment",
                            {},
                            {},
                            std::to_string(ReadU32(headers.bytes + 4)),
                            std::to_string(headers.GetSegmentLength())});
    }
}

void
FlowTable::OnDeliver(const Datagram& datagram, Ledger::Id copy)
{
    Headers headers(datagram);
    Ledger::Id packet = m_ledger.Get(copy).packet;
    auto attempt = m_attempts.find(packet);
    bool isAttempt = attempt != m_attempts.end();
    const FlowKey& flow = isAttempt ? attempt->second : m_keys[m_ledger.GetRecord(packet).flow];
    bool isAnswer =
        isAttempt ? headers.HasFlag(TcpHeader::ACK | TcpHeader::RST) : headers.IsEchoReply();
    if (datagram.to != (isAnswer ? std::get<1>(flow) : std::get<2>(flow)))
    {
        m_ledger.Drop(copy, {Outcome::NO_ROUTE, Detail::WRONG_NODE});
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
    if (isAnswer || !(isAttempt || headers.IsEchoRequest()))
    {
        m_ledger.Deliver(packet);
    }
    if (isAnswer)
    {
        m_ledger.TraceCopy(copy, {"answered"});
    }
}

} // namespace ns3::manet6
