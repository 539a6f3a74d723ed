// Tells from a real packet's bytes whether it is a flow's, and which, or a routing message.
#ifndef MANET6_TESTBED_DISSECTOR_H
#define MANET6_TESTBED_DISSECTOR_H

#include "../../helper/recorder/control-census.h"
#include "../../helper/scenario/plan.h"
#include "../device/transport.h"

namespace ns3::manet6
{

/// A udp or ping payload starts with the packet's number in its flow, in this many bytes.
constexpr size_t NUMBER_SIZE = sizeof(uint32_t);

/// What identifies a flow's packet.
struct Label
{
    uint32_t flow{0};
    uint32_t number{0};  ///< in its flow; for TCP the sequence number
    bool isReply{false}; ///< to a ping
    bool isInTunnel{false};
    uint8_t hopLimit{0};

    /// These three are for TCP.
    uint16_t sourcePort{0};
    uint8_t flags{0};
    uint32_t dataBytes{0};
};

class Dissector
{
  public:
    explicit Dissector(const Json& plan);

    /// Of a fragmented packet only the first fragment has a label. \p packet may be cut short.
    std::optional<Label> Identify(m6_span packet) const;

    /**
     * Give it each node's frames in the order of sending.
     * \return the label, or else the name of a routing message. Other frames have neither
     */
    std::pair<std::optional<Label>, std::string> Classify(uint32_t sender,
                                                          const m6_link_payload& payload,
                                                          bool isBroadcast);

    /**
     * Linux sends a redirect when it forwards a packet on the interface that the packet came from.
     * In a mesh that is always wrong, and IPv6 has no setting to stop it.
     */
    static bool IsRedirect(const m6_link_payload& payload);

  private:
    std::optional<Label> IdentifyBare(const m6_ip_parts& parts) const;
    std::optional<Label> IdentifyNumbered(uint16_t port, FlowKind kind, m6_span payload) const;
    std::optional<uint32_t> FlowAt(uint16_t port, FlowKind kind) const;
    std::string NameDaemonMessage(uint32_t sender, const m6_link_payload& payload);
    std::string NameTransport(const m6_ip_parts& parts) const;

    bool m_isDaemon;
    std::vector<FlowKind> m_kinds; ///< by flow
    TransportFinder m_finder;
    std::vector<ControlCensus> m_censuses; ///< by node; they only name the frames
    /// By node: the name of the message whose fragments are leaving.
    std::map<uint32_t, std::string> m_fragmented;
};

} // namespace ns3::manet6

#endif
