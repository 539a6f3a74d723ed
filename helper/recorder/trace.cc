#include "trace.h"

#include "../../model/support/number-tag.h"
#include "figures.h"

#include <array>
#include <cmath>
#include <utility>

namespace ns3::manet6
{

namespace
{

constexpr size_t BLOCK_BYTES = 32768;

struct FrameTag : NumberTag<FrameTag>
{
    static constexpr const char* NAME = "ns3::manet6::FrameTag";
};

/// Writes a line's short fields, each with its comma, into a buffer that is large enough.
class FieldWriter
{
  public:
    FieldWriter& Add(std::string_view text)
    {
        m_end = std::copy(text.begin(), text.end(), m_end);
        return *this;
    }

    FieldWriter& Add(uint64_t number)
    {
        m_end = std::to_chars(m_end, m_end + LONGEST_NUMBER, number).ptr;
        return *this;
    }

    FieldWriter& Add(const Time& time)
    {
        m_end = WriteSeconds(m_end, time);
        return *this;
    }

    template <typename Value>
    FieldWriter& Add(const std::optional<Value>& value)
    {
        return value ? Add(*value) : *this;
    }

    void EndField()
    {
        *m_end++ = ',';
    }

    std::string_view GetText() const
    {
        return {m_text.data(), static_cast<size_t>(m_end - m_text.data())};
    }

  private:
    std::array<char, 12 * LONGEST_NUMBER> m_text;
    char* m_end{m_text.data()};
};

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
        *m_out << std::exchange(m_text, {}) << ",," << FormatSeconds(Simulator::Now())
               << ",,end,,,,," << reason << '\n';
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
    FieldWriter fields;
    auto addNode = [&](uint32_t id) {
        m_links->IsInternet(id) ? fields.Add("internet") : fields.Add(uint64_t{id});
    };
    if (subject)
    {
        fields.Add(uint64_t{subject->flow}).EndField();
        fields.Add(subject->isAttempt ? "syn" : "").Add(subject->seq).EndField();
    }
    fields.Add(subject ? "" : ",,").Add(line.at).EndField();
    addNode(node);
    fields.EndField();
    fields.Add(line.event).EndField();
    fields.Add(subject ? subject->copy : std::nullopt).EndField();
    fields.Add(line.frame).EndField();
    if (line.peer)
    {
        addNode(*line.peer);
    }
    fields.EndField();

    size_t before = m_text.size();
    m_text.append(fields.GetText()).append(line.value).push_back(',');
    m_text.append(line.detail).push_back('\n');
    m_bytesLeft -= static_cast<int64_t>(m_text.size() - before);
    if (m_text.size() >= BLOCK_BYTES)
    {
        *m_out << m_text;
        m_text.clear();
    }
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
    int64_t tenths = std::llround(10 * m_links->GetDistance(node, *peer));
    return std::to_string(tenths / 10) + '.' + std::to_string(tenths % 10);
}

std::string
Trace::NameNode(uint32_t node) const
{
    return m_links->IsInternet(node) ? "internet" : std::to_string(node);
}

} // namespace ns3::manet6
