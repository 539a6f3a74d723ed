// The content of summary.json.
#ifndef MANET6_RUNNER_SUMMARY_H
#define MANET6_RUNNER_SUMMARY_H

#include "traffic.h"

#include <deque>

namespace ns3::manet6
{

/// All of it but `cost`.
Json Summarize(const Json& plan,
               const Network& network,
               const std::deque<Flow>& flows,
               const Results& results);

} // namespace ns3::manet6

#endif
