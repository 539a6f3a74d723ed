#ifndef MANET6_SHARE_HELPER_H
#define MANET6_SHARE_HELPER_H

#include "ns3/application-container.h"
#include "ns3/manet6-share-application.h"
#include "ns3/node-container.h"

namespace ns3
{

/// Installs file sharing on nodes whose routers TreeHelper or OrionHelper has made.
class Manet6ShareHelper
{
  public:
    ApplicationContainer Install(const NodeContainer& nodes) const
    {
        ApplicationContainer applications;
        for (auto node = nodes.Begin(); node != nodes.End(); ++node)
        {
            auto application = CreateObject<manet6::ShareApplication>();
            (*node)->AddApplication(application);
            applications.Add(application);
        }
        return applications;
    }

    /// The first that was installed on the node, or null.
    static Ptr<manet6::ShareApplication> Find(const Ptr<Node>& node)
    {
        for (uint32_t i = 0; i < node->GetNApplications(); i++)
        {
            if (auto found = DynamicCast<manet6::ShareApplication>(node->GetApplication(i)))
            {
                return found;
            }
        }
        return nullptr;
    }
};

} // namespace ns3

#endif
