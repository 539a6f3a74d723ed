// The testbed's internet: a namespace, and a wire from it to each gateway. Each end is a virtual
// interface, and this process carries the packets between them.
// In a field run each gateway has an internet of its own, and no wire to the others.
#ifndef MANET6_TESTBED_WIRES_H
#define MANET6_TESTBED_WIRES_H

#include "../../helper/scenario/gateway-choice.h"
#include "routers.h"

namespace ns3::manet6
{

class Wires
{
  public:
    Wires(const World& world, const Namespaces& namespaces, Routers& routers, Witness& witness);

    Inputs GetInputs();

    /// Called with the end whose kernel has been given a packet. It may be empty.
    std::function<void(uint32_t node)> onInput;

  private:
    void Serve(uint32_t end);
    std::optional<uint32_t> Route(uint32_t end, const Ipv6Address& destination);
    void TellForKernel(Report::Kind kind, uint32_t gateway, m6_span packet) const;
    void OnReport(const Report& report);

    const World& m_world;
    Routers& m_routers;
    Witness& m_witness;
    GatewayChoice m_choice;
    uint32_t m_internet;
    std::map<uint32_t, Descriptor> m_ends; ///< by node
};

} // namespace ns3::manet6

#endif
