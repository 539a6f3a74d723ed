#include "ledger.h"

#include "../../model/support/number-tag.h"

#include "ns3/llc-snap-header.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"

#include <set>
#include <utility>

namespace ns3::manet6
{

namespace
{

struct CopyTag : NumberTag<CopyTag>
{
    static constexpr const char* NAME = "ns3::manet6::CopyTag";
};

bool
HasRepeats(std::vector<uint32_t> nodes)
{
    std::sort(nodes.begin(), nodes.end());
    return std::adjacent_find(nodes.begin(), nodes.end()) != nodes.end();
}

} // namespace

/// What one copy shows about its packet's outcome. The strongest evidence decides, then the latest.
struct Ledger::Evidence
{
    enum Strength
    {
        NO_COPY,
        PASSED_ON,
        VANISHED,
        INCOMPLETE,      ///< the fate of the missing fragment says more
        SAVED_FROM_DROP, ///< matters for fragments: one lost or doubled loses the packet
        DROPPED_BUT_PASSED_ON,
        DROPPED,
        ON_ITS_WAY
    };

    bool operator<(const Evidence& other) const
    {
        return std::tie(strength, at) < std::tie(other.strength, other.at);
    }

    Strength strength{NO_COPY};
    Loss loss{Outcome::OTHER};
    Time at;
    Id copy{NONE};
};

Ledger::Ledger(const Ptr<LinkMap>& links)
    : m_links(links),
      m_trace(links)
{
}

Ledger::Id
Ledger::Open(uint32_t flow, uint64_t seq, uint32_t from, uint32_t to, uint32_t bytes)
{
    PacketRecord record;
    record.flow = flow;
    record.seq = seq;
    record.bytes = bytes;
    record.shortestHops = IsRealHost(from) || IsRealHost(to) ? countRealHops(from, to)
                                                             : m_links->GetShortestHops(from, to);
    return Open(record, from, to);
}

Ledger::Id
Ledger::Open(const PacketRecord& record, uint32_t from, uint32_t to)
{
    m_packets.push_back({record});
    Entry& entry = m_packets.back();
    entry.record.sent = Simulator::Now();
    auto isOn = [this](uint32_t host) { return IsRealHost(host) || m_links->IsOn(host); };
    if (!record.shortestHops && !(isOn(from) && isOn(to)))
    {
        entry.isolation = isOn(from) ? Detail::DESTINATION_OFF : Detail::SOURCE_OFF;
    }
    return m_packets.size() - 1;
}

void
Ledger::MarkAttempt(Id packet)
{
    m_packets[packet].isAttempt = true;
}

Ledger::Id
Ledger::AddCopy(Id packet, Id parent, uint32_t node)
{
    Copy& copy = m_copies.emplace_back();
    copy.packet = packet;
    copy.parent = parent;
    copy.node = node;
    copy.passedOn = false;
    copy.wasOff = !m_links->IsOn(node);
    copy.arrived = copy.touched = Simulator::Now();
    return m_copies.size() - 1;
}

Ledger::Id
Ledger::Launch(Id packet, uint32_t node)
{
    Id copy = AddCopy(packet, NONE, node);
    TraceCopy(copy, {"sent"});
    return copy;
}

Ledger::Id
Ledger::LaunchFor(uint32_t realHost, Id packet, uint32_t node)
{
    Id copy = Launch(packet, node);
    m_realOrigins[copy] = realHost;
    return copy;
}

void
Ledger::CorrectShortestHops(Id packet, std::optional<uint32_t> hops)
{
    if (Entry& entry = m_packets[packet];
        entry.reached == NONE && entry.record.shortestHops && hops)
    {
        entry.record.shortestHops = hops;
    }
}

Ledger::Id
Ledger::Arrive(Id parent, uint32_t node, std::optional<uint64_t> frame)
{
    m_copies[parent].passedOn = true;
    Id copy = AddCopy(m_copies[parent].packet, parent, node);
    TraceCopy(copy, {"received", frame, m_copies[parent].node, std::to_string(parent)});
    return copy;
}

void
Ledger::Advance(Id id, Stage stage)
{
    Copy& copy = m_copies[id];
    copy.stage = stage;
    copy.touched = Simulator::Now();
    copy.drop.reset();
}

void
Ledger::NoteDrop(Copy& copy, Loss loss)
{
    if (!m_links->IsOn(copy.node))
    {
        loss = Outcome::NODE_DOWN;
    }
    else if (copy.failure && (loss.cause == Outcome::NO_ROUTE || loss.cause == Outcome::LINK_BREAK))
    {
        // If salvaging fails, the cause is still the link failure that made it necessary.
        loss = *copy.failure;
    }
    if (loss.cause == Outcome::NODE_DOWN)
    {
        loss.detail = copy.wasOff ? Detail::WAS_OFF : Detail::STOPPED;
    }
    copy.drop = copy.lastDropCause = loss;
    copy.touched = Simulator::Now();
}

void
Ledger::Drop(Id id, Loss loss, std::optional<uint64_t> frame)
{
    Copy& copy = m_copies[id];
    NoteDrop(copy, loss);
    // The line tells what happened now, although an earlier failure may count as the cause.
    Loss now = copy.drop->cause == Outcome::NODE_DOWN ? *copy.drop : loss;
    TraceCopy(id, {"dropped", frame, {}, {}, NameOf(now)});
}

void
Ledger::DropByRouter(Id copy, m6_drop_cause cause)
{
    // Reassembly timed out. If the missing fragment was dropped, its cause is the better one.
    if (cause == M6_DROP_INCOMPLETE)
    {
        m_copies[copy].lastDropCause = LossOf(cause);
        TraceCopy(copy, {"dropped", {}, {}, {}, NameOf(LossOf(cause))});
    }
    else
    {
        Drop(copy, LossOf(cause));
    }
}

void
Ledger::Fail(Id id, Loss fault, TraceLine line)
{
    Copy& copy = m_copies[id];
    copy.failure = fault;
    NoteDrop(copy, fault);
    if (m_trace.IsOn())
    {
        line.value = m_trace.FormatDistance(copy.node, line.peer);
        line.detail = NameOf(*copy.drop);
        TraceCopy(id, line);
    }
}

void
Ledger::HandOver(Id id, Stage stage)
{
    if (Copy& copy = m_copies[id]; copy.stage == Stage::DEVICE && !copy.drop)
    {
        copy.stage = stage;
    }
}

void
Ledger::MarkWaiting(Id copy, Detail place)
{
    m_copies[copy].waiting = place;
}

void
Ledger::Reach(Id packet, Id copy)
{
    if (m_packets[packet].reached == NONE)
    {
        m_packets[packet].reached = copy;
        AllowForShortCuts(m_packets[packet].record, copy);
        // A segment that TCP sends again may also carry earlier packets.
        std::string carrier = std::to_string(m_packets[m_copies[copy].packet].record.seq);
        TraceAt(packet, m_copies[copy].node, {"reached", {}, {}, carrier}, copy);
    }
}

// The shortest path has only links that were usable when it was sent. A packet can beat it over the
// gateways' wire, a weak link or a link that came up later, and is then measured against that.
void
Ledger::AllowForShortCuts(PacketRecord& record, Id copy) const
{
    if (!record.shortestHops)
    {
        return;
    }
    PacketRecord taken;
    TracePath(copy, taken);
    const std::vector<uint32_t>& path = taken.path;
    if (path.empty())
    {
        return;
    }
    if (taken.wiredHops > 0)
    {
        uint32_t internet = m_links->GetInternet()->GetId();
        size_t up = m_links->GetShortestPath(path.front(), internet).size();
        size_t down = m_links->GetShortestPath(internet, path.back()).size();
        if (up > 0 && down > 0)
        {
            record.shortestHops = std::min<size_t>(*record.shortestHops, up + down - 2);
        }
    }
    // Where nodes move, paths grow under a waiting packet as often as they shrink.
    auto moves = [](uint32_t node) {
        return NodeList::GetNode(node)->GetObject<MobilityModel>()->GetVelocity().GetLength() > 0;
    };
    auto isShortCut = [this](uint32_t a, uint32_t b) { return !m_links->IsUsable(a, b); };
    if (taken.GetHops() < *record.shortestHops &&
        (std::none_of(path.begin(), path.end(), moves) ||
         std::adjacent_find(path.begin(), path.end(), isShortCut) != path.end()))
    {
        record.shortestHops = taken.GetHops();
    }
}

void
Ledger::Deliver(Id packet)
{
    if (PacketRecord& record = m_packets[packet].record; !record.received)
    {
        record.received = Simulator::Now();
    }
}

void
Ledger::TraceAt(Id packet, uint32_t node, const TraceLine& line, std::optional<Id> copy) const
{
    if (m_trace.IsOn())
    {
        const Entry& entry = m_packets[packet];
        m_trace.Write(node, line, {{entry.record.flow, entry.record.seq, entry.isAttempt, copy}});
    }
}

void
Ledger::TraceCopy(Id copy, const TraceLine& line) const
{
    TraceAt(m_copies[copy].packet, m_copies[copy].node, line, copy);
}

void
Ledger::TracePacket(const Packet& packet, TraceLine line) const
{
    if (Id copy = m_trace.IsOn() ? CopyOf(packet) : NONE; copy != NONE)
    {
        line.frame = Trace::FrameOf(packet);
        TraceCopy(copy, line);
    }
}

uint32_t
Ledger::GetOrigin(Id copy) const
{
    while (m_copies[copy].parent != NONE)
    {
        copy = m_copies[copy].parent;
    }
    auto real = m_realOrigins.find(copy);
    return real == m_realOrigins.end() ? m_copies[copy].node : real->second;
}

Ledger::Id
Ledger::CopyOf(const Packet& packet)
{
    CopyTag tag;
    return packet.PeekPacketTag(tag) || packet.FindFirstMatchingByteTag(tag) ? tag.value : NONE;
}

void
Ledger::Mark(const Packet& packet, Id copy)
{
    // Trace sources give packets as constant, and the mark must travel with this very one.
    auto& marked = const_cast<Packet&>(packet);
    CopyTag tag;
    tag.value = copy;
    if (copy == NONE)
    {
        marked.RemovePacketTag(tag);
    }
    else
    {
        marked.ReplacePacketTag(tag);
    }
}

void
Ledger::MarkBytes(const Packet& frame, Id copy)
{
    CopyTag tag;
    tag.value = copy;
    frame.AddByteTag(tag, LLC_SNAP_HEADER_LENGTH, LLC_SNAP_HEADER_LENGTH + 1);
}

Ledger::Evidence
Ledger::Evaluate(Id id) const
{
    const Copy& copy = m_copies[id];
    auto evidence = [&](Evidence::Strength strength, Loss loss) {
        return Evidence{strength, loss, copy.touched, id};
    };
    bool open = !copy.passedOn && !copy.drop;

    bool onWire = copy.stage == Stage::WIRE && copy.touched + Seconds(1) > Simulator::Now();

    bool isHeld = copy.stage == Stage::QUEUE_DISC || copy.stage == Stage::REORDERING;

    if (copy.waiting != Detail::NONE)
    {
        return evidence(Evidence::ON_ITS_WAY, {Outcome::IN_FLIGHT, copy.waiting});
    }
    if (open && (isHeld || onWire || copy.touched == Simulator::Now()))
    {
        Detail place = copy.stage == Stage::QUEUE_DISC ? Detail::QUEUED
                       : isHeld                        ? Detail::REORDERING
                                                       : Detail::TRAVELLING;
        return evidence(Evidence::ON_ITS_WAY, {Outcome::IN_FLIGHT, place});
    }
    if (copy.drop)
    {
        return evidence(copy.passedOn ? Evidence::DROPPED_BUT_PASSED_ON : Evidence::DROPPED,
                        *copy.drop);
    }
    // Two places report no drop: DSDV's buffer, and wifi's queue until it next checks ages.
    if (open && (copy.stage == Stage::DEFERRED || copy.stage == Stage::DEVICE))
    {
        return evidence(Evidence::DROPPED,
                        copy.stage == Stage::DEFERRED ? Loss(Outcome::NO_ROUTE, Detail::NEVER_SENT)
                                                      : Loss(Outcome::QUEUE, Detail::EXPIRED));
    }
    if (copy.lastDropCause)
    {
        bool isIncomplete = copy.lastDropCause->detail == Detail::REASSEMBLY;
        return evidence(isIncomplete ? Evidence::INCOMPLETE : Evidence::SAVED_FROM_DROP,
                        *copy.lastDropCause);
    }
    if (copy.passedOn)
    {
        return evidence(Evidence::PASSED_ON, Outcome::OTHER);
    }
    return evidence(
        Evidence::VANISHED,
        m_links->HasStayedOn(copy.node, copy.arrived)
            ? Loss(Outcome::OTHER)
            : Loss(Outcome::NODE_DOWN, copy.wasOff ? Detail::WAS_OFF : Detail::STOPPED));
}

void
Ledger::TracePath(Id copy, PacketRecord& record) const
{
    bool crossedWire = false;
    for (; copy != NONE; copy = m_copies[copy].parent)
    {
        if (m_links->IsInternet(m_copies[copy].node))
        {
            crossedWire = !record.path.empty();
            continue;
        }
        record.path.push_back(m_copies[copy].node);
        record.wiredHops += std::exchange(crossedWire, false) ? 1 : 0;
    }
    std::reverse(record.path.begin(), record.path.end());
}

bool
Ledger::HasCircled(Id copy) const
{
    std::set<std::pair<uint32_t, uint32_t>> crossed;
    for (; m_copies[copy].parent != NONE; copy = m_copies[copy].parent)
    {
        if (!crossed.emplace(m_copies[m_copies[copy].parent].node, m_copies[copy].node).second)
        {
            return true;
        }
    }
    return false;
}

void
Ledger::Conclude(Id packet, const Evidence& evidence, PacketRecord& record) const
{
    if (record.received)
    {
        record.outcome = NameOf(Outcome::DELIVERED);
        return;
    }
    Loss loss = evidence.loss;
    if (loss.cause == Outcome::HOP_LIMIT)
    {
        // This is the reply's path if a ping's reply was lost.
        PacketRecord last;
        TracePath(evidence.copy, last);
        loss.detail = HasRepeats(last.path) ? Detail::LOOP : Detail::TOO_FAR;
    }
    SetLoss(record, record.shortestHops ? loss : ExplainUnreachable(packet));
    if (evidence.copy != NONE)
    {
        record.lostAt = m_copies[evidence.copy].node;
        record.lost = loss.cause == Outcome::IN_FLIGHT ? Simulator::Now() : evidence.at;
    }
    // The copies of a multicast say nothing about one receiver.
    if (evidence.copy != NONE && !record.receiver)
    {
        TraceCopy(evidence.copy, {"lost", {}, {}, {}, NameOf(loss), record.lost});
    }
}

void
Ledger::Close(Results& results) const
{
    std::vector<Evidence> strongest(m_packets.size());
    for (Id copy = 0; copy < m_copies.size(); copy++)
    {
        Id packet = m_copies[copy].packet;
        if (!m_packets[packet].record.received)
        {
            strongest[packet] = std::max(Evaluate(copy), strongest[packet]);
        }
    }

    std::vector<PacketRecord>& records = results.packets;
    records.reserve(m_packets.size());
    for (const Entry& entry : m_packets)
    {
        const Evidence& evidence = strongest[records.size()];
        PacketRecord& record = records.emplace_back(entry.record);
        TracePath(entry.reached != NONE ? entry.reached : evidence.copy, record);
        record.hasRevisited = HasRepeats(record.path);
        Conclude(records.size() - 1, evidence, record);
        if (results.loops && record.sent >= results.warmup &&
            evidence.loss.cause == Outcome::HOP_LIMIT && HasCircled(evidence.copy))
        {
            ++*results.loops;
        }
    }
    if (Ptr<Node> internet = m_links->GetInternet())
    {
        results.internet = internet->GetId();
    }
}

} // namespace ns3::manet6
