#include "baseline-searches.h"

#include "../../model/ip/frame-view.h"

namespace ns3::manet6
{

BaselineSearches::BaselineSearches(uint32_t node,
                                   Tables& tables,
                                   SearchWatch& watch,
                                   const Baseline& protocol,
                                   const Object& agent)
    : m_node(node),
      m_tables(tables),
      m_protocol(protocol),
      m_isLayer(protocol.ipProtocol != 0),
      m_watch(watch)
{
    if (m_isLayer)
    {
        TimeValue pause;
        agent.GetAttribute("MaxRequestPeriod", pause);
        m_longestPause = pause.Get();
    }
}

RouteMessage
BaselineSearches::Read(const Ipv4Header& header, const Packet& payload) const
{
    // Enough for a route error of AODV with 30 destinations, and for DSR's longest route.
    uint8_t bytes[272];
    if (header.GetProtocol() != (m_isLayer ? m_protocol.ipProtocol : PROTOCOL_UDP))
    {
        return {};
    }
    size_t length = payload.CopyData(bytes, sizeof bytes);
    size_t start = m_isLayer ? 0 : UDP_HEADER_SIZE;
    bool isMessage = length > start && (m_isLayer || ReadU16(bytes + 2) == m_protocol.udpPort);
    return isMessage ? m_protocol.readMessage(bytes + start, length - start) : RouteMessage{};
}

bool
BaselineSearches::IsOwn(const Ipv4Address& address) const
{
    return m_tables.directory.FindKnown(address) == m_node;
}

void
BaselineSearches::OnSent(const Ipv4Header& header, const Packet& payload)
{
    RouteMessage message = Read(header, payload);
    if (message.kind == RouteMessage::REQUEST && IsOwn(Ipv4Address(message.origin)))
    {
        OnRequest(Ipv4Address(message.target), message.id, header.GetTtl());
    }
    TraceErrors("error_sent", message);
}

void
BaselineSearches::OnDelivered(const Ipv4Header& header, const Packet& payload)
{
    if (m_searches.empty() && !m_tables.ledger.GetTrace().IsOn())
    {
        return;
    }
    RouteMessage message = Read(header, payload);
    if (message.kind == RouteMessage::REPLY && IsOwn(Ipv4Address(message.origin)))
    {
        End(Ipv4Address(message.target), true);
    }
    TraceErrors("error_received", message);
}

void
BaselineSearches::TraceErrors(const char* event, const RouteMessage& message) const
{
    for (uint32_t destination : message.unreachable)
    {
        m_tables.TraceRoute(m_node, ToCore(Mapped(Ipv4Address(destination))), {event});
    }
}

void
BaselineSearches::OnRequest(const Ipv4Address& target, uint32_t id, uint8_t hopLimit)
{
    auto found = m_searches.find(target);
    Search* search = found == m_searches.end() ? nullptr : &found->second;
    // DSR repeats a request with the same identifier. AODV's rings only grow.
    if (m_isLayer && (!search || search->id != id))
    {
        search = &Start(target, Simulator::Now());
    }
    else if (search && search->refilledAt && hopLimit < search->hopLimit)
    {
        Start(target, *search->refilledAt);
    }
    if (search)
    {
        search->requestedAt = Simulator::Now();
        search->id = id;
        search->hopLimit = hopLimit;
        search->refilledAt.reset();
        m_tables.TraceRoute(m_node,
                            ToCore(Mapped(target)),
                            {"request", {}, {}, std::to_string(hopLimit), "rreq"});
    }
}

void
BaselineSearches::OnDeferred(const Ipv4Address& target)
{
    if (IsOwn(target) || target.IsLocalhost())
    {
        return;
    }
    auto found = m_searches.find(target);
    if (found == m_searches.end())
    {
        Start(target, Simulator::Now()).waiting = 1;
    }
    else if (found->second.waiting++ == 0)
    {
        found->second.refilledAt = Simulator::Now();
    }
}

void
BaselineSearches::OnDropped(const Ipv4Address& target, bool hasGivenUp)
{
    if (hasGivenUp)
    {
        End(target, false);
    }
    else if (auto found = m_searches.find(target); found != m_searches.end())
    {
        found->second.waiting -= std::min(found->second.waiting, 1U);
    }
}

// The search may have failed unseen long ago: DSR's always, and AODV's once no packet waits.
void
BaselineSearches::OnRouted(const Ipv4Address& target)
{
    auto found = m_searches.find(target);
    if (found != m_searches.end() &&
        (m_isLayer ? Simulator::Now() <= found->second.requestedAt + m_longestPause
                   : found->second.waiting > 0))
    {
        End(target, true);
    }
}

BaselineSearches::Search&
BaselineSearches::Start(const Ipv4Address& target, const Time& at)
{
    m_watch.Start(Mapped(target), at);
    m_tables.TraceRoute(m_node,
                        ToCore(Mapped(target)),
                        {m6_event_name(M6_EVENT_DISCOVERY_STARTED), {}, {}, {}, {}, at});
    return m_searches[target];
}

void
BaselineSearches::End(const Ipv4Address& target, bool hasRoute)
{
    if (m_searches.erase(target) > 0)
    {
        m_watch.End(Mapped(target), hasRoute);
        m6_event event = hasRoute ? M6_EVENT_DISCOVERY_SUCCEEDED : M6_EVENT_DISCOVERY_FAILED;
        m_tables.TraceRoute(m_node, ToCore(Mapped(target)), {m6_event_name(event)});
    }
}

} // namespace ns3::manet6
