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

} // namespace

/// What one copy shows about its packet's outcome. The strongest evidence decides, then the latest.
struct Ledger::Evidence
{
    enum Strength
    {
        NO_COPY,
        PASSED_ON,
        VANISHED,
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
    Outcome outcome{Outcome::OTHER};
    Time at;
    Id copy{NONE};
};

Ledger::Ledger(const Ptr<LinkMap>& links)
    : m_links(links)
{
}

Ledger::Id
Ledger::Open(uint32_t flow, uint64_t seq, uint32_t from, uint32_t to, uint32_t bytes)
{
    PacketRecord record;
    record.flow = flow;
    record.seq = seq;
    record.bytes = bytes;
    if (size_t nodes = m_links->GetShortestPath(from, to).size())
    {
        record.shortestHops = nodes - 1;
    }
    return Open(record);
}

Ledger::Id
Ledger::Open(const PacketRecord& record)
{
    m_packets.push_back({record});
    m_packets.back().record.sent = Simulator::Now();
    return m_packets.size() - 1;
}

Ledger::Id
Ledger::Launch(Id packet, uint32_t node)
{
    Copy& copy = m_copies.emplace_back();
    copy.packet = packet;
    copy.parent = NONE;
    copy.node = node;
    copy.arrived = copy.touched = Simulator::Now();
    return m_copies.size() - 1;
}

Ledger::Id
Ledger::Arrive(Id parent, uint32_t node)
{
    m_copies[parent].passedOn = true;
    Id copy = Launch(m_copies[parent].packet, node);
    m_copies[copy].parent = parent;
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
Ledger::Drop(Id id, Outcome cause)
{
    Copy& copy = m_copies[id];
    if (!m_links->IsOn(copy.node))
    {
        cause = Outcome::NODE_DOWN;
    }
    else if (copy.failure && (cause == Outcome::NO_ROUTE || cause == Outcome::LINK_BREAK))
    {
        // If salvaging fails, the cause is still the link failure that made it necessary.
        cause = *copy.failure;
    }
    copy.drop = copy.lastDropCause = cause;
    copy.touched = Simulator::Now();
}

void
Ledger::DropByRouter(Id copy, m6_drop_cause cause)
{
    // Reassembly timed out. If the missing fragment was dropped, its cause is the better one.
    if (cause == M6_DROP_INCOMPLETE)
    {
        m_copies[copy].lastDropCause = OutcomeOf(cause);
    }
    else
    {
        Drop(copy, OutcomeOf(cause));
    }
}

void
Ledger::Fail(Id copy, Outcome fault)
{
    m_copies[copy].failure = fault;
    Drop(copy, fault);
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
Ledger::MarkWaiting(Id copy)
{
    m_copies[copy].waiting = true;
}

void
Ledger::Reach(Id packet, Id copy)
{
    if (m_packets[packet].reached == NONE)
    {
        m_packets[packet].reached = copy;
        AllowForShortCuts(m_packets[packet].record, copy);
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

uint32_t
Ledger::GetOrigin(Id copy) const
{
    while (m_copies[copy].parent != NONE)
    {
        copy = m_copies[copy].parent;
    }
    return m_copies[copy].node;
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
    auto evidence = [&](Evidence::Strength strength, Outcome outcome) {
        return Evidence{strength, outcome, copy.touched, id};
    };
    bool open = !copy.passedOn && !copy.drop;

    bool onWire = copy.stage == Stage::WIRE && copy.touched + Seconds(1) > Simulator::Now();

    bool isHeld = copy.stage == Stage::QUEUE_DISC || copy.stage == Stage::REORDERING;

    if (copy.waiting || (open && (isHeld || onWire || copy.touched == Simulator::Now())))
    {
        return evidence(Evidence::ON_ITS_WAY, Outcome::IN_FLIGHT);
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
                        copy.stage == Stage::DEFERRED ? Outcome::NO_ROUTE : Outcome::QUEUE);
    }
    if (copy.lastDropCause)
    {
        return evidence(Evidence::SAVED_FROM_DROP, *copy.lastDropCause);
    }
    if (copy.passedOn)
    {
        return evidence(Evidence::PASSED_ON, Outcome::OTHER);
    }
    return evidence(Evidence::VANISHED,
                    m_links->HasStayedOn(copy.node, copy.arrived) ? Outcome::OTHER
                                                                  : Outcome::NODE_DOWN);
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
        if (evidence.copy != NONE)
        {
            record.lostAt = m_copies[evidence.copy].node;
            record.lost = evidence.outcome == Outcome::IN_FLIGHT ? Simulator::Now() : evidence.at;
        }
        if (results.loops && record.sent >= results.warmup &&
            evidence.outcome == Outcome::HOP_LIMIT && HasCircled(evidence.copy))
        {
            ++*results.loops;
        }
        record.outcome = NameOf(record.received        ? Outcome::DELIVERED
                                : !record.shortestHops ? Outcome::UNREACHABLE
                                                       : evidence.outcome);
    }
    if (Ptr<Node> internet = m_links->GetInternet())
    {
        results.internet = internet->GetId();
    }
}

} // namespace ns3::manet6
