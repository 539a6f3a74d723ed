// Internal. Traces each attempt of one wifi device to send a packet.
#ifndef MANET6_WIFI_TRACE_H
#define MANET6_WIFI_TRACE_H

#include "../../model/radio/wifi-queues.h"
#include "tables.h"

#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"

namespace ns3::manet6
{

class WifiTrace
{
  public:
    /// It must live as long as the device's trace sources.
    WifiTrace(const WifiNetDevice& device, LinkMonitor& monitor, Tables& tables);
    WifiTrace(const WifiTrace&) = delete;
    WifiTrace& operator=(const WifiTrace&) = delete;

    /// Traces the RTS frames of the packets that are still queued.
    void Finish();

  private:
    using Mpdu = versions::Mpdu;
    using Packets = std::vector<Ptr<const Packet>>;

    struct Rts
    {
        Time at;
        Time contention;
    };

    struct Broadcast
    {
        Time at;
        uint32_t bytes;
        WifiTxVector vector;
    };

    void OnTransmit(WifiConstPsduMap psdus, WifiTxVector vector, double);
    void OnAcked(Ptr<const Mpdu> mpdu);
    void OnDropped(WifiMacDropReason reason, Ptr<const Mpdu> mpdu);
    template <typename Unit>
    void OnTimeout(uint8_t, Ptr<const Unit>, const WifiTxVector&);

    /// The application packets in the MPDU.
    Packets ListMarked(const Mpdu& mpdu) const;
    /// An RTS does not say what it is for. That shows when a frame for its receiver is next sent
    /// or given up.
    void AssignRts(const Mac48Address& receiver, const Packets& packets);
    /// The time since the MAC finished its previous exchange.
    Time MeasureContention() const;
    void Write(const Packet& packet, const Mac48Address& receiver, TraceLine line) const;

    uint32_t m_node;
    const LinkMonitor& m_monitor;
    Tables& m_tables;
    WifiQueues m_queues;
    WifiPhyBand m_band;
    Time m_freeSince;
    std::optional<Broadcast> m_broadcast; ///< if the previous exchange was one
    std::map<Mac48Address, std::vector<Rts>> m_unassigned;
};

} // namespace ns3::manet6

#endif
