#include "nic.h"

#include "frame-digest.h"

#include <sys/socket.h>

namespace ns3::manet6
{

Ptr<Nic>
Nic::Install(const Ptr<Node>& node,
             const std::optional<Ipv6InterfaceAddress>& address,
             const m6_claim& claim,
             RealTime& clock,
             Descriptor cardReports)
{
    auto owned = CreateObject<Nic>();
    Nic* nic = PeekPointer(owned);
    nic->m_host = &CoreHost::Of(*node->GetObject<Router>());
    nic->m_index = claim.index;
    nic->m_name = claim.state.name;
    nic->m_ownAddress = address;
    nic->m_changes = Descriptor(m6_interface_open_changes());
    const m6_protocol& protocol = nic->m_host->GetProtocol();
    int frames = m6_interface_open_frames(claim.index, EthertypeOf(protocol));
    Require(frames >= 0 && nic->m_changes >= 0, "open", nic->GetName());
    nic->SetFileDescriptor(frames);
    nic->SetIsMulticast(true);
    nic->SetAddress(MacFrom(claim.state.mac));
    if (int reports = cardReports; reports >= 0)
    {
        auto card = CreateObject<CardMonitor>(std::move(cardReports));
        nic->m_card = PeekPointer(card);
        nic->AggregateObject(card);
        clock.Watch(reports, [nic, reports, &clock] {
            if (!nic->m_card->Read())
            {
                clock.Unwatch(reports);
            }
        });
    }
    else if (claim.is_wifi)
    {
        auto monitor = CreateObject<StationMonitor>(StationMonitor::AskDriver(claim.index), [nic] {
            Say(nic->GetName() + "'s driver counts no failed frames, so there is no link feedback");
            nic->m_host->SyncInterfaces();
        });
        m6_interface_ask_for_status(frames);
        nic->m_monitor = PeekPointer(monitor);
        nic->AggregateObject(monitor);
    }

    nic->m_feedback = PeekPointer(DynamicCast<NicMonitor>(nic->GetObject<LinkMonitor>()));
    if (nic->m_feedback)
    {
        nic->m_feedback->release = [nic](const Frame& frame) {
            nic->GiveToCard(frame.packet->Copy(), frame.to, frame.protocol);
        };
        nic->m_feedback->onDrop = [nic](const Frame& frame, bool hasExpired) {
            nic->m_counts.unsent++;
            if (nic->onQueueDrop)
            {
                nic->onQueueDrop(*frame.packet, hasExpired);
            }
        };
    }

    node->AddDevice(owned);
    nic->SetReceiveCallback(MakeCallback(&Nic::PassUp, nic));
    nic->m_interface = nic->m_host->GetStack().AddInterface(owned);
    nic->m_host->GetReceiver().SetReal(nic->m_interface);
    // A wifi driver keeps its frames in queues of its own, below the queue disc.
    nic->m_host->GetFeedback().SetQueueCounter(nic->m_interface, [nic] {
        return nic->m_monitor && !nic->m_monitor->TellsStatus() ? -1
               : nic->m_feedback ? static_cast<int>(nic->m_feedback->CountUnfinished())
                                 : m6_queue_disc_length(nic->m_index);
    });
    clock.Watch(frames, [nic, frames] { nic->Read(frames); });
    if (protocol.is_ipv4)
    {
        nic->m_arp = Descriptor(m6_interface_open_frames(claim.index, ETHERTYPE_OF_ARP));
        Require(nic->m_arp >= 0, "open", nic->GetName());
        clock.Watch(nic->m_arp, [nic] { nic->Read(nic->m_arp); });
    }
    clock.Watch(nic->m_changes, [nic] { nic->Follow(); });
    nic->Follow();
    return owned;
}

// FdNetDevice's DoInitialize would start a reading thread, which ends when the interface goes down.
void
Nic::DoInitialize()
{
}

void
Nic::SetPower(bool on)
{
    m_hasPower = on;
    Follow();
}

void
Nic::Follow()
{
    m6_interface_drain_changes(m_changes);
    m6_interface_state now{};
    if (m6_interface_describe(m_index, &now))
    {
        SetAddress(MacFrom(now.mac));
        SetMtu(static_cast<uint16_t>(std::min(now.mtu, int{UINT16_MAX})));
        m_name = now.name;
    }

    bool up = m_hasPower && now.running && now.mtu >= M6_IPV6_MIN_MTU;
    if (up == std::exchange(m_isUp, up))
    {
        return;
    }
    IpStack& stack = m_host->GetStack();
    up ? stack.Raise(m_interface, m_ownAddress) : stack.Lower(m_interface);
    if (onLinkChange)
    {
        onLinkChange();
    }
}

bool
Nic::Admits(m6_span frame) const
{
    m6_link_payload payload{};
    m6_ip_parts parts{};
    return m6_dissect_ethernet(frame, &payload) && !SourceOf(frame).IsGroup() &&
           (m6_is_arp_request(&payload) ||
            (m6_dissect_typed_ip(&payload, &parts) && !parts.is_cut && (!filter || filter(parts))));
}

void
Nic::Read(int fd)
{
    static uint8_t bytes[M6_ETHERNET_HEADER + M6_IPV6_HEADER + UINT16_MAX];
    bool isAcked = false;
    for (ssize_t length = 0;
         m_monitor && (length = m6_interface_read_status(fd, bytes, sizeof bytes, &isAcked)) >= 0;)
    {
        m_monitor->NoteStatus(MacFrom(bytes),
                              DigestOf({bytes, static_cast<size_t>(length)}),
                              isAcked);
    }
    for (int i = 0; i < READS_AT_ONCE; i++)
    {
        ssize_t length = recv(fd, bytes, sizeof bytes, 0);
        if (length < 0)
        {
            return;
        }
        // The first frame may come before the kernel's message that the link is up.
        if (!m_isUp)
        {
            Follow();
        }
        m6_span frame{bytes, static_cast<size_t>(length)};
        m_counts.received++;
        if (tap)
        {
            tap(frame);
        }
        if (witness)
        {
            witness(frame, Passage::IN, Instant::clock::now());
        }
        // The card tells a frame's signal before it passes the frame on.
        if (m_card)
        {
            m_card->Read();
        }
        if (!Admits(frame))
        {
            m_counts.refused++;
            continue;
        }
        uint8_t* copy = AllocateBuffer(frame.length);
        std::copy_n(bytes, frame.length, copy);
        ReceiveCallback(copy, length);
    }
}

bool
Nic::PassUp(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t protocol, const Address& from)
{
    if (!m_isUp)
    {
        return true;
    }
    if (onAdmit)
    {
        onAdmit(*packet);
    }
    return m_host->GetReceiver().Receive(this, packet, protocol, from);
}

bool
Nic::Send(Ptr<Packet> packet, const Address& to, uint16_t protocol)
{
    return (m_feedback && m_feedback->Enqueue({packet, protocol, Mac48Address::ConvertFrom(to)})) ||
           GiveToCard(packet, to, protocol);
}

bool
Nic::GiveToCard(const Ptr<Packet>& packet, const Address& to, uint16_t protocol)
{
    Frame frame{m_feedback || onSend ? packet->Copy() : nullptr, protocol, to};
    if (m_monitor)
    {
        m_monitor->PrepareFor(Mac48Address::ConvertFrom(to));
    }
    bool sent = FdNetDevice::Send(packet, to, protocol);
    (sent ? m_counts.sent : m_counts.unsent)++;
    if (sent && m_feedback)
    {
        m_feedback->NoteSent(frame, m_writtenDigest);
    }
    if (onSend)
    {
        onSend(*frame.packet, sent);
    }
    return sent;
}

ssize_t
Nic::Write(uint8_t* buffer, size_t length)
{
    Instant at = witness ? Instant::clock::now() : Instant();
    ssize_t written = send(GetFileDescriptor(), buffer, length, 0);
    if (witness)
    {
        witness({buffer, length},
                written < 0 && errno == EAGAIN ? Passage::UNSENT : Passage::OUT,
                at);
    }
    m_writtenDigest = m_feedback ? DigestOf({buffer, length}) : 0;
    if (written >= 0 && tap)
    {
        tap({buffer, length});
    }
    return written;
}

const Nic::Counts&
Nic::GetCounts()
{
    m_counts.overrun += m6_interface_take_overruns(GetFileDescriptor());
    return m_counts;
}

} // namespace ns3::manet6
