Creator "yFiles"
Version "2.17"
graph
[
	node [ id 1 label "Core" graphics [ x 100.0 y 200.0 type "rectangle" fill "#FFCC00" ] LabelGraphics [ text "[" ] ]
	node [ id 2 label "Edge" graphics [ x 10.0 y 5.0 ] ]
	edge [ id "e0" source 1 target 2 weight 4 graphics [ Line [ point [ x 1 y 2 ] ] ] ]
	edge [ id "e1" source 2 target 1 weight 0 directed 0 ]
	directed 1
]
