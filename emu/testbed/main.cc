// Runs one plan on real routers and real sockets. Internal: `./manet6 testbed` starts it, with the
// runner's arguments. Here ns-3 schedules the events and keeps the link map, and on the medium
// "wifi" it is the radio too.
#include "../../helper/scenario/output.h"
#include "kernel-flow.h"
#include "media.h"
#include "wires.h"

#include "ns3/simulator.h"

#include <deque>
#include <numeric>
#include <sys/resource.h>
#include <thread>

using namespace ns3;
using namespace ns3::manet6;

namespace
{

using Clock = std::chrono::steady_clock;

/// For the routers to start or end. It is long because an emulated machine starts programs slowly.
constexpr auto TIMEOUT = std::chrono::seconds(300);
/// After the run, packets that are still in transit get this time to reach a router or a socket.
constexpr auto DRAIN_TIME = std::chrono::milliseconds(200);
constexpr int64_t REAP_MS = 100;

/// With gateways, the internet is among them.
std::vector<uint32_t>
ListHosts(const Json& plan)
{
    std::vector<uint32_t> hosts(plan.at("tracks").size() + (plan.at("gateways").empty() ? 0 : 1));
    std::iota(hosts.begin(), hosts.end(), 0);
    return hosts;
}

class Testbed : public World
{
  public:
    Testbed(const Json& plan, const std::filesystem::path& folder, RealTime& clock)
        : World(plan),
          m_clock(clock),
          m_output(plan, folder),
          m_tracker(plan, GetLinks()),
          m_namespaces(ListHosts(plan), std::nullopt, true),
          m_routers(plan, *this, m_namespaces, folder, m_tracker),
          m_air(GetLinks(), m_routers, m_tracker),
          m_medium(Medium::Make(plan, *this, m_namespaces, m_air, clock)),
          m_wires(*this, m_namespaces, m_routers, m_tracker),
          m_inputs(m_medium->GetInputs())
    {
        for (const auto& input : m_wires.GetInputs())
        {
            m_inputs.push_back(input);
        }
        m_inputs.emplace_back(m_routers.GetReports(), [this] { m_routers.ReadReports(); });
        for (const auto& [fd, serve] : m_inputs)
        {
            clock.Watch(fd, serve);
        }
        m_wires.onInput = [this](uint32_t node) { m_medium->NoteInput(node); };
        for (const Json& flow : plan.at("flows"))
        {
            m_flows.emplace_back(flow,
                                 m_flows.size(),
                                 *this,
                                 m_namespaces,
                                 m_tracker,
                                 clock,
                                 IsDaemon(plan));
            m_flows.back().onInput = m_wires.onInput;
        }
        for (uint32_t node = 0; IsDaemon(plan) && node < m_nodes.GetN(); node++)
        {
            m_routers.GetDaemon()->AddNeighbor(node, MacFrom(Air::MacOf(node).data()));
        }
        RealTime::Every(MilliSeconds(REAP_MS), [this] { m_routers.Reap(); });
        m_output.Schedule();
    }

    void Run()
    {
        for (uint32_t node = 0; node < m_nodes.GetN(); node++)
        {
            m_routers.Start(node, m_medium->PrepareForRouter(node), false);
        }
        ServeUntil([this] { return m_routers.AreAllReady(); }, "start");
        m_air.Open();
        m_routers.Begin(Clock::now());
        m_clock.Run();
        m_air.Close();
        m_routers.ReadReports();
        m_routers.Reap();
        m_routers.RequireDaemonMessages(m_air.GetControlNames(), 0);
        m_tracker.End();
        m_medium->End();
        ServeUntil([end = Clock::now() + DRAIN_TIME] { return Clock::now() >= end; }, "settle");
        m_output.Write(*this, Collect());
    }

    std::optional<Ipv6Address> GetChosenAddress(uint32_t node) const override
    {
        return m_routers.GetChosenAddress(node);
    }

    Mac48Address GetMac(uint32_t node) const override
    {
        return MacFrom(Air::MacOf(node).data());
    }

  private:
    void OnPower(uint32_t node, bool on, bool isRestart) override
    {
        on ? m_routers.Start(node, m_medium->PrepareForRouter(node), isRestart)
           : m_routers.Stop(node);
    }

    /// Serves the descriptors before or after the run, while the simulator's clock stands still.
    void ServeUntil(const std::function<bool()>& done, const std::string& what)
    {
        for (auto end = Clock::now() + TIMEOUT; !done();
             std::this_thread::sleep_for(std::chrono::milliseconds(2)))
        {
            if (Clock::now() > end)
            {
                throw std::runtime_error("the routers did not " + what + " in time");
            }
            m_routers.Reap();
            for (const auto& [fd, serve] : m_inputs)
            {
                serve();
            }
        }
    }

    Findings Collect()
    {
        Findings findings;
        for (KernelFlow& flow : m_flows)
        {
            flow.Read();
            findings.bytesDelivered.push_back(flow.GetBytesDelivered());
        }
        m_routers.StopAll();
        ServeUntil([this] { return m_routers.HaveAllEnded(); }, "end");
        findings.results = m_tracker.Finish();
        m_medium->AddTo(findings.results);
        findings.maxLag = m_clock.GetMaxLag();
        m_routers.AddTo(findings);
        return findings;
    }

    RealTime& m_clock;
    Output m_output;
    Tracker m_tracker;
    Namespaces m_namespaces;
    Routers m_routers;
    Air m_air;
    std::unique_ptr<Medium> m_medium;
    Wires m_wires;
    Inputs m_inputs;
    std::deque<KernelFlow> m_flows;
};

void
AllowManyDescriptors()
{
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
}

} // namespace

int
main(int argc, char* argv[])
{
    if (argc != 3)
    {
        Say("this program is started by ./manet6 testbed");
        return M6_BAD_INPUT;
    }
    int status = RunProgram([argv] {
        Must(m6_privilege_check);
        AllowManyDescriptors();
        Json plan = Json::parse(std::ifstream(argv[1]));
        RealTime clock;
        Testbed(plan, argv[2], clock).Run();
    });
    Simulator::Destroy();
    return status;
}
