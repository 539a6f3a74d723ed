#include "traffic.h"

#include "../../model/ip/frame-view.h"
#include "../recorder/ledger.h"
#include "hop-limit.h"

#include "ns3/icmpv4.h"
#include "ns3/icmpv6-header.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/ipv6-raw-socket-factory.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::manet6
{

namespace
{

/// ns-3 has 16,384 ports for senders, and loops forever when all are in use.
constexpr uint32_t FLOWS_WITH_EPHEMERAL_PORTS = 1024;

/// One socket for all of a node's later UDP flows.
struct SharedSocket : Object
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::manet6::SharedSocket").SetParent<Object>();
        return tid;
    }

    static Ptr<Socket> Of(uint32_t id)
    {
        Ptr<Node> node = NodeList::GetNode(id);
        if (!node->GetObject<SharedSocket>())
        {
            auto made = CreateObject<SharedSocket>();
            made->socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
            node->AggregateObject(made);
        }
        return node->GetObject<SharedSocket>()->socket;
    }

    void DoDispose() override
    {
        socket = nullptr;
    }

    Ptr<Socket> socket;
};

/// \param end "from" or "to". If it is a real host, "real_from" or "real_to" has its index
uint32_t
FindEnd(const Json& flow, const std::string& end, const LinkMap& links)
{
    return flow.contains("real_" + end) ? FIRST_REAL_HOST + flow["real_" + end].get<uint32_t>()
                                        : NodeOf(flow.at(end), links);
}

} // namespace

Flow::Flow(const Json& plan, uint32_t index, const Network& network, Manet6Recorder* recorder)
    : m_plan(plan),
      m_network(network),
      m_recorder(recorder),
      m_kind(KindOf(plan)),
      m_from(FindEnd(plan, "from", *network.GetLinks())),
      m_to(m_kind == FlowKind::PING && plan.contains("real_to")
               ? OUTSIDE
               : FindEnd(plan, "to", *network.GetLinks())),
      m_port(plan.value("port", FIRST_PORT + index)),
      m_number(recorder ? recorder->DeclareFlow(m_kind, m_from, m_to, m_port) : index),
      m_size(plan.at("size")),
      m_stop(TimeOf(plan.at("stop"))),
      m_hopLimit(plan.at("hop_limit")),
      m_times(plan),
      m_bytes(plan.contains("bytes") ? std::optional(plan["bytes"].get<uint64_t>()) : std::nullopt)
{
    // A multicast is counted where IPv6 delivers it, and causes no ICMP error without a socket.
    if (m_kind != FlowKind::PING && m_to != ALL_NODES && !IsRealHost(m_to))
    {
        Listen();
    }
    if (IsRealHost(m_from))
    {
        return;
    }
    if (m_kind == FlowKind::TCP)
    {
        Simulator::ScheduleWithContext(m_from, TimeOf(plan.at("start")), &Flow::Connect, this);
    }
    else
    {
        bool sharesSocket = m_kind == FlowKind::UDP && index >= FLOWS_WITH_EPHEMERAL_PORTS;
        m_sender = sharesSocket ? SharedSocket::Of(m_from) : MakeSocket(m_from);
        if (m_to == OUTSIDE)
        {
            m_sender->SetRecvCallback(MakeCallback(&Flow::OnOutsideReply, this));
        }
        else
        {
            m_sender->ShutdownRecv();
        }
        ScheduleDatagram();
    }
    if (m_hopLimit != DEFAULT_HOP_LIMIT)
    {
        ApplyHopLimit(index);
    }
}

void
Flow::ApplyHopLimit(uint32_t index) const
{
    // A tcp flow has no sender yet.
    if (m_sender)
    {
        SetHopLimit(*m_sender, m_hopLimit, m_network.IsIpv4());
    }
    if (m_kind == FlowKind::PING && m_to != OUTSIDE)
    {
        SetHopLimitOfReplies(NodeList::GetNode(m_to), m_port, m_hopLimit);
    }
    // All flows have the same hop limit.
    if (index == 0)
    {
        std::for_each(NodeList::Begin(), NodeList::End(), CountHopsInDsr);
    }
}

Ptr<Socket>
Flow::MakeSocket(uint32_t node) const
{
    auto create = [node](const TypeId& factory) {
        return Socket::CreateSocket(NodeList::GetNode(node), factory);
    };
    if (m_kind == FlowKind::UDP)
    {
        return create(UdpSocketFactory::GetTypeId());
    }
    if (m_kind == FlowKind::PING)
    {
        Ptr<Socket> socket = create(!m_network.IsIpv4() ? Ipv6RawSocketFactory::GetTypeId()
                                                        : Ipv4RawSocketFactory::GetTypeId());
        socket->SetAttribute("Protocol",
                             UintegerValue(m_network.IsIpv4() ? PROTOCOL_ICMPV4 : PROTOCOL_ICMPV6));
        return socket;
    }
    Ptr<Socket> socket = create(TcpSocketFactory::GetTypeId());
    socket->SetAttribute("SegmentSize", UintegerValue(m_size));
    if (m_hopLimit != DEFAULT_HOP_LIMIT)
    {
        SetHopLimit(*socket, m_hopLimit, m_network.IsIpv4());
    }
    // ns-3's TCP would give up after about two minutes without a path.
    if (!m_bytes)
    {
        socket->SetAttribute("DataRetries", UintegerValue(UINT32_MAX));
    }
    return socket;
}

