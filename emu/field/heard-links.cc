#include "heard-links.h"

#include "log-format.h"

namespace ns3::manet6
{

namespace
{

/// More neighbours would not fit on the screen.
constexpr size_t MOST_SHOWN = 8;

std::string
InPercent(const LinkRow& row)
{
    return std::to_string(std::lround(100 * row.GetShare())) + '%';
}

} // namespace

HeardLinks::HeardLinks(const std::filesystem::path& path, uint32_t self, double start)
    : m_file(path),
      m_self(self),
      m_start(std::floor(start / PROBE_SLOT_S) * PROBE_SLOT_S),
      m_isFirst(m_start == 0)
{
    m_file.Append(LinkRow::HEADINGS);
}

void
HeardLinks::NoteBroadcast(const Probe& probe)
{
    Link& link = m_links[probe.node];
    link.broadcasts++;
    if (auto count = probe.unicastsTo.find(m_self); count != probe.unicastsTo.end())
    {
        link.told = {count->second, link.unicasts};
    }
}

void
HeardLinks::NoteUnicast(uint32_t from)
{
    m_links[from].unicasts++;
}

void
HeardLinks::NoteSignal(uint32_t from, double dbm)
{
    m_links[from].signalSum += dbm;
    m_links[from].signals++;
}

void
HeardLinks::Tick(double now, bool isLast)
{
    double stop = std::min(std::round(now * 1e3) / 1e3, m_start + LinkRow::LONGEST);
    auto slots = static_cast<uint64_t>(std::llround(std::max(stop - m_start, 0.0) / PROBE_SLOT_S));
    if (slots == 0 || (stop < m_start + LinkRow::LONGEST && !isLast))
    {
        return;
    }
    std::string lines;
    std::string shown;
    for (auto& [from, link] : m_links)
    {
        // A probe at the edge of an interval may fall into the next.
        LinkRow row{m_start,
                    stop,
                    from,
                    m_self,
                    false,
                    std::max(slots, link.broadcasts),
                    link.broadcasts};
        row.signalDbm = link.signals ? std::optional(link.signalSum / link.signals) : std::nullopt;
        lines += row.Format();
        shown += (shown.empty() ? " " : "; ") + ("node " + std::to_string(from)) + ": broadcasts " +
                 InPercent(row);
        std::optional<Counts> before = m_isFirst ? Counts() : link.toldBefore;
        if (before && link.told && link.told->sent > before->sent)
        {
            row.isUnicast = true;
            row.sent = link.told->sent - before->sent;
            row.received = std::min(row.sent, link.told->received - before->received);
            lines += row.Format();
            shown += ", unicasts " + InPercent(row);
        }
        link = {0, link.unicasts, {}, link.told};
    }
    m_file.Append(lines);
    Say(std::to_string(std::lround(stop)) + " s: heard" +
        (m_links.empty()               ? " nobody"
         : m_links.size() > MOST_SHOWN ? " " + std::to_string(m_links.size()) + " nodes"
                                       : shown));
    m_start = stop;
    m_isFirst = false;
}

} // namespace ns3::manet6
