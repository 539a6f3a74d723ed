// Internal. A node's battery, as ns-3's energy sources present it.
#ifndef MANET6_BATTERY_H
#define MANET6_BATTERY_H

#include "ns3/node.h"

#include <functional>

namespace ns3::manet6
{

/// In joules.
struct Charge
{
    double remaining{0};
    double capacity{0};
};

/// The sum of the node's energy sources, whoever installed them. All zeros if it has none.
Charge ChargeOf(const Node& node);

/// Gives a node without energy sources one whose state comes from \p read.
void InstallBattery(const Ptr<Node>& node, std::function<Charge()> read);

} // namespace ns3::manet6

#endif
