// Internal. What differs between the versions of ns-3. The build sets MANET6_NS3_MINOR.
#ifndef MANET6_NS3_VERSIONS_H
#define MANET6_NS3_VERSIONS_H

#if MANET6_NS3_MINOR < 35
#error "manet6 needs ns-3.35 or later"
#endif

#include "ns3/enum.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/mac-rx-middle.h"
#include "ns3/object.h"
#include "ns3/qos-txop.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-utils.h"
#include "ns3/yans-wifi-phy.h"

#if MANET6_NS3_MINOR < 36
#include "ns3/regular-wifi-mac.h"
#endif
#if MANET6_NS3_MINOR >= 37
#include "ns3/wifi-mac-queue-scheduler.h"
#endif
#if MANET6_NS3_MINOR < 39
#include "ns3/qos-blocked-destinations.h"
#endif

#include <vector>

namespace ns3::manet6::versions
{

/// These versions treat frames at 5.5 and 11 Mb/s as noise.
constexpr bool LACKS_CCK = MANET6_NS3_MINOR == 41 || MANET6_NS3_MINOR == 42;

/// These versions drop a packet for another interface's address before a routing protocol is asked.
constexpr bool ENFORCES_STRONG_END_SYSTEM = MANET6_NS3_MINOR >= 41;

/// These versions trace a packet that is dropped at a full device without a queue disc.
constexpr bool TRACES_TC_DROPS = MANET6_NS3_MINOR >= 36;

#if MANET6_NS3_MINOR < 36
using Mac = RegularWifiMac;
constexpr WifiStandard STANDARD_N_AT_2_4_GHZ = WIFI_STANDARD_80211n_2_4GHZ;
#else
using Mac = WifiMac;
constexpr WifiStandard STANDARD_N_AT_2_4_GHZ = WIFI_STANDARD_80211n;
#endif

#if MANET6_NS3_MINOR < 37
using Mpdu = WifiMacQueueItem;
#else
using Mpdu = WifiMpdu;
#endif

inline std::vector<Ptr<const Mpdu>>
ListQueue(const WifiMacQueue& queue)
{
    std::vector<Ptr<const Mpdu>> mpdus;
#if MANET6_NS3_MINOR < 36
    for (auto at = queue.PeekFirstAvailable(); at != queue.end();
         at = queue.PeekFirstAvailable(nullptr, ++at))
    {
        mpdus.emplace_back(*at);
    }
#else
    auto after = [&queue](const Ptr<const Mpdu>& mpdu) {
#if MANET6_NS3_MINOR < 37
        return queue.PeekFirstAvailable(nullptr, mpdu);
#elif MANET6_NS3_MINOR < 39
        return queue.PeekFirstAvailable(0, nullptr, mpdu);
#else
        return queue.PeekFirstAvailable(0, mpdu);
#endif
    };
    for (Ptr<const Mpdu> at; (at = after(at));)
    {
        mpdus.push_back(at);
    }
#endif
    return mpdus;
}

/// From ns-3.37 on, an expired MPDU stays queued until the MAC next looks at its queue.
inline bool
HasExpired([[maybe_unused]] const Mpdu& queued)
{
#if MANET6_NS3_MINOR < 37
    return false;
#else
    return queued.GetExpiryTime() <= Simulator::Now();
#endif
}

inline void
ResetContentionWindow(Txop& txop)
{
#if MANET6_NS3_MINOR < 37
    txop.ResetCw();
#else
    txop.ResetCw(0);
#endif
}

/// Draws the backoff again, from the contention window that follows so many \p failures.
inline void
RestartBackoff(Txop& txop, uint32_t failures)
{
    struct Subclass : Txop
    {
        using Txop::GenerateBackoff;
    };

    ResetContentionWindow(txop);
#if MANET6_NS3_MINOR < 37
    for (uint32_t i = 0; i < failures; i++)
    {
        txop.UpdateFailedCw();
    }
    (txop.*&Subclass::GenerateBackoff)();
#else
    for (uint32_t i = 0; i < failures; i++)
    {
        txop.UpdateFailedCw(0);
    }
    (txop.*&Subclass::GenerateBackoff)(0);
#endif
}

/// Makes the MAC trace a frame as dropped at the retry limit.
inline void
TraceFailure(Mac& mac, const Ptr<const Mpdu>& mpdu)
{
    struct Subclass : FrameExchangeManager
    {
        using FrameExchangeManager::NotifyPacketDiscarded;
    };

    (*mac.GetFrameExchangeManager().*&Subclass::NotifyPacketDiscarded)(mpdu);
}

/// A queue whose subclass may see all its items.
template <typename Item>
class OpenQueue : public Queue<Item>
{
  protected:
#if MANET6_NS3_MINOR >= 37
    auto begin() const
    {
        return this->GetContainer().begin();
    }

