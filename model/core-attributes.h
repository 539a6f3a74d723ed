// Internal. Turns the core's parameter declarations into ns-3 attributes.
#ifndef MANET6_CORE_ATTRIBUTES_H
#define MANET6_CORE_ATTRIBUTES_H

#include "core-api.h"

#include "ns3/type-id.h"

namespace ns3::manet6
{

/// \param tid of a class derived from Router that runs \p protocol
TypeId AddCoreAttributes(TypeId tid, const m6_protocol& protocol, m6_preset preset);

} // namespace ns3::manet6

#endif
