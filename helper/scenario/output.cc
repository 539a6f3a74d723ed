#include "output.h"

#include "../recorder/node-probe.h"
#include "meter.h"
#include "process-cost.h"

#include "ns3/node-list.h"
#include "ns3/simulator.h"

#include <iostream>

namespace ns3::manet6
{

namespace
{

double
CpuSeconds(int who)
{
    rusage usage{};
    getrusage(who, &usage);
    return CpuSecondsOf(usage);
}

void
RequireGood(const std::ofstream& file)
{
    if (!file)
    {
        throw std::system_error(errno, std::generic_category(), "cannot write the results");
    }
}

/// Null in a run without a recorder.
Ptr<NodeProbe>
FindProbe()
{
    return NodeList::GetNode(0)->GetObject<NodeProbe>();
}

} // namespace

Output::Output(const Json& plan, const std::filesystem::path& folder)
    : m_plan(plan),
      m_packets(folder / "packets.csv"),
      m_losses(folder / "losses.csv"),
      m_summary(folder / "summary.json")
{
    RequireGood(m_packets);
    RequireGood(m_losses);
    RequireGood(m_summary);
    if (plan.contains("sharing"))
    {
        m_searches.open(folder / "searches.csv");
        RequireGood(m_searches);
    }
    // A testbed sees too little inside its nodes, and the benchmark times a run as a study has it.
    if (plan.contains("trace_limit") && !plan.contains("bench") &&
        (plan.at("medium") == "simulation" || plan.at("medium") == "hybrid"))
    {
        m_trace.open(folder / "trace.csv");
        RequireGood(m_trace);
    }
    if (plan.at("pcap"))
    {
        std::filesystem::create_directory(folder / "pcap");
    }
}

void
Output::Schedule()
{
    constexpr int STEPS = 500;
    Time duration = TimeOf(m_plan.at("duration"));
    for (int step = 1; step < STEPS; step++)
    {
        Simulator::Schedule(duration / STEPS * step, [this, step] {
            // Each line wakes the command that shows the progress.
            auto now = std::chrono::steady_clock::now();
            if (now - m_reportedAt >= std::chrono::milliseconds(100))
            {
                m_reportedAt = now;
                std::cout << static_cast<double>(step) / STEPS << std::endl;
            }
        });
    }
    Simulator::Stop(duration);
    if (auto probe = m_trace.is_open() ? FindProbe() : Ptr<NodeProbe>())
    {
        probe->StartTrace(m_trace, m_plan.at("trace_limit"));
    }
}

Json
Output::MeasureCost() const
{
    Json cost = {
        {"cpu_s", CpuSeconds(RUSAGE_SELF) + CpuSeconds(RUSAGE_CHILDREN)},
        {"wall_s",
         std::chrono::duration<double>(std::chrono::steady_clock::now() - m_began).count()},
        {"peak_mb", MeasurePeakMegabytes(0)}};
    if (m_plan.contains("bench"))
    {
        cost.update(ReadMeter());
    }
    return cost;
}

void
Output::Write(const World& world, Findings findings)
{
    CompleteFigures(m_plan, findings);
    Json summary = Summarize(m_plan, world, findings);
    findings.results.WriteCsv(m_packets);
    m_packets.close();
    RequireGood(m_packets);
    findings.results.WriteLosses(m_losses);
    m_losses.close();
    RequireGood(m_losses);
    if (m_searches.is_open())
    {
        WriteSearches(findings.searches, m_searches);
        m_searches.close();
        RequireGood(m_searches);
    }
    if (m_trace.is_open())
    {
        FindProbe()->StopTrace();
        m_trace.close();
        RequireGood(m_trace);
    }
    WriteCost(std::move(summary));
}

void
Output::WriteCost(Json summary)
{
    summary["cost"].update(MeasureCost());
    m_summary << DumpText(summary, 2) << '\n';
    m_summary.close();
    RequireGood(m_summary);
}

} // namespace ns3::manet6
