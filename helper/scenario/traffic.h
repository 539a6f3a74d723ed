// The plan's flows, as sockets at both ends.
#ifndef MANET6_RUNNER_TRAFFIC_H
#define MANET6_RUNNER_TRAFFIC_H

#include "network.h"
#include "schedule.h"
#include "summary.h"

#include "ns3/manet6-recorder.h"
#include "ns3/sequence-number.h"
#include "ns3/socket.h"

namespace ns3::manet6
{

/// A flow and its plan must not move in memory until the simulation is over.
class Flow
{
  public:
    /// \param recorder may be null
    Flow(const Json& plan, uint32_t index, const Network& network, Manet6Recorder* recorder);
    Flow(const Flow&) = delete;
    Flow& operator=(const Flow&) = delete;

    /// Adds what the recorder cannot see: the bytes read, and pings to a real host.
    void AddTo(Findings& findings) const;

  private:
    /// The end of a ping to a real host, which the recorder does not follow.
    static constexpr uint32_t OUTSIDE = UINT32_MAX;

    Ptr<Socket> MakeSocket(uint32_t node) const;
    void ApplyHopLimit(uint32_t index) const;
    /// \return whether the destination's address is known. Once known, it does not change
    bool Resolve();
    void BindToOwnPort(Socket& socket) const;
    void Listen();
    void OnAccept(Ptr<Socket> socket, const Address&);
    void OnReceive(Ptr<Socket> socket);
    void OnPeerClosed(Ptr<Socket> socket);
    void OnAcknowledged(SequenceNumber32, SequenceNumber32);

    void ScheduleDatagram();
    void SendDatagram();
    Ptr<Packet> MakeEchoRequest(Ptr<Packet> packet) const;
    Ipv6Address GetOutsideAddress() const;
    void OnOutsideReply(Ptr<Socket> socket);

    void Connect();
    void OnConnected(Ptr<Socket> socket);
    void OnConnectFailed(Ptr<Socket>);
    void OnNewSegment(SequenceNumber32 start, SequenceNumber32 end);
    /// \return how many bytes the flow would write now if it had no pace
    uint64_t CountWantedBytes(const Socket& socket) const;
    void Write(Ptr<Socket> socket, uint32_t);

    const Json& m_plan;
    const Network& m_network;
    Manet6Recorder* m_recorder;
    FlowKind m_kind;
    uint32_t m_from;
    uint32_t m_to;
    uint16_t m_port;
    uint32_t m_number;
    uint32_t m_size;
    Time m_stop;
    uint8_t m_hopLimit;
    SendingTimes m_times;
    std::optional<uint64_t> m_bytes; ///< without it, a tcp flow sends until its stop
    uint64_t m_bytesWritten{0};
    uint64_t m_bytesSent{0}; ///< counted only without m_bytes
    uint64_t m_sendBuffer{0};
    Time m_connectedAt;
    EventId m_pacing;
    bool m_hasClosed{false};
    uint64_t m_bytesDelivered{0};
    uint64_t m_datagramsSent{0};
    Ptr<Socket> m_sender;
    Ptr<Socket> m_receiver;
    std::optional<Address> m_destination;
    std::vector<PacketRecord> m_outsidePings;
};

} // namespace ns3::manet6

#endif
