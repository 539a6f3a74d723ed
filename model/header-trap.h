// Internal. ns-3 delivers a packet for this node without asking its routing protocol. A trap
// catches those that start with one kind of header, by standing in as that header's extension.
#ifndef MANET6_HEADER_TRAP_H
#define MANET6_HEADER_TRAP_H

#include "ns3/ipv6-extension.h"

#include <functional>

namespace ns3::manet6
{

class HeaderTrap : public Ipv6Extension
{
  public:
    /// Gets the payload and the IPv6 header, and returns whether it has taken the packet.
    using Catcher = std::function<bool(const Ptr<const Packet>&, const Ipv6Header&)>;

    /// The node must have its stack whole, extensions included.
    static void Set(const Ptr<Node>& node, uint8_t nextHeader, const Catcher& catcher);

    uint8_t GetExtensionNumber() const override;
    uint8_t Process(Ptr<Packet>& packet,
                    uint8_t offset,
                    const Ipv6Header& header,
                    Ipv6Address destination,
                    uint8_t* nextHeader,
                    bool& stopProcessing,
                    bool& isDropped,
                    Ipv6L3Protocol::DropReason& dropReason) override;

  private:
    void DoDispose() override;

    uint8_t m_number{0};
    Catcher m_catcher;
    Ptr<Ipv6Extension> m_replaced; ///< gets what is not caught
};

} // namespace ns3::manet6

#endif
