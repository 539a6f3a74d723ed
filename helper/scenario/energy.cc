#include "energy.h"

#include "../../model/radio/ideal-net-device.h"
#include "../../model/support/lambda-event.h"
#include "radio-meter.h"

#include "ns3/wifi-net-device.h"

namespace ns3::manet6
{

Energy::Energy(const Json& plan, World& world)
{
    const Json& energy = plan.at("energy");
    if (energy.is_null())
    {
        return;
    }
    Watts watts{energy.at("transmit_watts"), energy.at("receive_watts"), energy.at("idle_watts")};
    const Json& batteries = energy.at("batteries");
    for (uint32_t node = 0; node < world.GetDevices().GetN(); node++)
    {
        bool hasBattery = node < batteries.size() && !batteries[node].is_null();
        auto meter = std::make_shared<RadioMeter>(
            watts,
            hasBattery ? std::optional(batteries[node].get<double>()) : std::nullopt,
            [&world, node] { world.StopForGood(node); });
        Ptr<NetDevice> device = world.GetDevices().Get(node);
        if (auto ideal = DynamicCast<IdealNetDevice>(device))
        {
            ideal->onAir = [this, &world, node, earlier = ideal->onAir](const Frame& frame,
                                                                        const Time& duration) {
                if (earlier)
                {
                    earlier(frame, duration);
                }
                OnIdealFrame(*world.GetLinks(), node, duration);
            };
        }
        else if (auto fast = DynamicCast<FastNetDevice>(device))
        {
            meter->Follow(*fast);
        }
        else
        {
            meter->ListenTo(*DynamicCast<WifiNetDevice>(device)->GetPhy());
        }
        if (hasBattery)
        {
            InstallBattery(device->GetNode(),
                           [meter] { return meter->GetCharge().value_or(Charge()); });
        }
        m_meters.push_back(meter);
    }
    world.beforePower = [this](uint32_t node, bool on) { m_meters.at(node)->SetPower(on); };
    m_joulesInWarmup.resize(m_meters.size());
    RunAfter(TimeOf(plan.at("scenario").value("warmup", 0.0)), [this] {
        for (size_t node = 0; node < m_meters.size(); node++)
        {
            m_joulesInWarmup[node] = m_meters[node]->GetJoules();
        }
    });
}

void
Energy::OnIdealFrame(const LinkMap& links, uint32_t sender, const Time& duration) const
{
    m_meters[sender]->OnTransmit(duration);
    for (uint32_t listener : links.GetListeners(sender))
    {
        m_meters[listener]->OnSignal(duration);
    }
}

void
Energy::AddTo(Findings& findings) const
{
    for (size_t node = 0; node < m_meters.size(); node++)
    {
        RadioMeter& meter = *m_meters[node];
        std::optional<Charge> charge = meter.GetCharge();
        std::optional<Time> death = meter.GetDeath();
        findings.joules.push_back(meter.GetJoules() - m_joulesInWarmup[node]);
        findings.joulesLeft.push_back(charge ? std::optional(charge->remaining) : std::nullopt);
        findings.deaths.push_back(death);
        if (death)
        {
            findings.firstDeath = Min(*death, findings.firstDeath.value_or(*death));
        }
    }
}

} // namespace ns3::manet6
