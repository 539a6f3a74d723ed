// Where the plan's nodes are, who can hear whom, and the events that change it.
#ifndef MANET6_RUNNER_WORLD_H
#define MANET6_RUNNER_WORLD_H

#include "plan.h"

#include "ns3/manet6-radio-helper.h"

namespace ns3::manet6
{

class World
{
  public:
    explicit World(const Json& plan);
    virtual ~World() = default;
    World(const World&) = delete;
    World& operator=(const World&) = delete;

    Ptr<LinkMap> GetLinks() const
    {
        return m_radio.GetLinks();
    }

    const Manet6RadioHelper& GetRadio() const
    {
        return m_radio;
    }

    /// fd00::1 for node 0.
    static Ipv6Address Ipv6Of(uint32_t node);
    virtual std::string GetAddressText(uint32_t node) const;

  protected:
    /// The node has been switched on or off, and the link map knows it.
    virtual void OnPower(uint32_t node, bool on) = 0;

    NodeContainer m_nodes;
    NetDeviceContainer m_devices;

  private:
    void Apply(const Json& event);
    void SetPower(uint32_t node, bool on);

    Manet6RadioHelper m_radio;
};

} // namespace ns3::manet6

#endif
