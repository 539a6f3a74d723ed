#include "playback.h"

#include "ns3/simulator.h"

namespace ns3::manet6
{

namespace
{

/// A packet that was sent this shortly before a log ends may have arrived after it.
constexpr double ARRIVES_WITHIN_S = 1;
/// Twenty probes and more are sent over a link in this time.
constexpr double SILENCE_S = 2;

} // namespace

Playback::Playback(const Json& plan, const Timeline& timeline)
    : World(plan),
      m_plan(plan),
      m_timeline(timeline),
      m_tracker(plan, GetLinks()),
      m_ledger(m_tracker.GetTables()->ledger)
{
    for (const auto& [node, log] : timeline.logs)
    {
        for (const Event& event : log.events)
        {
            if (event.sending)
            {
                m_crossings[std::minmax(node, *event.peer)].insert(event.sending->time);
            }
        }
    }
}

bool
Playback::IsSilent(uint32_t a, uint32_t b, double now) const
{
    auto found = m_crossings.find(std::minmax(a, b));
    double from = std::min(now, m_timeline.duration - SILENCE_S / 2);
    return found == m_crossings.end() ||
           found->second.lower_bound(from) == found->second.lower_bound(from + SILENCE_S);
}

Mac48Address
Playback::GetMac(uint32_t node) const
{
    auto log = m_timeline.logs.find(node);
    return log == m_timeline.logs.end()
               ? Mac48Address()
               : Mac48Address(log->second.header.at("mac").get<std::string>().c_str());
}

void
Playback::PlayOut(uint32_t node, const Event& event)
{
    m_tracker.NoteControl(event.control, event.bytes);
    Ledger::Id copy = event.label ? m_tracker.NoteLeaving(node, *event.label) : Ledger::NONE;
    if (copy == Ledger::NONE)
    {
        return;
    }
    m_copies[&event] = copy;
    m_tracker.NoteOnAir(copy, event.bytes);
    if (event.mac.empty() || !event.hearers.empty())
    {
        return;
    }
    if (event.peer && !m_timeline.IsLogging(*event.peer, event.time, event.time + ARRIVES_WITHIN_S))
    {
        m_ledger.Drop(m_tracker.NoteArrival(copy, *event.peer, *event.label),
                      {Outcome::OTHER, Detail::UNLOGGED});
    }
    else if (event.peer && event.time > m_timeline.logs.at(*event.peer).end - 0.01)
    {
        m_ledger.MarkWaiting(copy, Detail::TRAVELLING);
    }
    else if (event.peer && GetLinks()->IsOn(*event.peer) && IsSilent(node, *event.peer, event.time))
    {
        // A row of the links may reach a little beyond a break.
        m_ledger.Fail(copy, {Outcome::LINK_BREAK, Detail::OUT_OF_RANGE});
    }
    else
    {
        m_tracker.NoteFailure(copy, event.peer, event.bytes);
    }
}

void
Playback::PlayIn(uint32_t node, const Event& event)
{
    if (!event.label || !event.peer)
    {
        return;
    }
    if (event.sending)
    {
        if (auto sent = m_copies.find(event.sending); sent != m_copies.end())
        {
            m_tracker.NoteArrival(sent->second, node, *event.label);
        }
        return;
    }
    // Its sender did not log it, and it may have come by way of others that have no log.
    if (auto handedTo = event.before ? event.before->peer : std::nullopt;
        handedTo && handedTo != event.peer)
    {
        m_tracker.NoteArrival(m_tracker.NoteLeaving(*handedTo, *event.label),
                              *event.peer,
                              *event.label);
    }
    if (event.label->isReply && m_tracker.NoteLeaving(*event.peer, *event.label) == Ledger::NONE)
    {
        m_tracker.NoteRouting(Report::FROM_HOST, *event.peer, *event.label, {});
    }
    m_tracker.NoteArrival(m_tracker.NoteLeaving(*event.peer, *event.label), node, *event.label);
}

void
Playback::Play(uint32_t node, const Event& event)
{
    if (event.kind == Event::SENT)
    {
        m_tracker.NoteSent(event.label->flow, {}, event.refusal);
    }
    else if (event.kind == Event::RECEIVED)
    {
        m_tracker.NoteReceived(event.label->flow, event.label->number);
    }
    else if (event.kind == Event::ROUTING)
    {
        m_tracker.NoteRouting(event.routing, node, *event.label, event.cause);
    }
    else if (event.kind == Event::OUT)
    {
        PlayOut(node, event);
    }
    else if (event.kind == Event::IN)
    {
        PlayIn(node, event);
    }
    else if (event.kind == Event::UNSENT && event.label)
    {
        if (Ledger::Id copy = m_tracker.NoteLeaving(node, *event.label); copy != Ledger::NONE)
        {
            m_ledger.Drop(copy, {Outcome::QUEUE, Detail::FULL});
        }
    }
}

bool
Playback::IsKnown(const PacketRecord& packet, const FlowRecord& flow) const
{
    double sent = packet.sent.GetSeconds();
    auto isLogging = [&](uint32_t node) {
        return m_timeline.IsLogging(node, sent, sent + ARRIVES_WITHIN_S);
    };
    auto knows = [&](uint32_t end) {
        return GetLinks()->IsInternet(end)
                   ? std::all_of(GetGateways().begin(), GetGateways().end(), isLogging)
                   : isLogging(end);
    };
    // The source of a ping sees its reply.
    return (flow.kind == FlowKind::UDP || knows(flow.from)) &&
           (flow.kind == FlowKind::PING || knows(packet.receiver.value_or(flow.to)));
}

void
Playback::AddLastRecords(Findings& findings) const
{
    findings.bytesDelivered.resize(m_plan.at("flows").size());
    findings.maxLag = Time(0);
    for (const auto& [node, log] : m_timeline.logs)
    {
        for (size_t flow = 0; flow < findings.bytesDelivered.size(); flow++)
        {
            findings.bytesDelivered[flow] += log.bytesRead.value(std::to_string(flow), uint64_t{0});
        }
        Json counters = log.last.value("counters", Json::object());
        for (const auto& [name, count] : counters.items())
        {
            findings.counters[name] += count.get<uint64_t>();
        }
        findings.facts[node] = log.last.value("facts", Json::object());
        findings.maxLag = Max(*findings.maxLag, TimeOf(log.last.value("max_lag_s", 0.0)));
        if (log.last.contains("cpu_s"))
        {
            findings.routerCosts[node] = {log.last["cpu_s"], log.last.at("peak_mb")};
        }
    }
}

Findings
Playback::Run()
{
    std::vector<std::pair<uint32_t, const Event*>> held;
    for (const auto& [node, log] : m_timeline.logs)
    {
        for (const Event& event : log.events)
        {
            if (event.time > log.end && event.routing == Report::HELD)
            {
                held.emplace_back(node, &event);
                continue;
            }
            Simulator::Schedule(TimeOf(event.time), [this, at = node, &event] { Play(at, event); });
        }
    }
    // Laptops that have started together may still end a moment apart.
    double end = m_timeline.duration;
    for (const auto& [node, log] : m_timeline.logs)
    {
        end = std::max(end, log.end);
    }
    Simulator::Stop(TimeOf(end));
    Simulator::Run();
    m_tracker.End();
    for (auto [node, event] : held)
    {
        Play(node, *event);
    }

    Findings findings;
    findings.results = m_tracker.Finish();
    findings.gaps = m_timeline.gaps;
    std::vector<PacketRecord>& packets = findings.results.packets;
    auto unknown = std::remove_if(packets.begin(), packets.end(), [&](const PacketRecord& packet) {
        return !IsKnown(packet, findings.results.flows.at(packet.flow));
    });
    if (unknown != packets.end())
    {
        findings.gaps.push_back(std::to_string(packets.end() - unknown) +
                                " packets are left out, since no log shows whether they arrived");
    }
    packets.erase(unknown, packets.end());
    AddLastRecords(findings);
    return findings;
}

} // namespace ns3::manet6
