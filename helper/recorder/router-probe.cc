// The part of NodeProbe that listens to a manet6 router: its drops, events and routes.
#include "../../model/glue/core-host.h"
#include "loop-watch.h"
#include "node-probe.h"

namespace ns3::manet6
{

namespace
{

/// The next hop's link address if it has one, since two nodes may have had the same IP address.
std::optional<Address>
FindNextHop(const Router& router, const Ipv6Address& destination)
{
    CoreHost& host = CoreHost::Of(router);
    if (!host.GetCore() || host.GetStack().Owns(destination))
    {
        return std::nullopt;
    }
    std::optional<m6_hop> hop = host.FindNextHop(destination);
    if (!hop)
    {
        return std::nullopt;
    }
    return hop->link.length > 0
               ? FromCore(hop->link, host.GetStack().GetDevice(hop->link.iface)->GetAddress())
               : Native(FromCore(hop->addr));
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
NodeProbe::OnRouterEvent(const std::string& event, Ipv6Address subject)
{
    // A router may report events while it is disposed.
    if (!m_tables)
    {
        return;
    }
    if (CoreHost::Of(*m_router).GetProtocol().assigns_addresses &&
        event == m6_event_name(M6_EVENT_ADDRESS_CHANGED) && !subject.IsAny())
    {
        m_tables->directory.Assign(subject, m_node->GetId());
    }
    m_searches.OnRouterEvent(event, subject);
    if (m_trace)
    {
        m_trace->OnRouterEvent(event, subject);
    }
}

void
NodeProbe::OnRouteChanged(Ipv6Address destination)
{
    if (m_trace && (destination.IsAny() || m_tables->IsTracedDestination(Native(destination))))
    {
        m_trace->OnRouteChanged(destination, FindNextHop(*m_router, destination));
    }
    auto nextNode = [&](uint32_t node) -> std::optional<uint32_t> {
        const Router* router = m_tables->routers[node];
        auto hop = router ? FindNextHop(*router, destination) : std::nullopt;
        return hop ? m_tables->directory.Find(*hop) : std::nullopt;
    };
    if (Simulator::Now() >= m_tables->warmup &&
        IsOnCycle(m_node->GetId(), m_tables->links->GetNodes().GetN(), nextNode))
    {
        m_tables->loops++;
    }
}

} // namespace ns3::manet6
