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

/// The slots whose probes must have been sent between two times.
int64_t
CountMissed(double from, double until)
{
    return std::max<int64_t>(static_cast<int64_t>((until - from) / PROBE_SLOT_S) - 1, 0);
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
HeardLinks::NoteBroadcast(const Probe& probe, double now)
{
    Link& link = m_links[probe.node];
    if (!link.heardAt)
    {
        link.counted = std::max<int64_t>(probe.broadcasts - 1 - CountMissed(m_start, now), 0);
    }
    link.broadcasts++;
    link.heardAt = now;
    link.number = probe.broadcasts;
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
    if (stop <= m_start || (stop < m_start + LinkRow::LONGEST && !isLast))
    {
        return;
    }
    std::string lines;
    std::string shown;
    for (auto& [from, link] : m_links)
    {
        int64_t sent =
            link.heardAt ? link.number + CountMissed(*link.heardAt, stop) - link.counted : 0;
        sent = std::max(sent, static_cast<int64_t>(link.broadcasts));
        link.counted += sent;
        if (sent == 0)
        {
            continue;
        }
        LinkRow
            row{m_start, stop, from, m_self, false, static_cast<uint64_t>(sent), link.broadcasts};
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
        link = {0, link.heardAt, link.number, link.counted, link.unicasts, {}, link.told};
    }
    m_file.Append(lines);
    Say(std::to_string(std::lround(stop)) + " s: heard" +
        (shown.empty()                 ? " nobody"
         : m_links.size() > MOST_SHOWN ? " " + std::to_string(m_links.size()) + " nodes"
                                       : shown));
    m_start = stop;
    m_isFirst = false;
}

} // namespace ns3::manet6
