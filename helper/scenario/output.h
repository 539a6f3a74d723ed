// A run's output: its progress on standard output, and at its end the result files.
#ifndef MANET6_RUNNER_OUTPUT_H
#define MANET6_RUNNER_OUTPUT_H

#include "summary.h"

#include <chrono>
#include <filesystem>
#include <fstream>

namespace ns3::manet6
{

class Output
{
  public:
    /// Opens the files at once, because a hybrid run later drops its privileges.
    Output(const Json& plan, const std::filesystem::path& folder);

    /// Reports progress, starts the trace, and stops the simulator at the plan's end. Call it
    /// after the flows are made.
    void Schedule();

    void Write(const World& world, Findings findings);
    /// Adds `cost` to the summary and writes it. A run without a recorder reports only the cost.
    void WriteCost(Json summary = {});

  private:
    Json MeasureCost() const;

    const Json& m_plan;
    std::chrono::steady_clock::time_point m_began = std::chrono::steady_clock::now();
    std::chrono::steady_clock::time_point m_reportedAt;
    std::ofstream m_packets;
    std::ofstream m_losses;
    std::ofstream m_summary;
    std::ofstream m_searches; ///< open only with a workload
    std::ofstream m_trace;    ///< open only if the plan has a `trace_limit`
};

} // namespace ns3::manet6

#endif
