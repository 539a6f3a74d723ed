// Internal. The tables that the probes of one network write to.
#ifndef MANET6_TABLES_H
#define MANET6_TABLES_H

#include "../../model/radio/link-monitor.h"
#include "../../model/radio/node-directory.h"
#include "../../model/support/core-api.h"
#include "flood-table.h"
#include "loop-watch.h"

#include "ns3/ipv6-l3-protocol.h"
#include "ns3/manet6-router.h"
#include "ns3/simulator.h"

namespace ns3::manet6
{

struct Tables
{
    explicit Tables(const Ptr<LinkMap>& linkMap)
        : links(linkMap),
          directory(linkMap),
          ledger(linkMap),
          flows(ledger),
          floods(ledger, flows, linkMap)
    {
    }

    /// The nodes that have joined the group, except the sender.
    std::vector<uint32_t> ListReceivers(uint32_t sender, const Ipv6Address& group) const
    {
        std::vector<uint32_t> receivers;
        for (auto node = links->GetNodes().Begin(); node != links->GetNodes().End(); ++node)
        {
            auto ipv6 = (*node)->GetObject<Ipv6L3Protocol>();
            bool isMember = group == ALL_NODES_GROUP || ipv6->IsRegisteredMulticastAddress(group);
            for (uint32_t i = 0; !isMember && i < ipv6->GetNInterfaces(); i++)
            {
                isMember = ipv6->IsRegisteredMulticastAddress(group, i);
            }
            if (isMember && (*node)->GetId() != sender)
            {
                receivers.push_back((*node)->GetId());
            }
        }
        return receivers;
    }

    /// Whether what the node transmits now counts. ns-3's protocols go on while their radio is off.
    bool IsMeasuring(uint32_t node) const
    {
        return Simulator::Now() >= warmup && links->IsOn(node);
    }

    /// Whether the trace is on, and a flow sends to the node that has this address.
    bool IsTracedDestination(const m6_addr& address) const
    {
        auto node = ledger.GetTrace().IsOn() ? directory.FindKnown(address) : std::nullopt;
        return node && ledger.GetTrace().IsDestination(*node);
    }

    /// Traces an event about a node's route, if that leads to such a destination.
    void TraceRoute(uint32_t node, const m6_addr& destination, TraceLine line) const
    {
        if (IsTracedDestination(destination))
        {
            line.peer = directory.FindKnown(destination);
            ledger.GetTrace().Write(node, line);
        }
    }

    Ptr<LinkMap> links;
    NodeDirectory directory;
    Ledger ledger;
    FlowTable flows;
    FloodTable floods;
    std::vector<Router*> routers;  ///< by node id; null where there is none
    Time warmup{Simulator::Now()}; ///< the figures leave out what was sent before
    /// Tells routing messages from data where the routers are in other processes. It may be empty.
    std::function<bool(const Frame&)> isControl;
    /// In a hybrid run: the real host that a simulated node's datagram is for, if it is recorded.
    std::function<std::optional<uint32_t>(const Ipv6Address&, uint8_t protocol, const Packet&)>
        findRealHost;
    LoopWatch<Ipv6Address> loopWatch;
    uint64_t loops{0};
    uint64_t attempts{0}; ///< frames on the air, without ACK and CTS frames
    /// If the recorder started later, packets that were sent before have no mark.
    bool startedAtZero{Simulator::Now().IsZero()};
};

} // namespace ns3::manet6

#endif
