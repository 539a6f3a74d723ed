// Estimates how the laptops' clocks differ, from the frames that they have exchanged.
//
// No frame arrives before it is sent, so each frame bounds the difference of two clocks from one
// side. Along paths of frames these bounds add up. The estimate is the middle between the closest
// bounds from both sides, and half their distance is its uncertainty. Clocks also drift, so a bound
// weakens with the time since its frame.
#ifndef MANET6_MERGE_CLOCKS_H
#define MANET6_MERGE_CLOCKS_H

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace ns3::manet6
{

class Clocks
{
  public:
    /// Two quartz clocks differ in their rates by less than this.
    static constexpr double MOST_DRIFT = 200e-6;

    /// A frame, with each time by its own laptop's clock.
    struct Passage
    {
        uint32_t sender;
        uint32_t receiver;
        double sent;
        double received;
    };

    /// The first of \p nodes has the common clock. So has the first of any group that it cannot
    /// hear.
    Clocks(const std::vector<uint32_t>& nodes,
           const std::vector<Passage>& passages,
           double duration);

    /// What the node's clock shows at this common time, less that time.
    double GetOffset(uint32_t node, double time) const;

    double ToCommon(uint32_t node, double own) const
    {
        return own - GetOffset(node, own - m_coarse.at(node));
    }

    /// The largest between two common times. Nothing if the frames bound it from one side only.
    std::optional<double> GetUncertainty(uint32_t node, double from, double until) const;

    /// The node whose clock this one's is compared with.
    uint32_t GetReference(uint32_t node) const
    {
        return m_references.at(node);
    }

    /// Whether the bounds contradict each other, as they do after a laptop has slept.
    bool HasJumped(uint32_t node) const;

  private:
    using Pair = std::pair<uint32_t, uint32_t>;

    struct Range
    {
        double least;
        double most;
    };

    void FindCoarseOffsets(const std::vector<uint32_t>& nodes,
                           const std::vector<Passage>& passages);
    std::map<Pair, std::vector<double>> BoundPairs(const std::vector<Passage>& passages) const;
    size_t StepAt(double time) const;

    size_t m_steps; ///< one for each second
    std::map<uint32_t, uint32_t> m_references;
    std::map<uint32_t, double> m_coarse;
    std::map<uint32_t, std::vector<Range>> m_ranges; ///< by node and step
};

} // namespace ns3::manet6

#endif
