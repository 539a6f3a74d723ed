#include "system-battery.h"

#include "../../model/radio/battery.h"

#include "ns3/simulator.h"

#include <fstream>

namespace ns3::manet6
{

namespace
{

constexpr double SECONDS_PER_HOUR = 3600;

/// Linux gives millionths of watt-hours, ampere-hours and volts. 0 if the file cannot be read.
double
ReadMillionths(const std::filesystem::path& file)
{
    int64_t value = 0;
    std::ifstream(file) >> value;
    return static_cast<double>(value) / 1e6;
}

Charge
ReadCharge(const std::filesystem::path& folder)
{
    if (double wattHours = ReadMillionths(folder / "energy_full"); wattHours > 0)
    {
        return {SECONDS_PER_HOUR * ReadMillionths(folder / "energy_now"),
                SECONDS_PER_HOUR * wattHours};
    }
    double joulesPerAmpereHour = SECONDS_PER_HOUR * ReadMillionths(folder / "voltage_min_design");
    return {joulesPerAmpereHour * ReadMillionths(folder / "charge_now"),
            joulesPerAmpereHour * ReadMillionths(folder / "charge_full")};
}

} // namespace

void
InstallSystemBattery(const Ptr<Node>& node, const std::filesystem::path& folder)
{
    // A protocol may ask for each packet, and a reading can be slow.
    InstallBattery(node, [folder, charge = Charge(), staleAt = Time(0)]() mutable {
        if (Simulator::Now() >= staleAt)
        {
            charge = ReadCharge(folder);
            staleAt = Simulator::Now() + Seconds(1);
        }
        return charge;
    });
}

} // namespace ns3::manet6
