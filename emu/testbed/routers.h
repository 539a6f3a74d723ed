// The router processes of the nodes that run on this machine: ours, or a Linux daemon's.
#ifndef MANET6_TESTBED_ROUTERS_H
#define MANET6_TESTBED_ROUTERS_H

#include "../../helper/scenario/summary.h"
#include "../node/shared-track.h"
#include "daemon.h"
#include "witness.h"

#include <filesystem>
#include <set>

namespace ns3::manet6
{

constexpr const char* UPLINK_INTERFACE = "uplink0";

class Routers
{
  public:
    Routers(const Json& plan,
            const World& world,
            const Namespaces& namespaces,
            std::filesystem::path folder,
            Witness& witness);
    ~Routers();

    /**
     * A daemon starts only once Begin has been called. So does a router whose settings have "hold".
     * \param extra what the medium adds to the router's settings. The router inherits the
     *              descriptors whose keys end with "_fd"
     */
    void Start(uint32_t node, const Json& extra, bool restarted);
    void Stop(uint32_t node);
    void StopAll();
    /// The run begins, and its clock has this zero.
    void Begin(Instant zero);

    /// Readable when there are reports.
    int GetReports() const
    {
        return m_reports;
    }

    void ReadReports();

    /// Each is called for each report.
    std::vector<std::function<void(const Report&)>> onReport;

    /// Collects ended processes. Throws if a router crashed, or ended without being stopped.
    void Reap();

    /// Of the nodes that have been started.
    bool AreAllReady() const;

    bool HaveAllEnded() const
    {
        return m_nodeOf.empty();
    }

    std::optional<Ipv6Address> GetChosenAddress(uint32_t node) const;

    /// Null unless the protocol is a daemon.
    Daemon* GetDaemon()
    {
        return m_daemon ? &*m_daemon : nullptr;
    }

    /// Throws if the protocol is a daemon, and all of \p control is the kernel's own.
    void RequireDaemonMessages(const std::set<std::string>& control, uint32_t node) const;

    /// Adds the counters, facts, costs and lag of the routers that have ended.
    void AddTo(Findings& findings) const;

  private:
    void StartRouter(uint32_t node, const Json& extra, bool restarted);
    void StartWaitingDaemons();
    void ReleaseReadyRouters();
    /// \param prepare is called in the new process, and returns whether it succeeded
    void Spawn(uint32_t node,
               const std::string& program,
               const std::vector<std::string>& arguments,
               const std::function<bool()>& prepare);
    void Note(const Report& report, m6_span frame);
    std::string DescribeFailure(uint32_t node, int status) const;

    const Json& m_plan;
    const World& m_world;
    const Namespaces& m_namespaces;
    std::filesystem::path m_folder;
    Witness& m_witness;
    std::optional<Daemon> m_daemon;
    Descriptor m_reports;
    Descriptor m_reportingEnd;
    std::map<uint32_t, SharedTrack> m_tracks;
    std::map<uint32_t, pid_t> m_running; ///< without those that were told to stop
    std::map<pid_t, uint32_t> m_nodeOf;  ///< of every router process that has not ended
    std::set<uint32_t> m_starting;       ///< routers that are not ready yet
    std::set<uint32_t> m_held;           ///< routers and daemons that wait for our word to start
    bool m_hasBegun{false};
    std::map<std::string, uint64_t> m_counters;
    std::map<uint32_t, Json> m_facts;
    std::map<uint32_t, Ipv6Address> m_chosenAddresses;
    std::map<uint32_t, RouterCost> m_costs;
    Time m_maxLag;
};

} // namespace ns3::manet6

#endif
