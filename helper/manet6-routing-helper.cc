#include "manet6-routing-helper.h"

#include "ns3/abort.h"
#include "ns3/manet6-router.h"

namespace ns3
{

Manet6RoutingHelper::Manet6RoutingHelper(const std::string& typeName)
{
    m_factory.SetTypeId(typeName);
    NS_ABORT_MSG_UNLESS(m_factory.GetTypeId().IsChildOf(manet6::Router::GetTypeId()),
                        typeName << " is not a manet6 router");
}

Manet6RoutingHelper*
Manet6RoutingHelper::Copy() const
{
    return new Manet6RoutingHelper(*this);
}

Ptr<Ipv6RoutingProtocol>
Manet6RoutingHelper::Create(Ptr<Node> node) const
{
    NS_ABORT_MSG_IF(node->GetObject<manet6::Router>(),
                    "node " << node->GetId() << " has a manet6 router already");
    auto router = m_factory.Create<manet6::Router>();
    if (auto own = m_attributes.find(node->GetId()); own != m_attributes.end())
    {
        for (const auto& [name, value] : own->second)
        {
            router->SetAttribute(name, *value);
        }
    }
    if (auto excluded = m_excluded.find(node->GetId()); excluded != m_excluded.end())
    {
        for (uint32_t interface : excluded->second)
        {
            router->ExcludeInterface(interface);
        }
    }
    if (auto uplink = m_uplinks.find(node->GetId()); uplink != m_uplinks.end())
    {
        router->SetUplink(uplink->second);
    }
    node->AggregateObject(router);
    return router;
}

void
Manet6RoutingHelper::Set(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

void
Manet6RoutingHelper::Set(const Ptr<Node>& node,
                         const std::string& name,
                         const AttributeValue& value)
{
    m_attributes[node->GetId()][name] = value.Copy();
}

void
Manet6RoutingHelper::ExcludeInterface(const Ptr<Node>& node, uint32_t interface)
{
    m_excluded[node->GetId()].insert(interface);
}

void
Manet6RoutingHelper::SetUplink(const Ptr<Node>& node, uint32_t interface)
{
    m_uplinks[node->GetId()] = interface;
}

int64_t
Manet6RoutingHelper::AssignStreams(const NodeContainer& nodes, int64_t stream)
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (auto router = (*node)->GetObject<manet6::Router>())
        {
            used += router->AssignStreams(stream + used);
        }
    }
    return used;
}

} // namespace ns3
