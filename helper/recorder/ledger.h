// Internal. The records of all application packets.
//
// A packet may exist more than once: it is fragmented or retransmitted, or a frame arrives whose
// sender believes that it failed. So the ledger follows *copies*. A copy is the packet at one
// node. Each arrival starts a new one, whose parent is the copy at the node before.
#ifndef MANET6_LEDGER_H
#define MANET6_LEDGER_H

#include "link-fault.h"

#include "ns3/manet6-link-map.h"
#include "ns3/manet6-results.h"
#include "ns3/packet.h"

#include <deque>

namespace ns3::manet6
{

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
        bool passedOn{false};
        bool waiting{false};                  ///< found in a queue at the end
        std::optional<Outcome> drop;          ///< cleared if a router salvages it
        std::optional<Outcome> lastDropCause; ///< also if it was salvaged
        std::optional<Outcome> failure;       ///< why its last frame failed
    };

    explicit Ledger(const Ptr<LinkMap>& links);

    /// Records a packet that is sent now.
    Id Open(uint32_t flow, uint64_t seq, uint32_t from, uint32_t to, uint32_t bytes = 0);

    /// The same, for a record that the caller has begun.
    Id Open(const PacketRecord& record);

    /// Starts a copy at the node that sends it.
    Id Launch(Id packet, uint32_t node);
    /// Starts a copy at a node that has heard \p parent.
    Id Arrive(Id parent, uint32_t node);
    void Advance(Id copy, Stage stage);
    void Drop(Id copy, Outcome cause);
    void DropByRouter(Id copy, m6_drop_cause cause);
    /// A link gave the copy up, for a cause that FindLinkFault has named.
    void Fail(Id copy, Outcome fault);
    /// The next hop's MAC has the copy, and may not have passed it up yet.
    void HandOver(Id copy, Stage stage);
    void MarkWaiting(Id copy);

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

    /// The node that launched the copy's first ancestor.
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
    };

    struct Evidence;

    Evidence Evaluate(Id copy) const;
    void TracePath(Id copy, PacketRecord& record) const;
    bool HasCircled(Id copy) const;
    void AllowForShortCuts(PacketRecord& record, Id copy) const;

    Ptr<LinkMap> m_links;
    std::deque<Entry> m_packets;
    std::deque<Copy> m_copies;
};

} // namespace ns3::manet6

#endif
