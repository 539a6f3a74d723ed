// The plan's radio.
#ifndef MANET6_RUNNER_RADIO_H
#define MANET6_RUNNER_RADIO_H

#include "plan.h"

#include "ns3/manet6-radio-helper.h"

namespace ns3::manet6
{

Manet6RadioHelper MakeRadio(const Json& plan);

/// \param measured a plan's: its "period", and "rows" in the order of MeasuredLinks::Row's fields
void InstallMeasuredLinks(const Json& measured, LinkMap& links);

/// The summary's "engine". Null if no MAC is simulated.
Json NameEngine(const Json& plan);

/// The summary's "signals": what decides the links. Null if the distance alone does.
Json DescribeSignals(const LinkMap& links);

} // namespace ns3::manet6

#endif
