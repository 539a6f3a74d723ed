// Internal. Which node has which address: only the recorder and the oracle may know this.
#ifndef MANET6_NODE_DIRECTORY_H
#define MANET6_NODE_DIRECTORY_H

#include "../manet6-link-map.h"
#include "../support/core-api.h"

#include "ns3/address.h"
#include "ns3/nstime.h"

#include <array>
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

    /**
     * Takes an IPv4, IPv6 or link address, in ns-3's form or the core's. A node that is down keeps
     * its addresses. Of an m6_hop the link address counts if it has one, since two nodes may have
     * had the same IP address.
     */
    template <typename AnyAddress>
    std::optional<uint32_t> Find(const AnyAddress& address)
    {
        std::optional<uint32_t> node = FindKnown(address);
        return node || !ReadAgain() ? node : FindKnown(address);
    }

    /// The same without a search for new addresses, so it changes nothing.
    template <typename AnyAddress>
    std::optional<uint32_t> FindKnown(const AnyAddress& address) const
    {
        auto found = m_owners.find(KeyOf(address));
        return found == m_owners.end() ? std::nullopt : std::optional(found->second);
    }

    /// The node has given itself this address.
    void Assign(const Address& address, uint32_t node);

    bool HasChangedHands(const Address& address) const
    {
        return m_reused.count(address) > 0;
    }

  private:
    /// An address's bytes. Their number tells the kinds apart.
    struct Key
    {
        Key(const uint8_t* bytes, size_t count)
            : length(count)
        {
            memcpy(words.data(), bytes, std::min(count, sizeof words));
        }

        bool operator==(const Key& other) const
        {
            return words[0] == other.words[0] && words[1] == other.words[1] &&
                   length == other.length;
        }

        std::array<uint64_t, 2> words{};
        size_t length;
    };

    struct Hash
    {
        size_t operator()(const Key& key) const noexcept
        {
            return key.words[0] * 31 + key.words[1];
        }
    };

    static Key KeyOf(const Address& address);

    static Key KeyOf(const m6_addr& address)
    {
        return m6_addr_is_ipv4(&address)
                   ? Key(address.bytes + M6_IPV4_AT, sizeof address - M6_IPV4_AT)
                   : Key(address.bytes, sizeof address);
    }

    static Key KeyOf(const m6_hop& hop)
    {
        return hop.link.length > 0 ? Key(hop.link.bytes, hop.link.length) : KeyOf(hop.addr);
    }

    void Read();
    /// At most once in an instant. \return whether it has read
    bool ReadAgain();

    Ptr<LinkMap> m_links;
    std::unordered_map<Key, uint32_t, Hash> m_owners;
    std::set<Address> m_reused;
    Time m_readAt;
};

} // namespace ns3::manet6

#endif
