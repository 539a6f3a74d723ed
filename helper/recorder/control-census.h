// Internal. Names and counts the routing messages that go on the air.
#ifndef MANET6_CONTROL_CENSUS_H
#define MANET6_CONTROL_CENSUS_H

#include "../../model/radio/link-monitor.h"
#include "../../model/support/core-api.h"

#include "ns3/manet6-results.h"

namespace ns3::manet6
{

class ControlCensus
{
  public:
    /// \param protocol of the node's manet6 router, or null
    explicit ControlCensus(const m6_protocol* protocol);

    /// Tells one node's routing messages from its data.
    static LinkMonitor::Filter MakeFilter(const m6_protocol* protocol)
    {
        return [census = ControlCensus(protocol)](const Frame& frame) mutable {
            return census.Name(frame) != nullptr;
        };
    }

    /// Whether a UDP datagram from this node is a routing protocol's.
    bool IsRoutingPort(uint16_t port, bool overIpv6) const;

    /// The name of a routing message; null for data. Give it the frames in the order of sending.
    const char* Name(const Frame& frame);

    void Count(const Frame& frame);
    void AddTo(Results& results) const;

  private:
    bool HasRouterFor(bool isIpv6) const;
    const char* NameRouterMessage(const Frame& frame);
    const char* NameBaselineMessage(const Packet& packet);

    const m6_protocol* m_protocol;
    std::vector<uint8_t> m_datagram; ///< kept for its memory
    std::map<std::string, uint64_t, std::less<>> m_packets;
    uint64_t m_bytes{0};
    const char* m_fragmented{nullptr}; ///< the name of the message whose fragments are leaving
};

} // namespace ns3::manet6

#endif
