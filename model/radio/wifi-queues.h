// Internal. A wifi MAC's queues, seen as the frames that IP gave it. One of the MAC's own units, an
// MPDU, may hold several such frames (an A-MSDU), a fragment of one, or none.
#ifndef MANET6_WIFI_QUEUES_H
#define MANET6_WIFI_QUEUES_H

#include "../support/ns3-versions.h"
#include "link-monitor.h"

#include <deque>
#include <map>

namespace ns3::manet6
{

/// The owners of the MAC's queues, the most urgent first.
std::vector<Txop*> ListTxops(const versions::Mac& mac);

class WifiQueues
{
  public:
    struct Entry
    {
        Ptr<Txop> txop;
        Ptr<const versions::Mpdu> mpdu;
    };

    /// It must live as long as the MAC's trace sources.
    explicit WifiQueues(versions::Mac* mac);
    WifiQueues(const WifiQueues&) = delete;
    WifiQueues& operator=(const WifiQueues&) = delete;

    /// Unlike List(), this does not make the MAC drop expired frames, so asking changes no run.
    bool HasWaiting(const versions::Mpdu* besides) const;

    /// Oldest first within each queue.
    std::vector<Entry> List() const;
    std::vector<Entry> ListFor(const Address& receiver) const;

    /// For a fragment, the whole frame. A frame of the MAC itself has protocol 0. Never empty.
    std::vector<Frame> FramesOf(const versions::Mpdu& mpdu) const;

    /// Whether the receiver may already have part of the MPDU.
    static bool WasTransmitted(const versions::Mpdu& mpdu);

    /// Not for an MPDU of the exchange that is under way. The MAC may trace it as dropped.
    void Remove(const Entry& entry) const;

    /// Whether the MAC still has the rest of this fragment's frame. It keeps only the latest.
    bool CanContinue(const versions::Mpdu& fragment) const;

    /// Called for the MPDUs that the MAC makes itself: fragments and management frames.
    std::function<void(const Ptr<const versions::Mpdu>&)> onMade;

  private:
    void OnEnqueue(Ptr<const versions::Mpdu> mpdu);
    void OnDequeue(Ptr<const versions::Mpdu> mpdu);

    std::vector<Txop*> m_txops;                     ///< owned by the MAC
    std::deque<Ptr<const versions::Mpdu>> m_recent; ///< all from the oldest that is queued
    Ptr<const Packet> m_lastDequeued;
    std::map<Mac48Address, Ptr<const Packet>> m_fragmented; ///< the latest for each receiver
    Mac48Address m_lastFragmentedFor;
};

} // namespace ns3::manet6

#endif
