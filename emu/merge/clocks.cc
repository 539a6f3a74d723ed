#include "clocks.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

namespace ns3::manet6
{

namespace
{

/// The logs' times are rounded, and a step covers a whole second.
constexpr double CONTRADICTION_S = 1e-3;

} // namespace

Clocks::Clocks(const std::vector<uint32_t>& nodes,
               const std::vector<Passage>& passages,
               double duration)
    : m_steps(static_cast<size_t>(std::ceil(duration)) + 1)
{
    FindCoarseOffsets(nodes, passages);
    std::map<Pair, std::vector<double>> bounds = BoundPairs(passages);
    for (uint32_t node : nodes)
    {
        double limit = GetReference(node) == node ? 0 : INFINITY;
        m_ranges[node].assign(m_steps, {-limit, limit});
    }
    // The algorithm of Bellman and Ford, from both sides.
    bool hasChanged = true;
    for (size_t round = 1; round < nodes.size() && std::exchange(hasChanged, false); round++)
    {
        for (const auto& [pair, bound] : bounds)
        {
            auto [sender, receiver] = pair;
            for (size_t step = 0; step < m_steps; step++)
            {
                Range& from = m_ranges[sender][step];
                Range& to = m_ranges[receiver][step];
                if (GetReference(receiver) != receiver && from.most + bound[step] < to.most)
                {
                    to.most = from.most + bound[step];
                    hasChanged = true;
                }
                if (GetReference(sender) != sender && to.least - bound[step] > from.least)
                {
                    from.least = to.least - bound[step];
                    hasChanged = true;
                }
            }
        }
    }
}

// These are right to within the time that a frame takes, which is enough to find a frame's step.
void
Clocks::FindCoarseOffsets(const std::vector<uint32_t>& nodes, const std::vector<Passage>& passages)
{
    std::map<Pair, double> least;
    for (const Passage& each : passages)
    {
        double& known = least.try_emplace({each.sender, each.receiver}, INFINITY).first->second;
        known = std::min(known, each.received - each.sent);
    }
    for (uint32_t first : nodes)
    {
        std::deque<uint32_t> next;
        auto reach = [&](uint32_t node, double offset) {
            if (m_coarse.emplace(node, offset).second)
            {
                m_references[node] = first;
                next.push_back(node);
            }
        };
        for (reach(first, 0); !next.empty(); next.pop_front())
        {
            uint32_t node = next.front();
            for (const auto& [pair, difference] : least)
            {
                // With frames both ways, their times cancel out.
                auto back = least.find({pair.second, pair.first});
                double offset = back == least.end() ? difference : (difference - back->second) / 2;
                if (pair.first == node || pair.second == node)
                {
                    pair.first == node ? reach(pair.second, m_coarse[node] + offset)
                                       : reach(pair.first, m_coarse[node] - offset);
                }
            }
        }
    }
}

/// For each step, the most by which the receiver's offset can exceed the sender's.
std::map<Clocks::Pair, std::vector<double>>
Clocks::BoundPairs(const std::vector<Passage>& passages) const
{
    std::map<Pair, std::vector<double>> bounds;
    for (const Passage& each : passages)
    {
        auto& bound =
            bounds.try_emplace({each.sender, each.receiver}, m_steps, INFINITY).first->second;
        double time = each.sent - m_coarse.at(each.sender);
        size_t step = StepAt(std::round(time));
        double age = std::abs(time - static_cast<double>(step));
        bound[step] = std::min(bound[step], each.received - each.sent + MOST_DRIFT * age);
    }
    for (auto& [pair, bound] : bounds)
    {
        for (size_t step = 1; step < m_steps; step++)
        {
            bound[step] = std::min(bound[step], bound[step - 1] + MOST_DRIFT);
        }
        for (size_t step = m_steps - 1; step > 0; step--)
        {
            bound[step - 1] = std::min(bound[step - 1], bound[step] + MOST_DRIFT);
        }
    }
    return bounds;
}

size_t
Clocks::StepAt(double time) const
{
    return static_cast<size_t>(std::clamp(time, 0.0, static_cast<double>(m_steps - 1)));
}

double
Clocks::GetOffset(uint32_t node, double time) const
{
    auto estimate = [&](size_t step) {
        auto [least, most] = m_ranges.at(node)[step];
        return std::isfinite(most - least) ? (least + most) / 2 : m_coarse.at(node);
    };
    size_t step = StepAt(time);
    double share = std::clamp(time - static_cast<double>(step), 0.0, 1.0);
    return estimate(step) +
           share * (estimate(StepAt(static_cast<double>(step + 1))) - estimate(step));
}

std::optional<double>
Clocks::GetUncertainty(uint32_t node, double from, double until) const
{
    double widest = 0;
    for (size_t step = StepAt(from); step <= StepAt(std::ceil(until)); step++)
    {
        auto [least, most] = m_ranges.at(node)[step];
        widest = std::max(widest, std::abs(most - least) / 2);
    }
    return std::isfinite(widest) ? std::optional(widest) : std::nullopt;
}

bool
Clocks::HasJumped(uint32_t node) const
{
    const std::vector<Range>& ranges = m_ranges.at(node);
    return std::any_of(ranges.begin(), ranges.end(), [](const Range& range) {
        return range.least > range.most + CONTRADICTION_S;
    });
}

} // namespace ns3::manet6
