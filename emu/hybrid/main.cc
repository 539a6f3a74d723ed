// A simulation in real time, some of whose nodes also route on real interfaces. Internal:
// `./manet6 run` starts it, as it does the runner, for a scenario with bridges.
#include "../../helper/scenario/simulation.h"
#include "../device/remedies.h"
#include "../node/status.h"
#include "border-guard.h"
#include "real-traffic.h"

#include "ns3/simulator.h"

#include <iomanip>

using namespace ns3;
using namespace ns3::manet6;

namespace
{

/// Null if the node has no address now.
Json
FindAddress(const Network& network, uint32_t node)
{
    auto address = network.Resolve({{"to", node}});
    return address ? Json(ToText(*address)) : Json();
}

/// That of the first bridged node, with the others and the run's own state under "hybrid".
Json
DescribeStatus(const Json& plan, const Network& network, const std::map<uint32_t, Status>& bridged)
{
    Json all = Json::array();
    for (const auto& [node, status] : bridged)
    {
        all.push_back(status.Describe());
        all.back()["node"] = node;
    }
    Json nodes = Json::array();
    for (uint32_t node = 0; node < plan.at("tracks").size(); node++)
    {
        nodes.push_back({{"id", node},
                         {"address", FindAddress(network, node)},
                         {"on", network.GetLinks()->IsOn(node)}});
    }
    Json first = all.front();
    all.erase(0);
    first["hybrid"] = {{"duration_s", plan.at("duration")},
                       {"nodes", nodes},
                       {"other_bridges", all}};
    return first;
}

void
SayBeginning(const Json& plan, const Network& network)
{
    std::time_t now = std::time(nullptr);
    Say("the run of " + plan.at("protocol").at("name").get<std::string>() + " has begun at " +
        ToText(std::put_time(std::localtime(&now), "%T")) + ", and lasts " +
        ToText(plan.at("duration").get<double>()) + " s");
    for (size_t index = 0; index < plan.at("flows").size(); index++)
    {
        const Json& flow = plan["flows"][index];
        if (flow.contains("real_from") && flow.at("to").is_number() &&
            KindOf(flow) != FlowKind::PING)
        {
            Json address = FindAddress(network, flow["to"]);
            Say("node " + flow["to"].dump() + " waits for " + flow.at("from").get<std::string>() +
                " at " + flow.at("kind").get<std::string>() + " port " +
                ToText(flow.value("port", FIRST_PORT + index)) + " of " +
                (address.is_null() ? "the address that ./manet6 status shows"
                                   : address.get<std::string>()));
        }
    }
}

void
RunHybrid(const Json& plan, const std::filesystem::path& folder)
{
    const Json& bridges = plan.at("scenario").at("bridges");
    std::vector<std::string> names;
    for (const Json& bridge : bridges)
    {
        names.push_back(bridge.at("interface"));
    }
    m6_keeper_plan keeping{};
    keeping.is_ipv4 = IsIpv4(ProtocolAt(plan, 0));
    Keeper keeper(names, keeping);
    RealTime clock;
    Simulation simulation(plan, folder);
    Network& network = simulation.GetNetwork();
    const NodeContainer& nodes = network.GetLinks()->GetNodes();

    BorderGuard guard(plan, network);
    RealTraffic traffic(plan, network);
    simulation.complete = [&traffic](Findings& findings) { traffic.AddTo(findings); };
    std::vector<Ptr<Nic>> allNics;
    std::map<uint32_t, std::vector<Ptr<Nic>>> nics;
    for (size_t i = 0; i < bridges.size(); i++)
    {
        uint32_t node = bridges[i].at("node");
        auto nic = Nic::Install(nodes.Get(node),
                                network.GetGivenAddress(node),
                                keeper.Get()->claims[i],
                                clock);
        guard.Watch(*nic, node);
        nic->onAdmit = [&traffic, node](const Packet& packet) {
            BorderGuard::MarkAsReal(packet);
            traffic.NoteEntry(packet, node);
        };
        nic->onQueueDrop = [&traffic, node](const Packet& packet, bool) {
            traffic.NoteExit(packet, node, false);
        };
        nic->onSend = [&traffic, node](const Packet& packet, bool wasSent) {
            traffic.NoteExit(packet, node, wasSent);
        };
        SayMissingRemedies(CoreHost::Of(*nodes.Get(node)->GetObject<Router>()),
                           keeper.Get()->claims[i]);
        nics[node].push_back(nic);
        allNics.push_back(nic);
    }
    network.onPower = [&nics](uint32_t node, bool on) {
        for (const Ptr<Nic>& nic : nics[node])
        {
            nic->SetPower(on);
        }
    };
    std::map<uint32_t, Status> bridged;
    for (const auto& [node, own] : nics)
    {
        Json settings = {{"protocol", ProtocolAt(plan, node)},
                         {"address", FindAddress(network, node)},
                         {"restarted", false}};
        bridged.try_emplace(node,
                            settings,
                            CoreHost::Of(*nodes.Get(node)->GetObject<Router>()),
                            own,
                            clock);
    }
    StatusSocket status(
        keeper.Get()->journal.socket_path,
        [&] { return DescribeStatus(plan, network, bridged); },
        clock);
    Simulator::ScheduleNow([&] { SayBeginning(plan, network); });

    Must(m6_privilege_drop);
    clock.Run();
    for (const Ptr<Nic>& nic : allNics)
    {
        if (const Nic::Counts& counts = nic->GetCounts();
            counts.refused + counts.overrun + counts.unsent > 0)
        {
            Say("note: " + nic->GetName() + " dropped frames: " + ToText(counts.refused) +
                " of a form that may not enter a simulation, " + ToText(counts.overrun) +
                " not read in time, " + ToText(counts.unsent) + " not sent");
        }
    }
    simulation.Finish(clock.GetMaxLag());
}

} // namespace

int
main(int argc, char* argv[])
{
    if (argc != 3)
    {
        Say("this program is started by ./manet6 run");
        return M6_BAD_INPUT;
    }
    return RunProgram([argv] { RunHybrid(Json::parse(std::ifstream(argv[1])), argv[2]); });
}
