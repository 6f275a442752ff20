- name: A farm in version 2
  layouts:
    - coordinates:
        x: [500600, 501200.5]
        y: [6150000, 6150000]
        crs: +proj=utm +zone=32
  electrical_substations:
    - electrical_substation:
        coordinates: {x: [500000], y: [6150000]}
