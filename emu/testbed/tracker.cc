#include "tracker.h"

#include "../../helper/recorder/figures.h"
#include "../../helper/scenario/protocol.h"
#include "../../model/ip/frame-view.h"

#include "ns3/simulator.h"

#include <netinet/icmp6.h>
#include <netinet/ip6.h>
#include <netinet/ip_icmp.h>
#include <numeric>

namespace ns3::manet6
{

namespace
{

constexpr size_t ECHO_HEADER_SIZE = 8;
constexpr size_t TCP_HEADER_SIZE = 20;

} // namespace

Tracker::Tracker(const Json& plan, const Ptr<LinkMap>& links)
    : m_ethertype(EthertypeOf(*FindTable(ProtocolAt(plan, 0)))),
      m_internet(links->GetNodes().GetN()),
      m_links(links),
      m_ledger(links),
      m_flows(m_ledger),
      m_floods(m_ledger, m_flows, links),
      m_warmup(TimeOf(plan.at("scenario").value("warmup", 0.0)))
{
    for (uint32_t node = 0; node < m_internet; node++)
    {
        const m6_protocol* protocol = FindTable(ProtocolAt(plan, node));
        m_protocols.insert(protocol);
        m_censuses.emplace_back(protocol);
    }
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
    const FlowRecord& ends = m_flows.GetFlows()[flow];
    Ledger::Id copy = Ledger::NONE;
    if (ends.to == ALL_NODES)
    {
        std::vector<uint32_t> others(m_internet);
        std::iota(others.begin(), others.end(), 0);
        others.erase(others.begin() + ends.from);
        copy = m_floods.Launch(flow, others);
        m_numbered[flow].push_back(m_ledger.Get(copy).packet);
        m_copies[{m_numbered[flow].back(), false, ends.from}] = copy;
    }
    else
    {
        m_numbered[flow].push_back(m_flows.OpenPacket(flow));
    }
    if (refusal)
    {
        m_ledger.Drop(copy == Ledger::NONE ? m_ledger.Launch(m_numbered[flow].back(), ends.from)
                                           : copy,
                      *refusal);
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

// The flow table finds a segment that it has seen before, and otherwise adds it.
std::optional<Tracker::Sighting>
Tracker::IdentifySegment(const m6_ip_parts& parts, size_t length)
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

bool
Tracker::Dissect(m6_span packet, std::vector<uint8_t>& copy, m6_ip_parts& parts) const
{
    if (!m6_dissect_ip(packet, &parts))
    {
        return false;
    }
    if (parts.protocol != parts.first_header || parts.protocol == IPPROTO_IPV6 ||
        std::none_of(m_protocols.begin(), m_protocols.end(), [&](const m6_protocol* each) {
            return m6_protocol_may_wrap(each, parts.protocol);
        }))
    {
        return true;
    }
    // Destination Options is a header with that layout which the dissector knows.
    copy = std::vector<uint8_t>(packet.bytes, packet.bytes + packet.length);
    copy[parts.is_ipv4 ? offsetof(ip, ip_p) : offsetof(ip6_hdr, ip6_nxt)] = IPPROTO_DSTOPTS;
    return m6_dissect_ip({copy.data(), copy.size()}, &parts);
}

// Of a fragmented packet only the first fragment is followed.
std::optional<Tracker::Sighting>
Tracker::Identify(m6_span packet)
{
    m6_ip_parts parts{};
    std::vector<uint8_t> copy;
    bool isInTunnel = false;
    for (; Dissect(packet, copy, parts) && parts.fragment_offset == 0; isInTunnel = true)
    {
        m6_span upper = parts.upper;
        if (upper.length < UDP_HEADER_SIZE)
        {
            break;
        }
        bool isRoutingMessage =
            parts.protocol == PROTOCOL_UDP &&
            std::any_of(m_protocols.begin(), m_protocols.end(), [&](const m6_protocol* each) {
                return each->port != 0 && each->port == ReadU16(upper.bytes + 2);
            });
        if (parts.protocol != IPPROTO_IPV6 && !isRoutingMessage)
        {
            std::optional<Sighting> sighting = IdentifyBare(parts);
            if (sighting)
            {
                sighting->isInTunnel = isInTunnel;
            }
            return sighting;
        }
        size_t header = isRoutingMessage ? UDP_HEADER_SIZE : 0;
        packet = {upper.bytes + header, upper.length - header};
    }
    return std::nullopt;
}

std::optional<Tracker::Sighting>
Tracker::IdentifyBare(const m6_ip_parts& parts)
{
    const uint8_t* header = parts.upper.bytes;
    static_assert(ECHO_HEADER_SIZE == UDP_HEADER_SIZE);
    m6_span payload{header + UDP_HEADER_SIZE, parts.upper.length - UDP_HEADER_SIZE};
    if (parts.protocol == PROTOCOL_UDP)
    {
        return IdentifyNumbered(ReadU16(header + 2), FlowKind::UDP, payload, false);
    }
    bool isIcmpv4 = parts.protocol == PROTOCOL_ICMPV4;
    bool isReply = header[0] == (isIcmpv4 ? ICMP_ECHOREPLY : ICMP6_ECHO_REPLY);
    if ((isIcmpv4 || parts.protocol == PROTOCOL_ICMPV6) &&
        (isReply || header[0] == (isIcmpv4 ? ICMP_ECHO : ICMP6_ECHO_REQUEST)))
    {
        return IdentifyNumbered(ReadU16(header + 4), FlowKind::PING, payload, isReply);
    }
    if (parts.protocol == PROTOCOL_TCP && parts.upper.length >= TCP_HEADER_SIZE)
    {
        return IdentifySegment(parts, parts.promised_length - (header - parts.payload.bytes));
    }
    return std::nullopt;
}

Ledger::Id&
Tracker::CopyAt(const Sighting& sighting, uint32_t node)
{
    return m_copies.try_emplace({sighting.packet, sighting.isReply, node}, Ledger::NONE)
        .first->second;
}

std::pair<uint32_t, uint32_t>
Tracker::GetEnds(const Sighting& sighting) const
{
    const FlowRecord& flow = m_flows.GetFlows()[m_ledger.GetRecord(sighting.packet).flow];
    return sighting.isReply ? std::pair(flow.to, flow.from) : std::pair(flow.from, flow.to);
}

void
Tracker::Reach(const Sighting& sighting, Ledger::Id copy)
{
    sighting.segment ? m_flows.OnDeliver(*sighting.segment, copy)
                     : m_ledger.Reach(sighting.packet, copy);
}

void
Tracker::NoteToHost(const Sighting& sighting, Ledger::Id copy)
{
    uint32_t end = GetEnds(sighting).second;
    if (end == ALL_NODES)
    {
        m_floods.Deliver(copy);
    }
    else if (end == m_ledger.Get(copy).node || (end == m_internet && !sighting.isInTunnel))
    {
        Reach(sighting, copy);
    }
    else
    {
        // Unless it is next seen on a gateway's wire, it went to the wrong node.
        m_ledger.Drop(copy, {Outcome::NO_ROUTE, Detail::WRONG_NODE});
    }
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
        if (GetEnds(*sighting).second != ALL_NODES && m_wired.erase(copy) == 0)
        {
            copy = m_ledger.Launch(sighting->packet, report.node);
        }
    }
    else if (copy == Ledger::NONE)
    {
        return;
    }
    else if (report.kind == Report::TO_HOST)
    {
        NoteToHost(*sighting, copy);
    }
    else if (report.kind == Report::HELD && m_hasEnded)
    {
        m_ledger.MarkWaiting(copy, Detail::ROUTE_BUFFER);
    }
    else
    {
        m_ledger.DropByRouter(copy, report.kind == Report::HELD ? M6_DROP_NODE_DOWN : report.cause);
    }
}

void
Tracker::NoteWire(m6_span packet, uint32_t sender, uint32_t receiver)
{
    auto sighting = Identify(packet);
    if (!sighting)
    {
        return;
    }
    auto [start, end] = GetEnds(*sighting);
    Ledger::Id copy = CopyAt(*sighting, sender);
    // A packet that a gateway's own programs send on the wire passes through no router.
    if (copy == Ledger::NONE && sender == start)
    {
        copy = m_ledger.Launch(sighting->packet, sender);
    }
    if (copy == Ledger::NONE)
    {
        return;
    }
    m_ledger.Advance(copy, Ledger::Stage::WIRE);
    copy = m_ledger.Arrive(m_ledger.Arrive(copy, m_internet), receiver);
    CopyAt(*sighting, receiver) = copy;
    if (receiver == end && !sighting->isInTunnel)
    {
        Reach(*sighting, copy);
    }
    else if (m6_ip_parts outer{}; m6_dissect_ip(packet, &outer) &&
                                  !(sighting->isInTunnel && outer.protocol == PROTOCOL_UDP))
    {
        m_wired.insert(copy);
    }
}

void
Tracker::NoteFrame(m6_span packet,
                   uint32_t sender,
                   std::optional<uint32_t> receiver,
                   const std::vector<uint32_t>& hearers,
                   bool acked)
{
    auto sighting = Identify(packet);
    Ledger::Id copy = sighting ? CopyAt(*sighting, sender) : Ledger::NONE;
    if (!sighting && !m_hasEnded && Simulator::Now() >= m_warmup)
    {
        m_censuses.at(sender).Count({Create<Packet>(packet.bytes, packet.length),
                                     m_ethertype,
                                     receiver ? Address() : Address(Mac48Address::GetBroadcast())});
    }
    if (copy == Ledger::NONE)
    {
        return;
    }
    if (m_hasEnded)
    {
        m_ledger.MarkWaiting(copy, Detail::TRAVELLING);
        return;
    }
    if (m_floods.Has(copy))
    {
        m_floods.Transmit(copy, packet.length);
        for (uint32_t listener : hearers)
        {
            CopyAt(*sighting, listener) = m_floods.Arrive(copy, listener);
        }
        return;
    }
    m_ledger.Advance(copy, Ledger::Stage::ROUTING);
    if (receiver && !hearers.empty())
    {
        CopyAt(*sighting, *receiver) = m_ledger.Arrive(copy, *receiver);
    }
    if (!acked)
    {
        auto bytes = static_cast<uint32_t>(packet.length);
        m_ledger.Fail(copy,
                      receiver ? FindLinkLoss(*m_links, {sender, *receiver, bytes})
                               : Loss(Outcome::LINK_BREAK));
    }
}

Results
Tracker::Finish() const
{
    Results results;
    m_ledger.Close(results);
    m_floods.Explain(results);
    m_flows.Close(results);
    for (const ControlCensus& census : m_censuses)
    {
        census.AddTo(results);
    }
    ComputeFigures(results);
    return results;
}

} // namespace ns3::manet6
