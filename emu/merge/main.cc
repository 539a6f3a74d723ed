// Makes one turn's results from the laptops' logs. Internal: `./manet6 merge` starts it, with the
// runner's arguments. The plan's "field" has the bytes of each log's path.
#include "../../helper/scenario/output.h"
#include "link-table.h"
#include "playback.h"

#include "ns3/simulator.h"

using namespace ns3;
using namespace ns3::manet6;

namespace
{

void
WriteLinks(const std::vector<LinkRow>& rows, const std::filesystem::path& path)
{
    std::ofstream file(path);
    file << LinkRow::HEADINGS;
    for (const LinkRow& row : rows)
    {
        file << row.Format();
    }
    file.close();
    Require(static_cast<bool>(file), "write", path);
}

/// What was reachable, and why a link lost a packet, then follows from the measurement.
void
UseMeasuredLinks(Json& plan, const std::vector<LinkRow>& rows, double duration)
{
    Json all = Json::array();
    for (const LinkRow& row : rows)
    {
        // The last rows also hold for the moment by which a laptop may end later.
        double stop = row.stop >= duration - 1e-3 ? duration + 2 * TOGETHER_S : row.stop;
        all.push_back({row.start,
                       stop,
                       row.from,
                       row.to,
                       row.isUnicast,
                       row.GetShare(),
                       OrNull(row.signalDbm)});
    }
    plan["has_places"] = HasPlaces(plan);
    plan["links"] = Json::array();
    plan["measured"] = {{"period", duration + 2 * TOGETHER_S}, {"rows", all}};
    plan["radio"] = {{"model", "measured"}, {"broadcast_rate", 1}};
}

/// Each laptop has followed the plan from its own start. It cannot cut or restore a link.
void
UseLoggedTimes(Json& plan, const Timeline& timeline)
{
    auto postpone = [&](const Json& node, Json& time) {
        auto log = node.is_number() ? timeline.logs.find(node) : timeline.logs.end();
        time = time.get<double>() + (log == timeline.logs.end() ? 0 : log->second.start);
    };
    Json switches = Json::array();
    for (Json event : plan.at("events"))
    {
        if (Json node = event.value("stop", event.value("start", Json())); node.is_number())
        {
            postpone(event["at"] == 0 ? Json() : node, event["at"]);
            switches.push_back(event);
        }
    }
    plan["events"] = switches;
    if (timeline.duration > plan.at("duration"))
    {
        for (Json& flow : plan.at("flows"))
        {
            postpone(flow.at("from"), flow.at("start"));
            postpone(flow.at("from"), flow.at("stop"));
        }
    }
    plan["duration"] = timeline.duration;
}

void
Merge(Json plan, const std::filesystem::path& folder)
{
    Logs logs;
    for (const Json& path : plan.at("field").at("logs"))
    {
        auto bytes = path.get<std::vector<uint8_t>>();
        LaptopLog log =
            LaptopLog::Read(std::string(bytes.begin(), bytes.end()), plan.at("flows").size());
        logs[log.node] = std::move(log);
    }
    Timeline timeline(std::move(logs), plan.at("tracks").size(), plan.at("duration"));
    std::vector<LinkRow> rows = MeasureLinks(timeline);
    WriteLinks(rows, folder / "links.csv");
    Json field = {{"repeat", plan["field"].at("repeat")},
                  {"clocks", timeline.clocks},
                  {"grey_links", ListGreyLinks(rows, timeline.duration)}};
    for (const LinkRow& row : GuessUnloggedLinks(timeline, rows))
    {
        rows.push_back(row);
    }
    UseMeasuredLinks(plan, rows, timeline.duration);
    UseLoggedTimes(plan, timeline);

    Output output(plan, folder);
    Playback playback(plan, timeline);
    Findings findings = playback.Run();
    findings.additions["field"] = field;
    // These set the packets that are known against the whole time, or against all control packets.
    for (const char* key : {"goodput_kbps", "fairness", "routing_load"})
    {
        if (!findings.gaps.empty())
        {
            findings.additions[key] = nullptr;
        }
    }
    output.Write(playback, std::move(findings));
}

} // namespace

int
main(int argc, char* argv[])
{
    if (argc != 3)
    {
        Say("this program is started by ./manet6 merge");
        return M6_BAD_INPUT;
    }
    int status = RunProgram([argv] { Merge(Json::parse(std::ifstream(argv[1])), argv[2]); });
    Simulator::Destroy();
    return status;
}
