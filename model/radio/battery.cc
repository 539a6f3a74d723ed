#include "battery.h"

#include "ns3/energy-source-container.h"

#include <algorithm>

// From ns-3.42 on the energy classes are in this namespace.
namespace ns3::energy
{
}

namespace ns3::manet6
{

namespace
{

using namespace energy;

class ReportedBattery : public EnergySource
{
  public:
    explicit ReportedBattery(std::function<Charge()> read)
        : m_read(std::move(read))
    {
    }

    /// No device model draws a current from it.
    double GetSupplyVoltage() const override
    {
        return 0;
    }

    double GetInitialEnergy() const override
    {
        return m_read().capacity;
    }

    double GetRemainingEnergy() override
    {
        return m_read().remaining;
    }

    double GetEnergyFraction() override
    {
        Charge charge = m_read();
        return charge.capacity > 0 ? charge.remaining / charge.capacity : 0;
    }

    /// Each reading is up to date.
    void UpdateEnergySource() override
    {
    }

  private:
    std::function<Charge()> m_read;
};

} // namespace

Charge
ChargeOf(const Node& node)
{
    Charge sum;
    auto sources = node.GetObject<EnergySourceContainer>();
    for (uint32_t i = 0; sources && i < sources->GetN(); i++)
    {
        sum.remaining += sources->Get(i)->GetRemainingEnergy();
        sum.capacity += sources->Get(i)->GetInitialEnergy();
    }
    // ns-3's sources can fall below 0, and a harvester can fill them beyond their first charge.
    sum.remaining = std::max(0.0, std::min(sum.remaining, sum.capacity));
    return sum;
}

void
InstallBattery(const Ptr<Node>& node, std::function<Charge()> read)
{
    auto sources = CreateObject<EnergySourceContainer>();
    sources->Add(CreateObject<ReportedBattery>(std::move(read)));
    node->AggregateObject(sources);
}

} // namespace ns3::manet6
