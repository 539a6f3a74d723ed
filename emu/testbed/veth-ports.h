// Each node's interface is one end of a veth pair, and this process has the other.
#ifndef MANET6_TESTBED_VETH_PORTS_H
#define MANET6_TESTBED_VETH_PORTS_H

#include "media.h"

namespace ns3::manet6
{

class VethPorts
{
  public:
    using Handler = std::function<void(uint32_t sender, m6_span frame, const m6_link_payload&)>;

    VethPorts(uint32_t nodes, const Namespaces& namespaces);

    /// \param handler gets each frame that a node sends
    Inputs GetInputs(const Handler& handler) const;

    void Deliver(uint32_t receiver, m6_span frame) const;

  private:
    std::vector<Descriptor> m_ports;
};

} // namespace ns3::manet6

#endif
