// A scenario's [ns3] section: defaults of ns-3's attributes.
#ifndef MANET6_RUNNER_NS3_DEFAULTS_H
#define MANET6_RUNNER_NS3_DEFAULTS_H

#include "plan.h"

namespace ns3::manet6
{

/// Each attribute by its full name: whether its default "can_be_set", its "kind" and its "form".
Json ListNs3Defaults();

/// Whether ns-3 takes this value for a listed attribute. For some bad values, ns-3 aborts.
bool IsValidNs3Default(const std::string& name, const std::string& text);

/// Call it before the run makes any object. \return \p plan
const Json& SetNs3Defaults(const Json& plan);

/**
 * After the run, warns of each default that no object took, or that was replaced in all of them.
 * \return the reason for each, by its name
 */
Json ReportIgnoredDefaults(const Json& plan);

} // namespace ns3::manet6

#endif
