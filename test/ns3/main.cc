#include "mesh-case.h"

namespace
{

struct Suite : ns3::TestSuite
{
    Suite()
        : TestSuite("manet6", SYSTEM)
    {
        for (const auto& make : ns3::manet6::test::MeshCase::Registry())
        {
            AddTestCase(make(), QUICK);
        }
    }
};

} // namespace

int
main(int argc, char* argv[])
{
    Suite suite;
    return ns3::TestRunner::Run(argc, argv);
}
