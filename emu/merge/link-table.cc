#include "link-table.h"

#include "../../model/radio/lossy-link.h"
#include "../field/probe.h"

namespace ns3::manet6
{

namespace
{

/// Twice the log-likelihood ratio that a change of a link needs. Chance alone very rarely gives it.
constexpr double SIGNIFICANT = 20;
/// A frame counts only if its receiver went on listening for this long.
constexpr double ARRIVES_WITHIN_S = 0.1;
/// A link that breaks loses its unicasts and its broadcasts at slightly different times.
constexpr double LEAST_GREY_S = 2;
constexpr uint64_t LEAST_GREY_LOSSES = 3;
constexpr double SAME_CHANGE_S = 1;

using Pair = std::pair<uint32_t, uint32_t>;

/// The frames of one kind on one direction of a link.
struct Series
{
    void Add(double time, bool hasArrived)
    {
        times.push_back(time);
        arrivals.push_back(arrivals.back() + hasArrived);
    }

    size_t IndexAt(double time) const
    {
        return std::lower_bound(times.begin(), times.end(), time) - times.begin();
    }

    double LogLikelihood(size_t first, size_t end) const
    {
        auto all = static_cast<double>(end - first);
        auto arrived = static_cast<double>(arrivals[end] - arrivals[first]);
        auto term = [all](double count) { return count > 0 ? count * std::log(count / all) : 0; };
        return term(arrived) + term(all - arrived);
    }

    /// By binary segmentation.
    void FindChanges()
    {
        for (std::vector<std::pair<size_t, size_t>> open{{0, times.size()}}; !open.empty();)
        {
            auto [first, end] = open.back();
            open.pop_back();
            std::pair<double, size_t> best{LogLikelihood(first, end) + SIGNIFICANT / 2, 0};
            for (size_t cut = first + 1; cut < end; cut++)
            {
                best = std::max(best, {LogLikelihood(first, cut) + LogLikelihood(cut, end), cut});
            }
            if (size_t cut = best.second)
            {
                changes.insert(std::round((times[cut - 1] + times[cut]) * 500) / 1000);
                open.insert(open.end(), {{first, cut}, {cut, end}});
            }
        }
    }

