// Records the packets that cross the border. A real host's packet is sent when it enters the
// simulation, and a packet for a real host is delivered when it leaves.
#ifndef MANET6_HYBRID_REAL_TRAFFIC_H
#define MANET6_HYBRID_REAL_TRAFFIC_H

#include "../../helper/recorder/tables.h"
#include "../../helper/scenario/summary.h"
#include "../device/transport.h"

namespace ns3::manet6
{

class RealTraffic
{
  public:
    /// The nodes must have their recorder.
    RealTraffic(const Json& plan, const World& world);

    /// \param packet from its IP header on
    void NoteEntry(const Packet& packet, uint32_t bridge);
    /// \param wasSent false if the kernel had no room for it
    void NoteExit(const Packet& packet, uint32_t bridge, bool wasSent);

    /// Names the real hosts, and adds the flows that the scenario does not have.
    void AddTo(Findings& findings) const;

  private:
    /// A packet that has left, and may come back through real routers.
    struct Departed
    {
        Ledger::Id copy;
        uint8_t hopLimit;
    };

    std::optional<m6_ip_parts> FindTransport(const Packet& packet);
    std::optional<uint32_t> FindSimulated(const Ipv6Address& address) const;
    /// A simulated node or a real host. Nothing if there are too many real hosts.
    std::optional<uint32_t> ObtainHost(const Ipv6Address& address);
    std::optional<uint32_t> CountHops(uint32_t from, uint32_t to) const;
    std::vector<uint32_t> ListPlaces(uint32_t host) const;
    Json NameHost(uint32_t host) const;

    const Json& m_plan;
    const World& m_world;
    Tables& m_tables;
    TransportFinder m_finder;
    std::vector<uint8_t> m_bytes;
    std::vector<Ipv6Address> m_hosts; ///< from FIRST_REAL_HOST on
    std::vector<uint32_t> m_bridges;
    std::map<uint32_t, uint32_t> m_bridgeOf; ///< by real host: where its packets last crossed
    std::map<uint64_t, Departed> m_departed; ///< by the digest of their addresses and data
    bool m_isFull{false};
};

} // namespace ns3::manet6

#endif
