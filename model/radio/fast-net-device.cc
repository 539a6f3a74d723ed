#include "fast-net-device.h"

#include "../support/lambda-event.h"
#include "fast-capture.h"
#include "lossy-link.h"

#include "ns3/abort.h"
#include "ns3/dsss-error-rate-model.h"
#include "ns3/node.h"
#include "ns3/rng-stream.h"

#include <array>
#include <cmath>
#include <cstring>

namespace ns3::manet6
{

namespace
{

constexpr uint16_t LARGEST_MTU = 2296;
constexpr uint32_t LONGEST_FRAME = 4095;

m6_dcf_time
NowInNs()
{
    return Simulator::Now().GetNanoSeconds();
}

double
GetBitsSuccess(m6_dcf_rate rate, double sinr, uint64_t bits)
{
    using Model = DsssErrorRateModel;
    return (rate == M6_DCF_1_MBPS     ? Model::GetDsssDbpskSuccessRate
            : rate == M6_DCF_2_MBPS   ? Model::GetDsssDqpskSuccessRate
            : rate == M6_DCF_5_5_MBPS ? Model::GetDsssDqpskCck5_5SuccessRate
                                      : Model::GetDsssDqpskCck11SuccessRate)(sinr, bits);
}

/// With the rounding of ns-3's wifi, which gives the PHY's header 47 bits.
uint64_t
CountBits(m6_dcf_rate rate, m6_dcf_time duration)
{
    return static_cast<uint64_t>(MegabitsOf(rate) * 1e6 * NanoSeconds(duration).GetSeconds());
}

FastNetDevice&
DeviceOf(void* context)
{
    return *static_cast<FastNetDevice*>(static_cast<NetDevice*>(context));
}

} // namespace

/// One of ns-3's streams of random numbers, which the engine continues itself.
class FastNetDevice::Stream : public UniformRandomVariable
{
  public:
    m6_dcf_generator GetState() const
    {
        // ns-3 does not show the state, which is all that its class holds.
        std::array<double, 6> state{};
        static_assert(sizeof(RngStream) == sizeof state && std::is_standard_layout_v<RngStream>);
        std::memcpy(state.data(), static_cast<const void*>(Peek()), sizeof state);
        m6_dcf_generator generator{};
        for (size_t i = 0; i < 3; i++)
        {
            generator.first[i] = static_cast<uint32_t>(state[i]);
            generator.second[i] = static_cast<uint32_t>(state[3 + i]);
        }
        return generator;
    }
};

class FastNetDevice::Monitor : public LinkMonitor
{
  public:
    explicit Monitor(FastNetDevice& device)
        : m_device(device),
          m_ownRate(m6_dcf_options_of(device.m_station)->broadcast_rate)
    {
    }

    std::vector<Frame> Recall(const Address& to, const Filter& filter) override
    {
        std::vector<Frame> recalled;
        m6_dcf_station* station = m_device.m_station;
        for (m6_dcf_frame* next = GetFirst(); next;)
        {
            m6_dcf_frame* frame = std::exchange(next, next->next);
            const Frame& content = FastFrame::Of(frame).content;
            if (content.to == to && m6_dcf_can_recall(station, frame) && filter(content))
            {
                recalled.push_back(content);
                m6_dcf_recall(station, frame);
                m_device.OnRoom();
            }
        }
        return recalled;
    }

    std::vector<Frame> GetQueued() const override
    {
        std::vector<Frame> queued;
        for (const m6_dcf_frame* frame = GetFirst(); frame; frame = frame->next)
        {
            queued.push_back(FastFrame::Of(frame).content);
        }
        return queued;
    }

    bool HasQueued() const override
    {
        const m6_dcf_frame* frame = GetFirst();
        while (frame && frame->expires <= Simulator::Now().GetNanoSeconds())
        {
            frame = frame->next;
        }
        return frame != nullptr;
    }

    std::optional<double> GetSignal(const Address&) const override
    {
        // On the disk all frames are equally strong.
        static std::pair<double, std::optional<double>> last;
        if (wattsOfFrame > 0 && last.first != wattsOfFrame)
        {
            last = {wattsOfFrame, 10 * std::log10(wattsOfFrame) + 30};
        }
        return wattsOfFrame > 0 ? last.second : std::nullopt;
    }

