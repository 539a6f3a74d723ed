#include "kernel-flow.h"

#include "../../helper/scenario/hop-limit.h"
#include "../../model/ip/frame-view.h"
#include "dissector.h"

#include "ns3/simulator.h"

#include <fstream>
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
/// The longest run, in milliseconds.
constexpr int NEVER_MS = 1'000'000'000;

uint8_t g_scratch[1 << 16];

const sockaddr*
AsAddress(const sockaddr_in6& address)
{
    return reinterpret_cast<const sockaddr*>(&address);
}

void
SetOption(int socket, int level, int name, int value)
{
    Require(setsockopt(socket, level, name, &value, sizeof value) == 0,
            "set up",
            "a flow's socket");
}

void
SetKernelOption(const std::filesystem::path& path, int value)
{
    Require(static_cast<bool>(std::ofstream(path) << value << std::flush), "set", path);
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
                       const Namespaces& namespaces,
                       Witness& witness,
                       RealTime& clock,
                       bool isDaemon)
    : m_plan(plan),
      m_world(world),
      m_links(*world.GetLinks()),
      m_namespaces(namespaces),
      m_witness(witness),
      m_clock(clock),
      m_index(index),
      m_kind(KindOf(plan)),
      m_from(NodeOf(plan.at("from"), m_links)),
      m_to(NodeOf(plan.at("to"), m_links)),
      m_hopLimit(plan.at("hop_limit")),
      m_times(plan),
      m_bytes(plan.contains("bytes") ? std::optional(plan["bytes"].get<uint64_t>()) : std::nullopt),
      // With our routers, the kernel has a route into the mesh for as long as the router runs.
      m_withoutRoute(isDaemon ? Outcome::NO_ROUTE : Outcome::NODE_DOWN)
{
    m_destination.sin6_family = AF_INET6;
    m_destination.sin6_port = m_kind == FlowKind::PING ? 0 : htons(FIRST_PORT + m_index);
    // A multicast is counted where a router gives it to its host.
    if (namespaces.Has(m_to) && m_kind != FlowKind::PING)
    {
        Listen(m_kind == FlowKind::TCP ? SOCK_STREAM : SOCK_DGRAM);
    }
    else if (namespaces.Has(m_to) && !namespaces.IsHost(m_to) && m_hopLimit != DEFAULT_HOP_LIMIT)
    {
        namespaces.Within(m_to, [this] { SetHopLimitOfReplies(); });
    }
    if (!namespaces.Has(m_from) || !plan.value("is_sent_here", true))
    {
        return;
    }
    if (m_kind == FlowKind::TCP)
    {
        Simulator::Schedule(TimeOf(plan.at("start")), &KernelFlow::Connect, this);
        return;
    }
    if (m_kind == FlowKind::UDP)
    {
        m_sender = OpenSocket(m_from, SOCK_DGRAM, 0);
        SetOption(m_sender, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, m_hopLimit);
    }
    else
    {
        m_sender = OpenSocket(m_from, SOCK_RAW, world.IsIpv4() ? PROTOCOL_ICMPV4 : PROTOCOL_ICMPV6);
        clock.Watch(m_sender, [this] { Read(); });
    }
    ScheduleDatagram();
}

Descriptor
KernelFlow::OpenSocket(uint32_t node, int type, int protocol) const
{
    Descriptor opened;
    m_namespaces.Within(node, [&] {
        opened = Descriptor(socket(protocol == IPPROTO_ICMP ? AF_INET : AF_INET6,
                                   type | SOCK_NONBLOCK | SOCK_CLOEXEC,
                                   protocol));
        Require(opened >= 0, "open", "a flow's socket");
    });
    if (type == SOCK_STREAM)
    {
        // On a laptop, a connection that lingered would send into the next protocol's turn.
        linger none{1, 0};
        setsockopt(opened, SOL_SOCKET, SO_LINGER, &none, sizeof none);
    }
    m_world.IsIpv4() ? SetOption(opened, IPPROTO_IP, IP_TTL, m_hopLimit)
                     : SetOption(opened, IPPROTO_IPV6, IPV6_UNICAST_HOPS, m_hopLimit);
    return opened;
}