    std::vector<double> times;
    std::vector<uint64_t> arrivals{0}; ///< among the frames before each index
    std::set<double> changes;          ///< the times at which the share has changed
};

std::set<Pair>
ListPairs(const Logs& logs)
{
    std::set<Pair> pairs;
    for (const auto& [node, log] : logs)
    {
        for (const Event& event : log.events)
        {
            if (event.sending)
            {
                pairs.insert({{*event.peer, node}, {node, *event.peer}});
            }
        }
    }
    return pairs;
}

Series
ListFrames(const LaptopLog& sender, const LaptopLog& receiver, bool isUnicast)
{
    size_t probeBytes = sender.header.at("probe_bytes");
    Series series;
    for (const Event& event : sender.events)
    {
        bool counts = isUnicast
                          ? event.peer == receiver.node && CountsAsUnicast(event.bytes, probeBytes)
                          : event.mac.empty();
        if (event.kind == Event::OUT && counts &&
            receiver.IsListening(event.time - ARRIVES_WITHIN_S, event.time + ARRIVES_WITHIN_S))
        {
            series.Add(event.time,
                       std::count(event.hearers.begin(), event.hearers.end(), receiver.node) > 0);
        }
    }
    series.FindChanges();
    return series;
}

/// By time, in dBm.
std::multimap<double, double>
ListSignals(const LaptopLog& receiver, uint32_t sender)
{
    std::multimap<double, double> signals;
    for (const Event& event : receiver.events)
    {
        if (event.kind == Event::SIGNAL && event.peer == sender)
        {
            signals.emplace(event.time, event.dbm);
        }
    }
    return signals;
}

std::optional<double>
FindMeanSignal(const std::multimap<double, double>& signals, double start, double stop)
{
    double sum = 0;
    int count = 0;
    for (auto at = signals.lower_bound(start); at != signals.lower_bound(stop); ++at, count++)
    {
        sum += at->second;
    }
    return count > 0 ? std::optional(sum / count) : std::nullopt;
}

/// A series with few frames shows no change by itself, so it takes those of the same link's others.
std::set<double>
AddChangesOfOthers(std::set<double> changes, const std::vector<const Series*>& link)
{
    for (const Series* other : link)
    {
        for (double change : other->changes)
        {
            if (changes.lower_bound(change - SAME_CHANGE_S) ==
                changes.lower_bound(change + SAME_CHANGE_S))
            {
                changes.insert(change);
            }
        }
    }
    return changes;
}

/// Each time between two changes is cut into equal intervals.
std::vector<double>
ListEdges(std::set<double> changes, double start, double stop)
{
    changes.insert(stop);
    std::vector<double> edges{start};
    for (double change : changes)
    {
        double from = edges.back();
        int parts =
            change <= stop ? static_cast<int>(std::ceil((change - from) / LinkRow::LONGEST)) : 0;
        for (int part = 1; part <= parts; part++)
        {
            edges.push_back(std::round((from + (change - from) * part / parts) * 1e3) / 1e3);
        }
    }
    return edges;
}

} // namespace

std::vector<LinkRow>
MeasureLinks(const Timeline& timeline)
{
    std::map<Pair, std::array<Series, 2>> all;
    for (auto [from, to] : ListPairs(timeline.logs))
    {
        for (bool isUnicast : {false, true})
        {
            all[{from, to}][isUnicast] =
                ListFrames(timeline.logs.at(from), timeline.logs.at(to), isUnicast);
        }
    }
    std::vector<LinkRow> rows;
    for (const auto& [pair, forth] : all)
    {
        auto [from, to] = pair;
        const std::array<Series, 2>& back = all.at({to, from});
        const LaptopLog& sender = timeline.logs.at(from);
        const LaptopLog& receiver = timeline.logs.at(to);
        double begin = std::max(sender.begin, receiver.begin);
        double end = std::min(sender.end, receiver.end);
        double start = begin <= TOGETHER_S ? 0 : std::round(begin * 1e3) / 1e3;
        double stop = end >= timeline.duration - TOGETHER_S ? timeline.duration : end;
        auto signals = ListSignals(receiver, from);
        for (bool isUnicast : {false, true})
        {
            const Series& series = forth[isUnicast];
            std::vector<double> edges = ListEdges(
                AddChangesOfOthers(series.changes, {&forth[1], &back[1], &forth[0], &back[0]}),
                start,
                stop);
            for (size_t i = 1; i < edges.size(); i++)
            {
                size_t first = series.IndexAt(edges[i - 1]);
                size_t last = series.IndexAt(edges[i]);
                if (last > first)
                {
                    rows.push_back({edges[i - 1],
                                    edges[i],
                                    from,
                                    to,
                                    isUnicast,
                                    last - first,
                                    series.arrivals[last] - series.arrivals[first],
                                    FindMeanSignal(signals, edges[i - 1], edges[i])});
                }
            }
        }
    }
    std::stable_sort(rows.begin(), rows.end(), [](const LinkRow& a, const LinkRow& b) {
        return a.start < b.start;
    });
    return rows;
}

std::vector<LinkRow>
GuessUnloggedLinks(const Timeline& timeline, const std::vector<LinkRow>& measured)
{
    std::map<Pair, std::pair<double, double>> covered;
    for (const LinkRow& row : measured)
    {
        auto& span =
            covered.try_emplace(std::minmax(row.from, row.to), row.start, row.stop).first->second;
        span = {std::min(span.first, row.start), std::max(span.second, row.stop)};
    }
    std::map<std::tuple<Pair, double, double>, uint64_t> heard;
    for (const auto& [node, log] : timeline.logs)
    {
        for (const Event& event : log.events)
        {
            if (event.kind != Event::IN || !event.isProbe || !event.peer ||
                event.bytes != Probe::BROADCAST_BYTES ||
                timeline.IsLogging(*event.peer, event.time, event.time))
            {
                continue;
            }
            Pair pair = std::minmax(node, *event.peer);
            double start = std::floor(event.time / LinkRow::LONGEST) * LinkRow::LONGEST;
            double stop = std::min(start + LinkRow::LONGEST, timeline.duration);
            if (auto span = covered.find(pair); span != covered.end())
            {
                auto [first, last] = span->second;
                event.time < first ? stop = std::min(stop, first) : start = std::max(start, last);
            }
            heard[{pair, start, stop}] += start <= event.time && event.time < stop;
        }
    }
    std::vector<LinkRow> rows;
    for (const auto& [key, count] : heard)
    {
        auto [pair, start, stop] = key;
        auto slots =
            std::max<uint64_t>(std::llround(std::max(stop - start, 0.0) / PROBE_SLOT_S), count);
        if (count > 0)
        {
            rows.push_back({start, stop, pair.first, pair.second, false, slots, count});
            rows.push_back({start, stop, pair.second, pair.first, false, slots, count});
        }
    }
    return rows;
}

Json
ListGreyLinks(const std::vector<LinkRow>& rows, double duration)
{
    struct Grey
    {
        double seconds{0};
        double broadcasts{0}; ///< the share times the seconds
        double unicasts{0};   ///< the same
        double losses{0};
    };

    std::map<Pair, std::vector<const LinkRow*>> broadcasts;
    for (const LinkRow& row : rows)
    {
        if (!row.isUnicast && row.GetShare() >= LEAST_BROADCAST_SHARE)
        {
            broadcasts[{row.from, row.to}].push_back(&row);
        }
    }
    std::map<Pair, Grey> links;
    for (const LinkRow& row : rows)
    {
        if (!row.isUnicast || row.GetShare() >= USABLE_DELIVERY)
        {
            continue;
        }
        for (const LinkRow* heard : broadcasts[{row.from, row.to}])
        {
            double seconds =
                std::max(0.0, std::min(row.stop, heard->stop) - std::max(row.start, heard->start));
            Grey& grey = links[{row.from, row.to}];
            grey.seconds += seconds;
            grey.broadcasts += seconds * heard->GetShare();
            grey.unicasts += seconds * row.GetShare();
            grey.losses +=
                seconds / (row.stop - row.start) * static_cast<double>(row.sent - row.received);
        }
    }
    Json all = Json::array();
    for (const auto& [pair, grey] : links)
    {
        if (grey.seconds >= std::min(LEAST_GREY_S, duration / 2) &&
            grey.losses + 1e-6 >= LEAST_GREY_LOSSES)
        {
            all.push_back({{"from", pair.first},
                           {"to", pair.second},
                           {"seconds", grey.seconds},
                           {"broadcast_share", grey.broadcasts / grey.seconds},
                           {"unicast_share", grey.unicasts / grey.seconds}});
        }
    }
    return all;
}

} // namespace ns3::manet6
