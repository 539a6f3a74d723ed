// The signals that end a program, as a descriptor.
#ifndef MANET6_STOP_SIGNALS_H
#define MANET6_STOP_SIGNALS_H

#include "system-api.h"

#include <csignal>
#include <sys/signalfd.h>

namespace ns3::manet6
{

/// Blocks the signals, so that none interrupts the set-up. The main loop reads them.
inline Descriptor
CatchStopSignals()
{
    sigset_t stopSignals;
    sigemptyset(&stopSignals);
    sigaddset(&stopSignals, SIGINT);
    sigaddset(&stopSignals, SIGTERM);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
    {
        sigaddset(&stopSignals, SIGHUP);
    }
    sigprocmask(SIG_BLOCK, &stopSignals, nullptr);
    signal(SIGPIPE, SIG_IGN);
    return Descriptor(signalfd(-1, &stopSignals, SFD_CLOEXEC));
}

} // namespace ns3::manet6

#endif
