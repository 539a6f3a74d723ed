// Internal. A radio with no MAC: frames take their airtime, never collide, and reach all in range.
// In a topology each link loses a given share of its frames.
#ifndef MANET6_IDEAL_NET_DEVICE_H
#define MANET6_IDEAL_NET_DEVICE_H

#include "link-monitor.h"
#include "lossy-link.h"

#include "ns3/error-model.h"
#include "ns3/pcap-file-wrapper.h"
#include "ns3/queue.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device.h"

#include <deque>
#include <map>

namespace ns3::manet6
{

class IdealNetDevice;

/// What the devices of one network share.
struct IdealMedium : SimpleRefCount<IdealMedium>
{
    Ptr<LinkMap> links;
    Ptr<UniformRandomVariable> random; ///< made when a topology first needs it
    double dataRate{0};                ///< Mb/s
    double broadcastRate{0};           ///< Mb/s
    std::vector<IdealNetDevice*> byNode;
    std::map<Address, IdealNetDevice*> byAddress;
};

class IdealNetDevice : public SimpleNetDevice
{
  public:
    /// In frames, the same as in ns-3's wifi.
    static constexpr uint32_t QUEUE_LIMIT = 500;

    static TypeId GetTypeId();

    /// Adds a new device to \p node and to \p medium.
    static Ptr<IdealNetDevice> Install(const Ptr<Node>& node, const Ptr<IdealMedium>& medium);

    /// Writes what the device sends and receives, as Ethernet frames.
    void EnablePcap(const std::string& fileName);

    /// For the whole medium. \return the number of streams used
    int64_t AssignStreams(int64_t stream);

    /// Called when a frame begins, with the time that all its attempts take. It may be empty.
    std::function<void(const Frame&, const Time&)> onAir;
    /// Called when the last frame has ended. It may be empty.
    std::function<void()> onIdle;

    bool Send(Ptr<Packet> packet, const Address& to, uint16_t protocol) override;
    bool SupportsSendFrom() const override;
    bool IsLinkUp() const override;

  private:
    class Monitor;

    void BeginFrame();
    void EndFrame();
    IdealNetDevice* FindReceiver(const Frame& frame) const;
    double Draw() const;
    void DeliverTo(uint32_t node, const Frame& frame) const;
    void Capture(const Frame& frame, const Address& from) const;
    void DoDispose() override;

    Ptr<IdealMedium> m_medium;
    LinkMonitor* m_monitor{nullptr}; ///< aggregated to this device
    std::deque<Frame> m_frames;      ///< the first is on the air while m_busy
    bool m_busy{false};
    Exchange m_exchange; ///< of a unicast on the air in a topology
    Ptr<PcapFileWrapper> m_pcap;
};

} // namespace ns3::manet6

#endif
