#include "tracker.h"

#include "../../helper/recorder/figures.h"
#include "../../helper/scenario/protocol.h"
#include "../../model/ip/frame-view.h"

#include "ns3/simulator.h"
#include "ns3/tcp-header.h"

#include <numeric>

namespace ns3::manet6
{

Tracker::Tracker(const Json& plan, const Ptr<LinkMap>& links)
    : m_dissector(plan),
      m_isDaemon(IsDaemon(plan)),
      m_internet(links->GetNodes().GetN()),
      m_tables(std::make_shared<Tables>(links)),
      m_ledger(m_tables->ledger),
      m_flows(m_tables->flows),
      m_floods(m_tables->floods)
{
    m_tables->warmup = TimeOf(plan.at("scenario").value("warmup", 0.0));
    m_tables->routers.resize(m_internet);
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
Tracker::NoteSent(uint32_t flow, Instant, std::optional<Outcome> refusal)
{
    const FlowRecord& ends = m_flows.GetFlows().at(flow);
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
                      {*refusal, refusal == Outcome::NO_ROUTE ? Detail::REFUSED : Detail::NONE});
    }
}

void
Tracker::NoteReceived(uint32_t flow, uint32_t number)
{
    if (number < m_numbered.at(flow).size())
    {
        m_ledger.Deliver(m_numbered[flow][number]);
    }
}

std::optional<Tracker::Sighting>
Tracker::Find(const Label& label)
{
    if (m_flows.GetFlows().at(label.flow).kind == FlowKind::TCP)
    {
        return FindSegment(label);
    }
    const std::vector<Ledger::Id>& packets = m_numbered[label.flow];
    return label.number < packets.size()
               ? std::optional(Sighting{packets[label.number], label, {}, {}})
               : std::nullopt;
}

// The flow table finds a segment that it has seen before, and otherwise adds it.
std::optional<Tracker::Sighting>
Tracker::FindSegment(const Label& label)
{
    TcpHeader header;
    header.SetSourcePort(label.sourcePort);
    header.SetDestinationPort(FIRST_PORT + label.flow);
    header.SetSequenceNumber(SequenceNumber32(label.number));
    header.SetFlags(label.flags);
    auto bytes = Create<Packet>(label.dataBytes);
    bytes->AddHeader(header);
    const FlowRecord& ends = m_flows.GetFlows()[label.flow];
    Datagram segment{ends.from, ends.to, PROTOCOL_TCP, *bytes};
    Ledger::Id packet = m_flows.OnSend(segment);
    return packet == Ledger::NONE ? std::nullopt
                                  : std::optional(Sighting{packet, label, segment, bytes});
}

Ledger::Id&
Tracker::CopyAt(const Sighting& sighting, uint32_t node)
{
    return m_copies.try_emplace({sighting.packet, sighting.label.isReply, node}, Ledger::NONE)
        .first->second;
}

std::pair<uint32_t, uint32_t>
Tracker::GetEnds(const Sighting& sighting) const
{
    const FlowRecord& flow = m_flows.GetFlows()[sighting.label.flow];
    return sighting.label.isReply ? std::pair(flow.to, flow.from) : std::pair(flow.from, flow.to);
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
    else if (end == m_ledger.Get(copy).node || (end == m_internet && !sighting.label.isInTunnel))
    {
        Reach(sighting, copy);
    }
    else
    {
        // Unless it is next seen on a gateway's wire, it went to the wrong node.
        m_ledger.Drop(copy, {Outcome::NO_ROUTE, Detail::WRONG_NODE});
    }
}

// A kernel does not report its drops. So the copy counts as dropped until it is seen to leave.
void
Tracker::NoteToKernel(const Sighting& sighting, Ledger::Id copy)
{
    if (GetEnds(sighting).second == m_ledger.Get(copy).node)
    {
        Reach(sighting, copy);
        return;
    }
    // Linux drops an IPv4 packet that has its own source address.
    bool isBack = GetEnds(sighting).first == m_ledger.Get(copy).node;
    m_ledger.Drop(copy,
                  sighting.label.hopLimit <= 1
                      ? Loss(Outcome::HOP_LIMIT)
                      : Loss(Outcome::NO_ROUTE, isBack ? Detail::LOOP : Detail::NO_ENTRY));
}

void
Tracker::NoteReport(const Report& report, m6_span packet)
{
    if (auto label = m_dissector.Identify(packet))
    {
        NoteRouting(report.kind, report.node, *label, report.cause);
    }
}

