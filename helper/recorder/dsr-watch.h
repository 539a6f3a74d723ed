// Internal. Follows packets through ns-3's DSR, without linking its library.
//
// DSR stands between the transport and IPv4, and sends each packet again at every hop. It passes a
// packet down at once, or keeps it until it has a route, or drops it because the flow's previous
// packet is not acknowledged yet. No trace source reports the last two cases.
#ifndef MANET6_DSR_WATCH_H
#define MANET6_DSR_WATCH_H

#include "ledger.h"

#include "ns3/ip-l4-protocol.h"
#include "ns3/simulator.h"

#include <cstring>
#include <map>

namespace ns3::manet6
{

/// The packets that one node's DSR has been given and has not passed down.
class DsrWatch
{
  public:
    DsrWatch(const IpL4Protocol& dsr, Ledger& ledger)
        : m_ledger(ledger)
    {
        TimeValue limit;
        dsr.GetAttribute("MaxSendBuffTime", limit);
        m_longestWait = limit.Get();
    }

    /// DSR is about to get this marked packet. \p destination is given at its source.
    void Watch(Ledger::Id copy, const Packet& packet, std::optional<Ipv4Address> destination = {})
    {
        m_given[copy] = {packet.Copy(), Simulator::Now(), destination};
        Simulator::ScheduleNow(&DsrWatch::Check, this, copy);
    }

    /// \return the destination, if the packet leaves its source for the first time
    std::optional<Ipv4Address> OnPassedDown(Ledger::Id copy)
    {
        auto given = m_given.extract(copy);
        return given ? given.mapped().destination : std::nullopt;
    }

    void MarkWaiting() const
    {
        for (const auto& [copy, given] : m_given)
        {
            // DSR clears out old packets only when it next uses its buffer.
            if (HasOtherCopies(*given.packet) && given.at + m_longestWait >= Simulator::Now())
            {
                m_ledger.MarkWaiting(copy, Detail::ROUTE_BUFFER);
            }
        }
    }

  private:
    struct Given
    {
        Ptr<const Packet> packet;
        Time at;
        std::optional<Ipv4Address> destination;
    };

    /// DSR keeps copies, so a packet's own reference count does not help. But copies share their
    /// list of tags. Its head has a reference count, and an iterator holds only that head.
    static bool HasOtherCopies(const Packet& packet)
    {
        struct
        {
            const PacketTagList::TagData* head;
        } tags{};

        PacketTagIterator iterator = packet.GetPacketTagIterator();
        static_assert(sizeof iterator == sizeof tags &&
                      std::is_trivially_copyable_v<PacketTagIterator>);
        std::memcpy(&tags, &iterator, sizeof tags);
        return tags.head->count > 1;
    }

    void Check(Ledger::Id copy)
    {
        auto given = m_given.find(copy);
        if (given == m_given.end())
        {
            return;
        }
        if (HasOtherCopies(*given->second.packet))
        {
            m_ledger.Advance(copy, Ledger::Stage::DEFERRED);
        }
        else
        {
            m_ledger.Drop(copy, {Outcome::QUEUE, Detail::UNACKNOWLEDGED});
            m_given.erase(given);
        }
    }

    Ledger& m_ledger;
    Time m_longestWait;
    std::map<Ledger::Id, Given> m_given;
};

} // namespace ns3::manet6

#endif
