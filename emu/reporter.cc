#include "reporter.h"

#include "../model/core-packet.h"

#include "ns3/simulator.h"

#include <sys/socket.h>

namespace ns3::manet6
{

Reporter::Reporter(int fd, uint32_t node, CoreHost& router, HostPort& host, RealTime& clock)
    : m_fd(fd),
      m_node(node),
      m_router(router),
      m_clock(clock)
{
    host.tap = [this](const Packet& packet, bool toHost) {
        Tell(toHost ? Report::TO_HOST : Report::FROM_HOST, "", packet.GetSize(), &packet);
    };
    router.GetOwner().TraceConnectWithoutContext("Drop", MakeCallback(&Reporter::OnDrop, this));
    clock.Watch(fd, [] { Simulator::Stop(); });
}

// It waits for room, since a lost report would be a wrong result.
void
Reporter::Tell(Report::Kind kind,
               const std::string& name,
               uint64_t value,
               const Packet* packet) const
{
    Report report;
    report.node = m_node;
    report.kind = kind;
    report.value = value;
    name.copy(report.name, sizeof report.name - 1);
    if (packet)
    {
        packet->CopyData(report.headers, sizeof report.headers);
    }
    send(m_fd, &report, sizeof report, MSG_NOSIGNAL);
}

void
Reporter::TellPacket(Report::Kind kind,
                     const Ipv6Header& header,
                     const Packet& payload,
                     const std::string& name) const
{
    Ptr<Packet> whole = payload.Copy();
    whole->AddHeader(header);
    Tell(kind, name, whole->GetSize(), PeekPointer(whole));
}

void
Reporter::OnDrop(const Ipv6Header& header, Ptr<const Packet> payload, const std::string& cause)
{
    TellPacket(Report::DROPPED, header, *payload, cause);
}

void
Reporter::TellReady() const
{
    Tell(Report::READY, "", 0);
}

void
Reporter::TellEnd() const
{
    for (const m6_packet* at = m6_router_held(m_router.GetCore()); at; at = at->next)
    {
        const auto* held = static_cast<const CorePacket*>(at);
        TellPacket(Report::HELD, held->header, *held->payload);
    }
    for (const auto& [name, count] : m_router.GetOwner().GetCounters())
    {
        Tell(Report::COUNTER, name, count);
    }
    Tell(Report::MAX_LAG, "", m_clock.GetMaxLag().GetNanoSeconds());
}

} // namespace ns3::manet6
