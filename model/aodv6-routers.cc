// The two presets of AODV6. Programs know them by TypeId name and through Aodv6Helper.
#include "core-attributes.h"
#include "manet6-router.h"

namespace ns3::manet6
{

namespace
{

template <m6_preset PRESET>
class Aodv6Router : public Router
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = AddCoreAttributes(
            TypeId(PRESET == M6_PRESET_CLASSIC ? "ns3::Aodv6Classic" : "ns3::Aodv6")
                .SetParent<Router>()
                .SetGroupName("Manet6")
                .template AddConstructor<Aodv6Router>(),
            m6_aodv6,
            PRESET);
        return tid;
    }

    Aodv6Router()
        : Router(m6_aodv6)
    {
    }
};

using Aodv6 = Aodv6Router<M6_PRESET_BEST>;
using Aodv6Classic = Aodv6Router<M6_PRESET_CLASSIC>;

NS_OBJECT_ENSURE_REGISTERED(Aodv6);
NS_OBJECT_ENSURE_REGISTERED(Aodv6Classic);

} // namespace

} // namespace ns3::manet6
