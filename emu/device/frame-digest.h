// Tells one Ethernet frame from another, in the same way on every machine.
#ifndef MANET6_FRAME_DIGEST_H
#define MANET6_FRAME_DIGEST_H

#include "system-api.h"

namespace ns3::manet6
{

/// FNV-1a. Zeros at the end are left out, because Ethernet pads short frames with them.
inline uint64_t
DigestOf(m6_span frame)
{
    while (frame.length > 0 && frame.bytes[frame.length - 1] == 0)
    {
        frame.length--;
    }
    uint64_t digest = 0xcbf29ce484222325;
    for (size_t i = 0; i < frame.length; i++)
    {
        digest = (digest ^ frame.bytes[i]) * 0x100000001b3;
    }
    return digest;
}

} // namespace ns3::manet6

#endif
