// The CPU time and the memory of processes.
#ifndef MANET6_SCENARIO_PROCESS_COST_H
#define MANET6_SCENARIO_PROCESS_COST_H

#include <fstream>
#include <string>
#include <sys/resource.h>
#include <vector>

namespace ns3::manet6
{

inline double
CpuSecondsOf(const rusage& usage)
{
    return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

/**
 * Reads /proc, because getrusage would include the peak of the parent process before the fork.
 * \param pid 0 for this process
 */
inline double
MeasurePeakMegabytes(pid_t pid)
{
    std::ifstream status("/proc/" + (pid ? std::to_string(pid) : "self") + "/status");
    double kilobytes = 0;
    for (std::string word; status >> word && !(word == "VmHWM:" && status >> kilobytes);)
    {
    }
    return kilobytes / 1024;
}

/// Each follows its parent.
inline std::vector<pid_t>
ListDescendants(pid_t pid)
{
    std::vector<pid_t> all{pid};
    for (size_t i = 0; i < all.size(); i++)
    {
        std::string task = "/proc/" + std::to_string(all[i]) + "/task/" + std::to_string(all[i]);
        std::ifstream children(task + "/children");
        for (pid_t child = 0; children >> child;)
        {
            all.push_back(child);
        }
    }
    return {all.begin() + 1, all.end()};
}

} // namespace ns3::manet6

#endif
