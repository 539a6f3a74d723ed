// Internal. Listens to what one node's links do with its frames, and names the cause of each loss.
#ifndef MANET6_LINK_WATCH_H
#define MANET6_LINK_WATCH_H

#include "../../model/radio/link-monitor.h"
#include "tables.h"

#include "ns3/mac48-address.h"

#include <set>

namespace ns3::manet6
{

class LinkWatch
{
  public:
    LinkWatch(uint32_t node, Tables& tables)
        : m_node(node),
          m_tables(tables)
    {
    }

    /// A listener for the events that follow a frame's transmission.
    LinkListener MakeListener(const LinkMonitor& monitor);

    /// The node has used its link to this neighbour.
    void NoteUsedLink(uint32_t neighbor)
    {
        m_usedNeighbors.insert(neighbor);
    }

    Loss FindFault(std::optional<uint32_t> neighbor, uint32_t bytes) const;

    /// A data frame, and not only its RTS, has been on the air.
    void NoteTransmitted(const Frame& frame)
    {
        if (!Mac48Address::ConvertFrom(frame.to).IsGroup())
        {
            m_awaitingAck.insert(frame.to);
        }
    }

    /// Why the router has given a link up, when it drops a packet that did not fail itself.
    Loss ExplainGivenUp() const;

  private:
    void OnFailed(const Frame& frame);
    void OnUnanswered(const Frame& frame);
    void OnAttempted(const Address& to);

    uint32_t m_node;
    Tables& m_tables;
    std::set<uint32_t> m_usedNeighbors;
    std::set<Address> m_awaitingAck;
    Time m_failedAt{Time::Min()};
    Loss m_fault{Outcome::LINK_BREAK}; ///< of that failure
    uint64_t m_attempts{0};
    /// The other nodes' attempts, when this node began its present unicast.
    uint64_t m_othersAtStart{0};
    bool m_hasBegun{false};
};

} // namespace ns3::manet6

#endif
