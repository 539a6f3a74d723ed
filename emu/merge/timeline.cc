#include "timeline.h"

#include "clocks.h"

namespace ns3::manet6
{

namespace
{

/// No card keeps a frame for longer.
constexpr double LONGEST_QUEUEING_S = 10;
/// What a clock that is bounded from one side only is allowed.
constexpr double UNKNOWN_UNCERTAINTY_S = 0.1;
/// The least time between a cause and its effect.
constexpr double INSTANT_S = 1e-6;

/// By sender and digest, in the order of time.
using Sendings = std::map<std::pair<uint32_t, uint64_t>, std::vector<Event*>>;

std::string
NameNode(uint32_t node)
{
    return "node " + std::to_string(node);
}

/// A laptop without a log is known by the probes that others have heard from it.
void
NamePeers(Logs& logs, uint32_t nodes)
{
    std::map<std::string, uint32_t> owners;
    for (const auto& [node, log] : logs)
    {
        if (auto [owner, isNew] = owners.emplace(log.header.at("mac"), node); !isNew)
        {
            Refuse("the logs of " + NameNode(owner->second) + " and " + NameNode(node) +
                   " have the same MAC address, " + owner->first);
        }
    }
    for (const auto& [node, log] : logs)
    {
        for (const Event& event : log.events)
        {
            if (event.kind == Event::IN && event.peer && *event.peer < nodes &&
                !logs.count(*event.peer))
            {
                owners.emplace(event.mac, *event.peer);
            }
        }
    }
    for (auto& [node, log] : logs)
    {
        for (Event& event : log.events)
        {
            auto owner = owners.find(event.mac);
            if (event.kind != Event::SIGNAL)
            {
                event.peer = owner == owners.end() || owner->second == node
                                 ? std::nullopt
                                 : std::optional(owner->second);
            }
        }
    }
}

Sendings
ListSendings(Logs& logs)
{
    Sendings sendings;
    for (auto& [node, log] : logs)
    {
        for (Event& event : log.events)
        {
            if (event.kind == Event::OUT)
            {
                sendings[{node, event.digest}].push_back(&event);
            }
        }
    }
    return sendings;
}

/// A probe tells when it was sent, so a laptop without a log can still link the others' clocks.
std::vector<Clocks::Passage>
ListPassages(const Logs& logs, const Sendings& sendings)
{
    std::vector<Clocks::Passage> passages;
    for (const auto& [node, log] : logs)
    {
        for (const Event& event : log.events)
        {
            if (event.kind != Event::IN || !event.isProbe || !event.peer)
            {
                continue;
            }
            auto sent = sendings.find({*event.peer, event.digest});
            bool isLogged = sent != sendings.end();
            passages.push_back({*event.peer,
                                node,
                                isLogged ? sent->second.front()->time : event.sentAt,
                                event.time});
            auto sender = logs.find(*event.peer);
            if (sender != logs.end() && !isLogged && event.sentAt > sender->second.begin &&
                event.sentAt < sender->second.end - TOGETHER_S)
            {
                Refuse("the logs of " + NameNode(*event.peer) + " and " + NameNode(node) +
                       " are not from the same run: one has heard a probe that the other has not "
                       "sent");
            }
        }
    }
    return passages;
}

/// Of equal frames that \p node has not heard yet, the one nearest to \p time. It may be null.
Event*
FindNearest(const std::vector<Event*>& equal, uint32_t node, double time, double uncertainty)
{
    auto at = std::partition_point(equal.begin(), equal.end(), [time](const Event* sent) {
        return sent->time < time - LONGEST_QUEUEING_S;
    });
    Event* nearest = nullptr;
    for (; at != equal.end() && (*at)->time <= time + uncertainty; ++at)
    {
        if (std::count((*at)->hearers.begin(), (*at)->hearers.end(), node) == 0 &&
            (!nearest || std::abs((*at)->time - time) < std::abs(nearest->time - time)))
        {
            nearest = *at;
        }
    }
    return nearest;
}

void
MatchFrames(Logs& logs, const Sendings& sendings, const std::map<uint32_t, double>& uncertainties)
{
    for (auto& [node, log] : logs)
    {
        for (Event& event : log.events)
        {
            auto equal = event.kind == Event::IN && event.peer
                             ? sendings.find({*event.peer, event.digest})
                             : sendings.end();
            if (equal == sendings.end())
            {
                continue;
            }
            double uncertainty = uncertainties.at(node) + uncertainties.at(*event.peer);
            if (Event* sent = FindNearest(equal->second, node, event.time, uncertainty + 1e-3))
            {
                event.sending = event.before = sent;
                sent->hearers.push_back(node);
            }
        }
    }
}

/// For the packets that have come through laptops without a log.
void
MatchAcrossGaps(Logs& logs)
{
    using Key = std::tuple<uint32_t, uint32_t, bool, uint8_t>;
    auto keyOf = [](const Label& label) {
        return Key(label.flow, label.number, label.isReply, label.hopLimit);
    };
    std::map<Key, const Event*> unheard;
    for (const auto& [node, log] : logs)
    {
        for (const Event& event : log.events)
        {
            if (event.kind == Event::OUT && event.label && event.hearers.empty())
            {
                unheard.emplace(keyOf(*event.label), &event);
            }
        }
    }
    for (auto& [node, log] : logs)
    {
        for (Event& event : log.events)
        {
            if (event.kind != Event::IN || !event.label || event.sending)
            {
                continue;
            }
            // The next higher hop limit is that of the hop before the gap.
            auto sent = unheard.upper_bound(keyOf(*event.label));
            if (sent != unheard.end() &&
                sent->first <=
                    Key(event.label->flow, event.label->number, event.label->isReply, UINT8_MAX))
            {
                event.before = sent->second;
            }
        }
    }
}

/// Within the clocks' uncertainty, a frame may seem to arrive before it was sent.
void
KeepCausesFirst(Logs& logs)
{
    bool hasChanged = true;
    for (size_t round = 0; round <= 2 * logs.size() && std::exchange(hasChanged, false); round++)
    {
        for (auto& [node, log] : logs)
        {
            double earliest = 0;
            for (Event& event : log.events)
            {
                earliest = std::max(earliest, event.before ? event.before->time + INSTANT_S : 0);
                hasChanged |= event.time < earliest;
                earliest = event.time = std::max(event.time, earliest);
            }
        }
    }
}

void
PutOnCommonClock(LaptopLog& log, const Clocks& clocks, double zero)
{
    auto correct = [&](double& time) { time = clocks.ToCommon(log.node, time) - zero; };
    for (Event& event : log.events)
    {
        correct(event.time);
        bool isOn = log.switches.size() % 2 == 1;
        if (event.kind == (isOn ? Event::OFF : Event::ON))
        {
            log.switches.push_back(event.time);
        }
    }
    correct(log.start);
    correct(log.begin);
    correct(log.end);
}

/// Empty if the log covers the whole turn.
std::string
DescribeGap(const LaptopLog& log, double duration)
{
    std::string gap;
    if (log.begin > TOGETHER_S)
    {
        gap = "begins only at " + InSeconds(log.begin);
    }
    std::string why = !log.damage.empty() ? log.damage
                      : log.last.empty()  ? "the program or the laptop stopped"
                                          : log.last.value("problem", "");
    if (!why.empty() || log.end < duration - TOGETHER_S)
    {
        gap += (gap.empty() ? "" : " and ") +
               ("ends at " + InSeconds(std::min(log.end, duration))) + " (" +
               (why.empty() ? "it had started before the others" : why) + ")";
    }
    return gap.empty() ? gap : "the log of " + NameNode(log.node) + " " + gap;
}

} // namespace

Timeline::Timeline(Logs read, uint32_t nodes, double plannedDuration)
    : logs(std::move(read)),
      duration(plannedDuration)
{
    NamePeers(logs, nodes);
    Sendings sendings = ListSendings(logs);
    std::vector<uint32_t> present;
    for (const auto& [node, log] : logs)
    {
        present.push_back(node);
    }
    std::vector<uint32_t> all = present;
    for (uint32_t node = 0; node < nodes; node++)
    {
        if (logs.count(node) == 0)
        {
            all.push_back(node);
        }
    }
    Clocks estimate(all, ListPassages(logs, sendings), plannedDuration);
    double zero = 0;
    for (uint32_t node : present)
    {
        zero = std::min(zero, estimate.ToCommon(node, 0));
    }
    std::map<uint32_t, double> uncertainties;
    std::vector<std::string> clockGaps;
    for (auto& [node, log] : logs)
    {
        PutOnCommonClock(log, estimate, zero);
        // Otherwise the figures for each second would differ from the simulation's.
        duration = std::max(duration, log.start > TOGETHER_S ? log.start + plannedDuration : 0);
        uint32_t reference = estimate.GetReference(node);
        auto uncertainty = estimate.GetUncertainty(node, log.begin + zero, log.end + zero);
        uncertainties[node] = uncertainty.value_or(UNKNOWN_UNCERTAINTY_S);
        bool isCompared = reference == present.front();
        double offset = log.header.at("start_unix").get<double>() -
                        logs.at(reference).header.at("start_unix").get<double>() +
                        estimate.GetOffset(node, plannedDuration / 2);
        clocks.push_back(
            {{"node", node},
             {"offset_s", isCompared ? Json(offset) : Json()},
             {"uncertainty_ms", isCompared && uncertainty ? Json(*uncertainty * 1e3) : Json()},
             {"started_s", log.start}});
        if (!uncertainty || estimate.HasJumped(node))
        {
            clockGaps.push_back(
                "the delays to and from " + NameNode(node) + " are not reliable, since " +
                (uncertainty ? "its clock has jumped"
                             : "no logged frames link its clock with the first node's both ways"));
        }
    }
    MatchFrames(logs, sendings, uncertainties);
    MatchAcrossGaps(logs);
    KeepCausesFirst(logs);
    for (uint32_t node = 0; node < nodes; node++)
    {
        std::string gap = logs.count(node) > 0 ? DescribeGap(logs[node], duration)
                                               : NameNode(node) + " has no log";
        if (!gap.empty())
        {
            gaps.push_back(gap);
        }
    }
    gaps.insert(gaps.end(), clockGaps.begin(), clockGaps.end());
}

bool
Timeline::IsLogging(uint32_t node, double from, double until) const
{
    auto log = logs.find(node);
    return log != logs.end() && (log->second.begin <= TOGETHER_S || log->second.begin <= from) &&
           (log->second.end >= duration - TOGETHER_S || log->second.end >= until);
}

} // namespace ns3::manet6
