#include "world.h"

#include "track-mobility.h"

namespace ns3::manet6
{

namespace
{

Manet6RadioHelper
MakeRadio(const Json& radio)
{
    auto helper = radio.at("model") == "disk"    ? Manet6RadioHelper::Disk(radio.at("range"))
                  : radio.at("model") == "ideal" ? Manet6RadioHelper::Ideal(radio.at("range"))
                                                 : Manet6RadioHelper::LogDistance({
                                                       radio.at("exponent"),
                                                       radio.at("reference_loss"),
                                                       radio.at("tx_power"),
                                                       radio.at("fading"),
                                                   });
    helper.SetRates(radio.at("data_rate"), radio.at("broadcast_rate"));
    return helper;
}

} // namespace

World::World(const Json& plan)
    : m_radio(MakeRadio(plan.at("radio")))
{
    for (const Json& track : plan.at("tracks"))
    {
        std::vector<Waypoint> points;
        for (const Json& point : track)
        {
            points.emplace_back(TimeOf(point.at(0)), Vector(point.at(1), point.at(2), 0));
        }
        m_nodes.Create(1);
        m_nodes.Get(m_nodes.GetN() - 1)->AggregateObject(CreateObject<TrackMobility>(points));
    }
    m_devices = m_radio.Install(m_nodes);
    for (const Json& event : plan.at("events"))
    {
        Simulator::Schedule(TimeOf(event.at("at")), [this, event] { Apply(event); });
    }
}

Ipv6Address
World::Ipv6Of(uint32_t node)
{
    uint8_t bytes[16] = {0xfd};
    Ipv4Address(node + 1).Serialize(bytes + 12);
    return {bytes};
}

std::string
World::GetAddressText(uint32_t node) const
{
    return ToText(Ipv6Of(node));
}

void
World::Apply(const Json& event)
{
    if (event.contains("cut"))
    {
        GetLinks()->Cut(event["cut"].at(0), event["cut"].at(1));
    }
    else if (event.contains("mute"))
    {
        GetLinks()->Mute(event["mute"].at(0), event["mute"].at(1));
    }
    else if (event.contains("restore"))
    {
        GetLinks()->Restore(event["restore"].at(0), event["restore"].at(1));
    }
    else if (event.contains("stop"))
    {
        SetPower(event["stop"], false);
    }
    else
    {
        // Starting a node that runs is a reboot too.
        SetPower(event.at("start"), false);
        SetPower(event.at("start"), true);
    }
}

void
World::SetPower(uint32_t node, bool on)
{
    if (GetLinks()->IsOn(node) != on)
    {
        GetLinks()->SetPower(node, on);
        OnPower(node, on);
    }
}

} // namespace ns3::manet6
