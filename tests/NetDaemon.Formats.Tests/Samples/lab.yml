name: lab
topology:
  defaults:
    image: x
  nodes:
    leaf: &switch
      kind: srl
    spine:
      <<: *switch
    pc:
  links:
    - endpoints: ["leaf:e1-1", "spine:e1-1"]
    - endpoints: [leaf:e1-2, host:leaf-e1-2]
    - type: veth
      endpoints:
        - {node: pc, interface: eth1}
        - {node: leaf, interface: e1-3}
      vars: {cost: 4}