void
Tracker::NoteRouting(Report::Kind kind, uint32_t node, const Label& label, m6_drop_cause cause)
{
    auto sighting = Find(label);
    if (!sighting)
    {
        return;
    }
    Ledger::Id& copy = CopyAt(*sighting, node);
    if (kind == Report::FROM_HOST)
    {
        if (GetEnds(*sighting).second != ALL_NODES && m_wired.erase(copy) == 0)
        {
            copy = m_ledger.Launch(sighting->packet, node);
        }
        if (m_isDaemon)
        {
            NoteToKernel(*sighting, copy);
        }
    }
    else if (copy == Ledger::NONE)
    {
        return;
    }
    else if (kind == Report::TO_HOST)
    {
        NoteToHost(*sighting, copy);
    }
    else if (kind != Report::DROPPED && m_hasEnded)
    {
        m_ledger.MarkWaiting(copy, Detail::ROUTE_BUFFER);
    }
    else if (kind == Report::QUEUE_FULL || kind == Report::QUEUE_EXPIRED)
    {
        m_ledger.Drop(
            copy,
            {Outcome::QUEUE, kind == Report::QUEUE_FULL ? Detail::FULL : Detail::EXPIRED});
    }
    else
    {
        m_ledger.DropByRouter(copy, kind == Report::HELD ? M6_DROP_NODE_DOWN : cause);
    }
}

void
Tracker::NoteWire(m6_span packet, uint32_t sender, uint32_t receiver)
{
    auto label = m_dissector.Identify(packet);
    auto sighting = label ? Find(*label) : std::nullopt;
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
    if (receiver == end && !label->isInTunnel)
    {
        Reach(*sighting, copy);
    }
    else if (m6_ip_parts outer{}; m6_dissect_ip(packet, &outer) &&
                                  !(label->isInTunnel && outer.protocol == PROTOCOL_UDP))
    {
        m_wired.insert(copy);
    }
}

Ledger::Id
Tracker::NoteLeaving(uint32_t node, const Label& label)
{
    auto sighting = Find(label);
    if (!sighting)
    {
        return Ledger::NONE;
    }
    Ledger::Id& copy = CopyAt(*sighting, node);
    if (m_isDaemon && copy == Ledger::NONE && GetEnds(*sighting).first == node)
    {
        copy = m_ledger.Launch(sighting->packet, node);
    }
    if (copy == Ledger::NONE)
    {
        return copy;
    }
    if (m_hasEnded)
    {
        m_ledger.MarkWaiting(copy, Detail::TRAVELLING);
        return Ledger::NONE;
    }
    m_ledger.Advance(copy, Ledger::Stage::ROUTING);
    return copy;
}

void
Tracker::NoteOnAir(Ledger::Id copy, uint32_t bytes)
{
    if (copy != Ledger::NONE && m_floods.Has(copy))
    {
        m_floods.Transmit(copy, bytes);
    }
}

Ledger::Id
Tracker::NoteArrival(Ledger::Id copy, uint32_t receiver, const Label& label)
{
    auto sighting = copy == Ledger::NONE ? std::nullopt : Find(label);
    if (!sighting)
    {
        return Ledger::NONE;
    }
    copy = m_floods.Has(copy) ? m_floods.Arrive(copy, receiver) : m_ledger.Arrive(copy, receiver);
    CopyAt(*sighting, receiver) = copy;
    if (m_isDaemon)
    {
        NoteToKernel(*sighting, copy);
    }
    return copy;
}

void
Tracker::NoteFailure(Ledger::Id copy, std::optional<uint32_t> receiver, uint32_t bytes)
{
    if (copy != Ledger::NONE && !m_floods.Has(copy))
    {
        uint32_t sender = m_ledger.Get(copy).node;
        m_ledger.Fail(copy,
                      receiver ? FindLinkLoss(*m_tables->links, {sender, *receiver, bytes})
                               : Loss(Outcome::LINK_BREAK));
    }
}

void
Tracker::NoteControl(const std::string& name, uint32_t bytes)
{
    if (!name.empty() && !m_hasEnded && Simulator::Now() >= m_tables->warmup)
    {
        m_control[name]++;
        m_controlBytes += bytes;
    }
}

Results
Tracker::Finish() const
{
    Results results;
    m_ledger.Close(results);
    m_floods.Explain(results);
    m_flows.Close(results);
    for (const auto& [name, count] : m_control)
    {
        results.control[name] = count;
        results.controlPackets += count;
    }
    results.controlBytes = m_controlBytes;
    ComputeFigures(results);
    return results;
}

} // namespace ns3::manet6
