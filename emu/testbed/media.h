// The two ways in which frames get from a node's kernel to the air and back.
#ifndef MANET6_TESTBED_MEDIA_H
#define MANET6_TESTBED_MEDIA_H

#include "air.h"

namespace ns3::manet6
{

class Medium
{
  public:
    /// Gives each node its interface. \param name "veth" or "hwsim"
    static std::unique_ptr<Medium> Make(const std::string& name,
                                        uint32_t nodes,
                                        const Routers& routers,
                                        Air& air);

    virtual ~Medium() = default;

    /// What a router needs to know beyond the interface's name.
    virtual Json GetRouterSettings() const = 0;

    /// Descriptors, each with what to call when it is readable.
    virtual std::vector<std::pair<int, std::function<void()>>> GetInputs() = 0;
};

} // namespace ns3::manet6

#endif
