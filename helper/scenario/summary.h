// The content of summary.json.
#ifndef MANET6_RUNNER_SUMMARY_H
#define MANET6_RUNNER_SUMMARY_H

#include "searches.h"
#include "world.h"

namespace ns3::manet6
{

/// What a real router's processes have used.
struct RouterCost
{
    double cpuSeconds{0};
    double peakMegabytes{0};
};

struct Findings
{
    Results results;
    std::vector<uint64_t> bytesDelivered;     ///< by flow: what the receiving application has read
    std::map<std::string, uint64_t> counters; ///< empty for ns-3's own protocols
    std::optional<Time> maxLag;               ///< of a run in real time
    std::map<uint32_t, Json> facts;           ///< by node: its router's facts at the end
    std::vector<SearchRecord> searches{};
    std::vector<double> joules{};     ///< by node: what its radio used; empty if unknown
    std::optional<Time> firstDeath{}; ///< when the first battery ran out
    /// By node: when its battery ran out. Empty if unknown.
    std::vector<std::optional<Time>> deaths{};
    /// By node: what its battery has left, if it has one. Empty if unknown.
    std::vector<std::optional<double>> joulesLeft{};
    Json ignoredDefaults = Json::object();        ///< the reason for each, by its name
    std::map<uint32_t, RouterCost> routerCosts{}; ///< by node
    std::vector<std::string> gaps{};              ///< what partial results lack, and why
    Json unplannedFlows = Json::array();          ///< real hosts' flows, as a plan would have them
    Json additions = Json::object();              ///< replaces or adds keys of the summary
};

/// Computes the figures again, with the data that only the plan and the applications have.
void CompleteFigures(const Json& plan, Findings& findings);

/// The whole summary except the cost of this process.
Json Summarize(const Json& plan, const World& world, const Findings& findings);

} // namespace ns3::manet6

#endif