    void Tune(const BroadcastTuning& tuning) override
    {
        auto rate =
            tuning.rate == 0 ? m_ownRate : FindDcfRate(static_cast<double>(tuning.rate) / 1e6);
        NS_ABORT_MSG_UNLESS(rate,
                            "manet6: BroadcastRate: the radio has no rate of " << tuning.rate
                                                                               << " bit/s");
        m6_dcf_options_of(m_device.m_station)->broadcast_rate = rate.value_or(m_ownRate);
        m_tuning = tuning;
    }

    /// In dB.
    double GetPowerCut(const m6_dcf_transmission& sent) const
    {
        return m_tuning.powerCut > 0 && sent.to == M6_DCF_EVERYONE &&
                       m_tuning.isMessage(FastFrame::Of(sent.frame).content)
                   ? m_tuning.powerCut
                   : 0;
    }

    void OnMiss(uint32_t neighbor)
    {
        m_misses[neighbor]++;
    }

    void OnFinish(const FastFrame& frame, m6_dcf_outcome outcome)
    {
        if (outcome == M6_DCF_ACKED)
        {
            m_misses.erase(frame.to);
            Tell(&LinkListener::acked, frame.content.to);
        }
        else if (outcome == M6_DCF_FAILED)
        {
            Tell(&LinkListener::failed, frame.content);
        }
        else if (outcome == M6_DCF_EXPIRED)
        {
            auto misses = m_misses.find(frame.to);
            misses != m_misses.end() && misses->second >= UNICAST_ATTEMPTS
                ? Tell(&LinkListener::unanswered, frame.content)
                : Tell(&LinkListener::expired, *frame.content.packet);
        }
    }

    double wattsOfFrame{0}; ///< while one is passed up

  private:
    m6_dcf_frame* GetFirst() const
    {
        return m_device.m_station ? m6_dcf_first_queued(m_device.m_station) : nullptr;
    }

    FastNetDevice& m_device;
    m6_dcf_rate m_ownRate;
    BroadcastTuning m_tuning;
    std::map<uint32_t, uint32_t> m_misses; ///< by neighbour, since its last ACK
};

TypeId
FastNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::manet6::FastNetDevice").SetParent<NetDevice>().SetGroupName("Manet6");
    return tid;
}

const m6_dcf_host&
FastNetDevice::GetHost()
{
    static const m6_dcf_host host = [] {
        m6_dcf_host calls{};
        calls.bits_success = GetBitsSuccess;
        calls.count_bits = CountBits;
        calls.free_frame = [](m6_dcf_frame* frame) { delete &FastFrame::Of(frame); };
        calls.out_of_memory = [] { NS_FATAL_ERROR("manet6: out of memory"); };
        calls.draw_slots = [](void* self, uint32_t window) {
            return DeviceOf(self).m_backoffs->GetInteger(0, window);
        };
        calls.wake_at = [](void* self, m6_dcf_time at) { DeviceOf(self).WakeAt(at); };
        calls.transmit = [](void* self, const m6_dcf_transmission* sent, size_t* count) {
            const std::vector<m6_dcf_path>& paths = DeviceOf(self).OnTransmit(*sent);
            *count = paths.size();
            return paths.data();
        };
        calls.receive = [](void* self, const m6_dcf_transmission* data, double watts) {
            DeviceOf(self).OnReceive(*data, watts);
        };
        calls.miss = [](void* self, const m6_dcf_frame* frame) {
            DeviceOf(self).m_freeSince = NowInNs();
            DeviceOf(self).m_monitor->OnMiss(frame->to);
        };
        calls.finish = [](void* self, m6_dcf_frame* frame, m6_dcf_outcome outcome) {
            DeviceOf(self).OnFinish(FastFrame::Of(frame), outcome);
        };
        calls.foresee_use = [](void* self, m6_dcf_time until) { DeviceOf(self).m_onUse(until); };
        calls.capture =
            [](void* self, const m6_dcf_transmission* heard, double watts, double noise) {
                DeviceOf(self).m_capture->WriteHeard(*heard, watts, noise);
            };
        return calls;
    }();
    return host;
}

