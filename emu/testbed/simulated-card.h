// One node's simulated radio with its queue, as the card of a real router in another process.
#ifndef MANET6_TESTBED_SIMULATED_CARD_H
#define MANET6_TESTBED_SIMULATED_CARD_H

#include "../../helper/recorder/link-watch.h"
#include "../device/card-monitor.h"
#include "air.h"

#include "ns3/queue-item.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::manet6
{

/// It must not move in memory.
class SimulatedCard
{
  public:
    SimulatedCard(const Json& plan, const Ptr<NetDevice>& device, Tracker& tracker);
    SimulatedCard(const SimulatedCard&) = delete;
    SimulatedCard& operator=(const SimulatedCard&) = delete;

    /// Whether a frame of any such card is a routing message.
    static bool IsControl(const Frame& frame);

    /// For a router that is about to start. \return the descriptor for its CardMonitor
    int Connect();

    /// \param frame an Ethernet frame of the router's
    /// \param to the address of the receiver's device
    void Send(m6_span frame, const Address& to, const Air::Departure& departure);

    /// Gets each frame for this node, addressed as its router did, and the sender's device.
    std::function<void(const Frame&, const Address& from)> onReceive;

    /// Called when the router has been told a unicast's status, upon which it may send at once.
    std::function<void()> onStatus;

    /// The router answers with Report::IDLE.
    void AskWhenIdle(uint64_t question) const
    {
        Tell({CardReport::QUESTION, 0, {}, question});
    }

    /// In onReceive: tells the router the frame's signal. \param mac by which it knows the sender
    void TellSignal(const Address& from, const uint8_t* mac);

    /// The run is over: marks the packets that still wait here.
    void MarkWaiting() const;

  private:
    /// A frame from when the router gives it to the card until its status is known.
    struct Pending
    {
        uint64_t digest;
        Air::Departure departure;
        std::optional<Address> awaited; ///< whose acknowledgement, once it has been on the air
    };

    void InstallQueueDisc(const Json& radio);
    void Listen();
    void OnTransmitted(const Frame& frame);
    void OnAcked(const Address& by);
    void OnQueueDiscDrop(Ptr<const QueueDiscItem> item, const char* reason);
    bool OnReceive(Ptr<NetDevice>,
                   Ptr<const Packet> packet,
                   uint16_t protocol,
                   const Address& from);
    void Drop(const Packet& packet, Detail detail);
    void Finish(const Packet& packet, CardReport::Kind status);
    void Tell(const CardReport& report) const;

    Ptr<NetDevice> m_device;
    Ptr<LinkMonitor> m_monitor;
    Ptr<TrafficControlLayer> m_queues;
    Tracker& m_tracker;
    Ledger& m_ledger;
    LinkWatch m_links;
    Descriptor m_reports;
    Descriptor m_routerEnd;
    std::map<uint64_t, Pending> m_pending; ///< by number, and so in the order of arrival
    uint64_t m_frames{0};
    std::map<Address, int8_t> m_toldSignals;
};

} // namespace ns3::manet6

#endif
