photodmd(1)

# NAME

photodmd - prompt and delayed photocurrent of PN junctions, for ngspice

# SYNOPSIS

*photodmd* _COMMAND_ [_ARGUMENTS_]++
*photodmd* *--help* | *--version*

# DESCRIPTION

A pulse of ionizing radiation or light drives a photocurrent through every PN junction of a circuit.
*photodmd* trains a small model of that current from the junction's dimensions and materials, and
an OSDI plugin runs the model in *ngspice*(1):

```
.include my_diode.lib
N1 anode cathode dose my_diode
Vdose dose 0 pulse(0 1 10n 2n 2n 18n)
```

1 V on the dose pin is 1e9 rad(Si)/s. A pulse of a given width is a trapezoid of that width at half
height, each edge a tenth of it. An output named *-* is standard output. Outputs are written whole
or not at all.

# COMMANDS

@COMMANDS@
# EXIT STATUS

*0*
	Success.

*1*
	Bad input, or work that could not be done.

*2*
	A wrong command line.

*3*
	The circuit does not meet *threshold --require*.

# ENVIRONMENT

*OMP_NUM_THREADS*
	The number of threads for ngspice, unless _.spiceinit_ or the netlist sets *num_threads*. The
	default is one, since more make every OSDI device many times slower.

# FILES

These are under the prefix of the installation.

_share/photodmd/docs_
	The manual: a tutorial, the device file, the netlist device, the method, and its accuracy.

_share/photodmd/models_, _share/photodmd/netlists_
	Illustrative junctions, and example circuits that use them.

# SEE ALSO

*ngspice*(1), *gnuplot*(1)
