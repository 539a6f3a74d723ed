// Runs one plan with one protocol. Internal: `./manet6 run` starts it.
//
//   manet6-runner PLAN.json DIR   writes the results into DIR, and its progress to stdout
//   manet6-runner --describe      describes the protocols and their parameters
//   manet6-runner --describe LIB  the same for one compiled plugin
//   manet6-runner --conflicts     reads protocol objects, and prints their conflicting parameters
//   manet6-runner --attributes    describes ns-3's attributes
//   manet6-runner --attributes A  reads a value as a JSON string, and prints whether A takes it
#include "../../helper/scenario/conflicts.h"
#include "../../helper/scenario/describe.h"
#include "../../helper/scenario/ns3-defaults.h"
#include "../../helper/scenario/simulation.h"

#include "ns3/simulator.h"

#include <iostream>

using namespace ns3;
using namespace ns3::manet6;

int
main(int argc, char* argv[])
{
    try
    {
        std::vector<std::string> arguments(argv + 1, argv + argc);
        if (arguments.size() == 1 && arguments[0] == "--describe")
        {
            std::cout << DescribeProtocols() << '\n';
        }
        else if (arguments.size() == 2 && arguments[0] == "--describe")
        {
            std::cout << DumpText(DescribeProtocol(LoadPlugin(arguments[1]))) << '\n';
        }
        else if (arguments.size() == 1 && arguments[0] == "--conflicts")
        {
            std::cout << DumpText(FindConflicts(Json::parse(std::cin))) << '\n';
        }
        else if (arguments.size() == 1 && arguments[0] == "--attributes")
        {
            std::cout << DumpText(ListNs3Defaults()) << '\n';
        }
        else if (arguments.size() == 2 && arguments[0] == "--attributes")
        {
            std::cout << Json(IsValidNs3Default(arguments[1], Json::parse(std::cin))) << '\n';
        }
        else if (arguments.size() == 2)
        {
            Json plan = Json::parse(std::ifstream(arguments[0]));
            Simulation simulation(plan, arguments[1]);
            Simulator::Run();
            simulation.Finish(std::nullopt);
        }
        else
        {
            std::cerr << "This program is started by ./manet6 run.\n";
            return 2;
        }
    }
    catch (const std::exception& error)
    {
        std::cerr << error.what() << '\n';
        return 1;
    }
    return 0;
}
