// Internal. Finds the searches of ns-3's AODV and DSR, which report none, from what they do.
//
// AODV's search starts when a packet first waits for the route; its request follows after a jitter.
// DSR's starts with its first request. A search succeeds when a reply comes, or when the node
// routes a packet to the target, since it may learn the route in other ways.
#ifndef MANET6_BASELINE_SEARCHES_H
#define MANET6_BASELINE_SEARCHES_H

#include "baselines.h"
#include "search-watch.h"
#include "tables.h"

#include "ns3/ipv4-header.h"

namespace ns3::manet6
{

class BaselineSearches
{
  public:
    /// \param agent the node's instance of the protocol, which must have `readMessage`
    BaselineSearches(uint32_t node,
                     Tables& tables,
                     SearchWatch& watch,
                     const Baseline& protocol,
                     const Object& agent);

    /// These two take any packet that IPv4 sends from this node, or delivers to it.
    void OnSent(const Ipv4Header& header, const Packet& payload);
    void OnDelivered(const Ipv4Header& header, const Packet& payload);

    /// A packet has come through the loopback to wait for a route.
    void OnDeferred(const Ipv4Address& target);
    /// A packet that waited is dropped: because the search has failed, or else to make room.
    void OnDropped(const Ipv4Address& target, bool hasGivenUp);
    /// The protocol has given a packet a route.
    void OnRouted(const Ipv4Address& target);

  private:
    struct Search
    {
        Time requestedAt{Simulator::Now()};
        uint32_t id{0};      ///< of the latest request
        uint8_t hopLimit{0}; ///< of the latest request
        uint32_t waiting{0}; ///< packets
        /// A search whose packets were all pushed out fails unseen, so the next packet to wait may
        /// have started another. This is when that packet came.
        std::optional<Time> refilledAt{};
    };

    RouteMessage Read(const Ipv4Header& header, const Packet& payload) const;
    bool IsOwn(const Ipv4Address& address) const;
    void OnRequest(const Ipv4Address& target, uint32_t id, uint8_t hopLimit);
    Search& Start(const Ipv4Address& target, const Time& at);
    void End(const Ipv4Address& target, bool hasRoute);
    void TraceErrors(const char* event, const RouteMessage& message) const;

    uint32_t m_node;
    Tables& m_tables;
    const Baseline& m_protocol;
    bool m_isLayer;
    Time m_longestPause; ///< between two of DSR's requests
    SearchWatch& m_watch;
    std::map<Ipv4Address, Search> m_searches;
};

} // namespace ns3::manet6

#endif
