// Runs one plan with one protocol. Internal: `./manet6 run` starts it.
//
//   manet6-runner PLAN.json DIR   writes the results into DIR, and the share done to stdout
//   manet6-runner --describe      prints the protocols' parameters
#include "describe.h"
#include "summary.h"

#include "ns3/boolean.h"
#include "ns3/global-value.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <chrono>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <iostream>

using namespace ns3;
using namespace ns3::manet6;

namespace
{

using Clock = std::chrono::steady_clock;

void
ScheduleProgress(const Time& duration)
{
    constexpr int STEPS = 500;
    for (int step = 1; step < STEPS; step++)
    {
        Simulator::Schedule(duration / STEPS * step, [step] {
            std::cout << static_cast<double>(step) / STEPS << std::endl;
        });
    }
}

/// From the kernel's status page: getrusage would count the parent that we were forked from.
double
PeakMegabytes()
{
    std::ifstream status("/proc/self/status");
    double kilobytes = 0;
    for (std::string word; status >> word && !(word == "VmHWM:" && status >> kilobytes);)
    {
    }
    return kilobytes / 1024;
}

Json
MeasureCost(Clock::time_point began)
{
    return {{"cpu_s", static_cast<double>(std::clock()) / CLOCKS_PER_SEC},
            {"wall_s", std::chrono::duration<double>(Clock::now() - began).count()},
            {"peak_mb", PeakMegabytes()}};
}

template <typename Write>
void
WriteFile(const std::filesystem::path& path, Write write)
{
    std::ofstream out(path);
    write(out);
    out.close();
    if (!out)
    {
        throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
    }
}

void
Run(const Json& plan, const std::filesystem::path& folder)
{
    Clock::time_point began = Clock::now();
    // The scenario alone decides, whatever ns-3's environment variables say.
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(plan.at("seed"));
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(plan.at("pcap").get<bool>()));

    Network network(plan);
    if (plan.at("pcap"))
    {
        std::filesystem::create_directory(folder / "pcap");
        network.GetRadio().EnablePcap(folder / "pcap" / "node");
    }
    Manet6Recorder recorder(network.GetLinks());
    std::deque<Flow> flows;
    for (const Json& flow : plan.at("flows"))
    {
        flows.emplace_back(flow, flows.size(), network, recorder);
    }
    ScheduleProgress(TimeOf(plan.at("duration")));
    Simulator::Stop(TimeOf(plan.at("duration")));
    Simulator::Run();

    Results results = recorder.Finish();
    Json summary = Summarize(plan, network, flows, results);
    WriteFile(folder / "packets.csv", [&](std::ostream& out) { results.WriteCsv(out); });
    summary["cost"] = MeasureCost(began);
    WriteFile(folder / "summary.json", [&](std::ostream& out) { out << summary.dump(2) << '\n'; });
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    try
    {
        std::vector<std::string> arguments(argv + 1, argv + argc);
        if (arguments.size() == 1 && arguments[0] == "--describe")
        {
            std::cout << DescribeProtocols() << '\n';
        }
        else if (arguments.size() == 2)
        {
            Run(Json::parse(std::ifstream(arguments[0])), arguments[1]);
        }
        else
        {
            std::cerr << "This program is started by ./manet6 run.\n";
            return 2;
        }
    }
    catch (const std::exception& error)
    {
        std::cerr << error.what() << '\n';
        return 1;
    }
    return 0;
}
