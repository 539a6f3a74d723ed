// The outcomes of a workload's searches: searches.csv, and its figures in summary.json.
#ifndef MANET6_RUNNER_SEARCHES_H
#define MANET6_RUNNER_SEARCHES_H

#include "plan.h"

namespace ns3::manet6
{

struct SearchRecord
{
    static constexpr const char* UNFINISHED = "in_flight";

    Time at;
    uint32_t node;
    uint32_t object;
    std::optional<uint32_t> shortestHops; ///< to the nearest provider, if there was a path to any
    std::string outcome{UNFINISHED};
    std::optional<Time> delay{};          ///< to the first result
    std::string retrieval{};              ///< its outcome; empty if there was none
    std::optional<Time> retrievalDelay{}; ///< measured from the first result
};

inline Json
Scaled(const std::optional<double>& value, double factor)
{
    return value ? Json(*value * factor) : Json();
}

/// `mean`, `p50` and `p95` in milliseconds; each is null if there are no delays.
Json DescribeDelays(std::vector<Time> delays);

void WriteSearches(const std::vector<SearchRecord>& searches, std::ostream& out);
Json SummarizeSearches(const std::vector<SearchRecord>& searches, const Results& results);

} // namespace ns3::manet6

#endif
