// The part of NodeProbe for ns-3's own protocols, whose packets pass through ARP or DSR.
#include "../../model/ip/frame-view.h"
#include "dsr-view.h"
#include "node-probe.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ipv4-interface.h"

namespace ns3::manet6
{

void
NodeProbe::ConnectArp(const Ptr<Ipv4L3Protocol>& ipv4)
{
    auto tap = CreateObject<NextHopTap>(ipv4->GetRoutingProtocol());
    ipv4->SetRoutingProtocol(tap);
    m_tap = PeekPointer(tap);
    Listen(ipv4, "Tx", &NodeProbe::OnIpv4Transmit);
    Listen(m_node->GetObject<ArpL3Protocol>(), "Drop", &NodeProbe::OnArpDrop);
    for (uint32_t i = 0; i < ipv4->GetNInterfaces(); i++)
    {
        if (Ptr<ArpCache> cache = ipv4->GetInterface(i)->GetArpCache())
        {
            Listen(cache, "Drop", &NodeProbe::OnArpDrop);
        }
    }
}

void
NodeProbe::ConnectDsr(const Ptr<Ipv4L3Protocol>& ipv4)
{
    for (const Baseline& baseline : BASELINES)
    {
        if (baseline.ipProtocol != 0 && ipv4->GetProtocol(baseline.ipProtocol))
        {
            m_layer = &baseline;
        }
    }
    if (!m_layer)
    {
        return;
    }
    m_dsr.emplace(*ipv4->GetProtocol(m_layer->ipProtocol), m_tables->ledger);
    for (uint8_t number : {PROTOCOL_ICMPV4, PROTOCOL_TCP, PROTOCOL_UDP})
    {
        Ptr<IpL4Protocol> transport = ipv4->GetProtocol(number);
        m_downTargets[number] = transport->GetDownTarget();
        transport->SetDownTarget(MakeCallback(&NodeProbe::SendThroughDsr, this));
    }
}

void
NodeProbe::ConnectSearches()
{
    for (const Baseline& baseline : BASELINES)
    {
        // ns-3's helpers aggregate each protocol to its node.
        TypeId type;
        Ptr<Object> agent = TypeId::LookupByNameFailSafe(baseline.typeName, &type)
                                ? m_node->GetObject<Object>(type)
                                : Ptr<Object>();
        if (TimeValue limit; agent && agent->GetAttributeFailSafe("MaxQueueTime", limit))
        {
            m_longestDeferral = limit.Get();
        }
        if (agent && baseline.readMessage)
        {
            m_baselineSearches.emplace(m_node->GetId(), *m_tables, m_searches, baseline, *agent);
        }
    }
    if (m_baselineSearches && !m_layer)
    {
        m_tap->onRouted = [this](const Ipv4Address& to) { m_baselineSearches->OnRouted(to); };
    }
}

void
NodeProbe::OnDeferred(const Ptr<const Packet>& packet)
{
    if (Ledger::Id copy = Ledger::CopyOf(*packet); copy != Ledger::NONE)
    {
        m_tables->ledger.Advance(copy, Ledger::Stage::DEFERRED);
        m_deferred[copy] = packet;
    }
    if (Ipv4Header header; m_baselineSearches && !m_layer && packet->PeekHeader(header))
    {
        m_baselineSearches->OnDeferred(header.GetDestination());
    }
}

// A full buffer drops its oldest packet when a new one comes. A timer ends a search.
void
NodeProbe::OnDropOfDeferred(const Ipv4Header& header, const Packet& payload)
{
    Ledger::Id copy = Ledger::CopyOf(payload);
    bool isOld = copy != Ledger::NONE &&
                 Simulator::Now() - m_tables->ledger.Get(copy).arrived >= m_longestDeferral;
    Detail detail = isOld                     ? Detail::EXPIRED
                    : m_tap->IsRoutingInput() ? Detail::ROUTE_BUFFER
                                              : Detail::GAVE_UP;
    if (m_baselineSearches)
    {
        m_baselineSearches->OnDropped(header.GetDestination(), detail == Detail::GAVE_UP);
    }
    Drop(payload, {Outcome::NO_ROUTE, detail});
}

void
NodeProbe::SendThroughDsr(Ptr<Packet> payload,
                          Ipv4Address source,
                          Ipv4Address destination,
                          uint8_t protocol,
                          Ptr<Ipv4Route> route)
{
    {
        ProfileScope scope(Part::RECORDER);
        Ipv4Header header;
        header.SetDestination(destination);
        header.SetProtocol(protocol);
        Ledger::Id copy = Launch(header, *payload);
        Ledger::Mark(*payload, copy);
        if (protocol == PROTOCOL_ICMPV4 && !m_layer->carriesIcmp)
        {
            Drop(*payload, {Outcome::NO_ROUTE, Detail::REJECTED});
        }
        else if (copy != Ledger::NONE)
        {
            m_dsr->Watch(copy, *payload, destination);
        }
    }
    m_downTargets.at(protocol)(payload, source, destination, protocol, route);
}

bool
NodeProbe::IsForDsr(const Ipv4Header& header) const
{
    return m_layer && header.GetProtocol() == m_layer->ipProtocol;
}

void
NodeProbe::OnSendFromDsr(const Packet& payload)
{
    NS_ABORT_MSG_UNLESS(m_dsr,
                        "manet6: install DSR on node " << m_node->GetId()
                                                       << " before making the recorder");
    if (auto destination = m_dsr->OnPassedDown(Ledger::CopyOf(payload));
        destination && m_baselineSearches)
    {
        m_baselineSearches->OnRouted(*destination);
    }
}

void
NodeProbe::OnDeliverToDsr(const Ipv4Header& header, const Packet& payload, Ledger::Id copy)
{
    uint8_t bytes[DsrView::SIZE];
    DsrView dsr(bytes, payload.CopyData(bytes, sizeof bytes));
    // ns-3's DSR ignores the TTL of data, so a scenario drops such a packet before DSR gets it.
    if (dsr.segmentsLeft > 0 && header.GetTtl() <= 1)
    {
        m_tables->ledger.Drop(copy, Outcome::HOP_LIMIT);
        return;
    }
    if (dsr.segmentsLeft > 0)
    {
        m_dsr->Watch(copy, payload);
        return;
    }
    Ledger& ledger = m_tables->ledger;
    // The destination counts the source route's size in one byte, which 62 hops overflow.
    if (dsr.optionSize > UINT8_MAX)
    {
        ledger.Drop(copy, Outcome::HOP_LIMIT);
        return;
    }
    uint32_t origin = ledger.GetOrigin(copy);
    FlowKind kind = m_tables->flows.GetKind(ledger.Get(copy).packet);
    uint8_t protocol = kind == FlowKind::TCP ? PROTOCOL_TCP : PROTOCOL_UDP;
    // A packet that DSR has salvaged may have the salvaging node's address, which TCP and checksums
    // reject. A packet that has waited may have the protocol number of another packet.
    bool needsOwnSource = protocol == PROTOCOL_TCP || Node::ChecksumEnabled();
    if (dsr.nextHeader != protocol ||
        (needsOwnSource && m_tables->directory.Find(header.GetSource()) != origin))
    {
        ledger.Drop(copy, {FindCauseOfSalvage(copy), Detail::REJECTED});
        return;
    }
    Ptr<Packet> inner = payload.Copy();
    inner->RemoveAtStart(dsr.size);
    m_tables->flows.OnDeliver({origin, m_node->GetId(), protocol, *inner}, copy);
}

Outcome
NodeProbe::FindCauseOfSalvage(Ledger::Id copy) const
{
    for (; copy != Ledger::NONE; copy = m_tables->ledger.Get(copy).parent)
    {
        if (auto failure = m_tables->ledger.Get(copy).failure)
        {
            return failure->cause;
        }
    }
    return Outcome::NO_ROUTE;
}

void
NodeProbe::OnIpv4Transmit(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
{
    if (Ledger::Id copy = Ledger::CopyOf(*packet); copy != Ledger::NONE && interface != LOOPBACK)
    {
        Advance(*packet, Ledger::Stage::ROUTING);
        // DSR asks no routing protocol, and addresses each packet to its next hop.
        Ipv4Header header;
        bool isFromDsr = m_dsr && packet->PeekHeader(header) && IsForDsr(header);
        m_resolving[copy] = {interface, isFromDsr ? header.GetDestination() : m_tap->GetNextHop()};
        if (m_tables->ledger.GetTrace().IsOn())
        {
            auto nextHop = m_tables->directory.FindKnown(m_resolving[copy].nextHop);
            m_tables->ledger.TraceCopy(copy, {"routed", {}, nextHop});
        }
    }
}

bool
NodeProbe::IsAwaitingArp(const Resolving& resolving) const
{
    Ptr<ArpCache> cache =
        m_node->GetObject<Ipv4L3Protocol>()->GetInterface(resolving.interface)->GetArpCache();
    ArpCache::Entry* entry = cache ? cache->Lookup(resolving.nextHop) : nullptr;
    return entry && entry->IsWaitReply();
}

void
NodeProbe::OnArpDrop(Ptr<const Packet> packet)
{
    Ledger::Id copy = Ledger::CopyOf(*packet);
    auto resolving = m_resolving.find(copy);
    if (resolving == m_resolving.end())
    {
        return;
    }
    auto nextHop = m_tables->directory.Find(resolving->second.nextHop);
    if (nextHop && m_tables->links->IsUsable(m_node->GetId(), *nextHop))
    {
        // Either too many packets wait for the reply, or ARP still marks a good neighbour as dead.
        m_tables->ledger.Drop(
            copy,
            {IsAwaitingArp(resolving->second) ? Outcome::QUEUE : Outcome::NO_ROUTE, Detail::ARP});
    }
    else
    {
        m_tables->ledger.Fail(copy,
                              m_links.FindFault(nextHop, packet->GetSize()),
                              {"unresolved", {}, nextHop});
    }
    m_resolving.erase(resolving);
}

} // namespace ns3::manet6