std::vector<Ptr<FastNetDevice>>
FastNetDevice::Install(const FastChannel::Settings& settings, m6_dcf_rate broadcastRate)
{
    auto channel = CreateObject<FastChannel>(GetHost(), settings);
    std::vector<Ptr<FastNetDevice>> devices;
    const NodeContainer& nodes = settings.links->GetNodes();
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        auto device = devices.emplace_back(CreateObject<FastNetDevice>());
        (*node)->AddDevice(device);
        device->m_id = (*node)->GetId();
        device->m_channel = channel;
        device->m_station = channel->Join(*device);
        m6_dcf_options_of(device->m_station)->broadcast_rate = broadcastRate;
        device->SetAddress(Mac48Address::Allocate());

        auto monitor = CreateObject<Monitor>(*device);
        device->m_monitor = PeekPointer(monitor);
        device->AggregateObject(monitor);
        auto flowControl = CreateObject<NetDeviceQueueInterface>();
        device->m_flow = PeekPointer(flowControl->GetTxQueue(0));
        device->AggregateObject(flowControl);
    }
    return devices;
}

FastNetDevice::FastNetDevice()
    : m_mtu(LARGEST_MTU),
      m_bitErrors(CreateObject<Stream>()),
      m_backoffs(CreateObject<UniformRandomVariable>())
{
    auto wake = [this] {
        ProfileScope scope(Part::CHANNEL);
        if (m_station)
        {
            m6_dcf_wake(m_station, NowInNs());
        }
    };
    m_wake = Create<LambdaEvent<decltype(wake)>>(wake);
}

FastNetDevice::~FastNetDevice() = default;

void
FastNetDevice::DoInitialize()
{
    TypeId aodv;
    NS_ABORT_MSG_IF(TypeId::LookupByNameFailSafe("ns3::aodv::RoutingProtocol", &aodv) &&
                        m_node->GetObject<Object>(aodv),
                    "manet6: ns3::aodv::RoutingProtocol takes link feedback only from ns-3's own "
                    "wifi, and would lose it on the fast engine");
    NS_ABORT_MSG_IF(NanoSeconds(1).IsZero(),
                    "manet6: the fast engine needs times in nanoseconds or finer");
    m6_dcf_generator generator = m_bitErrors->GetState();
    m6_dcf_start(m_station, &generator, NowInNs());
    NetDevice::DoInitialize();
}

void
FastNetDevice::DoDispose()
{
    if (m_capture)
    {
        m6_dcf_catch_up(m_station, NowInNs());
    }
    m_station = nullptr;
    m_channel->Leave(m_id);
    m_capture.reset();
    m_node = nullptr;
    m_receive.Nullify();
    m_overhear.Nullify();
    m_watchers.clear();
    m_onUse = nullptr;
    m_onRoom = nullptr;
    NetDevice::DoDispose();
}

void
FastNetDevice::Watch(Watcher watcher)
{
    m_watchers.push_back(std::move(watcher));
}

m6_dcf_usage
FastNetDevice::GetUsage()
{
    return m6_dcf_usage_at(m_station, NowInNs());
}

void
FastNetDevice::ForeseeUse(std::function<void(m6_dcf_time)> onUse)
{
    m_onUse = std::move(onUse);
    m6_dcf_options_of(m_station)->has_battery = true;
}

void
FastNetDevice::EnablePcap(const std::string& fileName)
{
    m_capture = std::make_unique<FastCapture>(fileName, *m_channel);
    m6_dcf_options_of(m_station)->is_captured = true;
}

// In the order of ns-3's wifi, so that both engines draw the same numbers.
int64_t
FastNetDevice::AssignStreams(int64_t stream)
{
    m_bitErrors->SetStream(stream);
    m_backoffs->SetStream(stream + 1);
    return 2;
}

uint32_t
FastNetDevice::CountQueued() const
{
    return m6_dcf_queue_length(m_station);
}

const m6_dcf_settings&
FastNetDevice::GetSettings() const
{
    return m_channel->GetDcfSettings();
}

void
FastNetDevice::LeaveQueueingTo(std::function<void()> onRoom)
{
    m_onRoom = std::move(onRoom);
    m6_dcf_options_of(m_station)->keeps_frames = true;
}

void
FastNetDevice::SetAddress(Address address)
{
    m_channel->SetAddress(m_id, Mac48Address::ConvertFrom(address));
}

Address
FastNetDevice::GetAddress() const
{
    return m_channel->GetAddress(m_id);
}

bool
FastNetDevice::SetMtu(uint16_t mtu)
{
    m_mtu = mtu <= LARGEST_MTU ? mtu : m_mtu;
    return m_mtu == mtu;
}

void
FastNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_overhear = callback;
    m_channel->hasOverhearers = true;
    m6_dcf_options_of(m_station)->is_promiscuous = !callback.IsNull();
}

