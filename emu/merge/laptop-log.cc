#include "laptop-log.h"

#include <fstream>

namespace ns3::manet6
{

namespace
{

/// No run is longer, so a time beyond it is damage.
constexpr double LONGEST_S = 2e6;

m6_drop_cause
ReadDropCause(const std::string& name)
{
    for (int cause = 0; cause < M6_DROP_CAUSE_COUNT; cause++)
    {
        if (name == m6_drop_cause_name(static_cast<m6_drop_cause>(cause)))
        {
            return static_cast<m6_drop_cause>(cause);
        }
    }
    throw std::invalid_argument(name);
}

Outcome
ReadOutcome(const std::string& name)
{
    const auto* found = std::find(OUTCOME_NAMES.begin() + 1, OUTCOME_NAMES.end(), name);
    if (found == OUTCOME_NAMES.end())
    {
        throw std::invalid_argument(name);
    }
    return static_cast<Outcome>(found - OUTCOME_NAMES.begin());
}

void
ReadFrame(const Json& record, Event& event)
{
    event.mac = record.at(event.kind == Event::IN ? "from" : "to");
    event.mac = event.mac == "all" ? "" : event.mac;
    event.digest = std::stoull(record.at("digest").get<std::string>());
    event.bytes = record.at("bytes");
    event.control = record.value("control", "");
    event.isProbe = record.contains("probe");
    if (event.isProbe && event.kind == Event::IN)
    {
        event.peer = record["probe"].get<uint32_t>();
        event.sentAt = record.at("sent_s");
    }
}

/// Nothing for a record that is no event of the run. Throws if it is damaged.
std::optional<Event>
ReadEvent(const Json& record, size_t flows)
{
    static const std::map<std::string, Event::Kind> kinds = {{"sent", Event::SENT},
                                                             {"received", Event::RECEIVED},
                                                             {"out", Event::OUT},
                                                             {"unsent", Event::UNSENT},
                                                             {"in", Event::IN},
                                                             {"signal", Event::SIGNAL},
                                                             {"on", Event::ON},
                                                             {"off", Event::OFF}};
    std::string name = record.at("e");
    if (kinds.count(name) + ROUTING_EVENTS.count(name) == 0)
    {
        return std::nullopt;
    }
    Event event;
    event.kind = kinds.count(name) > 0 ? kinds.at(name) : Event::ROUTING;
    event.time = record.at("t");
    if (event.kind == Event::ROUTING || record.contains("packet"))
    {
        event.label = ReadLabel(record.at("packet"));
    }
    if (event.kind == Event::SENT || event.kind == Event::RECEIVED)
    {
        event.label = Label{record.at("flow"), record.value("number", 0U)};
        event.refusal = record.contains("refused") ? std::optional(ReadOutcome(record["refused"]))
                                                   : std::nullopt;
    }
    else if (event.kind == Event::ROUTING)
    {
        event.routing = ROUTING_EVENTS.at(name);
        event.cause = record.contains("cause") ? ReadDropCause(record["cause"]) : m6_drop_cause{};
    }
    else if (event.kind == Event::SIGNAL)
    {
        event.peer = record.at("node").get<uint32_t>();
        event.dbm = record.at("dbm");
    }
    else if (event.kind != Event::ON && event.kind != Event::OFF)
    {
        ReadFrame(record, event);
    }
    if (event.label && event.label->flow >= flows)
    {
        throw std::out_of_range("flow");
    }
    return event;
}

void
Add(const Json& record, size_t flows, LaptopLog& log, bool& hasEnded)
{
    double time = record.at("t");
    if (!(std::abs(time) < LONGEST_S))
    {
        throw std::out_of_range("t");
    }
    if (auto event = ReadEvent(record, flows))
    {
        log.events.push_back(std::move(*event));
    }
    log.end = hasEnded ? log.end : std::max(log.end, time);
    hasEnded |= record["e"] == "end";
    if (record["e"] == "alive")
    {
        log.bytesRead = record.at("bytes_read").get<std::map<std::string, uint64_t>>();
    }
    if (record["e"] == "close")
    {
        log.last = record;
    }
}

} // namespace

LaptopLog
LaptopLog::Read(const std::filesystem::path& path, size_t flows)
{
    std::ifstream file(path);
    std::string line;
    Require(static_cast<bool>(std::getline(file, line)), "read", path);
    LaptopLog log;
    log.header = Json::parse(line);
    log.node = log.header.at("node");
    log.begin = log.end = log.header.at("t");
    bool hasEnded = false;
    for (size_t number = 2; std::getline(file, line); number++)
    {
        try
        {
            if (line.find_first_not_of(" \t\r") != std::string::npos)
            {
                Add(Json::parse(line), flows, log, hasEnded);
            }
        }
        catch (const std::exception&)
        {
            log.damage =
                "its line " + std::to_string(number) + (file.eof() ? " is cut off" : " is damaged");
            break;
        }
    }
    // The router's reports reach the log a little later than the flows' records.
    std::stable_sort(log.events.begin(), log.events.end(), [](const Event& a, const Event& b) {
        return a.time < b.time;
    });
    return log;
}

bool
LaptopLog::IsListening(double from, double until) const
{
    auto after = std::upper_bound(switches.begin(), switches.end(), from);
    return (after - switches.begin()) % 2 == 1 && until <= (after == switches.end() ? end : *after);
}

} // namespace ns3::manet6
