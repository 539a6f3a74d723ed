// Internal. Which node has which address: only the recorder and the oracle may know this.
#ifndef MANET6_NODE_DIRECTORY_H
#define MANET6_NODE_DIRECTORY_H

#include "../manet6-link-map.h"

#include "ns3/address.h"
#include "ns3/nstime.h"

#include <optional>
#include <set>
#include <unordered_map>

namespace ns3::manet6
{

/// The map's nodes, and its internet host if it has one.
NodeContainer ListHosts(const LinkMap& links);

class NodeDirectory
{
  public:
    explicit NodeDirectory(const Ptr<LinkMap>& links);

    /// Takes an IPv4, IPv6 or link address. A node that is down keeps its addresses.
    std::optional<uint32_t> Find(const Address& address);

    /// The same without a search for new addresses, so it changes nothing.
    std::optional<uint32_t> FindKnown(const Address& address) const
    {
        auto found = m_owners.find(address);
        return found == m_owners.end() ? std::nullopt : std::optional(found->second);
    }

    /// The node has given itself this address.
    void Assign(const Address& address, uint32_t node);

    bool HasChangedHands(const Address& address) const
    {
        return m_reused.count(address) > 0;
    }

  private:
    struct Hash
    {
        size_t operator()(const Address& address) const;
    };

    void Read();

    Ptr<LinkMap> m_links;
    std::unordered_map<Address, uint32_t, Hash> m_owners;
    std::set<Address> m_reused;
    Time m_readAt;
};

} // namespace ns3::manet6

#endif
