problem: z^3 - 1
methods: [newton, halley]
figures:
  - name: roots
    panels: [newton, halley]
    style: journal
    x_label: $\mathrm{Re}\,z_0$
    y_label: $\mathrm{Im}\,z_0$
    panel_titles: [Newton, Halley]
