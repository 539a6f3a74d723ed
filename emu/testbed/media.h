// The ways in which frames get from one node's kernel to another's.
#ifndef MANET6_TESTBED_MEDIA_H
#define MANET6_TESTBED_MEDIA_H

#include "air.h"

namespace ns3::manet6
{

class Medium
{
  public:
    /// Gives each node its interface on the plan's "medium".
    static std::unique_ptr<Medium> Make(const Json& plan,
                                        const World& world,
                                        const Namespaces& namespaces,
                                        Air& air,
                                        RealTime& clock);

    virtual ~Medium() = default;

    /// The settings that a router needs besides the interface's name. Ask at each of its starts.
    virtual Json PrepareForRouter(uint32_t node) = 0;

    virtual Inputs GetInputs() = 0;

    /// The node's kernel, or the internet's, has just been given a packet.
    virtual void NoteInput(uint32_t)
    {
    }

    /// The run is over. Marks the packets that the medium still holds.
    virtual void End()
    {
    }

    /// Adds the figures that only this medium has.
    virtual void AddTo(Results&) const
    {
    }
};

} // namespace ns3::manet6

#endif
