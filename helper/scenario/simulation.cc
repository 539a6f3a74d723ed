#include "simulation.h"

#include "../../model/support/profile-scope.h"
#include "cck-shortcut.h"
#include "meter.h"
#include "ns3-defaults.h"
#include "peers.h"
#include "two-heap-scheduler.h"

#include "ns3/boolean.h"
#include "ns3/global-value.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3::manet6
{

namespace
{

/// Sets ns-3's global values from the plan, which overrides ns-3's environment variables.
const Json&
SetGlobals(const Json& plan)
{
    // Until its resolution is final, ns-3 keeps a list of all times.
    Time::SetResolution(Time::NS);
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(plan.at("seed"));
    // Captures need checksums, but not if those would change the protocol's results.
    bool capturesChecksums = plan.at("pcap") && !BreaksChecksums(ProtocolAt(plan, 0));
    GlobalValue::Bind("ChecksumEnabled",
                      BooleanValue(capturesChecksums || plan.at("medium") == "hybrid"));
    if (plan.contains("bench"))
    {
        StartSampling();
    }
    if (TakesShortcut(plan, "cck"))
    {
        EnableCckShortcut();
    }
    if (TakesShortcut(plan, "scheduler"))
    {
        // Every scheduler gives the same order, and ns-3's default is the slowest.
        GlobalValue::Bind("SchedulerType", TypeIdValue(TwoHeapScheduler::GetTypeId()));
    }
    return plan;
}

} // namespace

Simulation::Simulation(const Json& plan, const std::filesystem::path& folder)
    : m_plan(plan),
      m_output(plan, folder),
      m_network(SetGlobals(plan))
{
    if (plan.value("bench", "") != "unrecorded")
    {
        ProfileScope scope(Part::RECORDER);
        m_recorder = std::make_unique<Manet6Recorder>(m_network.GetLinks());
        m_recorder->SetWarmup(TimeOf(plan.at("scenario").at("warmup")));
    }
    // After the recorder, which replaces any earlier listener of an ideal device.
    m_energy = std::make_unique<Energy>(plan, m_network);
    if (plan.value("bench", "") == "recorded")
    {
        CountFrames(m_network.GetDevices());
    }
    if (plan.at("pcap"))
    {
        m_network.GetRadio().EnablePcap(folder / "pcap" / "node");
    }
    for (const Json& flow : plan.at("flows"))
    {
        m_flows.emplace_back(flow, m_flows.size(), m_network, m_recorder.get());
    }
    if (plan.contains("sharing"))
    {
        m_workload.emplace(plan["sharing"], m_network.GetLinks());
    }
    m_output.Schedule();
}

void
Simulation::Finish(const std::optional<Time>& maxLag)
{
    if (m_recorder)
    {
        WriteFindings(maxLag);
    }
    else
    {
        m_output.WriteCost();
    }
    PreparePeersForDestroy(m_network.GetDevices());
    Simulator::Destroy();
}

void
Simulation::WriteFindings(const std::optional<Time>& maxLag)
{
    ProfileScope scope(Part::RECORDER);
    Findings findings{m_recorder->Finish(),
                      {},
                      m_network.SumCounters(),
                      maxLag,
                      m_network.CollectFacts()};
    for (const Flow& flow : m_flows)
    {
        flow.AddTo(findings);
    }
    m_energy->AddTo(findings);
    findings.ignoredDefaults = ReportIgnoredDefaults(m_plan);
    if (m_workload)
    {
        findings.searches = m_workload->GetSearches();
    }
    if (complete)
    {
        complete(findings);
    }
    m_output.Write(m_network, std::move(findings));
}

} // namespace ns3::manet6
