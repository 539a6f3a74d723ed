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

std::string
InSeconds(double seconds)
{
    return ToText(std::round(seconds * 10) / 10) + " s";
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

/// Only of probes: other frames may repeat, also where their sender's log is cut off.
std::vector<Clocks::Passage>
ListPassages(const Logs& logs, const Sendings& sendings)
{
    std::vector<Clocks::Passage> passages;
    for (const auto& [node, log] : logs)
    {
        for (const Event& event : log.events)
        {
            if (event.kind != Event::IN || !event.isProbe || !event.peer ||
                logs.count(*event.peer) == 0)
            {
                continue;
            }
            const LaptopLog& sender = logs.at(*event.peer);
            if (auto sent = sendings.find({sender.node, event.digest}); sent != sendings.end())
            {
                passages.push_back({sender.node, node, sent->second.front()->time, event.time});
            }
            else if (event.sentAt > sender.begin && event.sentAt < sender.end - TOGETHER_S)
            {
                Refuse("the logs of " + NameNode(sender.node) + " and " + NameNode(node) +
                       " are not from the same run: one has heard a probe that the other has not "
                       "sent");
            }
        }
    }
    return passages;
}

/// Of equal frames, the last that was sent before the reception is taken.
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
            double latest =
                event.time + uncertainties.at(node) + uncertainties.at(*event.peer) + 1e-3;
            const std::vector<Event*>& all = equal->second;
            auto after = std::partition_point(all.begin(), all.end(), [latest](const Event* sent) {
                return sent->time <= latest;
            });
            auto sent = std::find_if(
                std::make_reverse_iterator(after),
                all.rend(),
                [&, self = node](const Event* each) {
                    return each->time < event.time - LONGEST_QUEUEING_S ||
                           std::count(each->hearers.begin(), each->hearers.end(), self) == 0;
                });
            if (sent != all.rend() && (*sent)->time >= event.time - LONGEST_QUEUEING_S)
            {
                event.sending = *sent;
                (*sent)->hearers.push_back(node);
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
                earliest = std::max(earliest, event.sending ? event.sending->time + INSTANT_S : 0);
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
    Clocks estimate(present, ListPassages(logs, sendings), plannedDuration);
    double zero = 0;
    for (uint32_t node : present)
    {
        zero = std::min(zero, estimate.ToCommon(node, 0));
    }
    std::map<uint32_t, double> uncertainties;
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
            gaps.push_back("the delays to and from " + NameNode(node) +
                           " are not reliable, since " +
                           (uncertainty ? "its clock has jumped" : "its frames went one way only"));
        }
    }
    MatchFrames(logs, sendings, uncertainties);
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
}

bool
Timeline::IsLogging(uint32_t node, double from, double until) const
{
    auto log = logs.find(node);
    return log != logs.end() && (log->second.begin <= TOGETHER_S || log->second.begin <= from) &&
           (log->second.end >= duration - TOGETHER_S || log->second.end >= until);
}

} // namespace ns3::manet6
