#ifndef MANET6_IPV4_ROUTING_HELPER_H
#define MANET6_IPV4_ROUTING_HELPER_H

#include "manet6-routing-helper.h"

#include "ns3/ipv4-routing-helper.h"

namespace ns3
{

/// Manet6RoutingHelper for IPv4, function for function. Programs use Aodv4Helper or Heat4Helper.
class Manet6Ipv4RoutingHelper : public Ipv4RoutingHelper
{
  public:
    /// \param typeName a router's TypeId name, such as "ns3::Aodv4"
    explicit Manet6Ipv4RoutingHelper(const std::string& typeName)
        : m_routers(typeName)
    {
    }

    Manet6Ipv4RoutingHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    void Set(const std::string& name, const AttributeValue& value);
    void Set(const Ptr<Node>& node, const std::string& name, const AttributeValue& value);
    void ExcludeInterface(const Ptr<Node>& node, uint32_t interface);
    void SetUplink(const Ptr<Node>& node, uint32_t interface);
    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

  private:
    Manet6RoutingHelper m_routers;
};

/// Installs AODV for IPv4, which works with other AODVs: stack.SetRoutingHelper(Aodv4Helper()).
class Aodv4Helper : public Manet6Ipv4RoutingHelper
{
  public:
    Aodv4Helper()
        : Manet6Ipv4RoutingHelper("ns3::Aodv4")
    {
    }

    static Manet6Ipv4RoutingHelper Classic()
    {
        return Manet6Ipv4RoutingHelper("ns3::Aodv4Classic");
    }
};

/// Installs HEAT for IPv4, which needs a gateway: see SetUplink.
class Heat4Helper : public Manet6Ipv4RoutingHelper
{
  public:
    Heat4Helper()
        : Manet6Ipv4RoutingHelper("ns3::Heat4")
    {
    }

    static Manet6Ipv4RoutingHelper Classic()
    {
        return Manet6Ipv4RoutingHelper("ns3::Heat4Classic");
    }
};

} // namespace ns3

#endif
