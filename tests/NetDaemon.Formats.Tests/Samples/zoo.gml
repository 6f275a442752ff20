# Labels repeat, links run in parallel, and one is a loop.
graph [
  Creator "Topology Zoo Toolset"
  label "Isles [draft] #2"
  node [ id 0 label "Port & Quay" Longitude -1.5 Latitude 50.25 ]
  node [ id 1 label "Port & Quay" type "&quot;T&quot; ]" Longitude 2 Latitude 51 ]
  node [ id 2 label "Buoy" ]
  edge [ source 0 target 1 id "e0" LinkSpeed "10" LinkSpeedUnits "G" LinkSpeedRaw 10000000000.0 ]
  edge [ source 0 target 1 LinkLabel "< 1 Gbps" ]
  edge [ source 2 target 2 ]
  edge [ source 1 target 2 ]
]
