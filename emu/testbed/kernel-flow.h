// One of the plan's flows, on real sockets in the namespaces of those of its ends that are here.
#ifndef MANET6_TESTBED_KERNEL_FLOW_H
#define MANET6_TESTBED_KERNEL_FLOW_H

#include "../../helper/scenario/schedule.h"
#include "../../helper/scenario/world.h"
#include "namespaces.h"
#include "witness.h"

namespace ns3::manet6
{

/// A flow and its plan must not move in memory until the run is over.
class KernelFlow
{
  public:
    KernelFlow(const Json& plan,
               uint32_t index,
               const World& world,
               const Namespaces& namespaces,
               Witness& witness,
               RealTime& clock,
               bool isDaemon);
    KernelFlow(const KernelFlow&) = delete;
    KernelFlow& operator=(const KernelFlow&) = delete;

    /// Called with the source when its kernel has been given something to send. It may be empty.
    std::function<void(uint32_t node)> onInput;

    /// The packets that were due before \p time are not sent.
    void SkipUntil(const Time& time)
    {
        m_skipsUntil = time;
    }

    /// Reads all that has arrived.
    void Read();

    uint64_t GetBytesDelivered() const
    {
        return m_bytesDelivered;
    }

  private:
    /// \return whether the destination's address is known. Once known, it does not change
    bool Resolve();
    Descriptor OpenSocket(uint32_t node, int type, int protocol) const;
    void SetHopLimitOfReplies() const;
    void Listen(int type);
    void TellInput() const;
    void ScheduleDatagram();
    void SendDatagram();
    void ReadDatagrams();

    void Connect();
    void ConnectLater();
    void AwaitRoom();
    void Write();
    void ReadStream();

    const Json& m_plan;
    const World& m_world;
    const LinkMap& m_links;
    const Namespaces& m_namespaces;
    Witness& m_witness;
    RealTime& m_clock;
    uint32_t m_index;
    FlowKind m_kind;
    uint32_t m_from;
    uint32_t m_to;
    sockaddr_in6 m_destination{};
    int m_hopLimit;
    SendingTimes m_times;
    std::optional<uint64_t> m_bytes; ///< without it, a tcp flow sends until its stop
    uint64_t m_bytesWritten{0};
    uint64_t m_bytesDelivered{0};
    uint32_t m_datagramsSent{0};
    Time m_connectedAt;
    Time m_skipsUntil;
    Outcome m_withoutRoute; ///< of a packet that the kernel refuses because it has no route
    Descriptor m_sender;
    Descriptor m_receiver;
    Descriptor m_connection;
};

} // namespace ns3::manet6

#endif
