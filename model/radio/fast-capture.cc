#include "fast-capture.h"

#include "ns3/crc32.h"
#include "ns3/trace-helper.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::manet6
{

namespace
{

// Radiotap's fields: the time, flags, rate and channel, and then the signal and the noise.
constexpr uint32_t ALWAYS_PRESENT = 0x0f;
constexpr uint32_t LEVELS_PRESENT = 0x60;
constexpr size_t RADIOTAP_BYTES = 22;
constexpr uint8_t HAS_CHECKSUM = 0x10;
constexpr uint16_t CHANNEL_MHZ = 2412;
constexpr uint16_t CCK_AT_2_GHZ = 0x00a0;

/// The first byte of the header, by m6_dcf_kind.
constexpr std::array<uint8_t, 4> TYPES = {0x08, 0xb4, 0xc4, 0xd4};
constexpr uint8_t RETRY = 0x08;

} // namespace

FastCapture::FastCapture(const std::string& fileName, const FastChannel& channel)
    : m_file(PcapHelper().CreateFile(fileName, std::ios::out, PcapHelper::DLT_IEEE802_11_RADIO)),
      m_channel(channel)
{
}

void
FastCapture::WriteSent(const m6_dcf_transmission& sent)
{
    Write(sent, sent.start, {});
}

void
FastCapture::WriteHeard(const m6_dcf_transmission& heard, double watts, double noiseWatts)
{
    Write(heard, heard.end, {watts, noiseWatts});
}

void
FastCapture::AddLittleEndian(uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
    {
        m_bytes.push_back(static_cast<uint8_t>(value >> 8 * i));
    }
}

void
FastCapture::AddAddress(const Address& address)
{
    m_bytes.resize(m_bytes.size() + 6);
    address.CopyTo(&m_bytes[m_bytes.size() - 6]);
}

void
FastCapture::Write(const m6_dcf_transmission& frame,
                   m6_dcf_time at,
                   const std::vector<double>& watts)
{
    m_bytes.assign(2, 0);
    AddLittleEndian(RADIOTAP_BYTES + watts.size(), 2);
    AddLittleEndian(ALWAYS_PRESENT | (watts.empty() ? 0 : LEVELS_PRESENT), 4);
    AddLittleEndian(at / 1000, 8);
    m_bytes.push_back(HAS_CHECKSUM);
    m_bytes.push_back(static_cast<uint8_t>(2 * MegabitsOf(frame.rate)));
    AddLittleEndian(CHANNEL_MHZ, 2);
    AddLittleEndian(CCK_AT_2_GHZ, 2);
    for (double level : watts)
    {
        AddLittleEndian(std::clamp(std::lround(10 * std::log10(level) + 30), -128L, 127L), 1);
    }
    size_t start = m_bytes.size();
    AddMacFrame(frame);
    AddLittleEndian(CRC32Calculate(&m_bytes[start], static_cast<int>(m_bytes.size() - start)), 4);
    m_file->Write(NanoSeconds(at), m_bytes.data(), m_bytes.size());
}

void
FastCapture::AddMacFrame(const m6_dcf_transmission& frame)
{
    m_bytes.push_back(TYPES.at(frame.kind));
    m_bytes.push_back(frame.is_retry ? RETRY : 0);
    AddLittleEndian(frame.nav_us, 2);
    const Frame* content = frame.frame ? &FastFrame::Of(frame.frame).content : nullptr;
    AddAddress(content ? content->to : m_channel.GetAddress(frame.to));
    if (!content)
    {
        return;
    }
    const Address& sender = m_channel.GetAddress(frame.from);
    AddAddress(sender);
    if (frame.kind == M6_DCF_DATA)
    {
        // As on ns-3's wifi, each station is its own BSSID.
        AddAddress(sender);
        AddLittleEndian(frame.frame->sequence << 4, 2);
        m_bytes.insert(m_bytes.end(), {0xaa, 0xaa, 0x03, 0, 0, 0});
        m_bytes.push_back(content->protocol >> 8);
        m_bytes.push_back(content->protocol & 0xff);
        size_t start = m_bytes.size();
        m_bytes.resize(start + content->packet->GetSize());
        content->packet->CopyData(m_bytes.data() + start, content->packet->GetSize());
    }
}

} // namespace ns3::manet6
