// Internal. Traces what the ledger does not keep of one node: its frames, and its router's events.
#ifndef MANET6_NODE_TRACE_H
#define MANET6_NODE_TRACE_H

#include "link-watch.h"

#include "ns3/queue-item.h"

struct m6_dcf_transmission;

namespace ns3::manet6
{

class WifiTrace;

class NodeTrace
{
  public:
    /// It must live as long as the node's trace sources.
    NodeTrace(Node& node, Tables& tables, const LinkWatch& links);
    ~NodeTrace();
    NodeTrace(const NodeTrace&) = delete;
    NodeTrace& operator=(const NodeTrace&) = delete;

    void OnRouterEvent(m6_event event, const m6_addr& subject);
    /// \param nextHop none if the router has no route now
    void OnRouteChanged(const m6_addr& destination, const std::optional<m6_hop>& nextHop);
    void Finish();

  private:
    void ConnectDevice(const Ptr<NetDevice>& device);
    void OnQueueDiscEnqueue(Ptr<const QueueDiscItem> item);
    void OnQueued(const Packet& packet);
    void OnIdealExchange(const Frame& frame);
    void OnFastAttempt(const m6_dcf_transmission& sent, const Time& contention);
    /// Not for ns-3's wifi.
    void OnAck();
    void OnLinkEvent(const char* event, const m6_addr& neighbor);
    void TraceIfRequest(const Frame& frame);

    uint32_t m_node;
    Router* m_router;
    Tables& m_tables;
    Trace& m_trace;
    const LinkWatch& m_links;
    std::vector<std::unique_ptr<WifiTrace>> m_wifi;
    Frame m_onAir{}; ///< not on ns-3's wifi
    /// The targets of the router's searches, each with the name of its requests once one is seen.
    std::map<Ipv6Address, std::string> m_sought;
};

} // namespace ns3::manet6

#endif
