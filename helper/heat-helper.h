#ifndef HEAT_HELPER_H
#define HEAT_HELPER_H

#include "manet6-routing-helper.h"

namespace ns3
{

/// Installs HEAT field routing, which needs a gateway: see SetUplink.
class HeatHelper : public Manet6RoutingHelper
{
  public:
    /// With the thesis's future work, and free of loops: ns3::Heat.
    HeatHelper()
        : Manet6RoutingHelper("ns3::Heat")
    {
    }

    /// As the thesis describes it: ns3::HeatClassic.
    static HeatHelper Classic()
    {
        return HeatHelper("ns3::HeatClassic");
    }

  private:
    explicit HeatHelper(const std::string& typeName)
        : Manet6RoutingHelper(typeName)
    {
    }
};

} // namespace ns3

#endif
