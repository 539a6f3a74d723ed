// Internal. The figures that follow from the packets' records.
#ifndef MANET6_FIGURES_H
#define MANET6_FIGURES_H

#include "ns3/manet6-results.h"

#include <algorithm>
#include <charconv>

namespace ns3::manet6
{

inline std::optional<double>
Ratio(uint64_t part, uint64_t whole)
{
    return whole == 0 ? std::nullopt
                      : std::optional(static_cast<double>(part) / static_cast<double>(whole));
}

/// \param sorted not empty
inline Time
NearestRank(const std::vector<Time>& sorted, size_t percent)
{
    return sorted[(sorted.size() * percent + 99) / 100 - 1];
}

/// In characters, of a whole number or a time.
constexpr size_t LONGEST_NUMBER = 24;

/// Exact to the nanosecond. \return the end of the text
inline char*
WriteSeconds(char* text, const Time& time)
{
    constexpr int64_t SECOND = 1000000000;
    char* limit = text + LONGEST_NUMBER;
    int64_t nanoseconds = time.GetNanoSeconds();
    char* point = std::to_chars(text, limit, nanoseconds / SECOND).ptr;
    // The leading 1 keeps the zeros, and gives way to the point.
    char* end = std::to_chars(point, limit, SECOND + nanoseconds % SECOND).ptr;
    *point = '.';
    return end;
}

inline std::string
FormatSeconds(const Time& time)
{
    char text[LONGEST_NUMBER + 1];
    return {text, WriteSeconds(text, time)};
}

/// In Mb/s, to a tenth.
inline std::string
FormatRate(uint64_t bitsPerSecond)
{
    uint64_t tenths = (bitsPerSecond + 50000) / 100000;
    return std::to_string(tenths / 10) + (tenths % 10 ? "." + std::to_string(tenths % 10) : "");
}

/// Time::GetSeconds has fewer correct digits.
inline double
ToSeconds(const Time& time)
{
    return static_cast<double>(time.GetNanoSeconds()) / 1e9;
}

/// Empty if there are no times.
std::optional<double> MeanSeconds(const std::vector<Time>& times);

/// What only the application knows of a flow.
struct FlowPlan
{
    Time start;
    Time stop;
    bool isIrregular;   ///< its source pauses at random
    uint64_t bytesRead; ///< by the receiver of a TCP flow, in the whole run
    bool isComplete;    ///< a TCP flow has moved all its bytes
};

/**
 * Removes the packets and discoveries of the warm-up, and computes all figures from the others.
 * It may be called again with more packets, or with the plans.
 *
 * \param results with `warmup`, `end` and `deadline`
 * \param plans by flow; empty if unknown
 */
void ComputeFigures(Results& results, const std::vector<FlowPlan>& plans = {});

/// The part of ComputeFigures that looks at each flow.
void ComputeFlowFigures(Results& results, const std::vector<FlowPlan>& plans);

/// Removes the records whose \p time is before \p warmup.
template <typename Record>
void
EraseBefore(const Time& warmup, std::vector<Record>& records, Time Record::*time)
{
    records.erase(std::remove_if(records.begin(),
                                 records.end(),
                                 [&](const Record& record) { return record.*time < warmup; }),
                  records.end());
}

} // namespace ns3::manet6

#endif
