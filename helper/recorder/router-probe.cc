// The part of NodeProbe that listens to a manet6 router: its drops, events and routes.
#include "../../model/glue/core-host.h"
#include "node-probe.h"

namespace ns3::manet6
{

namespace
{

std::optional<m6_hop>
FindNextHop(const Router* router, const m6_addr& destination)
{
    CoreHost* host = router ? &CoreHost::Of(*router) : nullptr;
    return !host || host->GetStack().Owns(destination) ? std::nullopt
                                                       : host->FindNextHop(destination);
}

} // namespace

void
NodeProbe::OnRouterDrop(const CorePacket& packet, m6_drop_cause cause)
{
    ProfileScope scope(Part::RECORDER);
    const Packet& payload = *packet.payload;
    if (StopWatching(payload) == Ledger::NONE)
    {
        return;
    }
    // A router takes some multicasts before IP traces them as received.
    Ptr<Packet> here = payload.Copy();
    Arrive(*here, Ledger::CopyOf(payload));
    Ledger::Id copy = Ledger::CopyOf(*here);
    // The router only believes that a link broke. The link map knows the true cause.
    if (cause == M6_DROP_LINK_BREAK)
    {
        m_tables->ledger.Drop(copy, m_links.ExplainGivenUp());
    }
    else if (cause == M6_DROP_NO_ROUTE)
    {
        m_tables->ledger.Drop(copy, {Outcome::NO_ROUTE, ExplainNoRoute(packet, copy)});
    }
    else
    {
        m_tables->ledger.DropByRouter(copy, cause);
    }
}

Detail
NodeProbe::ExplainNoRoute(const CorePacket& packet, Ledger::Id copy) const
{
    // `held_at` is 0 both for a packet that was never held, and for one held since the start.
    bool isFromStart = m_tables->ledger.Get(copy).arrived.IsZero() && !packet.wasOnLink;
    int64_t waited = Simulator::Now().GetNanoSeconds() - packet.held_at;
    if (waited == 0 || (packet.held_at == 0 && !isFromStart))
    {
        return Detail::NO_ENTRY;
    }
    return waited >= CoreHost::Of(*m_router).GetParameter(M6_MAX_QUEUE_TIME) ? Detail::EXPIRED
                                                                             : Detail::GAVE_UP;
}

void
NodeProbe::OnRouterEvent(m6_event event, const m6_addr& subject)
{
    ProfileScope scope(Part::RECORDER);
    // A router may report events while it is disposed.
    if (!m_tables)
    {
        return;
    }
    if (event == M6_EVENT_ROUTE_CHANGED)
    {
        OnRouteChanged(subject);
        return;
    }
    if (event == M6_EVENT_ADDRESS_CHANGED && !m6_addr_is_unspecified(&subject) &&
        CoreHost::Of(*m_router).GetProtocol().assigns_addresses)
    {
        m_tables->directory.Assign(FromCore(subject), m_node->GetId());
        m_tables->loopWatch.Forget();
    }
    m_searches.OnRouterEvent(event, subject);
    if (m_trace)
    {
        m_trace->OnRouterEvent(event, subject);
    }
}

void
NodeProbe::OnRouteChanged(const m6_addr& destination)
{
    Tables& tables = *m_tables;
    if (m_trace &&
        (m6_addr_is_unspecified(&destination) || tables.IsTracedDestination(destination)))
    {
        m_trace->OnRouteChanged(destination, FindNextHop(m_router, destination));
    }
    auto nextNode = [&](uint32_t node) -> std::optional<uint32_t> {
        auto hop = FindNextHop(tables.routers[node], destination);
        return hop ? tables.directory.Find(*hop) : std::nullopt;
    };
    uint32_t start = m_node->GetId();
    size_t nodes = tables.routers.size();
    if (Simulator::Now() >= tables.warmup &&
        (m6_addr_is_unspecified(&destination)
             ? tables.loopWatch.IsOnDefaultCycle(start, nodes, nextNode)
             : tables.loopWatch.IsOnCycle(FromCore(destination), start, nodes, nextNode)))
    {
        tables.loops++;
    }
}

} // namespace ns3::manet6
