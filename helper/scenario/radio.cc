#include "radio.h"

#include "../../model/radio/measured-links.h"
#include "../../model/radio/radio-truth.h"
#include "../../model/radio/signal-map.h"
#include "tracks.h"
#include "wifi.h"

#include "ns3/rng-seed-manager.h"

namespace ns3::manet6
{

namespace
{

double
FindGreatestHeight(const Json& tracks)
{
    double greatest = 0;
    for (const Json& track : tracks)
    {
        for (const Waypoint& point : WaypointsOf(track))
        {
            greatest = std::max(greatest, point.position.z);
        }
    }
    return greatest;
}

Manet6RadioHelper
MakeModel(const Json& plan)
{
    const Json& radio = plan.at("radio");
    if (radio.at("model") == "log-distance")
    {
        return Manet6RadioHelper::LogDistance({radio.at("exponent"),
                                               radio.at("reference_loss"),
                                               radio.at("tx_power"),
                                               radio.at("fading")});
    }
    if (radio.at("model") == "two-ray")
    {
        auto helper = Manet6RadioHelper::TwoRay(radio.at("range"));
        helper.SetCeiling(FindGreatestHeight(plan.at("tracks")));
        return helper;
    }
    return radio.at("model") == "disk" ? Manet6RadioHelper::Disk(radio.at("range"))
                                       : Manet6RadioHelper::Ideal(radio.value("range", 0.0));
}

} // namespace

Manet6RadioHelper
MakeRadio(const Json& plan)
{
    // Shadowing and cards come from the run number, and a testbed must have the same ones.
    RngSeedManager::SetRun(plan.at("seed"));

    const Json& radio = plan.at("radio");
    Manet6RadioHelper helper = MakeModel(plan);
    if (radio.contains("carrier_sense_range"))
    {
        helper.SetCarrierSenseRange(radio["carrier_sense_range"]);
    }
    if (radio.contains("shadowing"))
    {
        helper.SetShadowing(radio["shadowing"], radio.at("shadowing_distance"));
    }
    if (radio.contains("power_spread"))
    {
        helper.SetPowerSpread(radio["power_spread"]);
    }
    // A field run's measured links replace the scenario's radio, walls and all.
    const Json& scenario = radio.at("model") == "measured" ? radio : plan.at("scenario");
    for (const Json& wall : scenario.value("walls", Json::array()))
    {
        auto end = [&wall](const char* key) { return Vector2D(wall.at(key)[0], wall.at(key)[1]); };
        helper.AddWall(end("from"), end("to"), wall.at("loss"));
    }
    helper.SetWifi(WifiSettingsOf(radio));
    if (radio.value("engine", "ns3") == "fast")
    {
        helper.SetEngine(Manet6RadioHelper::Engine::FAST);
    }
    helper.SetCulling(TakesShortcuts(radio));
    return helper;
}

void
InstallMeasuredLinks(const Json& measured, LinkMap& links)
{
    std::vector<MeasuredLinks::Row> rows;
    for (const Json& row : measured.at("rows"))
    {
        rows.push_back({TimeOf(row.at(0)),
                        TimeOf(row.at(1)),
                        row.at(2),
                        row.at(3),
                        row.at(4),
                        row.at(5).get<double>(),
                        row.at(6).is_null() ? std::nullopt : std::optional(row[6].get<double>())});
    }
    MeasuredLinks::Install(links, rows, TimeOf(measured.at("period")));
}

Json
NameEngine(const Json& plan)
{
    const Json& radio = plan.at("radio");
    const Json& medium = plan.at("medium");
    bool isSimulated = medium == "simulation" || medium == "hybrid" || medium == "wifi";
    bool hasMac = radio.at("model") != "ideal" && radio.at("model") != "measured";
    return isSimulated && hasMac ? radio.value("engine", Json("ns3")) : Json();
}

Json
DescribeSignals(const LinkMap& links)
{
    auto truth = links.GetObject<RadioTruth>();
    if (!truth->signals || truth->signals->IsEven())
    {
        return {};
    }
    const SignalMap& signals = *truth->signals;
    Json powers = Json::array();
    for (uint32_t node = 0; node < links.GetNodes().GetN(); node++)
    {
        powers.push_back(signals.GetTxPower(node));
    }
    Json waves = Json::array();
    if (const std::optional<Shadowing>& shadowing = signals.GetShadowing())
    {
        for (const auto& [along, phase] : shadowing->GetWaves())
        {
            waves.push_back({along.x, along.y, along.z, phase});
        }
    }
    return {{"usable_dbm", truth->usableDbm},
            {"broadcast_dbm", truth->broadcastDbm},
            {"max_link_m", signals.GetLongestLink(std::min(truth->usableDbm, truth->broadcastDbm))},
            {"tx_power_dbm", powers},
            {"shadowing_waves", waves}};
}

} // namespace ns3::manet6
