# A wireless network in ns-2. The settings above and the calls below come from a manet6 plan.
# Usage: ns FILE TRACE

Mac/802_11 set dataRate_ $data_rate
Mac/802_11 set basicRate_ $broadcast_rate
Mac/802_11 set RTSThreshold_ $rts_threshold
Phy/WirelessPhy set RXThresh_ $receive_threshold
Phy/WirelessPhy set CSThresh_ $carrier_sense_threshold
Queue/DropTail/PriQueue set Prefer_Routing_Protocols $routing_first
# The agent would split a larger payload into several packets.
Agent/UDP set packetSize_ 65535

set simulator [new Simulator]
$defaultRNG seed $seed
set trace [open [lindex $argv 0] w]
$simulator trace-all $trace

set area [new Topography]
# The last number is the size of a grid's cell, which only takes memory here.
$area load_flatgrid $width $height [expr {max($width, $height)}]
create-god $node_count
$simulator node-config -adhocRouting $protocol -topoInstance $area \
    -channel [new Channel/WirelessChannel] -propType Propagation/TwoRayGround \
    -antType Antenna/OmniAntenna -phyType Phy/WirelessPhy -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue -ifqLen $queue -llType LL \
    -agentTrace ON -routerTrace ON -macTrace OFF -movementTrace OFF

proc place {id x y} {
    global simulator nodes
    set nodes($id) [$simulator node]
    $nodes($id) random-motion 0
    foreach {axis metres} [list X_ $x Y_ $y Z_ 0] {
        $nodes($id) set $axis $metres
    }
}

proc walk {id at x y speed} {
    global simulator nodes
    $simulator at $at "$nodes($id) setdest $x $y $speed"
}

proc flow {from to start interval size packets} {
    global simulator nodes
    set sender [new Agent/UDP]
    set receiver [new Agent/Null]
    $simulator attach-agent $nodes($from) $sender
    $simulator attach-agent $nodes($to) $receiver
    $simulator connect $sender $receiver
    set source [new Application/Traffic/CBR]
    $source set packetSize_ $size
    $source set rate_ [expr {8.0 * $size / $interval}]
    $source set random_ 0
    $source set maxpkts_ $packets
    $source attach-agent $sender
    $simulator at $start "$source start"
}

# The nodes' last positions go into the trace, to show that they moved as planned.
proc finish {} {
    global simulator nodes node_count trace
    $simulator flush-trace
    for {set id 0} {$id < $node_count} {incr id} {
        # Only a new goal makes ns-2 work out where the node is now.
        $nodes($id) setdest 1 1 0
        puts $trace "position $id [$nodes($id) set X_] [$nodes($id) set Y_]"
    }
    close $trace
    exit 0
}

proc simulate {duration} {
    global simulator
    $simulator at $duration finish
    $simulator run
}
