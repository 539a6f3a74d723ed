// Runs one router on real interfaces. Internal: `./manet6 node`, testbeds and field runs start this
// program, with its settings as one argument in JSON.
#include "../device/stop-signals.h"
#include "real-router.h"
#include "services.h"
#include "settings.h"

#include "ns3/simulator.h"

#include <sys/prctl.h>

using namespace ns3;
using namespace ns3::manet6;

namespace
{

void
Route(Json settings)
{
    Descriptor stopSignals = CatchStopSignals();
    // A plugin is loaded before any NIC is changed, and while its file can still be read.
    CheckProtocol(settings);
    Keeper keeper(settings.at("interfaces").get<std::vector<std::string>>(),
                  KeeperPlanOf(settings));
    settings.emplace("restarted", keeper.Get()->journal.follows_a_run);

    RealTime clock;
    RealRouter router(settings, *keeper.Get(), clock);
    std::optional<Services> services;
    if (settings.contains("services"))
    {
        services.emplace(settings["services"], clock);
    }
    Must(m6_privilege_drop);
    if (settings.contains("testbed"))
    {
        // A router ends with its testbed even if its protocol hangs. A change of user clears this.
        prctl(PR_SET_PDEATHSIG, SIGKILL);
    }
    else
    {
        // A testbed needs no such record: it tells its routers which starts are restarts.
        m6_keeper_note_routing(keeper.Get());
    }
    if (settings.value("hold", false) && !router.AwaitStart(stopSignals))
    {
        return;
    }
    clock.Watch(stopSignals, [] { Simulator::Stop(); });
    Simulator::ScheduleNow([&] { router.Announce(settings); });
    clock.Run();
}

} // namespace

int
main(int argc, char* argv[])
{
    if (argc != 2)
    {
        Say("this program is started by ./manet6 node");
        return M6_BAD_INPUT;
    }
    return RunProgram([argv] { Route(Json::parse(argv[1])); });
}