bool
Flow::Resolve()
{
    if (!m_destination)
    {
        m_destination = m_plan.contains("real_to") ? SocketAddressOf(GetOutsideAddress(), m_port)
                                                   : m_network.GetSocketAddress(m_plan, m_port);
    }
    return m_destination.has_value();
}

void
Flow::BindToOwnPort(Socket& socket) const
{
    socket.Bind(m_network.IsIpv4() ? Address(InetSocketAddress(m_port))
                                   : Address(Inet6SocketAddress(m_port)));
}

void
Flow::Listen()
{
    m_receiver = MakeSocket(m_to);
    BindToOwnPort(*m_receiver);
    m_receiver->SetRecvCallback(MakeCallback(&Flow::OnReceive, this));
    if (m_kind == FlowKind::TCP)
    {
        m_receiver->Listen();
        m_receiver->SetAcceptCallback({}, MakeCallback(&Flow::OnAccept, this));
    }
}

void
Flow::OnAccept(Ptr<Socket> socket, const Address&)
{
    socket->SetRecvCallback(MakeCallback(&Flow::OnReceive, this));
    // A real sender waits until its connection is closed from this side too.
    if (IsRealHost(m_from))
    {
        socket->SetCloseCallbacks(MakeCallback(&Flow::OnPeerClosed, this), {});
    }
}

void
Flow::OnPeerClosed(Ptr<Socket> socket)
{
    OnReceive(socket);
    socket->Close();
}

// What a real host has acknowledged is all that shows of its reading.
void
Flow::OnAcknowledged(SequenceNumber32, SequenceNumber32)
{
    Simulator::ScheduleNow([this] {
        m_bytesDelivered = m_bytesWritten - (m_sendBuffer - m_sender->GetTxAvailable());
        if (m_bytesDelivered == m_bytes && !std::exchange(m_hasClosed, true))
        {
            m_sender->Close();
        }
    });
}

void
Flow::OnReceive(Ptr<Socket> socket)
{
    for (Ptr<Packet> packet; (packet = socket->Recv()) && packet->GetSize() > 0;)
    {
        m_bytesDelivered += packet->GetSize();
    }
}

void
Flow::ScheduleDatagram()
{
    if (auto at = m_times.Next())
    {
        Simulator::ScheduleWithContext(m_from, *at - Simulator::Now(), &Flow::SendDatagram, this);
    }
}

void
Flow::SendDatagram()
{
    Ptr<Packet> packet = Create<Packet>(MakePayload(m_datagramsSent, m_size).data(), m_size);
    if (m_kind == FlowKind::PING)
    {
        packet = MakeEchoRequest(packet);
    }
    // Without a route, ns-3's raw IPv6 socket returns 0 and the others -1.
    bool taken = Resolve() && m_network.GetLinks()->IsOn(m_from) &&
                 m_sender->SendTo(packet, 0, *m_destination) > 0;
    if (m_to == OUTSIDE)
    {
        m_outsidePings.push_back({m_number,
                                  m_datagramsSent,
                                  Simulator::Now(),
                                  {},
                                  taken ? "other" : "node_down",
                                  {},
                                  {}});
    }
    else if (!taken && m_recorder)
    {
        m_recorder->RecordRefused(m_number);
    }
    m_datagramsSent++;
    ScheduleDatagram();
}

Ipv6Address
Flow::GetOutsideAddress() const
{
    return ParseAddress(m_plan.at("to"));
}

void
Flow::OnOutsideReply(Ptr<Socket> socket)
{
    Ptr<Packet> packet = socket->Recv();
    auto view = IpView::Of(*packet, m_network.IsIpv4());
    if (!view)
    {
        return;
    }
    // An echo has the same layout in ICMP and ICMPv6.
    uint8_t echo[8] = {};
    packet->RemoveAtStart(view->headerSize);
    packet->CopyData(echo, sizeof echo);
    uint8_t replyType = m_network.IsIpv4() ? uint8_t{Icmpv4Header::ICMPV4_ECHO_REPLY}
                                           : uint8_t{Icmpv6Header::ICMPV6_ECHO_REPLY};
    // The packet has only the low 16 bits of the sequence number. Take the latest such request.
    uint16_t age = m_datagramsSent - 1 - ReadU16(echo + 6);
    if (echo[0] != replyType || ReadU16(echo + 4) != m_port ||
        FromCore(view->source) != GetOutsideAddress() || age >= m_datagramsSent)
    {
        return;
    }
    PacketRecord& ping = m_outsidePings[m_datagramsSent - 1 - age];
    ping.received = ping.received.value_or(Simulator::Now());
    ping.outcome = "delivered";
}

