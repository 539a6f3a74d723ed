#include "system-battery.h"

#include "../../model/radio/battery.h"

#include "ns3/simulator.h"

#include <fstream>
#include <memory>

namespace ns3::manet6
{

namespace
{

constexpr double SECONDS_PER_HOUR = 3600;

/// Its files stay open, because the router gives up its privileges after it has started.
class Gauge
{
  public:
    explicit Gauge(const std::filesystem::path& folder)
        : m_voltage(folder / "voltage_min_design"),
          m_countsEnergy(exists(folder / "energy_full")),
          m_now(folder / (m_countsEnergy ? "energy_now" : "charge_now")),
          m_full(folder / (m_countsEnergy ? "energy_full" : "charge_full"))
    {
    }

    Charge Read()
    {
        double joulesPerUnit = SECONDS_PER_HOUR * (m_countsEnergy ? 1 : ReadMillionths(m_voltage));
        return {joulesPerUnit * ReadMillionths(m_now), joulesPerUnit * ReadMillionths(m_full)};
    }

  private:
    /// Linux gives millionths of watt-hours, ampere-hours and volts. 0 if the file cannot be read.
    static double ReadMillionths(std::ifstream& file)
    {
        int64_t value = 0;
        file.clear();
        file.seekg(0) >> value;
        return static_cast<double>(value) / 1e6;
    }

    std::ifstream m_voltage;
    bool m_countsEnergy;
    std::ifstream m_now;
    std::ifstream m_full;
};

} // namespace

void
InstallSystemBattery(const Ptr<Node>& node, const std::filesystem::path& folder)
{
    auto gauge = std::make_shared<Gauge>(folder);
    // A protocol may ask for each packet, and a reading can be slow.
    InstallBattery(node, [gauge, charge = Charge(), staleAt = Time(0)]() mutable {
        if (Simulator::Now() >= staleAt)
        {
            charge = gauge->Read();
            staleAt = Simulator::Now() + Seconds(1);
        }
        return charge;
    });
}

} // namespace ns3::manet6