    auto end() const
    {
        return this->GetContainer().end();
    }
#endif
};

/// Ends the wait for an answer to a request for block acknowledgement, if there is one.
inline void
AbandonAgreement(QosTxop& txop, const Mac48Address& recipient, uint8_t tid)
{
#if MANET6_NS3_MINOR < 44
    txop.AddBaResponseTimeout(recipient, tid);
#else
    txop.AddBaResponseTimeout(recipient, tid, std::nullopt);
#endif
}

/// Makes the MAC judge a queue by the age of its first frame, which \p first has just replaced.
inline void
KeepTurn([[maybe_unused]] Mac& mac, [[maybe_unused]] const Ptr<const Mpdu>& first)
{
#if MANET6_NS3_MINOR >= 37
    mac.GetMacQueueScheduler()->NotifyDequeue(first->GetQueueAc(), {ConstCast<Mpdu>(first)});
#endif
}

inline size_t
CountLinks([[maybe_unused]] const Mac& mac)
{
#if MANET6_NS3_MINOR < 37
    return 1;
#else
    return mac.GetNLinks();
#endif
}

/// Hands the MAC a frame as if it had been received.
inline void
Inject(Mac& mac, const Ptr<Mpdu>& mpdu)
{
    // Only subclasses of the MAC may use its reassembly.
    struct Subclass : Mac
    {
        using Mac::m_rxMiddle;
    };

#if MANET6_NS3_MINOR < 37
    (mac.*&Subclass::m_rxMiddle)->Receive(mpdu);
#else
    (mac.*&Subclass::m_rxMiddle)->Receive(mpdu, 0);
#endif
}

inline void
Remove(WifiMacQueue& queue, const Ptr<const Mpdu>& mpdu)
{
#if MANET6_NS3_MINOR < 36
    queue.Remove(mpdu->GetPacket());
#else
    queue.Remove(mpdu);
#endif
}

#if MANET6_NS3_MINOR < 41
using AnyEnumValue = EnumValue;
#else
using AnyEnumValue = EnumValue<int>;
#endif

/// How much the channel adds to a receiver's sensitivity for a frame of this width, in dB.
inline double
WidthPenalty(double megahertz)
{
    return MANET6_NS3_MINOR < 37 ? 0 : RatioToDb(megahertz / 20);
}

inline double
WidthPenalty([[maybe_unused]] const WifiPpdu& ppdu)
{
#if MANET6_NS3_MINOR < 37
    return 0;
#elif MANET6_NS3_MINOR < 40
    return WidthPenalty(ppdu.GetTransmissionChannelWidth());
#else
    return WidthPenalty(ppdu.GetTxChannelWidth());
#endif
}

/// What YansWifiChannel does when a frame arrives that is strong enough.
inline void
Arrive(YansWifiPhy* phy, const Ptr<const WifiPpdu>& ppdu, double dbm, const Time& duration)
{
#if MANET6_NS3_MINOR < 39
    RxPowerWattPerChannelBand watts{{{0, 0}, DbmToW(dbm)}};
#elif MANET6_NS3_MINOR < 43
    RxPowerWattPerChannelBand watts{{{{0, 0}, {0, 0}}, DbmToW(dbm)}};
#else
    RxPowerWattPerChannelBand watts{{{{{0, 0}}, {{0, 0}}}, DbmToW(dbm)}};
#endif
#if MANET6_NS3_MINOR >= 42
    phy->TraceSignalArrival(ppdu, dbm, duration);
#endif
#if MANET6_NS3_MINOR < 37
    phy->StartReceivePreamble(ppdu->Copy(), watts, duration);
#elif MANET6_NS3_MINOR < 48
    phy->StartReceivePreamble(ppdu, watts, duration);
#else
    Simulator::ScheduleNow([=]() mutable { phy->StartReceivePreamble(ppdu, watts, duration); });
#endif
}

/// A PHY that hands its frames to Transmit, and not to its channel.
class DivertedPhy : public YansWifiPhy
{
  public:
#if MANET6_NS3_MINOR < 37
    void StartTx(Ptr<WifiPpdu> ppdu) override
#elif MANET6_NS3_MINOR < 38
    void StartTx(Ptr<const WifiPpdu> ppdu, const WifiTxVector&) override
#else
    void StartTx(Ptr<const WifiPpdu> ppdu) override
#endif
    {
#if MANET6_NS3_MINOR >= 42
        m_signalTransmissionCb(ppdu, ppdu->GetTxVector());
#endif
        Transmit(ppdu, GetTxPowerForTransmission(ppdu) + GetTxGain());
    }

  private:
    virtual void Transmit(const Ptr<const WifiPpdu>& ppdu, double powerDbm) = 0;
};

} // namespace ns3::manet6::versions

#endif
