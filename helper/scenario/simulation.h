// One plan set up in ns-3, ready for the simulator to run.
#ifndef MANET6_RUNNER_SIMULATION_H
#define MANET6_RUNNER_SIMULATION_H

#include "energy.h"
#include "output.h"
#include "traffic.h"
#include "workload.h"

#include <deque>

namespace ns3::manet6
{

class Simulation
{
  public:
    /// The plan must outlive this object.
    Simulation(const Json& plan, const std::filesystem::path& folder);

    Network& GetNetwork()
    {
        return m_network;
    }

    /// May add to the findings before they are written.
    std::function<void(Findings&)> complete;

    /// Writes the results, and destroys the simulator.
    void Finish(const std::optional<Time>& maxLag);

  private:
    void WriteFindings(const std::optional<Time>& maxLag);

    const Json& m_plan;
    Output m_output;
    Network m_network;
    std::unique_ptr<Manet6Recorder> m_recorder; ///< null in the benchmark's baseline
    std::unique_ptr<Energy> m_energy;
    std::deque<Flow> m_flows;
    std::optional<Workload> m_workload;
};

} // namespace ns3::manet6

#endif
