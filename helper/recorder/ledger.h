// Internal. The records of all application packets.
//
// A packet may exist more than once: it is fragmented or retransmitted, or a frame arrives whose
// sender believes that it failed. So the ledger follows *copies*. A copy is the packet at one
// node. Each arrival starts a new one, whose parent is the copy at the node before.
#ifndef MANET6_LEDGER_H
#define MANET6_LEDGER_H

#include "link-loss.h"
#include "trace.h"

#include "ns3/manet6-link-map.h"
#include "ns3/manet6-results.h"
#include "ns3/packet.h"

#include <deque>
#include <functional>
#include <map>

namespace ns3::manet6
{

/// In a hybrid run, real hosts have the numbers from this one on. No link map has them.
constexpr uint32_t FIRST_REAL_HOST = 1U << 30;

inline bool
IsRealHost(uint32_t host)
{
    return host / FIRST_REAL_HOST == 1;
}

class Ledger
{
  public:
    using Id = uint64_t;
    static constexpr Id NONE = UINT64_MAX;

    enum class Stage : uint8_t
    {
        ROUTING,
        DEFERRED, ///< it came back through the loopback to wait for a route
        QUEUE_DISC,
        DEVICE,
        REORDERING,   ///< acknowledged by a MAC that holds frames back for earlier ones
        REASSEMBLING, ///< acknowledged by a MAC that joins fragments
        WIRE          ///< on a link that reports nothing about its frames
    };

    struct Copy
    {
        Id packet;
        Id parent;
        Time arrived;
        Time touched;
        uint32_t node;
        Stage stage{Stage::ROUTING};
        bool passedOn : 1;
        bool wasOff : 1;                   ///< its node, when it came
        Detail waiting{Detail::NONE};      ///< where it was found at the end, if anywhere
        std::optional<Loss> drop;          ///< cleared if a router salvages it
        std::optional<Loss> lastDropCause; ///< also if it was salvaged
        std::optional<Loss> failure;       ///< why its last frame failed
    };

    explicit Ledger(const Ptr<LinkMap>& links);

    /// The shortest hops inside the simulation, where one end or both are real hosts.
    std::function<std::optional<uint32_t>(uint32_t from, uint32_t to)> countRealHops;

    /// Records a packet that is sent now.
    Id Open(uint32_t flow, uint64_t seq, uint32_t from, uint32_t to, uint32_t bytes = 0);

    /// The same, for a record that the caller has begun.
    Id Open(const PacketRecord& record, uint32_t from, uint32_t to);
    /// The packet stands for an attempt to connect.
    void MarkAttempt(Id packet);

    /// Starts a copy at the node that sends it.
    Id Launch(Id packet, uint32_t node);
    /// The same for a real host's packet, at the node where it enters the simulation.
    Id LaunchFor(uint32_t realHost, Id packet, uint32_t node);
    /// For a packet that leaves the simulation. It has no effect once the packet has been reached.
    void CorrectShortestHops(Id packet, std::optional<uint32_t> hops);
    /// Starts a copy at a node that has heard \p parent.
    Id Arrive(Id parent, uint32_t node, std::optional<uint64_t> frame = {});
    void Advance(Id copy, Stage stage);
    void Drop(Id copy, Loss loss, std::optional<uint64_t> frame = {});
    void DropByRouter(Id copy, m6_drop_cause cause);
    /// A link gave the copy up, for a cause that FindLinkLoss has named. \p line is traced with it.
    void Fail(Id copy, Loss fault, TraceLine line = {"failed"});
    /// The next hop's MAC has the copy, and may not have passed it up yet.
    void HandOver(Id copy, Stage stage);
    void MarkWaiting(Id copy, Detail place);

    /// \p copy has reached the packet's destination; the first to do so gives the path.
    void Reach(Id packet, Id copy);
    void Deliver(Id packet);

    const Copy& Get(Id copy) const
    {
        return m_copies[copy];
    }

    const PacketRecord& GetRecord(Id packet) const
    {
        return m_packets[packet].record;
    }

    /// The loss of a packet that had no path when it was sent.
    Loss ExplainUnreachable(Id packet) const
    {
        return {Outcome::UNREACHABLE, m_packets[packet].isolation};
    }

    Trace& GetTrace() const
    {
        return m_trace;
    }

    /// Writes a line about a copy, if the trace is on.
    void TraceCopy(Id copy, const TraceLine& line) const;
    /// The same for a packet in ns-3, if it is marked. The line gets its frame.
    void TracePacket(const Packet& packet, TraceLine line) const;
    /// Writes a line about a packet at a node that need not have a copy.
    void TraceAt(Id packet,
                 uint32_t node,
                 const TraceLine& line,
                 std::optional<Id> copy = {}) const;

    /// The node that launched the copy's first ancestor, or the real host for which it did.
    uint32_t GetOrigin(Id copy) const;

    /// The copy that a packet in ns-3 stands for, or NONE.
    static Id CopyOf(const Packet& packet);
    /// Tags a packet with its copy. NONE removes the tag.
    static void Mark(const Packet& packet, Id copy);
    /**
     * Marks a frame so that the mark survives MAC fragmentation, which keeps only the tags of
     * bytes. The mark is removed with the frame's IP header. The frame starts with its LLC header.
     */
    static void MarkBytes(const Packet& frame, Id copy);

    /// Adds every packet to the results, with its one outcome. If they count loops, it adds the
    /// packets that circled until their hop limit ran out.
    void Close(Results& results) const;

  private:
    struct Entry
    {
        PacketRecord record;
        Id reached{NONE};
        Detail isolation{Detail::PARTITION}; ///< why there was no path, if there was none
        bool isAttempt{false};
    };

    struct Evidence;

    Id AddCopy(Id packet, Id parent, uint32_t node);
    void NoteDrop(Copy& copy, Loss loss);
    Evidence Evaluate(Id copy) const;
    void Conclude(Id packet, const Evidence& evidence, PacketRecord& record) const;
    void TracePath(Id copy, PacketRecord& record) const;
    bool HasCircled(Id copy) const;
    void AllowForShortCuts(PacketRecord& record, Id copy) const;

    Ptr<LinkMap> m_links;
    std::deque<Entry> m_packets;
    std::deque<Copy> m_copies;
    std::map<Id, uint32_t> m_realOrigins; ///< by copy
    mutable Trace m_trace;
};

/// Gives a lost packet its outcome and detail.
inline void
SetLoss(PacketRecord& record, const Loss& loss)
{
    record.outcome = NameOf(loss.cause);
    record.detail = NameOf(loss.detail);
}

} // namespace ns3::manet6

#endif
