#include "log.h"

#include "../device/frame-digest.h"

namespace ns3::manet6
{

Log::Log(const Json& plan, const TurnClock& clock)
    : m_field(plan.at("field")),
      m_clock(clock),
      m_dissector(plan)
{
}

void
Log::Open(const std::filesystem::path& path, const Mac48Address& mac, bool isWifi)
{
    m_mac = mac;
    m_file.emplace(path);
    Write("begin",
          {{"format", LOG_FORMAT},
           {"experiment", m_field.at("experiment")},
           {"node", m_field.at("node")},
           {"turn", m_field.at("turn")},
           {"mac", ToText(mac)},
           {"wifi", isWifi},
           {"probe_bytes", m_field.at("probe_bytes")},
           {"start_unix", m_clock.GetStartUnix()}});
}

void
Log::End()
{
    Write("end");
    m_hasEnded = true;
}

void
Log::Close(Json last)
{
    m_hasEnded = false;
    Write("close", last);
    m_file.reset();
}

void
Log::Sync()
{
    if (m_file)
    {
        m_file->Sync();
    }
}

void
Log::Write(const char* event, const Json& fields, Instant at)
{
    if (m_file && (!m_hasEnded || std::string_view(event) == "held"))
    {
        Json record = {{"t", std::round(m_clock.Read(at) * 1e6) / 1e6}, {"e", event}};
        record.update(fields);
        m_file->Append(DumpText(record) + '\n');
    }
}

void
Log::WriteFrame(Report::Kind kind, m6_span frame, Instant at, const Json& fields)
{
    bool isIn = kind == Report::FRAME_IN;
    Mac48Address to = MacFrom(frame.bytes);
    Mac48Address peer = isIn ? SourceOf(frame) : to;
    // A switch or a card may pass on frames that are for others.
    if (!m_file || m_hasEnded || (isIn && !to.IsGroup() && to != m_mac))
    {
        return;
    }
    size_t bytes = frame.length - M6_ETHERNET_HEADER;
    Json all = {{isIn ? "from" : "to", peer.IsGroup() ? "all" : ToText(peer)},
                {"bytes", bytes},
                {"digest", std::to_string(DigestOf(frame))}};
    all.update(fields);
    Write(isIn ? "in" : kind == Report::FRAME_OUT ? "out" : "unsent", all, at);
    if (!to.IsGroup() && kind != Report::FRAME_UNSENT)
    {
        onUnicast(peer, !isIn, bytes);
    }
}

void
Log::NoteSent(uint32_t flow, Instant at, std::optional<Outcome> refusal)
{
    Json fields = {{"flow", flow}};
    if (refusal)
    {
        fields["refused"] = NameOf(*refusal);
    }
    Write("sent", fields, at);
}

void
Log::NoteReceived(uint32_t flow, uint32_t number)
{
    Write("received", {{"flow", flow}, {"number", number}});
}

void
Log::NoteFrame(const Report& report, m6_span frame)
{
    m6_link_payload payload{};
    if (!m6_dissect_ethernet(frame, &payload))
    {
        return;
    }
    auto [label, control] =
        report.kind == Report::FRAME_IN
            ? std::pair(m_dissector.Identify(payload.packet), std::string())
            : m_dissector.Classify(report.node, payload, MacFrom(frame.bytes).IsGroup());
    m_controlNames.insert(control);
    WriteFrame(report.kind,
               frame,
               report.at,
               label             ? Json{{"packet", DescribeLabel(*label)}}
               : control.empty() ? Json::object()
                                 : Json{{"control", control}});
}

void
Log::NoteReport(const Report& report, m6_span bytes)
{
    auto event = std::find_if(ROUTING_EVENTS.begin(), ROUTING_EVENTS.end(), [&](const auto& each) {
        return each.second == report.kind;
    });
    if (event == ROUTING_EVENTS.end())
    {
        NoteFrame(report, bytes);
    }
    else if (auto label = m_dissector.Identify(bytes))
    {
        Json fields = {{"packet", DescribeLabel(*label)}};
        if (report.kind == Report::DROPPED)
        {
            fields["cause"] = m6_drop_cause_name(report.cause);
        }
        Write(event->first.c_str(), fields, report.at);
    }
}

} // namespace ns3::manet6
