// Internal. The figures that follow from the packets' records.
#ifndef MANET6_FIGURES_H
#define MANET6_FIGURES_H

#include "ns3/manet6-results.h"

namespace ns3::manet6
{

/// Fills in counts, ratios, hops, delays and each flow's figures from `results.packets`.
void ComputeFigures(Results& results);

} // namespace ns3::manet6

#endif
