// Finds the application's datagram in a packet, behind a protocol's own header and in tunnels.
#ifndef MANET6_TRANSPORT_H
#define MANET6_TRANSPORT_H

#include "../../model/support/core-api.h"
#include "system-api.h"

#include <optional>
#include <set>

namespace ns3::manet6
{

class TransportFinder
{
  public:
    struct Transport
    {
        m6_ip_parts parts; ///< of the innermost packet, with at least 8 bytes in `upper`
        bool isInTunnel;
    };

    void Add(const m6_protocol* protocol)
    {
        m_protocols.insert(protocol);
    }

    /**
     * Nothing for a routing message, and for a fragment other than the first. The result is valid
     * until the next call. \p packet may be cut short.
     */
    std::optional<Transport> Find(m6_span packet) const;

  private:
    bool Dissect(m6_span packet, m6_ip_parts& parts) const;

    std::set<const m6_protocol*> m_protocols;
    mutable std::vector<uint8_t> m_copy;
};

} // namespace ns3::manet6

#endif
