#include "settings.h"

#include "../device/cell.h"
#include "shared-track.h"
#include "system-battery.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/global-value.h"
#include "ns3/rng-seed-manager.h"

#include <random>

namespace ns3::manet6
{

namespace
{

Ptr<MobilityModel>
MakeMobility(const Json& settings)
{
    if (settings.contains("track_fd"))
    {
        return SharedTrack::Follow(settings["track_fd"]);
    }
    if (!settings.contains("position"))
    {
        return nullptr;
    }
    const Json& at = settings["position"];
    auto fixed = CreateObject<ConstantPositionMobilityModel>();
    fixed->SetPosition(Vector(at.at(0), at.at(1), at.size() > 2 ? at[2].get<double>() : 0));
    return fixed;
}

/// The router draws the numbers that Network::AssignStreams gives it in a simulation.
void
AssignSimulatedStreams(const Ptr<Node>& node, const Json& streams)
{
    auto router = node->GetObject<Router>();
    int64_t ofStack = InternetStackHelper().AssignStreams(node, 0);
    int64_t ofRouter = router->AssignStreams(0);
    router->AssignStreams(streams.at("first").get<int64_t>() +
                          streams.at("nodes").get<int64_t>() * ofStack +
                          streams.at("node").get<int64_t>() * ofRouter);
}

} // namespace

void
CheckProtocol(const Json& settings)
{
    const Json& protocol = settings.at("protocol");
    std::string name = protocol.at("name");
    const m6_protocol* table = nullptr;
    try
    {
        table = FindTable(protocol);
    }
    catch (const std::invalid_argument& error)
    {
        Refuse("cannot load " + name + ": " + error.what());
    }
    if (!table)
    {
        Refuse(name + " cannot route on a real interface");
    }
    if ((table->needs & M6_NEEDS_POSITION) && !settings.contains("position") &&
        !settings.contains("track_fd"))
    {
        Refuse(name + " needs this node's position; give it with --position X,Y");
    }
}

m6_keeper_plan
KeeperPlanOf(const Json& settings)
{
    m6_keeper_plan plan{};
    plan.cell = CellOf(settings);
    plan.cell.broadcast_rate =
        std::lround(10 * settings.at("protocol").at("parameters").value("BroadcastRate", 0.0));
    plan.uplink = settings.contains("uplink")
                      ? settings["uplink"].get_ref<const std::string&>().c_str()
                      : nullptr;
    plan.is_ipv4 = IsIpv4(settings["protocol"]);
    plan.has_nat64 = settings.value("nat64", false);
    return plan;
}

std::optional<Ipv6InterfaceAddress>
AddressOf(const Json& settings)
{
    if (!settings.contains("address"))
    {
        return std::nullopt;
    }
    return Ipv6InterfaceAddress(ParseAddress(settings["address"]),
                                Ipv6Prefix(settings.at("prefix_length").get<uint8_t>()));
}

Ptr<Node>
MakeNode(const Json& settings)
{
    // Routers with the same seed would choose the same jitter, and their frames would collide.
    bool isSeeded = settings.contains("streams") && !settings.at("restarted");
    RngSeedManager::SetRun(isSeeded ? settings["streams"].at("seed").get<uint64_t>()
                                    : std::random_device()());
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));
    auto node = CreateObject<Node>();
    if (Ptr<MobilityModel> mobility = MakeMobility(settings))
    {
        node->AggregateObject(mobility);
    }
    if (settings.value("battery", Json()).is_string())
    {
        InstallSystemBattery(node, settings["battery"].get<std::string>());
    }
    MakeStack(settings.at("protocol")).Install(node);
    if (isSeeded)
    {
        AssignSimulatedStreams(node, settings["streams"]);
    }
    return node;
}

} // namespace ns3::manet6
