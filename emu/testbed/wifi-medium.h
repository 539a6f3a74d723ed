// The scenario's simulated radio as the medium. Each node's frames leave through a veth, cross the
// radio in real time, and enter the receivers' veths.
//
// The routers share a few cores, where real ones have their own. So the radio's time stands still
// while a router handles a packet, and then catches up. Otherwise delays would measure the machine.
#ifndef MANET6_TESTBED_WIFI_MEDIUM_H
#define MANET6_TESTBED_WIFI_MEDIUM_H

#include "simulated-card.h"
#include "veth-ports.h"

#include <deque>

namespace ns3::manet6
{

class WifiMedium : public Medium
{
  public:
    WifiMedium(const Json& plan,
               const World& world,
               const Namespaces& namespaces,
               Air& air,
               RealTime& clock);

    Json PrepareForRouter(uint32_t node) override;
    Inputs GetInputs() override;
    void NoteInput(uint32_t node) override;
    void End() override;
    void AddTo(Results& results) const override;

  private:
    void Send(uint32_t sender, m6_span frame, const m6_link_payload& payload);
    void Receive(uint32_t receiver, const Frame& frame, const Address& from);

    const World& m_world;
    Air& m_air;
    RealTime& m_clock;
    bool m_isDaemon;
    Json m_queue;   ///< the limits of the routers' own queues
    Json m_streams; ///< which random numbers the routers draw
    VethPorts m_ports;
    std::deque<SimulatedCard> m_cards;
    std::map<uint32_t, uint64_t> m_awaited; ///< by node: the question that its router must answer
    uint64_t m_questions{0};
    bool m_isPausing{false};
};

} // namespace ns3::manet6

#endif
