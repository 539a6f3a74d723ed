// Runs one turn of a field run on this laptop. Internal: `./manet6 field` starts it for each turn,
// with the plan on standard input. It prints the start that the laptops have agreed on.
#include "../device/stop-signals.h"
#include "turn.h"

#include "ns3/simulator.h"

#include <linux/nl80211.h>
#include <sys/prctl.h>

using namespace ns3;
using namespace ns3::manet6;

namespace
{

/// Without --ssid, a card that is not in an ad hoc cell yet joins the usual one.
void
ChooseCell(Json& field)
{
    int index = static_cast<int>(if_nametoindex(field.at("interface").get<std::string>().c_str()));
    if (auto card = DescribeWifi(index);
        card && !field.at("router").contains("ssid") &&
        (card->mode != NL80211_IFTYPE_ADHOC || card->cell.ssid[0] == 0))
    {
        field["router"].update(field.at("usual_cell"));
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    if (argc != 2)
    {
        Say("this program is started by ./manet6 field");
        return M6_BAD_INPUT;
    }
    bool isInterrupted = false;
    int status = RunProgram([&] {
        Descriptor stopSignals = CatchStopSignals();
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        // A full disk is reported, and does not kill the program.
        signal(SIGXFSZ, SIG_IGN);
        Json plan = Json::parse(std::cin);
        Must(m6_privilege_check);
        ChooseCell(plan.at("field"));
        RealTime clock;
        Turn turn(plan, argv[1], clock, stopSignals);
        isInterrupted = !turn.Run();
        std::cout << std::fixed << turn.GetStartUnix() << std::endl;
    });
    Simulator::Destroy();
    return isInterrupted ? 128 + SIGINT : status;
}
