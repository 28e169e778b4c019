set terminal pdfcairo size width / 100.0, tall / 100.0 font 'DejaVu Sans,12' \
  fontscale 0.52 linewidth 1.1 pointscale 0.75
set output name . '.pdf'
replot
unset output
