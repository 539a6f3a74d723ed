// The plan's radio.
#ifndef MANET6_RUNNER_RADIO_H
#define MANET6_RUNNER_RADIO_H

#include "plan.h"

#include "ns3/manet6-radio-helper.h"

namespace ns3::manet6
{

Manet6RadioHelper MakeRadio(const Json& plan);

} // namespace ns3::manet6

#endif
