"""The same movement and flows on ns-2, the simulator behind most papers on ad hoc routing."""
