name: A farm
site: !include site.yaml
wind_farm:
  layouts:
    initial_layout:
      coordinates:
        x: [500600,
            501200.5]
        y: [&row 6150000, *row]
  turbines: !include turbine.yaml
  electrical_substations:
    coordinates: {x: [5.0e+5], y: [6150000]}
