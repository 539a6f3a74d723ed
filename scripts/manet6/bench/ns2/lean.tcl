# For the benchmark: leaves out the traces that the counts of delivered packets and of control
# packets do not need. AODV's run stays the same, event for event.

# OTcl deletes a method whose body is empty, so these say "return".
# These would trace each movement, and each packet that the router drops.
Node/MobileNode instproc nodetrace {file} {return}
Node/MobileNode instproc agenttrace {file} {return}

# Only the flows' ends write lines. They show a packet that arrives twice.
Node/MobileNode instproc mobility-trace {event layer} {
    global simulator trace
    if {$layer != "AGT"} {
        return [$simulator nullagent]
    }
    set tracer [new CMUTrace/$event $layer]
    $tracer attach $trace
    $tracer set src_ [$self id]
    $tracer node $self
    return $tracer
}

# A counter between each router and its link layer takes the place of the router's trace.
proc count_control {warmup duration} {
    global simulator nodes trace
    set monitor [new QueueMonitor]
    foreach {id node} [array get nodes] {
        set link [$node set ll_(0)]
        set counter [new SnoopQueue/In]
        $counter set-monitor $monitor
        $counter target $link
        set by_port [new Classifier/Port]
        $by_port defaulttarget $link
        $by_port install [Node set rtagent_port_] $counter
        [$node set ragent_] target $by_port
    }
    $simulator at $warmup "$monitor set parrivals_ 0"
    $simulator at $duration "puts $trace \"control \[$monitor set parrivals_\]\""
}
