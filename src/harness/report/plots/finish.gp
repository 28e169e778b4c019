set terminal pdfcairo size width / 100.0, tall / 100.0 font 'DejaVu Sans,12' \
  fontscale 0.36 linewidth 0.7 pointscale 0.55
set output name . '.pdf'
replot
unset output
