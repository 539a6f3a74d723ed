// Prints where ns-3's own mobility models put nodes: a line for each node, with x and y at each
// second. The arguments are the number of nodes, the seconds, the model, and its attributes' names
// and values.
#include "ns3/mobility-model.h"
#include "ns3/object-factory.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <iostream>
#include <sstream>
#include <vector>

using namespace ns3;

int
main(int argc, char* argv[])
{
    ObjectFactory factory(argv[3]);
    for (int at = 4; at + 1 < argc; at += 2)
    {
        factory.Set(argv[at], StringValue(argv[at + 1]));
    }
    std::vector<Ptr<MobilityModel>> nodes(std::stoi(argv[1]));
    std::vector<std::ostringstream> lines(nodes.size());
    for (auto& node : nodes)
    {
        node = factory.Create<MobilityModel>();
        node->Initialize();
    }
    for (int second = 0; second <= std::stoi(argv[2]); second++)
    {
        Simulator::Stop(Seconds(second) - Simulator::Now());
        Simulator::Run();
        for (size_t node = 0; node < nodes.size(); node++)
        {
            lines[node] << nodes[node]->GetPosition().x << ' ' << nodes[node]->GetPosition().y
                        << ' ';
        }
    }
    for (const auto& line : lines)
    {
        std::cout << line.str() << '\n';
    }
    Simulator::Destroy();
}
