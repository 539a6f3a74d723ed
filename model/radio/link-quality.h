// Internal. How well a link really carries a frame of some size. Like the link map, this is for
// the recorder and the oracle alone.
#ifndef MANET6_LINK_QUALITY_H
#define MANET6_LINK_QUALITY_H

#include "../manet6-link-map.h"

namespace ns3::manet6
{

/// Whether a link may lose a frame that nothing interferes with, as far as the map can tell.
bool HasLossyLinks(const LinkMap& links);

/// The probability that one attempt arrives if nothing interferes. Only where links are lossy.
double GetAttemptSuccess(const LinkMap& links,
                         uint32_t sender,
                         uint32_t receiver,
                         uint32_t bytes,
                         bool isBroadcast);

/// How often the MAC tries a unicast of this size.
uint32_t CountAttempts(const LinkMap& links, uint32_t bytes);

/**
 * The oracle's path for a packet of this size, in the form of LinkMap::GetShortestPath.
 *
 * In a topology it is the most reliable one. On wifi each further hop brings collisions, so there
 * it is the shortest usable one; but the most reliable if none is usable, or if the packet is
 * larger than USABLE_BYTES.
 */
std::vector<uint32_t> FindBestPath(const LinkMap& links,
                                   uint32_t from,
                                   uint32_t to,
                                   uint32_t bytes);

} // namespace ns3::manet6

#endif
