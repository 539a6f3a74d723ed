# In this folder, run: gnuplot sent-light.gp
set encoding utf8
set terminal pdfcairo noenhanced size 6.4in,3.8in
set output 'sent-light-gnuplot.pdf'
set title 'light'
set xlabel 'packets a second'
set ylabel 'packets sent'
set key outside right top Left reverse
set border 3
set tics nomirror
set grid ytics
set offsets graph 0.03, graph 0.03, graph 0.03, graph 0.03
plot 'sent-light.dat' index 0 using 1:2:3:4 with yerrorlines linecolor rgb '#56b4e9' dashtype 1 pointtype 6 pointsize 0.6 title 'aodv6-classic'
