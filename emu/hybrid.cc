// A simulation in real time, some of whose nodes also route on real interfaces. Internal:
// `./manet6 run` starts it, as it does the runner, for a scenario with bridges.
#include "../examples/runner/simulation.h"
#include "nic.h"

#include "ns3/simulator.h"

#include <set>

using namespace ns3;
using namespace ns3::manet6;

namespace
{

bool
MayEnter(const m6_ipv6_parts& packet, const std::set<Ipv6Address>& simulated)
{
    Ipv6Address source = Ipv6Address::Deserialize(packet.source);
    Ipv6Address destination = Ipv6Address::Deserialize(packet.dest);
    // What is for nobody beyond the link goes to the core alone, which trusts nothing.
    if (!IsRoutable(destination))
    {
        return true;
    }
    if (simulated.count(destination) > 0)
    {
        return m6_border_may_arrive(&packet) &&
               (IsRoutable(source) || (source.IsLinkLocal() && packet.protocol == PROTOCOL_UDP));
    }
    return m6_border_may_cross(&packet);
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
    Keeper keeper(names);
    RealTime clock;
    Simulation simulation(plan, folder);
    Network& network = simulation.GetNetwork();
    const NodeContainer& nodes = network.GetLinks()->GetNodes();

    std::set<Ipv6Address> simulated;
    for (uint32_t node = 0; node < nodes.GetN(); node++)
    {
        simulated.insert(World::Ipv6Of(node));
    }
    for (uint32_t gateway : network.GetGateways())
    {
        simulated.insert({UplinkAddressOf(gateway), INTERNET_ADDRESS});
    }
    std::multimap<uint32_t, Ptr<Nic>> nics;
    for (size_t i = 0; i < bridges.size(); i++)
    {
        uint32_t node = bridges[i].at("node");
        auto nic = Nic::Install(nodes.Get(node),
                                {World::Ipv6Of(node), Ipv6Prefix(64)},
                                keeper.Get()->claims[i],
                                clock);
        nic->filter = [&simulated](const m6_ipv6_parts& packet) {
            return MayEnter(packet, simulated);
        };
        nics.emplace(node, nic);
    }
    network.onPower = [&nics](uint32_t node, bool on) {
        for (auto [at, end] = nics.equal_range(node); at != end; ++at)
        {
            at->second->SetPower(on);
        }
    };

    Must(m6_privilege_drop);
    clock.Run();
    for (const auto& [node, nic] : nics)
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