void
Flow::AddTo(Findings& findings) const
{
    findings.bytesDelivered.push_back(m_bytesDelivered);
    if (m_to == OUTSIDE)
    {
        std::vector<PacketRecord>& packets = findings.results.packets;
        findings.results.flows.at(m_number).outside = m_plan.at("to");
        auto added = packets.insert(packets.end(), m_outsidePings.begin(), m_outsidePings.end());
        std::inplace_merge(packets.begin(), added, packets.end(), [](const auto& a, const auto& b) {
            return a.sent < b.sent;
        });
    }
}

Ptr<Packet>
Flow::MakeEchoRequest(Ptr<Packet> packet) const
{
    auto seq = static_cast<uint16_t>(m_datagramsSent);
    if (!m_network.IsIpv4())
    {
        Icmpv6Echo echo(true);
        echo.SetId(m_port);
        echo.SetSeq(seq);
        packet->AddHeader(echo);
        return packet;
    }

    Icmpv4Echo echo;
    echo.SetIdentifier(m_port);
    echo.SetSequenceNumber(seq);
    echo.SetData(packet);
    Icmpv4Header header;
    header.SetType(Icmpv4Header::ICMPV4_ECHO);
    header.EnableChecksum();
    packet = Create<Packet>();
    packet->AddHeader(echo);
    packet->AddHeader(header);
    return packet;
}

// Like an application, the flow tries again while the protocol has no route yet.
void
Flow::Connect()
{
    if (Simulator::Now() >= m_stop)
    {
        return;
    }
    // A socket that was refused at once keeps its port, and is used again.
    if (!m_sender)
    {
        m_sender = MakeSocket(m_from);
        m_sender->SetConnectCallback(MakeCallback(&Flow::OnConnected, this),
                                     MakeCallback(&Flow::OnConnectFailed, this));
        if (m_port >= FIRST_PORT + FLOWS_WITH_EPHEMERAL_PORTS && !IsRealHost(m_to))
        {
            BindToOwnPort(*m_sender);
        }
    }
    if (!Resolve() || m_sender->Connect(*m_destination) != 0)
    {
        if (m_recorder)
        {
            m_recorder->RecordRefused(m_number);
        }
        Simulator::Schedule(Seconds(1), &Flow::Connect, this);
    }
}

void
Flow::OnConnectFailed(Ptr<Socket>)
{
    Simulator::Schedule(Seconds(1), [this] {
        m_sender = nullptr;
        Connect();
    });
}

void
Flow::OnConnected(Ptr<Socket> socket)
{
    m_connectedAt = Simulator::Now();
    m_sendBuffer = socket->GetTxAvailable();
    socket->SetSendCallback(MakeCallback(&Flow::Write, this));
    if (!m_bytes)
    {
        socket->TraceConnectWithoutContext("HighestSequence",
                                           MakeCallback(&Flow::OnNewSegment, this));
    }
    if (IsRealHost(m_to))
    {
        socket->TraceConnectWithoutContext("HighestRxAck",
                                           MakeCallback(&Flow::OnAcknowledged, this));
    }
    Write(socket, 0);
}

void
Flow::OnNewSegment(SequenceNumber32 start, SequenceNumber32 end)
{
    m_bytesSent += end - start;
    // TCP is in the middle of sending.
    Simulator::ScheduleNow(&Flow::Write, this, m_sender, 0);
}

uint64_t
Flow::CountWantedBytes(const Socket& socket) const
{
    uint64_t total = m_bytes.value_or(m_bytesSent + uint64_t{SEGMENTS_WRITTEN_AHEAD} * m_size);
    uint64_t bytes = std::min<uint64_t>(total - m_bytesWritten, socket.GetTxAvailable());
    return m_bytes ? bytes : bytes - bytes % m_size;
}

// The flow writes no faster than the radio's highest rate. This limits only a flow that stays on
// the gateways' wires. Those have no delay, so such a flow would keep the clock from advancing.
void
Flow::Write(Ptr<Socket> socket, uint32_t)
{
    uint64_t due = m_sendBuffer + CountPacedBytes(m_plan, Simulator::Now() - m_connectedAt);
    uint64_t wanted = CountWantedBytes(*socket);
    uint64_t bytes = std::min(wanted, due - m_bytesWritten);
    if (Simulator::Now() >= m_stop)
    {
        return;
    }
    if (bytes < wanted)
    {
        bytes -= bytes % m_size;
        if (m_pacing.IsExpired())
        {
            m_pacing =
                Simulator::Schedule(MilliSeconds(PACING_STEP_MS), &Flow::Write, this, socket, 0);
        }
    }
    if (bytes > 0 && socket->Send(Create<Packet>(bytes)) >= 0)
    {
        m_bytesWritten += bytes;
    }
}

} // namespace ns3::manet6
