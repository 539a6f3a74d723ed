// The network namespaces of the nodes that run on this machine. The internet follows the last node.
#ifndef MANET6_TESTBED_NAMESPACES_H
#define MANET6_TESTBED_NAMESPACES_H

#include "../device/system-api.h"

#include <functional>
#include <map>
#include <optional>

namespace ns3::manet6
{

class Namespaces
{
  public:
    /**
     * Each of \p nodes gets a new namespace, apart from \p onHost, which uses that of this process.
     * \param movesOut whether this process then moves to a new namespace too
     */
    Namespaces(const std::vector<uint32_t>& nodes, std::optional<uint32_t> onHost, bool movesOut);

    bool Has(uint32_t node) const
    {
        return m_byNode.count(node) > 0;
    }

    /// If so, any change that outlives the run would be left on the user's machine.
    bool IsHost(uint32_t node) const
    {
        return m_onHost == node;
    }

    int Get(uint32_t node) const
    {
        return m_byNode.at(node);
    }

    /// Runs \p action inside the node's namespace.
    void Within(uint32_t node, const std::function<void()>& action) const;

  private:
    std::map<uint32_t, Descriptor> m_byNode;
    std::optional<uint32_t> m_onHost;
    Descriptor m_own;
};

} // namespace ns3::manet6

#endif