// The kernel answers a ping, with the hop limit of the current namespace. The router's own messages
// do not pass through the kernel's IP. Its interface does not exist yet, and will take "default".
void
KernelFlow::SetHopLimitOfReplies() const
{
    SetKernelOption("/proc/sys/net/ipv4/ip_default_ttl", m_hopLimit);
    for (const auto& interface : std::filesystem::directory_iterator("/proc/sys/net/ipv6/conf"))
    {
        SetKernelOption(interface.path() / "hop_limit", m_hopLimit);
    }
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
    m_receiver = OpenSocket(m_to, type, 0);
    Require(bind(m_receiver, AsAddress(anywhere), sizeof anywhere) == 0 &&
                (type == SOCK_DGRAM || listen(m_receiver, 1) == 0),
            "listen for",
            "flow " + std::to_string(m_index) + " at port " + std::to_string(FIRST_PORT + m_index));
    m_clock.Watch(m_receiver, [this] { Read(); });
}

void
KernelFlow::Read()
{
    m_kind == FlowKind::TCP ? ReadStream() : ReadDatagrams();
}

void
KernelFlow::TellInput() const
{
    if (onInput)
    {
        onInput(m_from);
    }
}

void
KernelFlow::ScheduleDatagram()
{
    if (auto at = m_times.Next())
    {
        Simulator::Schedule(*at - Now(), &KernelFlow::SendDatagram, this);
    }
}

void
KernelFlow::SendDatagram()
{
    if (Now() < m_skipsUntil)
    {
        ScheduleDatagram();
        return;
    }
    icmp6_hdr echo{};
    echo.icmp6_type = ICMP6_ECHO_REQUEST;
    echo.icmp6_id = htons(FIRST_PORT + m_index);
    echo.icmp6_seq = htons(static_cast<uint16_t>(m_datagramsSent));
    std::vector<uint8_t> bytes = MakePayload(m_datagramsSent++, m_plan.at("size"));
    if (m_kind == FlowKind::PING)
    {
        const auto* header = reinterpret_cast<const uint8_t*>(&echo);
        bytes.insert(bytes.begin(), header, header + sizeof echo);
    }

    Instant at = Instant::clock::now();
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
        bool hasNoRoute = errno == ENETUNREACH || errno == EHOSTUNREACH || errno == EADDRNOTAVAIL;
        refusal = hasNoRoute                            ? m_withoutRoute
                  : errno == EAGAIN || errno == ENOBUFS ? Outcome::QUEUE
                                                        : Outcome::OTHER;
    }
    m_witness.NoteSent(m_index, at, refusal);
    TellInput();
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
            m_witness.NoteReceived(m_index, ReadU32(g_scratch + headerSize));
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
    m_sender = OpenSocket(m_from, SOCK_STREAM, 0);
    SetOption(m_sender, IPPROTO_TCP, TCP_MAXSEG, segment);
    if (!m_bytes)
    {
        SetOption(m_sender, IPPROTO_TCP, TCP_NOTSENT_LOWAT, segment);
    }
    if (Resolve() && (connect(m_sender, AsAddress(m_destination), sizeof m_destination) == 0 ||
                      errno == EINPROGRESS))
    {
        TellInput();
        AwaitRoom();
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
KernelFlow::AwaitRoom()
{
    m_clock.Watch(
        m_sender,
        [this] { Write(); },
        POLLOUT);
}

void
KernelFlow::Write()
{
    // The testbed's links have no data rate, so only its pace limits a flow without an end.
    if (!m_bytes && m_bytesWritten > CountPacedBytes(m_plan, Now() - m_connectedAt))
    {
        m_clock.Unwatch(m_sender);
        Simulator::Schedule(MilliSeconds(PACING_STEP_MS), &KernelFlow::AwaitRoom, this);
        return;
    }
    uint64_t wanted = m_bytes ? *m_bytes - m_bytesWritten
                              : SEGMENTS_WRITTEN_AHEAD * m_plan.at("size").get<uint64_t>();
    ssize_t written =
        Now() < TimeOf(m_plan.at("stop"))
            ? send(m_sender, g_scratch, std::min<uint64_t>(wanted, sizeof g_scratch), MSG_NOSIGNAL)
            : 0;
    if (written < 0 && errno == EAGAIN)
    {
        return;
    }
    if (m_bytesWritten == 0 && written > 0 && !m_bytes)
    {
        m_connectedAt = Now();
        // As in a simulation, the connection outlasts any time without a path.
        SetOption(m_sender, IPPROTO_TCP, TCP_USER_TIMEOUT, NEVER_MS);
    }
    TellInput();
    m_bytesWritten += std::max<ssize_t>(written, 0);
    if (written <= 0 || m_bytesWritten == m_bytes)
    {
        m_clock.Unwatch(m_sender);
    }
    if (m_bytesWritten == 0)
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
