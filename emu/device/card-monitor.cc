#include "card-monitor.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::manet6
{

CardMonitor::CardMonitor(Descriptor reports)
    : m_reports(std::move(reports))
{
}

void
CardMonitor::DoDispose()
{
    m_pending.clear();
    NicMonitor::DoDispose();
}

void
CardMonitor::NoteSent(const Frame& frame, uint64_t digest)
{
    m_pending.push_back({frame, digest, Now()});
}

bool
CardMonitor::Read()
{
    for (CardReport report;;)
    {
        if (ssize_t length = recv(m_reports, &report, sizeof report, MSG_DONTWAIT);
            length != sizeof report)
        {
            return length != 0;
        }
        if (report.kind == CardReport::SIGNAL)
        {
            m_signals[MacFrom(report.mac)] = report.dbm;
        }
        else if (report.kind == CardReport::QUESTION)
        {
            onQuestion(report.digest);
        }
        else
        {
            Settle(report);
        }
    }
}

void
CardMonitor::Settle(const CardReport& report)
{
    auto found = std::find_if(m_pending.begin(), m_pending.end(), [&](const Pending& each) {
        return each.digest == report.digest;
    });
    std::optional<Frame> frame;
    if (found != m_pending.end())
    {
        frame = found->frame;
        m_pending.erase(found);
    }
    if (report.kind == CardReport::ACKED)
    {
        Tell(&LinkListener::acked, Address(MacFrom(report.mac)));
    }
    else if (frame && report.kind != CardReport::GONE)
    {
        Tell(report.kind == CardReport::FAILED ? &LinkListener::failed : &LinkListener::returned,
             *frame);
    }
    NoteFinished(report.kind == CardReport::ACKED);
}

size_t
CardMonitor::CountAwaited(const Time& since) const
{
    return std::count_if(m_pending.begin(), m_pending.end(), [&](const Pending& each) {
        return each.at > since;
    });
}

std::optional<double>
CardMonitor::GetSignal(const Address& from) const
{
    auto found = m_signals.find(Mac48Address::ConvertFrom(from));
    return found == m_signals.end() ? std::nullopt : std::optional<double>(found->second);
}

} // namespace ns3::manet6
