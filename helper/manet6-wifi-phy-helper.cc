#include "manet6-wifi-phy-helper.h"

#include "../model/culling-phy.h"

namespace ns3
{

Manet6WifiPhyHelper::Manet6WifiPhyHelper()
{
#if MANET6_NS3_MINOR < 40
    ObjectFactory& factory = manet6::versions::FirstFactory(m_phy);
#else
    ObjectFactory& factory = manet6::versions::FirstFactory(m_phys);
#endif
    factory.SetTypeId(manet6::CullingPhy::GetTypeId());
}

} // namespace ns3
