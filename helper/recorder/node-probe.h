// Internal. Listens to one node's trace sources, and tells the ledger what its packets do.
#ifndef MANET6_NODE_PROBE_H
#define MANET6_NODE_PROBE_H

#include "baseline-searches.h"
#include "control-census.h"
#include "dsr-watch.h"
#include "link-watch.h"
#include "next-hop-tap.h"
#include "node-trace.h"
#include "tables.h"

#include "ns3/abort.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/manet6-router.h"
#include "ns3/queue-item.h"

namespace ns3::manet6
{

struct CorePacket;

/// Aggregated to its node, so that it lives as long as the trace sources that call it.
class NodeProbe : public Object
{
  public:
    static TypeId GetTypeId();

    NodeProbe(const Ptr<Node>& node, const std::shared_ptr<Tables>& tables);

    /// The node's stack must have its interfaces.
    void Connect();

    /**
     * Makes all probes of this recorder write trace.csv, up to \p limit bytes. Call it after the
     * flows are declared. \p out must live until StopTrace, which follows the recorder's Finish.
     */
    void StartTrace(std::ostream& out, uint64_t limit);
    void StopTrace();

    Tables& GetTables() const
    {
        return *m_tables;
    }

    /// Marks the copies that still wait in this node, and adds its routing messages and searches.
    void Finish(Results& results);

  private:
    static constexpr uint32_t LOOPBACK = 0;

    /// A method of a probe, whose CPU time counts as the recorder's.
    template <typename... Arguments>
    struct Sink
    {
        static void Call(Sink sink, Arguments... arguments)
        {
            ProfileScope scope(Part::RECORDER);
            (sink.probe->*sink.method)(arguments...);
        }

        /// ns-3 needs to compare the arguments that are bound to a callback.
        bool operator!=(const Sink& other) const
        {
            return probe != other.probe || method != other.method;
        }

        NodeProbe* probe;
        void (NodeProbe::*method)(Arguments...);
    };

    void DoDispose() override;

    template <typename... Arguments>
    void Listen(const Ptr<Object>& source,
                const std::string& name,
                void (NodeProbe::*method)(Arguments...));
    template <typename Protocol>
    void ConnectIp(const Ptr<Protocol>& ip);
    void ConnectArp(const Ptr<Ipv4L3Protocol>& ipv4);
    void ConnectDsr(const Ptr<Ipv4L3Protocol>& ipv4);
    void ConnectSearches();
    void ConnectDevice(const Ptr<NetDevice>& device);
    void RequireRadio() const;
    template <typename Header>
    void AbortIfMarkWasLost(const Header& header, const Packet& payload) const;

    /// Whether the node's IPv4 has a manet6 router, which reports its packets and needs no ARP.
    bool RoutesIpv4() const;
    template <typename Header>
    bool IsRoutingMessage(const Header& header, const Packet& payload) const;
    template <typename Header>
    Ledger::Id Launch(const Header& header, const Packet& payload);
    Ledger::Id LaunchMulticast(const Ipv6Header& header, const Packet& payload);
    /// Marks a packet that has come to this node with its copy here.
    void Arrive(const Packet& packet, Ledger::Id copy);
    template <typename Header>
    void OnSend(const Header& header, Ptr<const Packet> payload, uint32_t);
    template <typename Ip>
    void OnReceive(Ptr<const Packet> packet, Ptr<Ip>, uint32_t interface);
    template <typename Header>
    void OnDeliver(const Header& header, Ptr<const Packet> payload, uint32_t);
    template <typename Header, typename Protocol, typename Ip>
    void OnIpDrop(const Header& header,
                  Ptr<const Packet> payload,
                  typename Protocol::DropReason reason,
                  Ptr<Ip>,
                  uint32_t);

    /// Replaces DSR as the down target of TCP, UDP and ICMP, and then calls DSR.
    void SendThroughDsr(Ptr<Packet> payload,
                        Ipv4Address source,
                        Ipv4Address destination,
                        uint8_t protocol,
                        Ptr<Ipv4Route> route);
    bool IsForDsr(const Ipv4Header& header) const;
    void OnSendFromDsr(const Packet& payload);
    void OnDeliverToDsr(const Ipv4Header& header, const Packet& payload, Ledger::Id copy);
    Outcome FindCauseOfSalvage(Ledger::Id copy) const;
    /// A packet has come through the loopback to wait for a route.
    void OnDeferred(const Ptr<const Packet>& packet);
    /// A baseline drops a packet that has waited for a route.
    void OnDropOfDeferred(const Ipv4Header& header, const Packet& payload);

    void OnIpv4Transmit(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface);
    template <typename Ip>
    void OnTransmit(Ptr<const Packet> packet, Ptr<Ip> ip, uint32_t interface);
    void OnArpDrop(Ptr<const Packet> packet);
    void OnRouterDrop(const CorePacket& packet, m6_drop_cause cause);
    Detail ExplainNoRoute(const CorePacket& packet, Ledger::Id copy) const;
    void OnRouterEvent(m6_event event, const m6_addr& subject);
    void OnTransmitted(const Frame& frame);
    void OnRouteChanged(const m6_addr& destination);
    void OnQueueDiscEnqueue(Ptr<const QueueDiscItem> item);
    void OnQueueDiscDequeue(Ptr<const QueueDiscItem> item);
    void OnQueueDiscDrop(Ptr<const QueueDiscItem> item, const char* reason);
    void OnQueueDrop(Ptr<const Packet> packet);
    void Advance(const Packet& packet, Ledger::Stage stage);
    void Drop(const Packet& packet, Loss loss);
    /// The packet has left the buffers that we cannot look into. \return its copy
    Ledger::Id StopWatching(const Packet& packet);

    struct Resolving
    {
        uint32_t interface;
        Ipv4Address nextHop;
    };

    bool IsAwaitingArp(const Resolving& resolving) const;

    Node* m_node;
    Router* m_router;
    NextHopTap* m_tap{nullptr};
    std::shared_ptr<Tables> m_tables;
    LinkWatch m_links;
    ControlCensus m_census;
    SearchWatch m_searches;
    std::optional<BaselineSearches> m_baselineSearches;
    std::optional<NodeTrace> m_trace;
    Time m_longestDeferral{Time::Max()}; ///< a baseline's MaxQueueTime
    std::vector<LinkMonitor*> m_monitors;
    /// The buffers of ns-3's protocols are private. A packet with a second reference is in one.
    std::map<Ledger::Id, Ptr<const Packet>> m_deferred;
    std::map<Ledger::Id, Resolving> m_resolving;
    const Baseline* m_layer{nullptr}; ///< the entry for DSR, if the node runs it
    std::optional<DsrWatch> m_dsr;
    std::map<uint8_t, IpL4Protocol::DownTargetCallback> m_downTargets; ///< by transport
};

template <typename... Arguments>
void
NodeProbe::Listen(const Ptr<Object>& source,
                  const std::string& name,
                  void (NodeProbe::*method)(Arguments...))
{
    auto sink = MakeBoundCallback(&Sink<Arguments...>::Call, Sink<Arguments...>{this, method});
    NS_ABORT_MSG_UNLESS(source->TraceConnectWithoutContext(name, sink),
                        "manet6: " << source->GetInstanceTypeId().GetName()
                                   << " has no trace source " << name);
}

} // namespace ns3::manet6

#endif
