// Internal. Writes the frames of the fast engine as 802.11 with radiotap headers.
#ifndef MANET6_FAST_CAPTURE_H
#define MANET6_FAST_CAPTURE_H

#include "fast-net-device.h"

#include "ns3/pcap-file-wrapper.h"

namespace ns3::manet6
{

class FastCapture
{
  public:
    FastCapture(const std::string& fileName, const FastChannel& channel);

    /// As on ns-3's wifi, a frame that is sent has the time of its start.
    void WriteSent(const m6_dcf_transmission& sent);
    /// One that is heard has the time of its end.
    void WriteHeard(const m6_dcf_transmission& heard, double watts, double noiseWatts);

  private:
    void Write(const m6_dcf_transmission& frame, m6_dcf_time at, const std::vector<double>& watts);
    void AddMacFrame(const m6_dcf_transmission& frame);
    void AddAddress(const Address& address);
    void AddLittleEndian(uint64_t value, size_t size);

    Ptr<PcapFileWrapper> m_file;
    const FastChannel& m_channel;
    std::vector<uint8_t> m_bytes;
};

} // namespace ns3::manet6

#endif
