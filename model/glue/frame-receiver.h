// Internal. The one way by which frames reach a router, from simulated and from real devices.
#ifndef MANET6_FRAME_RECEIVER_H
#define MANET6_FRAME_RECEIVER_H

#include "../ip/core-packet.h"
#include "../ip/frame-view.h"

#include "ns3/traffic-control-layer.h"

#include <vector>

namespace ns3::manet6
{

class CoreHost;

class FrameReceiver
{
  public:
    explicit FrameReceiver(CoreHost& host)
        : m_host(host)
    {
    }

    /// Asks the node for its frames. Call it before the node's IP has any mesh interface.
    void Attach();
    /// Opens the protocol's ports, and traps its headers.
    void Start();
    void Dispose();

    /**
     * Takes a frame, from its network header on. The core is told of the signal and the sender,
     * and consumes a routing message. Any other frame goes on by its interface's Path.
     * \return true, as a NetDevice::ReceiveCallback must
     */
    bool Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> frame,
                 uint16_t protocol,
                 const Address& from);

    /// The interface is a real one, whose device calls Receive itself.
    void SetReal(uint32_t interface);

    /// The attribute DirectReceive. \return false if it is too late to turn it off
    bool SetDirect(bool isDirect);

    bool IsDirect() const
    {
        return m_isDirect;
    }

    /// With DirectReceive, takes the node's place at each mesh device where it has not yet.
    void ConnectDirectDevices();

    /// A datagram for the protocol's port has come through the uplink.
    void TakeFromPeer(const Packet& datagram, const Ipv6Address& peer);

    /// The link on which IP has just received \p payload; without an address if it is not known.
    m6_link FindSender(const Packet& payload, uint32_t interface) const;

    uint32_t GetLastInterface() const
    {
        return m_lastLink.iface;
    }

  private:
    /// What happens to a frame that the core does not consume.
    enum class Path : uint8_t
    {
        NODE,   ///< The node gives it to IP. It gives IP the routing messages too.
        DIRECT, ///< We give it to IP.
        REAL    ///< The core routes it, because ns-3's IP trusts whatever it parses.
    };

    enum class Addressee
    {
        NOBODY,
        CORE, ///< It is a routing message, and the core has consumed it.
        THIS_NODE,
        OTHER_NODE ///< or a multicast group
    };

    Path GetPath(uint32_t interface) const;
    void SetPath(uint32_t interface, Path path);

    /// Finds whom the frame is for, and tells the core what the frame shows.
    Addressee Classify(const IpView& view, const Packet& frame, const Address& from);
    void HearMessage(const IpView& view, const Packet& frame);
    /// \return false if IP must see the packet
    bool RelayPastIp(uint32_t interface, const IpView& view, const Packet& frame);
    void TakeIfIpWouldNotRoute(uint32_t interface, const Packet& frame);
    void PassToIp(const Ptr<NetDevice>& device,
                  const Ptr<const Packet>& frame,
                  uint16_t protocol,
                  const Address& from);
    void RouteWithoutIp(Addressee addressee, const Ptr<const Packet>& frame, const Address& from);
    /// Gives the core a packet for this node. \return false if it has no header of the protocol
    bool Unwrap(std::unique_ptr<CorePacket> packet);
    void OnDatagram(Ptr<Socket> socket);

    CoreHost& m_host;
    TrafficControlLayer* m_trafficControl{nullptr}; ///< aggregated to the node
    std::vector<Path> m_paths;                      ///< by interface
    std::vector<Ptr<Socket>> m_sockets;
    bool m_checksSums{true};
    bool m_isDirect{false};
    /// IP does not tell a routing protocol who sent a frame, so Receive notes it just before.
    uint64_t m_lastUid{UINT64_MAX};
    m6_link m_lastLink{};
};

} // namespace ns3::manet6

#endif
