// One laptop's part in one turn of a field run: one protocol, for the scenario's duration.
#ifndef MANET6_FIELD_TURN_H
#define MANET6_FIELD_TURN_H

#include "../testbed/kernel-flow.h"
#include "../testbed/wires.h"
#include "daemon-bridge.h"
#include "heard-links.h"
#include "prober.h"

#include <deque>

namespace ns3::manet6
{

class Turn : public World
{
  public:
    /// \param stopSignals ends the turn when it is readable
    Turn(const Json& plan, const std::filesystem::path& folder, RealTime& clock, int stopSignals);

    /// Waits for the start, and runs. \return false if a signal has ended it
    bool Run();

    /// By this laptop's wall clock, as agreed with the others.
    double GetStartUnix() const
    {
        return m_time.GetStartUnix();
    }

    std::optional<Ipv6Address> GetChosenAddress(uint32_t node) const override
    {
        return m_routers.GetChosenAddress(node);
    }

  private:
    void OnPower(uint32_t node, bool on, bool isRestart) override;
    void OnReport(const Report& report);
    void OnProbe(const Probe& probe, const Mac48Address& from, bool isBroadcast);
    void OnUnicast(const Mac48Address& peer, bool isOut, size_t bytes);
    void SetListening(bool isListening);
    void Tick();
    void TellCues();
    void LogBytesRead();
    /// While the simulator's clock stands still. \return false if a signal has ended it
    bool ServeUntil(const std::function<bool()>& done);
    bool AwaitStart();
    void Measure();
    void Finish(const std::string& problem);

    const Json& m_plan;
    const Json& m_field;
    std::filesystem::path m_folder;
    uint32_t m_node;
    RealTime& m_clock;
    TurnClock m_time;
    Log m_log;
    Namespaces m_namespaces;
    Routers m_routers;
    /// It must end before m_routers, which waits for all child processes.
    std::optional<DaemonBridge> m_bridge;
    Wires m_wires;
    std::optional<Prober> m_prober;
    std::optional<HeardLinks> m_heard;
    std::deque<KernelFlow> m_flows;
    Descriptor m_timer;
    Inputs m_inputs;
    std::optional<Instant> m_readyAt;
    size_t m_nextCue{0};
    double m_syncAt{0};
    bool m_isRunning{false};
    bool m_isListening{false};
    bool m_isInterrupted{false};
};

} // namespace ns3::manet6

#endif
