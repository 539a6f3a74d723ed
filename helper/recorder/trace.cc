#include "trace.h"

#include "../../model/support/number-tag.h"
#include "figures.h"

#include "ns3/mobility-model.h"
#include "ns3/node-list.h"

#include <cmath>

namespace ns3::manet6
{

namespace
{

struct FrameTag : NumberTag<FrameTag>
{
    static constexpr const char* NAME = "ns3::manet6::FrameTag";
};

std::string
FormatNumber(const std::optional<uint64_t>& number)
{
    return number ? std::to_string(*number) : "";
}

} // namespace

void
Trace::Start(std::ostream& out, uint64_t limit)
{
    m_out = &out;
    m_bytesLeft = static_cast<int64_t>(limit);
    out << "flow,seq,time_s,node,event,copy,frame,peer,value,detail\n";
}

void
Trace::Stop(const char* reason)
{
    if (m_out)
    {
        *m_out << ",," << FormatSeconds(Simulator::Now()) << ",,end,,,,," << reason << '\n';
        m_out = nullptr;
    }
}

void
Trace::Write(uint32_t node, const TraceLine& line, const std::optional<Subject>& subject)
{
    if (!m_out)
    {
        return;
    }
    auto add = [this](std::string_view field) { m_text.append(field).push_back(','); };
    m_text.clear();
    add(subject ? std::to_string(subject->flow) : "");
    add(subject ? (subject->isAttempt ? "syn" : "") + std::to_string(subject->seq) : "");
    add(FormatSeconds(line.at));
    add(NameNode(node));
    add(line.event);
    add(subject ? FormatNumber(subject->copy) : "");
    add(FormatNumber(line.frame));
    add(line.peer ? NameNode(*line.peer) : "");
    add(line.value);
    m_text.append(line.detail).push_back('\n');
    *m_out << m_text;
    m_bytesLeft -= static_cast<int64_t>(m_text.size());
    if (m_bytesLeft <= 0)
    {
        Stop("limit");
    }
}

uint64_t
Trace::NumberFrame(const Packet& packet)
{
    FrameTag tag;
    tag.value = m_frames;
    // As in Ledger::Mark, the tag must travel with this very packet.
    const_cast<Packet&>(packet).ReplacePacketTag(tag);
    return m_frames++;
}

std::optional<uint64_t>
Trace::FrameOf(const Packet& packet)
{
    FrameTag tag;
    return packet.PeekPacketTag(tag) ? std::optional(tag.value) : std::nullopt;
}

std::string
Trace::FormatDistance(uint32_t node, std::optional<uint32_t> peer) const
{
    if (!peer || m_links->HasTopology() || m_links->IsInternet(node) || m_links->IsInternet(*peer))
    {
        return "";
    }
    auto place = [](uint32_t id) { return NodeList::GetNode(id)->GetObject<MobilityModel>(); };
    int64_t tenths = std::llround(10 * place(node)->GetDistanceFrom(place(*peer)));
    return std::to_string(tenths / 10) + '.' + std::to_string(tenths % 10);
}

std::string
Trace::NameNode(uint32_t node) const
{
    return m_links->IsInternet(node) ? "internet" : std::to_string(node);
}

} // namespace ns3::manet6
