// Internal. The records of multicasts. A multicast counts as one packet for every receiver. It has
// one copy for each node that it reaches, and all copies belong to the first of these packets.
#ifndef MANET6_FLOOD_TABLE_H
#define MANET6_FLOOD_TABLE_H

#include "flow-table.h"

namespace ns3::manet6
{

class FloodTable
{
  public:
    FloodTable(Ledger& ledger, FlowTable& flows, const Ptr<LinkMap>& links);

    /// Records a flow's next multicast. \return the sender's copy; NONE if there is no receiver
    Ledger::Id Launch(uint32_t flow, const std::vector<uint32_t>& receivers, uint32_t bytes = 0);

    bool Has(Ledger::Id copy) const
    {
        return m_floods.count(m_ledger.Get(copy).packet) > 0;
    }

    /// The node's copy, which is new if it has not heard this multicast before.
    Ledger::Id Arrive(Ledger::Id parent, uint32_t node, std::optional<uint64_t> frame = {});
    /// The copy is on the air.
    void Transmit(Ledger::Id copy, uint32_t bytes);
    void Deliver(Ledger::Id copy);

    /// Gives the lost packets their causes, in results that the ledger has closed.
    void Explain(Results& results) const;

  private:
    struct Risk
    {
        uint32_t sender;
        Loss loss;
    };

    struct Flood
    {
        std::map<uint32_t, Ledger::Id> packets; ///< by receiver
        std::map<uint32_t, Ledger::Id> copies;  ///< by node
        /// The nodes to which it was sent over a usable link, each with the cause if it was lost.
        std::map<uint32_t, Risk> risks;
    };

    std::map<uint32_t, uint32_t> CountHopsFrom(uint32_t source) const;
    Loss ExplainStop(const Flood& flood) const;
    Loss ExplainMiss(const Flood& flood, uint32_t receiver, Loss stop) const;

    Ledger& m_ledger;
    FlowTable& m_flows;
    Ptr<LinkMap> m_links;
    std::map<Ledger::Id, Flood> m_floods; ///< by the first packet
};

} // namespace ns3::manet6

#endif
