// A real interface as one of a node's devices. It goes down and up with the real interface.
#ifndef MANET6_NIC_H
#define MANET6_NIC_H

#include "../../model/glue/core-host.h"
#include "card-monitor.h"
#include "real-time.h"
#include "station-monitor.h"

#include "ns3/fd-net-device.h"

namespace ns3::manet6
{

class Nic : public FdNetDevice
{
  public:
    struct Counts
    {
        uint64_t received{0};
        uint64_t sent{0};
        uint64_t overrun{0}; ///< not read in time
        uint64_t refused{0}; ///< malformed, or refused by the filter
        uint64_t unsent{0};  ///< the kernel, or the router's own queue, had no room or time for it
    };

    enum class Passage
    {
        IN,
        OUT,   ///< also if the kernel dropped it, as a lossy link would have
        UNSENT ///< the card's queue was full
    };

    /**
     * Adds the device to \p node, whose router then runs on it with this address.
     * \param cardReports of the wifi testbed's simulated card behind the interface, if there is one
     */
    static Ptr<Nic> Install(const Ptr<Node>& node,
                            const std::optional<Ipv6InterfaceAddress>& address,
                            const m6_claim& claim,
                            RealTime& clock,
                            Descriptor cardReports = Descriptor());

    /// Returns false for a packet that must not enter. It gets only complete IP packets.
    std::function<bool(const m6_ip_parts&)> filter;
    /// Sees each packet that has passed, and may tag it.
    std::function<void(const Packet&)> onAdmit;
    /// Sees each packet that the router sends, and whether the kernel has taken it.
    std::function<void(const Packet&, bool wasSent)> onSend;
    /// Sees every Ethernet frame, in and out.
    std::function<void(m6_span)> tap;
    /// Sees every Ethernet frame too, with the time at which it came or was given to the kernel.
    std::function<void(m6_span, Passage, Instant)> witness;
    /// Sees each packet that the router's own queue drops, and whether it had waited too long.
    std::function<void(const Packet&, bool hasExpired)> onQueueDrop;
    /// Called when the link goes up or down.
    std::function<void()> onLinkChange;

    /// While the node is off, its interface is down even if the real interface is up.
    void SetPower(bool on);

    std::string GetName() const
    {
        return m_name;
    }

    uint32_t GetInterface() const
    {
        return m_interface;
    }

    const Counts& GetCounts();

    bool IsLinkUp() const override
    {
        return m_isUp;
    }

    bool Send(Ptr<Packet> packet, const Address& to, uint16_t protocol) override;
    ssize_t Write(uint8_t* buffer, size_t length) override;

  private:
    bool GiveToCard(const Ptr<Packet>& packet, const Address& to, uint16_t protocol);
    void Follow();
    void Read(int fd);
    bool Admits(m6_span frame) const;
    bool PassUp(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t protocol, const Address& from);
    void DoInitialize() override;

    CoreHost* m_host{nullptr};
    StationMonitor* m_monitor{nullptr}; ///< aggregated to this device, if it is wifi
    CardMonitor* m_card{nullptr};       ///< the same, on the wifi testbed
    NicMonitor* m_feedback{nullptr};    ///< one of those two
    uint64_t m_writtenDigest{0};        ///< of the last frame, for m_feedback
    int m_index{0};
    uint32_t m_interface{0};
    std::optional<Ipv6InterfaceAddress> m_ownAddress;
    std::string m_name;
    Descriptor m_changes;
    Descriptor m_arp; ///< for IPv4, in which other routers ask for our link address
    bool m_hasPower{true};
    bool m_isUp{false};
    Counts m_counts;
};

} // namespace ns3::manet6

#endif
