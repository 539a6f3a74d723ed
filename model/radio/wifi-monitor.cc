#include "wifi-monitor.h"

#include "../support/lambda-event.h"
#include "lossy-link.h"
#include "wifi-agreements.h"
#include "wifi-carrier-sense.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/ht-configuration.h"
#include "ns3/wifi-tx-timer.h"

#include <algorithm>
#include <utility>

namespace ns3::manet6
{

using versions::Mpdu;

namespace
{

/// 802.11's long retry limit, the lower of its two.
constexpr uint32_t LEAST_ATTEMPTS = 4;
/**
 * A neighbour that hears other traffic answers no RTS, and a hidden node's aggregate lasts for
 * 5 ms, so a first failure takes this many attempts. They are slower on a busy channel.
 */
constexpr uint32_t FIRST_FAILURE_ATTEMPTS = 4 * UNICAST_ATTEMPTS;
/// It also takes this long, because some block-ack requests are repeated without backing off.
constexpr int64_t FIRST_FAILURE_MS = 200;
constexpr uint32_t AMPDU_DELIMITER_SIZE = 4;
constexpr int64_t LONGEST_DELIMITER_US = 8;

} // namespace

bool
WifiMonitor::Silence::HasFailedAgain(uint32_t attempts) const
{
    return misses >= FIRST_FAILURE_ATTEMPTS && misses - reported >= attempts &&
           Simulator::Now() - since >= MilliSeconds(FIRST_FAILURE_MS);
}

WifiMonitor::WifiMonitor(const Ptr<WifiNetDevice>& device)
    : m_mac(DynamicCast<versions::Mac>(device->GetMac())),
      m_queues(PeekPointer(m_mac)),
      m_tuner(PeekPointer(m_mac), m_queues),
      m_fragments(PeekPointer(device)),
      m_hasBlockAck(device->GetHtConfiguration()),
      m_countsMisses(m_hasBlockAck)
{
    FixCarrierSense(*device->GetPhy());
    auto connect = [this](const Ptr<Object>& source, const char* name, auto method) {
        source->TraceConnectWithoutContext(name, MakeCallback(method, this));
    };
    connect(m_mac, "MacTx", &WifiMonitor::OnQueued);
    connect(m_mac, "DroppedMpdu", &WifiMonitor::OnDropped);
    connect(m_mac, "AckedMpdu", &WifiMonitor::OnAcked);
    connect(m_mac, "MpduResponseTimeout", &WifiMonitor::OnMpduTimeout);
    connect(m_mac, "PsduResponseTimeout", &WifiMonitor::OnPsduTimeout);
    connect(device->GetPhy(), "PhyTxPsduBegin", &WifiMonitor::OnTransmit);
}

void
WifiMonitor::DoDispose()
{
    m_mac = nullptr;
    LinkMonitor::DoDispose();
}

std::string
WifiMonitor::ExplainUnsupported() const
{
    if (m_mac->GetTypeOfStation() != ADHOC_STA && m_mac->GetTypeOfStation() != OCB)
    {
        return "its " + m_mac->GetInstanceTypeId().GetName() +
               " relays frames below IP; use ns3::AdhocWifiMac";
    }
    return versions::CountLinks(*m_mac) > 1 ? "its wifi device has several links" : "";
}

bool
WifiMonitor::ReportsFailures() const
{
    return ExplainUnsupported().empty();
}

bool
WifiMonitor::Fragments() const
{
    return m_fragments.IsOn();
}

void
WifiMonitor::ServeRouter()
{
    if (!std::exchange(m_servesRouter, true))
    {
        m_mac->GetWifiPhy()->TraceConnectWithoutContext(
            "MonitorSnifferRx",
            MakeCallback(&WifiMonitor::OnReceive, this));
        m_queues.onMade = [this](const Ptr<const Mpdu>& mpdu) {
            RunNext([this, mpdu] { OnMade(mpdu); });
        };
    }
}

void
WifiMonitor::OnMade(const Ptr<const Mpdu>& mpdu)
{
    OnResponseQueued(*m_mac, *mpdu);
    // Otherwise a frame for another neighbour could come between the fragments and replace them.
    if (mpdu->IsFragment() && mpdu->IsQueued())
    {
        versions::KeepTurn(*m_mac, mpdu);
    }
}

void
WifiMonitor::KeepRetryLimits()
{
    m_retries.emplace(*m_mac->GetWifiRemoteStationManager());
    if (m_hasBlockAck)
    {
        ServeRouter();
    }
}

void
WifiMonitor::LimitRetries(bool limits)
{
    m_limitsRetries = limits && ReportsFailures();
}

// The frames of an A-MPDU are passed up before its signal is known.
std::optional<double>
WifiMonitor::GetSignal(const Address&) const
{
    return m_heardAt == Simulator::Now() ? std::optional(m_signal) : std::nullopt;
}

void
WifiMonitor::Tune(const BroadcastTuning& tuning)
{
    m_tuner.Tune(tuning);
}

std::vector<Frame>
WifiMonitor::Recall(const Address& to, const Filter& filter)
{
    std::vector<Frame> recalled;
    bool mayBeOnAir = m_partner && Address(*m_partner) == to;
    // Nothing tells which frames the MAC has chosen for an aggregate that waits for its CTS.
    if (mayBeOnAir && m_hasBlockAck)
    {
        return recalled;
    }
    for (const WifiQueues::Entry& entry : m_queues.ListFor(to))
    {
        // Without block-ack, a frame that has been tried soon fails by itself.
        bool stays = std::exchange(mayBeOnAir, false) ||
                     (!m_hasBlockAck && WifiQueues::WasTransmitted(*entry.mpdu));
        std::vector<Frame> frames = m_queues.FramesOf(*entry.mpdu);
        if (!stays && std::all_of(frames.begin(), frames.end(), filter))
        {
            recalled.insert(recalled.end(), frames.begin(), frames.end());
            Remove(entry);
        }
    }
    return recalled;
}

std::vector<Frame>
WifiMonitor::GetQueued() const
{
    std::vector<Frame> queued;
    for (const WifiQueues::Entry& entry : m_queues.List())
    {
        std::vector<Frame> frames = m_queues.FramesOf(*entry.mpdu);
        queued.insert(queued.end(), frames.begin(), frames.end());
    }
    return queued;
}

bool
WifiMonitor::HasQueued() const
{
    return m_queues.HasWaiting(m_acked);
}

void
WifiMonitor::Remove(const WifiQueues::Entry& entry)
{
    m_isRemoving = true;
    m_queues.Remove(entry);
    m_isRemoving = false;
}

void
WifiMonitor::OnQueued(Ptr<const Packet> packet)
{
    if (m_servesRouter)
    {
        m_fragments.PrepareFor(*packet);
    }
    Tell(&LinkListener::queued, *packet);
}

void
WifiMonitor::OnTransmit(WifiConstPsduMap psdus, WifiTxVector, double)
{
    ProfileScope scope(Part::ROUTING);
    const Mpdu& first = **psdus.begin()->second->begin();
    m_tuner.OnTransmit(first);
    if (m_servesRouter)
    {
        OnResponseAttempt(*m_mac, first);
        AllowForDelimiter(*psdus.begin()->second);
    }
    // These answer another node's exchange, or are a CTS to this node itself.
    if (const WifiMacHeader& header = first.GetHeader();
        !header.IsAck() && !header.IsCts() && !header.IsBlockAck())
    {
        m_partner = header.GetAddr1();
        if (m_retries)
        {
            m_retries->OnAttempt(header);
        }
        Tell(&LinkListener::attempted, Address(header.GetAddr1()));
    }
    for (const auto& mpdu : *psdus.begin()->second)
    {
        const WifiMacHeader& header = mpdu->GetHeader();
        if (header.HasData() && !header.IsRetry() && header.GetFragmentNumber() == 0)
        {
            for (const Frame& frame : m_queues.FramesOf(*mpdu))
            {
                Tell(&LinkListener::transmitted, frame);
            }
        }
    }
}

// ns-3 times the wait for a CTS as if the RTS had no delimiter, which at 802.11ac's lowest rate
// ends it before any CTS can come.
void
WifiMonitor::AllowForDelimiter(const WifiPsdu& psdu) const
{
    if (psdu.IsSingle() && psdu.GetHeader(0).IsRts())
    {
        auto& timer = const_cast<WifiTxTimer&>(m_mac->GetFrameExchangeManager()->GetWifiTxTimer());
        timer.Reschedule(timer.GetDelayLeft() + MicroSeconds(LONGEST_DELIMITER_US));
    }
}

void
WifiMonitor::OnReceive(Ptr<const Packet> packet,
                       uint16_t,
                       WifiTxVector,
                       MpduInfo aggregation,
                       SignalNoiseDbm levels,
                       uint16_t)
{
    m_signal = levels.signal;
    m_heardAt = Simulator::Now();
    bool isAlone = aggregation.type == NORMAL_MPDU || aggregation.type == SINGLE_MPDU;
    if (!isAlone || !(m_hasBlockAck || Fragments()))
    {
        return;
    }
    Ptr<Packet> mpdu = packet->Copy();
    mpdu->RemoveAtStart(aggregation.type == SINGLE_MPDU ? AMPDU_DELIMITER_SIZE : 0);
    WifiMacHeader header;
    mpdu->PeekHeader(header);
    if (Fragments())
    {
        m_fragments.EndAbandoned(header);
    }
    if (m_hasBlockAck && header.IsQosData() && header.GetAddr1() == m_mac->GetAddress())
    {
        RunNext([this, header] { StopWaitingForEarlier(*m_mac, header); });
    }
}

void
WifiMonitor::OnAcked(Ptr<const Mpdu> mpdu)
{
    ProfileScope scope(Part::ROUTING);
    const WifiMacHeader& header = mpdu->GetHeader();
    m_silences.erase(header.GetAddr1());
    if (m_retries)
    {
        m_retries->Reset(header.GetAddr1());
    }
    if (header.IsMoreFragments())
    {
        EndIfRestIsGone(*mpdu);
        return;
    }
    m_partner.reset();
    m_acked = PeekPointer(mpdu);
    Tell(&LinkListener::acked, Address(header.GetAddr1()));
    m_acked = nullptr;
    if (m_hasBlockAck || Fragments())
    {
        for (const Frame& frame : m_queues.FramesOf(*mpdu))
        {
            Tell(&LinkListener::handedOver, frame);
        }
    }
}

// The rest has expired, or another frame has displaced it. ns-3 would crash or send wrong bytes.
void
WifiMonitor::EndIfRestIsGone(const Mpdu& fragment)
{
    if (!m_servesRouter ||
        (fragment.IsQueued() && !versions::HasExpired(fragment) && m_queues.CanContinue(fragment)))
    {
        return;
    }
    if (fragment.IsQueued())
    {
        TellGivenUp(m_queues.FramesOf(fragment), false);
    }
    const_cast<Mpdu&>(fragment).GetHeader().SetNoMoreFragments();
    m_partner.reset();
}

void
WifiMonitor::OnDropped(WifiMacDropReason reason, Ptr<const Mpdu> mpdu)
{
    if (m_isRemoving || PeekPointer(mpdu) == m_traced)
    {
        return;
    }
    ProfileScope scope(Part::ROUTING);
    Mac48Address neighbor = mpdu->GetHeader().GetAddr1();
    auto found = m_silences.find(neighbor);
    Silence none;
    Silence& silence = found == m_silences.end() ? none : found->second;
    if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
    {
        if (m_retries)
        {
            m_retries->Reset(neighbor);
        }
        bool blamesLink = m_retries || !m_countsMisses || silence.HasFailedAgain(LEAST_ATTEMPTS);
        silence.reported = blamesLink ? silence.misses : silence.reported;
        TellGivenUp(m_queues.FramesOf(*mpdu), blamesLink);
        return;
    }
    // ns-3 would keep the neighbour's data waiting for ever.
    if (mpdu->GetHeader().IsAction() && m_servesRouter)
    {
        RunNext([this, neighbor] { AbandonAgreements(*m_mac, neighbor); });
    }
    bool isSilent = silence.misses >= UNICAST_ATTEMPTS && reason != WIFI_MAC_DROP_FAILED_ENQUEUE;
    for (const Frame& frame : m_queues.FramesOf(*mpdu))
    {
        if (isSilent)
        {
            Tell(&LinkListener::unanswered, frame);
        }
        else
        {
            Tell(reason == WIFI_MAC_DROP_FAILED_ENQUEUE ? &LinkListener::discarded
                                                        : &LinkListener::expired,
                 *frame.packet);
        }
    }
}

void
WifiMonitor::TellGivenUp(const std::vector<Frame>& frames, bool blamesLink)
{
    for (const Frame& frame : frames)
    {
        Tell(std::exchange(blamesLink, false) ? &LinkListener::failed : &LinkListener::returned,
             frame);
    }
}

void
WifiMonitor::OnMpduTimeout(uint8_t reason, Ptr<const Mpdu> mpdu, const WifiTxVector&)
{
    if (m_servesRouter)
    {
        OnResponseAttempt(*m_mac, *mpdu);
    }
    OnMiss(mpdu->GetHeader().GetAddr1(), reason);
}

void
WifiMonitor::OnPsduTimeout(uint8_t reason, Ptr<const WifiPsdu> psdu, const WifiTxVector&)
{
    OnMiss(psdu->GetAddr1(), reason);
}

void
WifiMonitor::OnMiss(const Mac48Address& neighbor, uint8_t reason)
{
    ProfileScope scope(Part::ROUTING);
    m_partner.reset();
    Silence& silence = m_silences.try_emplace(neighbor, Silence{Simulator::Now()}).first->second;
    silence.misses++;
    if (m_retries)
    {
        m_retries->OnMiss(neighbor, reason);
        if (m_retries->AreExhausted(neighbor) || reason == WifiTxTimer::WAIT_BLOCK_ACK)
        {
            RunNext([this, neighbor, reason] { EnforceLimits(neighbor, reason); });
        }
        return;
    }
    if (reason == WifiTxTimer::WAIT_NORMAL_ACK)
    {
        return;
    }
    m_countsMisses = true;
    if (m_limitsRetries && silence.HasFailedAgain(UNICAST_ATTEMPTS))
    {
        RunNext([this, neighbor] { GiveUp(neighbor); });
    }
}

// The MAC has drawn its next backoff, but has not yet asked for the channel.
void
WifiMonitor::EnforceLimits(const Mac48Address& neighbor, uint8_t reason)
{
    ProfileScope scope(Part::ROUTING);
    std::vector<WifiQueues::Entry> entries = m_queues.ListFor(neighbor);
    bool areExhausted = m_retries->AreExhausted(neighbor);
    if (areExhausted)
    {
        m_retries->Reset(neighbor);
    }
    if (entries.empty())
    {
        return;
    }
    // ns-3 repeats some block-ack requests without widening its contention window.
    versions::RestartBackoff(*entries.front().txop, m_retries->Count(neighbor));
    if (areExhausted)
    {
        Ptr<WifiRemoteStationManager> manager = m_mac->GetWifiRemoteStationManager();
        reason == WifiTxTimer::WAIT_CTS
            ? manager->ReportFinalRtsFailed(entries.front().mpdu->GetHeader())
            : manager->ReportFinalDataFailed(entries.front().mpdu);
        Fail(entries);
    }
}

void
WifiMonitor::GiveUp(const Mac48Address& neighbor)
{
    ProfileScope scope(Part::ROUTING);
    std::vector<WifiQueues::Entry> entries = m_queues.ListFor(neighbor);
    auto silence = m_silences.find(neighbor);
    // The MAC may have given the frame up itself.
    if (entries.empty() || m_partner == neighbor || silence == m_silences.end() ||
        silence->second.misses == silence->second.reported)
    {
        return;
    }
    silence->second.reported = silence->second.misses;
    m_mac->GetWifiRemoteStationManager()->ReportFinalRtsFailed(entries.front().mpdu->GetHeader());
    versions::ResetContentionWindow(*entries.front().txop);
    Fail(entries);
}

void
WifiMonitor::Fail(const std::vector<WifiQueues::Entry>& entries)
{
    std::vector<Frame> frames;
    for (const WifiQueues::Entry& entry : entries)
    {
        if (frames.empty() || WifiQueues::WasTransmitted(*entry.mpdu))
        {
            std::vector<Frame> more = m_queues.FramesOf(*entry.mpdu);
            frames.insert(frames.end(), more.begin(), more.end());
            Remove(entry);
        }
    }
    Ptr<const Mpdu> first = entries.front().mpdu;
    AbandonAgreements(*m_mac, first->GetHeader().GetAddr1());
    TellGivenUp(frames, true);
    if (m_retries)
    {
        m_traced = PeekPointer(first);
        versions::TraceFailure(*m_mac, first);
        m_traced = nullptr;
    }
}

void
WifiMonitor::RunNext(std::function<void()> action)
{
    RunAfter(Time(0), [this, alive = Ptr<WifiMonitor>(this), run = std::move(action)] {
        if (m_mac)
        {
            run();
        }
    });
}

} // namespace ns3::manet6
