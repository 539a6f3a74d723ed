// This host's battery, as Linux reports it.
#ifndef MANET6_SYSTEM_BATTERY_H
#define MANET6_SYSTEM_BATTERY_H

#include "ns3/node.h"

#include <filesystem>

namespace ns3::manet6
{

/**
 * \param folder such as /sys/class/power_supply/BAT0. While it cannot be read, as when the battery
 * is taken out, the node has no battery.
 */
void InstallSystemBattery(const Ptr<Node>& node, const std::filesystem::path& folder);

} // namespace ns3::manet6

#endif
