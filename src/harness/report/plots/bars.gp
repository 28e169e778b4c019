# Stacked bars, each with its name above it.
set yrange [bars + 0.4:0.2]
unset ytics
set border 1
set key horizontal maxcols 3
do for [k = 1:bars] { set label k bar[k] at graph 0, first k - 0.43 noenhanced font ',11' front }
tall = 150 + 42 * bars + 19 * ((series + 2) / 3)
eval svg
plot for [i = 1:series] data using (of(i, 2)):4:2:3:4:5 with boxxyerror title label[i] \
       fillcolor rgb colour(i) fillstyle solid border linecolor 'white'
