#include "tracker.h"

#include "../../helper/recorder/figures.h"
#include "../../model/core-host.h"

#include <netinet/icmp6.h>

namespace ns3::manet6
{

namespace
{

constexpr size_t ECHO_HEADER_SIZE = 8;
constexpr size_t TCP_HEADER_SIZE = 20;

const m6_protocol&
ProtocolOf(const Json& plan)
{
    ObjectFactory factory(plan.at("protocol").at("type").get<std::string>());
    return CoreHost::Of(*factory.Create<Router>()).GetProtocol();
}

} // namespace

Tracker::Tracker(const Json& plan, const Ptr<LinkMap>& links)
    : m_internet(links->GetNodes().GetN()),
      m_ledger(links),
      m_flows(m_ledger),
      m_census(&ProtocolOf(plan))
{
    for (const Json& flow : plan.at("flows"))
    {
        m_flows.Obtain(KindOf(flow),
                       NodeOf(flow.at("from"), *links),
                       NodeOf(flow.at("to"), *links),
                       FIRST_PORT + m_numbered.size());
        m_numbered.emplace_back();
    }
}

void
Tracker::NoteSent(uint32_t flow, std::optional<Outcome> refusal)
{
    Ledger::Id packet = m_numbered[flow].emplace_back(m_flows.OpenPacket(flow));
    if (refusal)
    {
        m_ledger.Drop(m_ledger.Launch(packet, m_flows.GetFlows()[flow].from), *refusal);
    }
}

void
Tracker::NoteReceived(uint32_t flow, uint32_t number)
{
    if (number < m_numbered[flow].size())
    {
        m_ledger.Deliver(m_numbered[flow][number]);
    }
}

std::optional<uint32_t>
Tracker::FlowAt(uint16_t port, FlowKind kind) const
{
    uint32_t flow = static_cast<uint32_t>(port) - FIRST_PORT;
    return flow < m_numbered.size() && m_flows.GetFlows()[flow].kind == kind ? std::optional(flow)
                                                                             : std::nullopt;
}

std::optional<Tracker::Sighting>
Tracker::IdentifyNumbered(uint16_t port, FlowKind kind, m6_span payload, bool isReply) const
{
    auto flow = FlowAt(port, kind);
    if (!flow || payload.length < NUMBER_SIZE || ReadU32(payload.bytes) >= m_numbered[*flow].size())
    {
        return std::nullopt;
    }
    return Sighting{m_numbered[*flow][ReadU32(payload.bytes)], isReply, {}, {}};
}

// The flow table knows a segment that it has seen, and enters one that it has not.
std::optional<Tracker::Sighting>
Tracker::IdentifySegment(const m6_ipv6_parts& parts, size_t length)
{
    auto flow = FlowAt(ReadU16(parts.upper.bytes + 2), FlowKind::TCP);
    if (!flow)
    {
        return std::nullopt;
    }
    auto bytes = Create<Packet>(parts.upper.bytes, TCP_HEADER_SIZE);
    bytes->AddPaddingAtEnd(length - TCP_HEADER_SIZE);
    const FlowRecord& ends = m_flows.GetFlows()[*flow];
    Datagram segment{ends.from, ends.to, PROTOCOL_TCP, *bytes};
    Ledger::Id packet = m_flows.OnSend(segment);
    return packet == Ledger::NONE ? std::nullopt
                                  : std::optional(Sighting{packet, false, segment, bytes});
}

// Of a fragmented packet only the first fragment is followed.
std::optional<Tracker::Sighting>
Tracker::Identify(m6_span packet)
{
    m6_ipv6_parts parts{};
    if (!m6_dissect_ipv6(packet, &parts) || parts.fragment_offset > 0 ||
        parts.upper.length < UDP_HEADER_SIZE)
    {
        return std::nullopt;
    }
    const uint8_t* header = parts.upper.bytes;
    static_assert(ECHO_HEADER_SIZE == UDP_HEADER_SIZE);
    m6_span payload{header + UDP_HEADER_SIZE, parts.upper.length - UDP_HEADER_SIZE};
    if (parts.protocol == PROTOCOL_UDP)
    {
        return IdentifyNumbered(ReadU16(header + 2), FlowKind::UDP, payload, false);
    }
    if (parts.protocol == PROTOCOL_ICMPV6 &&
        (header[0] == ICMP6_ECHO_REQUEST || header[0] == ICMP6_ECHO_REPLY))
    {
        return IdentifyNumbered(ReadU16(header + 4),
                                FlowKind::PING,
                                payload,
                                header[0] == ICMP6_ECHO_REPLY);
    }
    if (parts.protocol == PROTOCOL_TCP && parts.upper.length >= TCP_HEADER_SIZE)
    {
        return IdentifySegment(parts,
                               IPV6_HEADER_SIZE + ReadU16(packet.bytes + 4) -
                                   (header - packet.bytes));
    }
    return std::nullopt;
}

Ledger::Id&
Tracker::CopyAt(const Sighting& sighting, uint32_t node)
{
    return m_copies.try_emplace({sighting.packet, sighting.isReply, node}, Ledger::NONE)
        .first->second;
}

void
Tracker::NoteReport(const Report& report)
{
    auto sighting =
        Identify({report.headers, std::min<size_t>(report.value, sizeof report.headers)});
    if (!sighting)
    {
        return;
    }
    Ledger::Id& copy = CopyAt(*sighting, report.node);
    if (report.kind == Report::FROM_HOST)
    {
        copy = m_ledger.Launch(sighting->packet, report.node);
    }
    else if (copy == Ledger::NONE)
    {
        return;
    }
    else if (report.kind == Report::TO_HOST && sighting->segment)
    {
        m_flows.OnDeliver(*sighting->segment, copy);
    }
    else if (report.kind == Report::TO_HOST)
    {
        m_ledger.Reach(sighting->packet, copy);
    }
    else if (report.kind == Report::HELD && m_hasEnded)
    {
        m_ledger.MarkWaiting(copy);
    }
    else
    {
        m_ledger.DropNamed(copy, report.kind == Report::HELD ? "node_down" : report.name);
    }
}

void
Tracker::NoteTunnel(const m6_ipv6_parts& datagram, uint32_t sender, uint32_t receiver)
{
    m6_span udp = datagram.upper;
    auto sighting = datagram.fragment_offset == 0 && udp.length > UDP_HEADER_SIZE
                        ? Identify({udp.bytes + UDP_HEADER_SIZE, udp.length - UDP_HEADER_SIZE})
                        : std::nullopt;
    if (Ledger::Id copy = sighting ? CopyAt(*sighting, sender) : Ledger::NONE; copy != Ledger::NONE)
    {
        CopyAt(*sighting, receiver) = m_ledger.Arrive(m_ledger.Arrive(copy, m_internet), receiver);
    }
}

void
Tracker::NoteFrame(m6_span packet,
                   uint32_t sender,
                   std::optional<uint32_t> receiver,
                   bool arrived,
                   bool acked)
{
    auto sighting = Identify(packet);
    Ledger::Id copy = sighting ? CopyAt(*sighting, sender) : Ledger::NONE;
    if (!sighting && !m_hasEnded)
    {
        m_census.Count({Create<Packet>(packet.bytes, packet.length), ETHERTYPE_OF_IPV6, {}});
    }
    if (copy == Ledger::NONE)
    {
        return;
    }
    if (m_hasEnded)
    {
        m_ledger.MarkWaiting(copy);
        return;
    }
    m_ledger.Advance(copy, Ledger::Stage::ROUTING);
    if (arrived && receiver)
    {
        CopyAt(*sighting, *receiver) = m_ledger.Arrive(copy, *receiver);
    }
    if (!acked)
    {
        m_ledger.Fail(copy, receiver);
    }
}

Results
Tracker::Finish() const
{
    Results results;
    m_ledger.Close(results);
    results.flows = m_flows.GetFlows();
    m_census.AddTo(results);
    ComputeFigures(results);
    return results;
}

} // namespace ns3::manet6
