graph [
  label "Islands"
  node [ id 0 label "Tórshavn" Longitude -6.77 Latitude 62.01 ]
  node [ id 1 label "Lerwick" Longitude -1.15 Latitude 60.15 ]
  node [ id 2 label "Bergen" Longitude 5.32 Latitude 60.39 ]
  node [ id 3 label "Höfn" Longitude -15.21 Latitude 64.25 ]
  edge [ source 0 target 1 weight 10 ]
  edge [ source 1 target 2 weight 20 ]
  edge [ source 2 target 3 weight 30 ]
  edge [ source 3 target 0 weight 40 ]
]