bool
FastNetDevice::SendFrom(Ptr<Packet>, const Address&, const Address&, uint16_t)
{
    return false;
}

bool
FastNetDevice::Send(Ptr<Packet> packet, const Address& to, uint16_t protocol)
{
    return SendTo(packet, Mac48Address::ConvertFrom(to), protocol);
}

bool
FastNetDevice::SendTo(const Ptr<Packet>& packet, const Mac48Address& to, uint16_t protocol)
{
    ProfileScope scope(Part::CHANNEL);
    m_monitor->Tell(&LinkListener::queued, *packet);
    auto frame = std::make_unique<FastFrame>();
    frame->to = m_channel->FindReceiver(to);
    frame->bytes = packet->GetSize() + MAC_BYTES;
    frame->content = {packet, protocol, to};
    if (!m_station || frame->bytes > LONGEST_FRAME ||
        !m6_dcf_enqueue(m_station, frame.get(), NowInNs()))
    {
        m_monitor->Tell(&LinkListener::discarded, *packet);
        return false;
    }
    if (!m_onRoom && CountQueued() >= GetSettings().queue_limit)
    {
        m_bypassesQueueDisc = false;
        m_flow->Stop();
    }
    return frame.release() != nullptr;
}

void
FastNetDevice::WakeAt(m6_dcf_time at)
{
    // One event object serves for all wakes. The simulator lets go of it once for each.
    m_wake->Ref();
    Simulator::ScheduleWithContext(m_id, NanoSeconds(at - NowInNs()), PeekPointer(m_wake));
}

const std::vector<m6_dcf_path>&
FastNetDevice::OnTransmit(const m6_dcf_transmission& sent)
{
    if (sent.frame)
    {
        const Frame& frame = FastFrame::Of(sent.frame).content;
        m_monitor->Tell(&LinkListener::attempted, frame.to);
        if (sent.kind == M6_DCF_DATA && !sent.is_retry)
        {
            m_monitor->Tell(&LinkListener::transmitted, frame);
        }
    }
    for (const Watcher& watcher : m_watchers)
    {
        ProfileScope scope(Part::RECORDER);
        watcher(sent, NanoSeconds(sent.start - m_freeSince));
    }
    if (sent.to == M6_DCF_EVERYONE)
    {
        m_freeSince = sent.end;
    }
    if (m_capture)
    {
        m_capture->WriteSent(sent);
    }
    return m_channel->FindPaths(sent, m_monitor->GetPowerCut(sent));
}

void
FastNetDevice::OnReceive(const m6_dcf_transmission& data, double watts)
{
    ProfileScope scope(Part::NS3);
    const Frame& frame = FastFrame::Of(data.frame).content;
    const Address& from = m_channel->GetAddress(data.from);
    // A user's receiver may add tags.
    Ptr<const Packet> packet =
        m_bypassesQueueDisc ? frame.packet : Ptr<const Packet>(frame.packet->Copy());
    bool isForOthers = data.to != m_id && data.to != M6_DCF_EVERYONE;
    m_monitor->wattsOfFrame = watts;
    if (!isForOthers)
    {
        m_receive(this, packet, frame.protocol, from);
    }
    if (!m_overhear.IsNull())
    {
        PacketType type = isForOthers                  ? PACKET_OTHERHOST
                          : data.to == m_id            ? PACKET_HOST
                          : frame.to == GetBroadcast() ? PACKET_BROADCAST
                                                       : PACKET_MULTICAST;
        m_overhear(this, packet, frame.protocol, from, frame.to, type);
    }
    m_monitor->wattsOfFrame = 0;
}

void
FastNetDevice::OnFinish(const FastFrame& frame, m6_dcf_outcome outcome)
{
    if (outcome == M6_DCF_ACKED)
    {
        m_freeSince = NowInNs();
    }
    // On ns-3's engine the queue is filled up before the router acts on a failure.
    if (outcome == M6_DCF_FAILED)
    {
        OnRoom();
    }
    m_monitor->OnFinish(frame, outcome);
    if (outcome != M6_DCF_FAILED)
    {
        OnRoom();
    }
}

void
FastNetDevice::OnRoom()
{
    if (m_onRoom)
    {
        m_onRoom();
    }
    else if (m_flow->IsStopped())
    {
        RunOnNode(m_id, Time(0), [this] {
            if (m_station && CountQueued() < GetSettings().queue_limit)
            {
                m_flow->Wake();
            }
        });
    }
}

} // namespace ns3::manet6
