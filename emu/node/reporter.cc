#include "reporter.h"

#include "../../helper/scenario/gateway-choice.h"

#include "ns3/simulator.h"

#include <sys/socket.h>

namespace ns3::manet6
{

namespace
{

Report
ReportOf(Report::Kind kind, const std::string& name, uint64_t value)
{
    Report report;
    report.kind = kind;
    report.value = value;
    name.copy(report.name, sizeof report.name - 1);
    return report;
}

Report
ReportOf(Report::Kind kind, const Packet& packet)
{
    Report report = ReportOf(kind, "", packet.GetSize());
    packet.CopyData(report.headers, sizeof report.headers);
    return report;
}

Report
ReportOf(Report::Kind kind, const Ipv6Address& address)
{
    Report report = ReportOf(kind, "", sizeof(m6_addr));
    address.Serialize(report.headers);
    return report;
}

/// The fact as JSON of at most \p room bytes. Only a text can be longer, and it is shortened.
std::string
DumpWithin(Json fact, size_t room)
{
    for (;; fact.get_ref<std::string&>().pop_back())
    {
        std::string text = DumpText(fact);
        if (text.size() <= room)
        {
            return text;
        }
    }
}

} // namespace

Reporter::Reporter(int fd,
                   uint32_t node,
                   CoreHost& router,
                   HostPort& host,
                   bool isGateway,
                   RealTime& clock)
    : m_fd(fd),
      m_node(node),
      m_isGateway(isGateway),
      m_portName(host.GetName()),
      m_router(router),
      m_clock(clock)
{
    host.tap = [this](const Packet& packet, bool toHost) {
        Tell(ReportOf(toHost ? Report::TO_HOST : Report::FROM_HOST, packet));
    };
    router.ListenToDrops(
        [this](const CorePacket& packet, m6_drop_cause cause) { TellDrop(packet, cause); });
    router.GetOwner().TraceConnectWithoutContext("Event", MakeCallback(&Reporter::OnEvent, this));
    clock.Watch(fd, [] { Simulator::Stop(); });
}

// This blocks while the socket is full, since a lost report would give a wrong result.
void
Reporter::Tell(Report report, m6_span frame) const
{
    report.node = m_node;
    iovec parts[] = {{&report, sizeof report}, {const_cast<uint8_t*>(frame.bytes), frame.length}};
    msghdr message{};
    message.msg_iov = parts;
    message.msg_iovlen = std::size(parts);
    sendmsg(m_fd, &message, MSG_NOSIGNAL);
}

void
Reporter::TellQueueOf(Nic& nic)
{
    m_card = nic.GetObject<LinkMonitor>();
    nic.onQueueDrop = [this](const Packet& packet, bool hasExpired) {
        Tell(ReportOf(hasExpired ? Report::QUEUE_EXPIRED : Report::QUEUE_FULL, packet));
    };
}

void
Reporter::TellFramesOf(Nic& nic) const
{
    nic.witness = [this](m6_span frame, Nic::Passage passage, Instant at) {
        Report report = ReportOf(passage == Nic::Passage::IN    ? Report::FRAME_IN
                                 : passage == Nic::Passage::OUT ? Report::FRAME_OUT
                                                                : Report::FRAME_UNSENT,
                                 "",
                                 frame.length);
        report.at = at;
        Tell(report, frame);
    };
}

void
Reporter::OnEvent(const std::string& event, Ipv6Address subject)
{
    if (event == m6_event_name(M6_EVENT_ADDRESS_CHANGED))
    {
        Tell(ReportOf(Report::ADDRESS, subject));
    }
    else if (m_isGateway && GatewayChoice::TellsOfRoute(event) &&
             m_router.GetOwner().GetNextHop(subject))
    {
        Tell(ReportOf(Report::ROUTE, subject));
    }
}

void
Reporter::TellDrop(const CorePacket& packet, m6_drop_cause cause) const
{
    Report report = ReportOf(Report::DROPPED, *WithHeader(*packet.payload, packet.header));
    report.cause = cause;
    Tell(report);
}

void
Reporter::TellIdle(uint64_t question) const
{
    Tell(ReportOf(Report::IDLE, "", question));
}

void
Reporter::TellReady() const
{
    Tell(ReportOf(Report::READY, m_portName, 0));
}

void
Reporter::TellEnd() const
{
    for (const auto& held : m_router.GetHeldPackets())
    {
        Tell(ReportOf(Report::HELD, *held));
    }
    for (const Frame& frame : m_card ? m_card->GetQueued() : std::vector<Frame>())
    {
        Tell(ReportOf(Report::HELD, *frame.packet));
    }
    for (const auto& [name, count] : m_router.GetOwner().GetCounters())
    {
        Tell(ReportOf(Report::COUNTER, name, count));
    }
    Json facts = FactsOf(m_router.GetOwner());
    for (const auto& [name, fact] : facts.items())
    {
        std::string text = DumpWithin(fact, sizeof(Report::headers));
        Report report = ReportOf(Report::FACT, name, text.size());
        std::copy(text.begin(), text.end(), report.headers);
        Tell(report);
    }
    Tell(ReportOf(Report::MAX_LAG, "", m_clock.GetMaxLag().GetNanoSeconds()));
}

} // namespace ns3::manet6
