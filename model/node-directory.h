// Internal. Which node has which address: knowledge for the recorder and the oracle alone.
#ifndef MANET6_NODE_DIRECTORY_H
#define MANET6_NODE_DIRECTORY_H

#include "ns3/address.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"

#include <map>
#include <optional>

namespace ns3::manet6
{

class NodeDirectory
{
  public:
    explicit NodeDirectory(const NodeContainer& nodes);

    /// Takes an IPv4, IPv6 or link address. A node that is down keeps those that it had.
    std::optional<uint32_t> Find(const Address& address);

  private:
    void Read();

    NodeContainer m_nodes;
    std::map<Address, uint32_t> m_owners;
    Time m_readAt;
};

} // namespace ns3::manet6

#endif
