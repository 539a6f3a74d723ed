#include "namespaces.h"

#include <fcntl.h>
#include <sched.h>

namespace ns3::manet6
{

namespace
{

Descriptor
OpenCurrent()
{
    Descriptor current(open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC));
    Require(current >= 0, "open", "the network namespace");
    return current;
}

Descriptor
EnterNew()
{
    Descriptor entered(m6_namespace_enter_new());
    Require(entered >= 0, "make", "a network namespace");
    return entered;
}

void
Enter(int space)
{
    Require(setns(space, CLONE_NEWNET) == 0, "enter", "a network namespace");
}

} // namespace

Namespaces::Namespaces(const std::vector<uint32_t>& nodes,
                       std::optional<uint32_t> onHost,
                       bool movesOut)
    : m_onHost(onHost),
      m_own(movesOut ? EnterNew() : OpenCurrent())
{
    for (uint32_t node : nodes)
    {
        m_byNode[node] = IsHost(node) ? OpenCurrent() : EnterNew();
        Enter(m_own);
    }
}

void
Namespaces::Within(uint32_t node, const std::function<void()>& action) const
{
    Enter(Get(node));
    try
    {
        action();
    }
    catch (...)
    {
        Enter(m_own);
        throw;
    }
    Enter(m_own);
}

} // namespace ns3::manet6
