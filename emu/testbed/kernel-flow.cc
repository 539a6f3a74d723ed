#include "kernel-flow.h"

#include "../../helper/scenario/schedule.h"
#include "../../model/ip/frame-view.h"

#include "ns3/simulator.h"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include <netinet/tcp.h>

namespace ns3::manet6
{

namespace
{

/// Linux accepts no smaller segment size, and counts its timestamp option as part of it.
constexpr int MIN_SEGMENT = 88;
constexpr int TIMESTAMP_OPTION = 12;

uint8_t g_scratch[1 << 16];

const sockaddr*
AsAddress(const sockaddr_in6& address)
{
    return reinterpret_cast<const sockaddr*>(&address);
}

/// IPv4's raw socket accepts no mapped address, and does not compute the checksum.
ssize_t
SendIcmpv4(int socket, std::vector<uint8_t>& bytes, const sockaddr_in6& mapped)
{
    bytes[0] = ICMP_ECHO;
    uint16_t checksum = InternetChecksum(bytes.data(), bytes.size());
    bytes[2] = checksum & 0xff;
    bytes[3] = checksum >> 8;
    sockaddr_in to{};
    to.sin_family = AF_INET;
    memcpy(&to.sin_addr, mapped.sin6_addr.s6_addr + M6_IPV4_AT, sizeof to.sin_addr);
    return sendto(socket,
                  bytes.data(),
                  bytes.size(),
                  0,
                  reinterpret_cast<sockaddr*>(&to),
                  sizeof to);
}

} // namespace

KernelFlow::KernelFlow(const Json& plan,
                       uint32_t index,
                       const World& world,
                       const Routers& routers,
                       Tracker& tracker,
                       RealTime& clock)
    : m_plan(plan),
      m_world(world),
      m_links(*world.GetLinks()),
      m_routers(routers),
      m_tracker(tracker),
      m_clock(clock),
      m_index(index),
      m_kind(KindOf(plan)),
      m_from(NodeOf(plan.at("from"), m_links)),
      m_to(NodeOf(plan.at("to"), m_links)),
      m_bytesLeft(plan.value("bytes", uint64_t{0}))
{
    m_destination.sin6_family = AF_INET6;
    m_destination.sin6_port = m_kind == FlowKind::PING ? 0 : htons(FIRST_PORT + m_index);
    if (m_kind == FlowKind::TCP)
    {
        Listen(SOCK_STREAM);
        Simulator::Schedule(TimeOf(plan.at("start")), &KernelFlow::Connect, this);
        return;
    }
    if (m_kind == FlowKind::UDP)
    {
        // A multicast is counted where a router gives it to its host.
        if (m_to != ALL_NODES)
        {
            Listen(SOCK_DGRAM);
        }
        m_sender = routers.OpenSocket(m_from, SOCK_DGRAM, 0);
    }
    else
    {
        m_sender = routers.OpenSocket(m_from,
                                      SOCK_RAW,
                                      world.IsIpv4() ? PROTOCOL_ICMPV4 : PROTOCOL_ICMPV6);
        clock.Watch(m_sender, [this] { Read(); });
    }
    ScheduleDatagram();
}

bool
KernelFlow::Resolve()
{
    if (IN6_IS_ADDR_UNSPECIFIED(&m_destination.sin6_addr))
    {
        m_world.Resolve(m_plan)
            .value_or(Ipv6Address::GetAny())
            .Serialize(m_destination.sin6_addr.s6_addr);
    }
    return !IN6_IS_ADDR_UNSPECIFIED(&m_destination.sin6_addr);
}

void
KernelFlow::Listen(int type)
{
    sockaddr_in6 anywhere = m_destination;
    anywhere.sin6_addr = in6addr_any;
    m_receiver = m_routers.OpenSocket(m_to, type, 0);
    Require(bind(m_receiver, AsAddress(anywhere), sizeof anywhere) == 0 &&
                (type == SOCK_DGRAM || listen(m_receiver, 1) == 0),
            "listen for",
            "flow " + std::to_string(m_index));
    m_clock.Watch(m_receiver, [this] { Read(); });
}

void
KernelFlow::Read()
{
    m_kind == FlowKind::TCP ? ReadStream() : ReadDatagrams();
}

void
KernelFlow::ScheduleDatagram()
{
    if (auto at = SendingTime(m_plan, m_datagramsSent))
    {
        Simulator::Schedule(*at - Now(), &KernelFlow::SendDatagram, this);
    }
}

void
KernelFlow::SendDatagram()
{
    icmp6_hdr echo{};
    echo.icmp6_type = ICMP6_ECHO_REQUEST;
    echo.icmp6_id = htons(FIRST_PORT + m_index);
    echo.icmp6_seq = htons(static_cast<uint16_t>(m_datagramsSent));
    size_t headerSize = m_kind == FlowKind::PING ? sizeof echo : 0;
    uint32_t number = htonl(m_datagramsSent++);

    std::vector<uint8_t> bytes(headerSize + m_plan.at("size").get<size_t>());
    memcpy(bytes.data(), &echo, headerSize);
    memcpy(bytes.data() + headerSize, &number, NUMBER_SIZE);

    std::optional<Outcome> refusal;
    if (!Resolve() || !m_links.IsOn(m_from))
    {
        // The ledger finds out by itself whether the node is down.
        refusal = Outcome::NO_ROUTE;
    }
    else if ((m_kind == FlowKind::PING && m_world.IsIpv4()
                  ? SendIcmpv4(m_sender, bytes, m_destination)
                  : sendto(m_sender,
                           bytes.data(),
                           bytes.size(),
                           0,
                           AsAddress(m_destination),
                           sizeof m_destination)) < 0)
    {
        // The kernel has no route into the mesh until the router has started.
        refusal = errno == ENETUNREACH || errno == EADDRNOTAVAIL ? Outcome::NODE_DOWN
                  : errno == EAGAIN || errno == ENOBUFS          ? Outcome::QUEUE
                                                                 : Outcome::OTHER;
    }
    m_tracker.NoteSent(m_index, refusal);
    ScheduleDatagram();
}

void
KernelFlow::ReadDatagrams()
{
    bool isPing = m_kind == FlowKind::PING;
    // IPv4's raw socket gives the IP header too.
    const uint8_t* echo = g_scratch + (m_world.IsIpv4() ? IPV4_HEADER_SIZE : 0);
    uint8_t replyType = m_world.IsIpv4() ? ICMP_ECHOREPLY : ICMP6_ECHO_REPLY;
    size_t headerSize = isPing ? echo - g_scratch + sizeof(icmp6_hdr) : 0;
    for (ssize_t length;
         (length = recv(isPing ? m_sender : m_receiver, g_scratch, sizeof g_scratch, 0)) >= 0;)
    {
        bool isOurs =
            !isPing || (echo[0] == replyType && ReadU16(echo + 4) == FIRST_PORT + m_index);
        if (isOurs && static_cast<size_t>(length) >= headerSize + NUMBER_SIZE)
        {
            m_tracker.NoteReceived(m_index, ReadU32(g_scratch + headerSize));
        }
    }
}

void
KernelFlow::Connect()
{
    if (Now() >= TimeOf(m_plan.at("stop")))
    {
        return;
    }
    int segment = std::max(m_plan.at("size").get<int>() + TIMESTAMP_OPTION, MIN_SEGMENT);
    m_sender = m_routers.OpenSocket(m_from, SOCK_STREAM, 0);
    setsockopt(m_sender, IPPROTO_TCP, TCP_MAXSEG, &segment, sizeof segment);
    if (Resolve() && (connect(m_sender, AsAddress(m_destination), sizeof m_destination) == 0 ||
                      errno == EINPROGRESS))
    {
        m_clock.Watch(
            m_sender,
            [this] { Write(); },
            POLLOUT);
    }
    else
    {
        ConnectLater();
    }
}

// As in a simulation, the flow tries again while the protocol has no route yet.
void
KernelFlow::ConnectLater()
{
    Simulator::Schedule(Seconds(1), &KernelFlow::Connect, this);
}

void
KernelFlow::Write()
{
    ssize_t written = Now() < TimeOf(m_plan.at("stop"))
                          ? send(m_sender,
                                 g_scratch,
                                 std::min<uint64_t>(m_bytesLeft, sizeof g_scratch),
                                 MSG_NOSIGNAL)
                          : 0;
    if (written < 0 && errno == EAGAIN)
    {
        return;
    }
    m_isConnected |= written > 0;
    m_bytesLeft -= std::max<ssize_t>(written, 0);
    if (written <= 0 || m_bytesLeft == 0)
    {
        m_clock.Unwatch(m_sender);
    }
    if (!m_isConnected)
    {
        ConnectLater();
    }
}

void
KernelFlow::ReadStream()
{
    if (Descriptor accepted(accept4(m_receiver, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
        accepted >= 0)
    {
        m_clock.Unwatch(m_connection);
        m_connection = std::move(accepted);
        m_clock.Watch(m_connection, [this] { Read(); });
    }
    while (m_connection >= 0)
    {
        ssize_t length = recv(m_connection, g_scratch, sizeof g_scratch, 0);
        if (length < 0 && errno == EAGAIN)
        {
            return;
        }
        m_bytesDelivered += std::max<ssize_t>(length, 0);
        if (length <= 0)
        {
            m_clock.Unwatch(m_connection);
            m_connection = Descriptor();
        }
    }
}

} // namespace ns3::manet6
