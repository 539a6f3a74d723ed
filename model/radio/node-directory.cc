#include "node-directory.h"

#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3::manet6
{

NodeContainer
ListHosts(const LinkMap& links)
{
    return links.GetInternet() ? NodeContainer(links.GetNodes(), links.GetInternet())
                               : links.GetNodes();
}

NodeDirectory::Key
NodeDirectory::KeyOf(const Address& address)
{
    uint8_t bytes[Address::MAX_SIZE];
    uint32_t length = address.CopyTo(bytes);
    return {bytes, length};
}

NodeDirectory::NodeDirectory(const Ptr<LinkMap>& links)
    : m_links(links),
      m_readAt(Time::Min())
{
    Read();
}

void
NodeDirectory::Read()
{
    NodeContainer hosts = ListHosts(*m_links);
    for (auto at = hosts.Begin(); at != hosts.End(); ++at)
    {
        const Ptr<Node>& node = *at;
        auto addAll = [&](const auto& ip) {
            // Interface 0 is the loopback, whose address all share.
            for (uint32_t i = 1; ip && i < ip->GetNInterfaces(); i++)
            {
                m_owners[KeyOf(ip->GetNetDevice(i)->GetAddress())] = node->GetId();
                for (uint32_t j = 0; j < ip->GetNAddresses(i); j++)
                {
                    m_owners[KeyOf(ip->GetAddress(i, j).GetAddress())] = node->GetId();
                }
            }
        };
        addAll(node->GetObject<Ipv4>());
        addAll(node->GetObject<Ipv6>());
    }
}

void
NodeDirectory::Assign(const Address& address, uint32_t node)
{
    if (uint32_t& owner = m_owners.emplace(KeyOf(address), node).first->second; owner != node)
    {
        owner = node;
        m_reused.insert(address);
    }
}

bool
NodeDirectory::ReadAgain()
{
    if (std::exchange(m_readAt, Simulator::Now()) == Simulator::Now())
    {
        return false;
    }
    Read();
    return true;
}

} // namespace ns3::manet6
