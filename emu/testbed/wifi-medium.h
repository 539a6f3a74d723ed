// The scenario's simulated radio as the medium. Each node's frames leave through a veth, cross the
// radio in real time, and enter the receivers' veths.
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
    WifiMedium(const Json& plan, const World& world, const Namespaces& namespaces, Air& air);

    Json PrepareForRouter(uint32_t node) override;
    Inputs GetInputs() override;
    void End() override;
    void AddTo(Results& results) const override;

  private:
    void Send(uint32_t sender, m6_span frame, const m6_link_payload& payload);
    void Receive(uint32_t receiver, const Frame& frame, const Address& from);

    const World& m_world;
    Air& m_air;
    bool m_isDaemon;
    VethPorts m_ports;
    std::deque<SimulatedCard> m_cards;
};

} // namespace ns3::manet6

#endif
