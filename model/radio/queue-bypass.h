// Internal. A short cut of scenarios on the fast engine. Until a device's own queue first fills,
// the queue disc above it would only pass each packet on, so IP hands them straight to the device.
// The queue disc then begins with no memory of which flows it has served.
#ifndef MANET6_QUEUE_BYPASS_H
#define MANET6_QUEUE_BYPASS_H

#include "fast-net-device.h"

#include "ns3/node.h"
#include "ns3/queue-item.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::manet6
{

/// Takes the place of the node's traffic control at one IP interface.
class QueueBypass : public TrafficControlLayer
{
  public:
    explicit QueueBypass(FastNetDevice& device)
        : m_device(device),
          m_layer(*device.GetNode()->GetObject<TrafficControlLayer>())
    {
        device.BypassQueueDisc();
    }

    void Send(Ptr<NetDevice> device, Ptr<QueueDiscItem> item) override
    {
        if (!m_device.BypassesQueueDisc())
        {
            m_layer.Send(device, item);
            return;
        }
        item->AddHeader();
        m_device.Send(item->GetPacket(), item->GetAddress(), item->GetProtocol());
    }

    /// An interface gives it the packets that the node sends to itself.
    void Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType type) override
    {
        m_layer.Receive(device, packet, protocol, from, to, type);
    }

  private:
    FastNetDevice& m_device;
    TrafficControlLayer& m_layer;
};

} // namespace ns3::manet6

#endif
