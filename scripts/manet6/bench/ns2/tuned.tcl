# For the benchmark: leaves out the other work of ns-2 that a script can avoid.

# Each receiver gets a copy of every header. These are all that AODV and CBR on 802.11 use.
remove-all-packet-headers
add-packet-header Flags IP NV RTP ARP LL Mac AODV

# It would compute wired routes between all pairs of nodes.
RouteLogic instproc configure {} {return}
