#include "flood-table.h"

#include "ns3/simulator.h"

namespace ns3::manet6
{

FloodTable::FloodTable(Ledger& ledger, FlowTable& flows, const Ptr<LinkMap>& links)
    : m_ledger(ledger),
      m_flows(flows),
      m_links(links)
{
}

std::map<uint32_t, uint32_t>
FloodTable::CountHopsFrom(uint32_t source) const
{
    std::map<uint32_t, uint32_t> hops{{source, 0}};
    for (std::deque<uint32_t> next{source}; !next.empty(); next.pop_front())
    {
        for (uint32_t neighbor : m_links->GetNeighbors(next.front()))
        {
            if (hops.emplace(neighbor, hops[next.front()] + 1).second)
            {
                next.push_back(neighbor);
            }
        }
    }
    return hops;
}

Ledger::Id
FloodTable::Launch(uint32_t flow, const std::vector<uint32_t>& receivers, uint32_t bytes)
{
    if (receivers.empty())
    {
        return Ledger::NONE;
    }
    uint32_t source = m_flows.GetFlows()[flow].from;
    std::map<uint32_t, uint32_t> hops = CountHopsFrom(source);
    PacketRecord record;
    record.flow = flow;
    record.seq = m_flows.TakeNumber(flow);
    record.bytes = bytes;
    Flood flood;
    for (uint32_t receiver : receivers)
    {
        auto way = hops.find(receiver);
        record.receiver = receiver;
        record.shortestHops = way == hops.end() ? std::nullopt : std::optional(way->second);
        flood.packets[receiver] = m_ledger.Open(record, source, receiver);
    }
    Ledger::Id first = flood.packets[receivers.front()];
    Ledger::Id copy = flood.copies[source] = m_ledger.Launch(first, source);
    m_floods[first] = std::move(flood);
    return copy;
}

Ledger::Id
FloodTable::Arrive(Ledger::Id parent, uint32_t node, std::optional<uint64_t> frame)
{
    Flood& flood = m_floods.at(m_ledger.Get(parent).packet);
    auto [slot, isNew] = flood.copies.try_emplace(node);
    if (isNew)
    {
        slot->second = m_ledger.Arrive(parent, node, frame);
    }
    return slot->second;
}

void
FloodTable::Transmit(Ledger::Id copy, uint32_t bytes)
{
    Flood& flood = m_floods.at(m_ledger.Get(copy).packet);
    m_ledger.Advance(copy, Ledger::Stage::ROUTING);
    uint32_t sender = m_ledger.Get(copy).node;
    for (uint32_t neighbor : m_links->GetNeighbors(sender))
    {
        if (flood.risks.count(neighbor) == 0)
        {
            flood.risks.emplace(
                neighbor,
                Risk{sender, FindLinkLoss(*m_links, {sender, neighbor, bytes, true})});
        }
    }
}

void
FloodTable::Deliver(Ledger::Id copy)
{
    const Flood& flood = m_floods.at(m_ledger.Get(copy).packet);
    if (auto packet = flood.packets.find(m_ledger.Get(copy).node); packet != flood.packets.end())
    {
        m_ledger.Reach(packet->second, copy);
        m_ledger.Deliver(packet->second);
    }
}

// Why a flood did not reach any neighbour of some node.
Loss
FloodTable::ExplainStop(const Flood& flood) const
{
    std::optional<Loss> drop;
    for (const auto& [node, id] : flood.copies)
    {
        const Ledger::Copy& copy = m_ledger.Get(id);
        if (copy.waiting != Detail::NONE)
        {
            return {Outcome::IN_FLIGHT, copy.waiting};
        }
        if (!copy.drop && copy.stage == Ledger::Stage::QUEUE_DISC)
        {
            return {Outcome::IN_FLIGHT, Detail::QUEUED};
        }
        // Wifi's queue reports an expired frame only when it next checks ages.
        drop = drop ? drop
               : copy.stage == Ledger::Stage::DEVICE
                   ? copy.drop.value_or(Loss(Outcome::QUEUE, Detail::EXPIRED))
                   : copy.drop;
    }
    auto missed = std::find_if(flood.risks.begin(), flood.risks.end(), [&](const auto& risk) {
        return flood.copies.count(risk.first) == 0;
    });
    return drop.value_or(missed == flood.risks.end() ? Loss(Outcome::NO_ROUTE, Detail::NEVER_SENT)
                                                     : missed->second.loss);
}

Loss
FloodTable::ExplainMiss(const Flood& flood, uint32_t receiver, Loss stop) const
{
    auto copy = flood.copies.find(receiver);
    auto risk = flood.risks.find(receiver);
    if (copy != flood.copies.end() && m_ledger.Get(copy->second).drop)
    {
        return *m_ledger.Get(copy->second).drop;
    }
    if (stop.cause == Outcome::IN_FLIGHT || risk == flood.risks.end())
    {
        return stop;
    }
    // A receiver that has a copy lacks another fragment, which an earlier node may have dropped.
    bool lacksDropped = copy != flood.copies.end() &&
                        (stop.cause == Outcome::QUEUE || stop.cause == Outcome::NODE_DOWN);
    return lacksDropped ? stop : risk->second.loss;
}

void
FloodTable::Explain(Results& results) const
{
    for (const auto& [first, flood] : m_floods)
    {
        Loss stop = ExplainStop(flood);
        for (const auto& [receiver, packet] : flood.packets)
        {
            PacketRecord& record = results.packets[packet];
            if (record.received)
            {
                continue;
            }
            record.path.clear();
            record.lostAt = receiver;
            record.lost = record.sent;
            Loss loss = record.shortestHops ? ExplainMiss(flood, receiver, stop)
                                            : m_ledger.ExplainUnreachable(packet);
            // A flood comes to each node once, so it has no loop.
            loss.detail = loss.cause == Outcome::HOP_LIMIT ? Detail::TOO_FAR : loss.detail;
            SetLoss(record, loss);
            if (auto risk = flood.risks.find(receiver); risk != flood.risks.end())
            {
                m_ledger.TraceAt(packet, receiver, {"missed", {}, risk->second.sender});
            }
        }
    }
}

} // namespace ns3::manet6
