#ifndef AODV6_HELPER_H
#define AODV6_HELPER_H

#include "manet6-routing-helper.h"

namespace ns3
{

/// Installs AODV for IPv6: stack.SetRoutingHelper(Aodv6Helper()).
class Aodv6Helper : public Manet6RoutingHelper
{
  public:
    /// The preset that delivers most: ns3::Aodv6.
    Aodv6Helper()
        : Manet6RoutingHelper("ns3::Aodv6")
    {
    }

    /// RFC 3561 with hellos and no link feedback: ns3::Aodv6Classic.
    static Aodv6Helper Classic()
    {
        return Aodv6Helper("ns3::Aodv6Classic");
    }

    /**
     * The same two, whose nodes find their own addresses: ns3::Aodv6Auto and ns3::Aodv6AutoClassic.
     * Bring the interfaces up with Ipv6AddressHelper::AssignWithoutAddress.
     */
    static Aodv6Helper Auto()
    {
        return Aodv6Helper("ns3::Aodv6Auto");
    }

    static Aodv6Helper AutoClassic()
    {
        return Aodv6Helper("ns3::Aodv6AutoClassic");
    }

  private:
    explicit Aodv6Helper(const std::string& typeName)
        : Manet6RoutingHelper(typeName)
    {
    }
};

} // namespace ns3

#endif
