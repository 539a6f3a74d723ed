// Internal. Finds the moments at which next hops form a cycle.
#ifndef MANET6_LOOP_WATCH_H
#define MANET6_LOOP_WATCH_H

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace ns3::manet6
{

/**
 * A new cycle always runs through the router whose route has just changed, so following the next
 * hops from there finds every cycle.
 *
 * A flood changes the route to its originator at every node, and each walk would cross the network.
 * So the nodes of a long walk get ranks: a ranked node has no next hop, or one of lower rank. A
 * later walk can end where the rank is below that of its start.
 */
template <typename Destination>
class LoopWatch
{
  public:
    /**
     * Call it at every change of a route. \return whether the next hops from \p start lead back
     * \param nodes their number; a longer walk is in an older cycle, which was already counted
     * \param nextNode gives a node's next hop as a std::optional<uint32_t>
     */
    template <typename NextNode>
    bool IsOnCycle(const Destination& destination, uint32_t start, size_t nodes, NextNode nextNode)
    {
        auto known = m_ranks.find(destination);
        auto rankOf = [&](uint32_t node) {
            return known == m_ranks.end() ? UNRANKED : known->second[node];
        };
        uint64_t ceiling = rankOf(start);
        std::optional<uint32_t> at =
            Walk(start, nodes, nextNode, [&](uint32_t node) { return rankOf(node) < ceiling; });

        uint64_t floor = at ? rankOf(*at) : 0;
        uint64_t step = ceiling == UNRANKED ? GAP : (ceiling - floor) / (m_walk.size() + 1);
        if (floor >= ceiling || step == 0)
        {
            m_ranks.erase(destination);
        }
        else if (known != m_ranks.end() || m_walk.size() >= LONG_WALK)
        {
            std::vector<uint64_t>& ranks =
                known != m_ranks.end() ? known->second : Add(destination, nodes);
            for (auto node = m_walk.rbegin(); node != m_walk.rend(); ++node)
            {
                ranks[*node] = floor += step;
            }
            ranks[start] = floor + step;
        }
        return at == start;
    }

    /// The same for the default route. It may change any next hop, so no rank outlasts it.
    template <typename NextNode>
    bool IsOnDefaultCycle(uint32_t start, size_t nodes, NextNode nextNode)
    {
        Forget();
        return Walk(start, nodes, nextNode, [](uint32_t) { return false; }) == start;
    }

    /// Call it when next hops may have changed without a call of IsOnCycle for their destination.
    void Forget()
    {
        m_ranks.clear();
    }

  private:
    static constexpr uint64_t UNRANKED = UINT64_MAX;
    /// Leaves room for the ranks of later detours.
    static constexpr uint64_t GAP = uint64_t{1} << 32;
    static constexpr size_t LONG_WALK = 6;
    static constexpr size_t MOST_DESTINATIONS = 64;

    /// Keeps the nodes that it passes in m_walk. \return the node at which it stops, if any
    template <typename NextNode, typename IsEnd>
    std::optional<uint32_t> Walk(uint32_t start, size_t nodes, NextNode nextNode, IsEnd isEnd)
    {
        std::optional<uint32_t> at = nextNode(start);
        for (m_walk.clear(); at && *at != start && !isEnd(*at) && m_walk.size() < nodes;
             at = nextNode(*at))
        {
            m_walk.push_back(*at);
        }
        return at;
    }

    std::vector<uint64_t>& Add(const Destination& destination, size_t nodes)
    {
        if (m_ranks.size() == MOST_DESTINATIONS)
        {
            Forget();
        }
        return m_ranks.try_emplace(destination, nodes, UNRANKED).first->second;
    }

    std::map<Destination, std::vector<uint64_t>> m_ranks; ///< by node
    std::vector<uint32_t> m_walk;
};

} // namespace ns3::manet6

#endif
