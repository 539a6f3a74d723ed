// Sends and receives one laptop's probes.
#ifndef MANET6_FIELD_PROBER_H
#define MANET6_FIELD_PROBER_H

#include "../device/station-monitor.h"
#include "log.h"
#include "probe.h"

#include <random>

namespace ns3::manet6
{

class Prober
{
  public:
    /// \param index of the card
    Prober(const Json& plan, int index, const TurnClock& clock, Log& log);

    int GetDescriptor() const
    {
        return m_socket;
    }

    bool IsWifi() const
    {
        return m_listStations != nullptr;
    }

    Mac48Address GetMac() const
    {
        return m_mac;
    }

    /// Gets each probe of this experiment, with its sender's address and whether it is a broadcast.
    std::function<void(const Probe&, const Mac48Address&, bool isBroadcast)> onProbe;
    /// Gets the signal of each neighbour that is heard, once a second, where the card tells it.
    std::function<void(uint32_t node, double dbm)> onSignal;

    void Read();
    /// Sends the probes that are due. Call it several times in each slot.
    void Tick(bool isRunning);

    /// The router or a probe has sent a unicast that counts for the link's share.
    void NoteUnicastTo(const Mac48Address& mac);
    std::optional<uint32_t> FindNode(const Mac48Address& mac) const;

  private:
    struct Neighbor
    {
        Mac48Address mac;
        double heardAt{0};
        double unicastAt{-1e9};
        uint32_t unicasts{0};
    };

    void Send(Probe probe, const Mac48Address& to, size_t bytes);
    void SendBroadcast(bool isRunning);
    void SendUnicast();
    void ReadSignals();
    bool Admits(const Probe& probe, const Mac48Address& from);
    void WarnOnce(const std::string& warning);
    double DrawTimeIn(double slot);

    const Json& m_field;
    uint32_t m_nodes;
    const TurnClock& m_clock;
    Log& m_log;
    Probe m_own;
    Mac48Address m_mac;
    size_t m_mtu;
    Descriptor m_socket;
    StationMonitor::Source m_listStations;
    std::map<uint16_t, Neighbor> m_neighbors;
    uint16_t m_nextCounted{0}; ///< a broadcast tells the counts of the neighbours from this one on
    std::mt19937 m_random{std::random_device()()};
    double m_broadcastAt{-1e18};
    double m_unicastAt{0};
    double m_signalsAt{0};
    std::set<std::string> m_warnings;
};

} // namespace ns3::manet6

#endif
