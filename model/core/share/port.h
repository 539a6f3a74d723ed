/* File sharing's UDP port, for those who need nothing else of it. */
#ifndef M6_SHARE_PORT_H
#define M6_SHARE_PORT_H

#define SHARE_PORT 6543

#endif
